import * as z from "zod/mini";
import { InputError } from "../text/errors.js";
import { Source } from "../text/source.js";
import { parseCat } from "./cat/cat-file.js";
import { loadModel, shippedModelNames } from "./load.js";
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
    included: z.array(z.string()),
  }),
]);

export type PortableModel = z.infer<typeof portableModelSchema>;

export function toPortable(model: Model): PortableModel {
  if (model.shipped) return { kind: "shipped", name: model.name };
  if (model.kind === "table") return { kind: "table", text: JSON.stringify(tableJson(model)) };
  return { kind: "cat", name: model.name, text: model.text, included: [...model.included] };
}

export function fromPortable(portable: PortableModel): Model {
  switch (portable.kind) {
    case "shipped":
      if (!shippedModelNames().includes(portable.name))
        throw new InputError(`"${portable.name}" is not a shipped model`);
      return loadModel(portable.name);
    case "table":
      return parseTable(new Source(portable.text, "<table>"), () => {});
    case "cat": {
      const texts = [...portable.included];
      return parseCat(new Source(portable.text, `${portable.name}.cat`), (path) => {
        const text = texts.shift();
        if (text === undefined) throw new InputError(`the model came without its ${path}`);
        return text;
      });
    }
  }
}
