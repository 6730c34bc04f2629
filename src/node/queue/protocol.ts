import * as z from "zod/mini";
import { differenceSchema } from "../../campaign/trials/difference.js";
import { pinnedPlanSchema, planSchema } from "../../campaign/state/plan.js";
import { FORMAT_VERSION } from "../../campaign/state/state-file.js";
import { tallySchema } from "../../campaign/state/tally.js";

/** The queue that all campaigns of format 1 share. Their workers check no pins, and never see another queue. */
export const FORMAT_1_QUEUE = "wmm-campaign";

/** What a worker that checks pins calls itself to Redis. */
export const WORKER_NAME = "pinned";

/** Cases in one job. */
export const RANGE = 100;

/** The cases from `start` up to `end`. */
export interface Range {
  readonly start: number;
  readonly end: number;
}

const index = z.int().check(z.nonnegative());
const range = { start: index, end: index };
const isWithinRange = z.refine<{ start: number; end: number }>(
  ({ start, end }) => start < end && end - start <= RANGE,
  `a job has from 1 to ${RANGE} cases`,
);

/** A job is data: a plan and a range of its cases. It names no file and holds no code. */
export const jobSchema = z
  .strictObject({ version: z.literal(FORMAT_VERSION), plan: pinnedPlanSchema, ...range })
  .check(isWithinRange);

export const format1JobSchema = z
  .strictObject({ version: z.literal(1), plan: planSchema, ...range })
  .check(isWithinRange);

export const stretchSchema = z
  .object({
    end: index,
    tally: tallySchema,
    refutedAt: z.optional(z.tuple([index, index])),
    difference: z.optional(differenceSchema),
  })
  .check(z.refine(({ refutedAt, difference }) => !refutedAt === !difference));
