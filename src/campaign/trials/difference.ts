import * as z from "zod/mini";

/** An index into `allSides`. */
const side = z.int().check(z.nonnegative());

export const differenceSchema = z.object({
  /** The whole file. It asks about the outcome at fault, if there is one. */
  litmus: z.string(),
  allowedBy: side,
  forbiddenBy: z.optional(side),
  problem: z.optional(z.string()),
});

/** An outcome that one side allows and another forbids, or a side's evidence that fails its check. */
export type Difference = z.infer<typeof differenceSchema>;
