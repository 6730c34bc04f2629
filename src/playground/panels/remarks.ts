import { markup, type Html } from "../../report/page/html.js";
import type { Warning } from "../../text/errors.js";
import type { Editor, Remark } from "../editor/editor.js";
import { problemOf } from "../page/dom.js";
import { Failure } from "../page/lane.js";

/** So that a word is not called an error while it is being typed. */
export const MILLISECONDS_BEFORE_REMARKS = 120;

/** The warnings that reading gives, or the error at which it stops. */
export async function remarksFrom(reading: Promise<readonly Warning[]>): Promise<Remark[]> {
  try {
    return (await reading).map((warning) => ({ ...warning, severity: "warning" }));
  } catch (error) {
    if (error instanceof Failure) return [{ ...error.problem, severity: "error" }];
    throw error;
  }
}

/** Puts those about `file` in place, and lists them all, each once. */
export function showRemarks(
  all: readonly Remark[],
  put: (content: Html) => void,
  editor: Editor,
  file: string,
): void {
  const remarks = [
    ...new Map(all.map((remark) => [problemOf(remark.severity, remark).markup, remark])).values(),
  ];
  put(markup`${remarks.map((remark) => problemOf(remark.severity, remark))}`);
  editor.remark(remarks.filter(({ place }) => place?.file === file));
}
