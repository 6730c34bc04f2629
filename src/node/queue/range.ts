import type * as z from "zod/mini";
import type { Pool } from "../../host/job.js";
import { casesOf } from "../../campaign/programs/cases.js";
import { indexesFrom, job, type Declined, type Stretch } from "../../campaign/run/job.js";
import { FORMAT_1_PINS } from "../../campaign/pins/format-1.js";
import { shippedPin } from "../../campaign/pins/pins.js";
import type { Plan } from "../../campaign/state/plan.js";
import { addTally, emptyTally } from "../../campaign/state/tally.js";
import { format1JobSchema, jobSchema, type Range } from "./protocol.js";

interface PlannedRange extends Range {
  readonly plan: Plan;
}

/** A job that this version cannot read may be a later one's, so it is left for another worker. */
export function readJob(data: unknown): PlannedRange | Declined {
  if (Object.keys(data ?? {}).length === 0) throw new Error("Redis has evicted the job");
  const parsed = jobSchema.safeParse(data);
  return parsed.success ? parsed.data : { declined: whyInvalid(parsed.error) };
}

/** Throws for a job that no coordinator of format 1 would send, and that no worker could run. */
export function readFormat1Job(data: unknown): PlannedRange {
  const parsed = format1JobSchema.safeParse(data);
  if (!parsed.success) throw new Error(whyInvalid(parsed.error));
  const { plan, start, end } = parsed.data;
  const { subject } = plan;
  for (const model of subject.kind === "models" ? [subject.first, subject.second] : [subject.model]) {
    if (model?.kind === "shipped" && !(shippedPin(model.name) in FORMAT_1_PINS))
      throw new Error(`"${model.name}" is not a shipped model`);
  }
  return { plan: { ...plan, pins: "format 1" }, start, end };
}

function whyInvalid({ issues }: z.core.$ZodError): string {
  const { path, message } = issues[0]!;
  return `the job is not valid for this version of wmm (${path.join(".")}: ${message})`;
}

/** Nothing if the signal comes first. */
export async function runRange(
  pool: Pool,
  { plan, start, end }: PlannedRange,
  signal: AbortSignal,
): Promise<Stretch | Declined | undefined> {
  if (end > casesOf(plan.programs).count) return { declined: "the job's range passes the end of its cases" };
  const tally = emptyTally();
  for await (const result of pool.run(job, plan, indexesFrom(start, end), 4, signal)) {
    if ("declined" in result) return result;
    addTally(tally, result.tally);
    if (result.refutedAt || result.end === end) return { ...result, tally };
  }
  return undefined;
}
