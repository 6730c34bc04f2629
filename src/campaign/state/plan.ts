import * as z from "zod/mini";
import { portableModelSchema } from "../../models/portable.js";
import { LIMITS } from "../../text/limits.js";
import { LARGEST_EXHAUSTIVE } from "../programs/enumerate.js";

export const CLAIM_NAMES = [
  "conservative-fences",
  "locks",
  "cpp-mapping",
  "copy-on-load",
  "ccm-ooo",
  "fm-ooo",
  "loops",
  "simulator",
] as const;
export type ClaimName = (typeof CLAIM_NAMES)[number];

/** The least and the most for each size of a random program. */
export const SIZE_RANGES = { threads: [2, 16], instructions: [2, 128], addresses: [1, 16] } as const;

const within = ([least, most]: readonly [number, number]): z.ZodMiniInt =>
  z.int().check(z.gte(least), z.lte(most));

/** What a campaign runs. It is plain data, fit for a state file or a queue. */
export const planSchema = z.strictObject({
  subject: z.discriminatedUnion("kind", [
    z.strictObject({ kind: z.literal("equivalence"), model: portableModelSchema, machine: z.string() }),
    z.strictObject({ kind: z.literal("models"), first: portableModelSchema, second: portableModelSchema }),
    z.strictObject({
      kind: z.literal("claim"),
      claim: z.enum(CLAIM_NAMES),
      model: z.optional(portableModelSchema),
      /** For `loops` with no model. A later release may ship more. */
      shipped: z.optional(z.array(z.string())),
    }),
  ]),
  programs: z.discriminatedUnion("kind", [
    z.strictObject({
      kind: z.literal("random"),
      seed: z.int(),
      size: z.strictObject({
        threads: within(SIZE_RANGES.threads),
        instructions: within(SIZE_RANGES.instructions),
        addresses: within(SIZE_RANGES.addresses),
      }),
    }),
    z.strictObject({
      kind: z.literal("exhaustive"),
      smallest: within([1, LARGEST_EXHAUSTIVE]),
      largest: within([1, LARGEST_EXHAUSTIVE]),
    }),
  ]),
  limits: z.strictObject({
    unroll: within([0, LIMITS.unroll]),
    timeout: z.number().check(z.positive()),
    maxStates: z.optional(z.int().check(z.positive())),
  }),
});

/** A digest for each model, machine and generator that a plan uses, by a name that fits in a sentence. */
const pinsSchema = z.record(z.string(), z.string());
export type Pins = z.infer<typeof pinsSchema>;

export const pinnedPlanSchema = z.extend(planSchema, { pins: pinsSchema });

/** A plan that leaves the process has pins. One of format 1 had none, and says so. */
export type Plan = z.infer<typeof planSchema> & { readonly pins?: Pins | "format 1" };
