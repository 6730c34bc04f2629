import * as z from "zod/mini";
import { LIMITS } from "../../text/limits.js";

/** The name of the model that the user has edited. No shipped model has it. */
export const MINE = "mine";

const modelName = z.string().check(z.regex(/^[\w.-]{1,64}$/));

/** Links and drafts hold this, so it is a stored format: a key may be added if it is optional, and none may change. */
export const workSchema = z.object({
  test: z.string(),
  /** Those that give a verdict: shipped names, and `MINE`. */
  models: z.array(modelName).check(z.minLength(1), z.maxLength(64)),
  /** The one whose evidence is shown. */
  shown: modelName,
  /** `MINE`, as its file would hold it, and the shipped model that it started as. */
  mine: z.optional(z.object({ base: modelName, kind: z.enum(["table", "cat"]), text: z.string() })),
  unroll: z.optional(z.int().check(z.minimum(0), z.maximum(LIMITS.unroll))),
  asSource: z.optional(z.boolean()),
});

/** All that the user has put into the page. */
export type Work = Readonly<z.infer<typeof workSchema>>;
export type EditedModel = NonNullable<Work["mine"]>;

/** With each model chosen once, `MINE` last and only if there is one, and one of them shown. */
export function consistent(work: Work): Work {
  const shipped = [...new Set(work.models)].filter((name) => name !== MINE);
  const models = work.mine ? [...shipped, MINE] : shipped.length > 0 ? shipped : ["wmm"];
  return { ...work, models, shown: models.includes(work.shown) ? work.shown : models.at(-1)! };
}

export function fileOf({ kind }: Pick<EditedModel, "kind">): string {
  return `${MINE}.${kind === "table" ? "json" : "cat"}`;
}

export function isSameWork(first: Work, second: Work): boolean {
  // The schema puts the keys in its own order.
  return JSON.stringify(workSchema.parse(first)) === JSON.stringify(workSchema.parse(second));
}
