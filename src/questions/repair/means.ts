import type { Model } from "../../models/model.js";
import type { Expectation, Program } from "../../program/program.js";
import type { Warning } from "../../text/errors.js";
import type { FenceResult } from "../fences.js";

/** A repair that has yet to be printed. */
export interface Draft {
  readonly program: Program;
  /** What it adds or changes, such as `2 fences`. Empty if nothing. */
  readonly size: string;
  /** What else the summary should say. */
  readonly remark?: string;
  /** The test was right as it stood. */
  readonly onlyWeakens?: boolean;
  /** False if a smaller one has not been ruled out. */
  readonly isSettled: boolean;
  /** With the program that its text is read back as. */
  print(summary: string): Pick<FenceResult, "fences" | "changes" | "litmus"> & { readonly readBack: Program };
}

/**
 * What an expectation is to say after a repair, if it is to stay. That of the model that the repair is `provedFor` becomes
 * `forbidden`. Another stands only if the ordering that the test `gains` or `loses` cannot have overturned it.
 */
export function revision(
  provedFor: Model | undefined,
  { gains, loses }: { readonly gains: boolean; readonly loses: boolean },
): (old: Expectation) => Expectation["verdict"] | undefined {
  return ({ model, verdict }) =>
    model === provedFor?.name ? "forbidden" : (verdict === "allowed" ? gains : loses) ? undefined : verdict;
}

/** What a repair may do to a test: place fences in its code, or edit its source. */
export interface Means {
  /** Such as `fence`, for "no fence is needed". */
  readonly noun: string;
  /** Such as `placement of fences`, for "no placement of fences will do". */
  readonly whole: string;
  readonly unchanged: Draft;
  /** The search tries every set before it gives up, however long that takes. */
  readonly isExhaustive: boolean;
  /** The program and the model that leave only the problems that are beyond repair. */
  utmost(): readonly [Program, Model?];
  /** `offer` gets each repair that is found on the way. */
  search(offer: (draft: Draft) => void): Draft | undefined;
  /** After a search in vain: how far it went, as the end of "the model allows the outcome". */
  tried(): { readonly how: string; readonly isSettled: boolean };
  warnings?(): Warning[];
}
