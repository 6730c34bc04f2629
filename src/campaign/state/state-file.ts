import * as z from "zod/mini";
import { InputError } from "../../text/errors.js";
import { fileExists, readInputFile, writeFileAtomically } from "../../text/files.js";
import { JsonDocument } from "../../text/json.js";
import { Source } from "../../text/source.js";
import { pinnedPlanSchema, planSchema, type Plan } from "./plan.js";
import { tallySchema } from "./tally.js";

/** The format of state files and queue jobs. Format 1 is the same without pins. */
export const FORMAT_VERSION = 2;
const FORMAT = "wmm-campaign";

const index = z.int().check(z.nonnegative());
const headerSchema = z.looseObject(
  { format: z.literal(FORMAT, { error: "this is not a campaign's state file" }), version: z.int() },
  { error: "this is not a campaign's state file" },
);
const progressSchema = z.object({
  first: index,
  /** Absent if the campaign runs for a time, or through all its programs. */
  count: z.optional(index),
  /** The tally covers the cases from `first` up to this one. */
  next: index,
  tally: tallySchema,
});

export type CampaignState = { readonly plan: Plan } & z.infer<typeof progressSchema>;

/** Nothing if there is no such file yet. A file that is not understood is left as it is. */
export function readState(path: string): CampaignState | undefined {
  if (!fileExists(path)) return undefined;
  try {
    const document = new JsonDocument(new Source(readInputFile(path), path));
    const { version } = document.validated(headerSchema);
    if (version === FORMAT_VERSION)
      return document.validated(z.extend(progressSchema, { plan: pinnedPlanSchema }));
    if (version === 1) {
      const state = document.validated(z.extend(progressSchema, { plan: planSchema }));
      return { ...state, plan: { ...state.plan, pins: "format 1" } };
    }
    throw new InputError(
      `it has format ${version}, and this version of wmm reads formats 1 to ${FORMAT_VERSION}`,
      document.placeOfKey(["version"]),
    );
  } catch (error) {
    throw error instanceof InputError
      ? new InputError(`cannot resume from this state file: ${error.problem}`, error.place)
      : error;
  }
}

export function writeState(path: string, state: CampaignState): void {
  writeFileAtomically(path, `${JSON.stringify({ format: FORMAT, version: FORMAT_VERSION, ...state })}\n`);
}
