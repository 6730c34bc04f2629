import { loadModel } from "../../arch/models.js";
import type { Model } from "../../models/model.js";
import { parseLitmus, type LitmusTest, type Options } from "../../questions/options.js";
import { cached } from "../../text/cached.js";
import type { Warning } from "../../text/errors.js";
import { writeFileAtomically } from "../../text/files.js";
import { testFileOf } from "../notation.js";
import { fileOf, MINE, type EditedModel } from "../state/work.js";

/** All that an answer depends on. */
export interface Question extends Pick<Options, "engine" | "unroll" | "asSource"> {
  readonly test: string;
  /** A shipped name, or the user's own. */
  readonly model: string | EditedModel;
}

interface Loaded {
  readonly model: Model;
  readonly warnings: readonly Warning[];
}

const shipped = new Map<string, Loaded>();
let mine: (Loaded & EditedModel) | undefined;

export function testOf(text: string): LitmusTest {
  return parseLitmus(text, testFileOf(text));
}

/** The models are kept, since a cat file takes longer to read than a small test takes to answer. */
export function modelOf(named: Question["model"]): Loaded {
  if (typeof named === "string") return cached(shipped, named, () => load(named));
  if (mine?.text !== named.text || mine.kind !== named.kind) {
    writeFileAtomically(fileOf(named), named.text);
    const { model, warnings } = load(fileOf(named));
    // A table names itself, and one from a link must not pass for a shipped one.
    mine = { ...named, model: model.kind === "table" ? { ...model, name: MINE } : model, warnings };
  }
  return mine;
}

export function optionsOf({ model, engine, unroll, asSource }: Question): Options & { model: Model } {
  return { model: modelOf(model).model, engine, unroll, asSource };
}

function load(nameOrPath: string): Loaded {
  const warnings: Warning[] = [];
  return { model: loadModel(nameOrPath, (warning) => warnings.push(warning)), warnings };
}
