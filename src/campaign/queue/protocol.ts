import * as z from "zod/mini";
import { differenceSchema } from "../difference.js";
import { planSchema } from "../plan.js";
import { FORMAT_VERSION } from "../state-file.js";
import { tallySchema } from "../tally.js";

export const QUEUE_NAME = "wmm-campaign";

/** Cases in one job. */
export const RANGE = 100;

const index = z.int().check(z.nonnegative());

/** A job is data: a plan and a range of its cases. It names no file and holds no code. */
export const jobSchema = z
  .strictObject({ version: z.literal(FORMAT_VERSION), plan: planSchema, start: index, end: index })
  .check(
    z.refine(({ start, end }) => start < end && end - start <= RANGE, `a job has from 1 to ${RANGE} cases`),
  );

export const stretchSchema = z.object({
  end: index,
  tally: tallySchema,
  refutedAt: z.optional(z.tuple([index, index])),
  difference: z.optional(differenceSchema),
});
