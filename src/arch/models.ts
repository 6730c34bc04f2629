import { elaborateCat, textOf, type CatText } from "../models/cat/cat-file.js";
import { baseNodesOf, type CatModel } from "../models/cat/cat-model.js";
import { BUILT_IN_FILES } from "../models/cat/built-in-files.js";
import type { Vocabulary } from "../models/cat/vocabulary.js";
import { readModelFile, type ModelFile, type ModelOptions } from "../models/load.js";
import type { Model } from "../models/model.js";
import { readPortable, type PortableModel } from "../models/portable.js";
import { cached } from "../text/cached.js";
import { InputError, unlessRefused, type Warning } from "../text/errors.js";
import type { Architecture } from "./architecture.js";
import { architectureOf, ARCHITECTURES } from "./architectures.js";

/** Loads a shipped model by its name, or a user's by its path. */
export function loadModel(
  nameOrPath: string,
  warn: (warning: Warning) => void = () => {},
  options: ModelOptions = {},
): Model {
  const model = modelOfFile(readModelFile(nameOrPath, warn, options));
  if (model.kind === "cat") for (const warning of model.warnings) warn(warning);
  for (const variant of options.variants ?? [])
    if (!mentions(model, variant))
      warn({ message: `the variant "${variant}" has no effect on ${model.name}` });
  return model;
}

export function fromPortable(portable: PortableModel): Model {
  return modelOfFile(readPortable(portable));
}

/** A cat file is elaborated at once, for the likeliest dialect, so that its faults show before any test is read. */
export function modelOfFile(file: ModelFile): Model {
  if (file.kind === "table") return file;
  const model = { ...firstReading(file), shipped: file.shipped };
  const language = languageOf(model);
  return language ? modelIn(language.dialects[0]!.name, model) : model;
}

function firstReading(file: CatText): CatModel {
  let first: InputError | undefined;
  for (const { dialects } of ARCHITECTURES) {
    try {
      return elaborateCat(file, vocabularyOf(dialects[0]!.name));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      first ??= error;
    }
  }
  throw first!;
}

const readings = new WeakMap<Model, Map<string, Model>>();

/** The model with each predefined name meaning what it does in that dialect. */
export function modelIn(dialect: string, model: Model): Model {
  if (model.kind === "table" || model.vocabulary === dialect) return model;
  const known = cached(readings, model, () => new Map<string, Model>());
  return cached(known, dialect, () => ({
    ...elaborateCat(textOf(model), vocabularyOf(dialect)),
    shipped: model.shipped,
  }));
}

function vocabularyOf(dialect: string): Vocabulary {
  const { definitions, byDialect, ...rest } = architectureOf({ dialect }).vocabulary;
  const foreign = ARCHITECTURES.flatMap(({ vocabulary: other }) =>
    Object.keys({ ...other.tags, ...other.definitions }),
  );
  return { ...rest, name: dialect, definitions: { ...definitions, ...byDialect?.[dialect] }, foreign };
}

const languages = new WeakMap<Model, Architecture | undefined>();

/** The language that the model is a model of, which is to say that its checks use tags of that language alone. */
export function languageOf(model: Model): Architecture | undefined {
  if (model.kind === "table") return undefined;
  if (!languages.has(model)) {
    const used = baseNodesOf(model.nodes, [...model.axioms, ...model.flags, ...model.orders]);
    const owners = [...used.map(({ name }) => name), ...model.borrowed].map((name) =>
      ARCHITECTURES.filter(({ vocabulary }) => Object.hasOwn(vocabulary.tags, name)),
    );
    languages.set(model, owners.find(([owner, other]) => owner?.compiler && !other)?.[0]);
  }
  return languages.get(model);
}

const targets = new WeakMap<Model, string | undefined>();

/** What source is compiled to for this model: an instruction set whose fences it knows by their own names, if any. */
export function targetFor(model: Model): string | undefined {
  if (model.kind === "table") return undefined;
  if (!targets.has(model)) {
    const names = ARCHITECTURES.flatMap(({ compiler }) => compiler?.targets.slice(1) ?? []);
    const target = ARCHITECTURES.find((it) => names.includes(it.ownModel) && namesFencesOf(it, model));
    targets.set(model, target?.ownModel);
  }
  return targets.get(model);
}

function namesFencesOf({ dialects }: Architecture, model: CatModel): boolean {
  const vocabulary = vocabularyOf(dialects[0]!.name);
  // Through the names of other architectures, any model would come to these fences.
  const definitions = { ...vocabulary.definitions };
  for (const [name, definition] of Object.entries(definitions))
    if (vocabulary.tags[definition]) definitions[name] = "emptyset";
  const read = unlessRefused(() => elaborateCat(textOf(model), { ...vocabulary, definitions }));
  return read !== undefined && baseNodesOf(read.nodes, read.axioms).some(({ tag }) => tag?.onFences);
}

function mentions(model: Model, variant: string): boolean {
  if (model.kind === "table" || model.shipped) return false;
  const texts = model.includes.map(({ name, file }) => file?.text ?? BUILT_IN_FILES.get(name)?.text ?? "");
  return [model.text, ...texts].some((text) => text.toLowerCase().includes(`"${variant.toLowerCase()}"`));
}
