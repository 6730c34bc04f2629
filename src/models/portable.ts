import * as z from "zod/mini";
import { InputError } from "../text/errors.js";
import { Source } from "../text/source.js";
import { isOpen, pathBeside, type Finder } from "./cat/includes.js";
import { BUILT_IN_FILES } from "./cat/built-in-files.js";
import { readModelFile, shippedModelNames, type ModelFile } from "./load.js";
import type { Model } from "./model.js";
import { parseTable, tableJson } from "./table/table-file.js";

/** A model that can be stored or sent: its texts, never a path to read. */
export const portableModelSchema = z.discriminatedUnion("kind", [
  z.strictObject({ kind: z.literal("shipped"), name: z.string() }),
  z.strictObject({ kind: z.literal("table"), text: z.string() }),
  z.strictObject({
    kind: z.literal("cat"),
    name: z.string(),
    text: z.string(),
    /** The texts of the files that it includes, in the order in which they are read. */
    included: z.array(z.string()),
    /** For each `include`, whether it reads the next of those. Without this, all do that are not built in or open. */
    reads: z.optional(z.array(z.boolean())),
    variants: z.optional(z.array(z.string())),
  }),
]);

export type PortableModel = z.infer<typeof portableModelSchema>;

export function toPortable(model: Model): PortableModel {
  if (model.shipped) return { kind: "shipped", name: model.name };
  if (model.kind === "table") return { kind: "table", text: JSON.stringify(tableJson(model)) };
  const { name, text, includes, variants } = model;
  const needsReads = includes.some((it) =>
    BUILT_IN_FILES.has(it.name) ? it.file : it.file?.path !== pathBeside(it.from, it.name),
  );
  return {
    kind: "cat",
    name,
    text,
    included: includes.flatMap(({ file }) => file?.text ?? []),
    ...(needsReads && { reads: includes.map(({ file }) => file !== undefined) }),
    ...(variants.length > 0 && { variants: [...variants] }),
  };
}

export function readPortable(portable: PortableModel): ModelFile {
  switch (portable.kind) {
    case "shipped":
      if (!shippedModelNames().includes(portable.name))
        throw new InputError(`"${portable.name}" is not a shipped model`);
      return readModelFile(portable.name, () => {}, {});
    case "table":
      return parseTable(new Source(portable.text, "<table>"), () => {});
    case "cat": {
      const { name, text, variants = [] } = portable;
      return {
        kind: "cat",
        source: new Source(text, `${name}.cat`),
        variants,
        finder: () => storedFiles(portable),
      };
    }
  }
}

function storedFiles({ included, reads }: Extract<PortableModel, { kind: "cat" }>): Finder {
  let [includes, texts] = [0, 0];
  return (name, open) => {
    const path = pathBeside(open.at(-1)!, name);
    if (!(reads?.[includes++] ?? !(BUILT_IN_FILES.has(name) || isOpen(path, open)))) return undefined;
    const text = included[texts++];
    if (text === undefined) throw new InputError(`the model came without its ${path}`);
    return { path, text };
  };
}
