import { architectureOf } from "../arch/architectures.js";
import { DEFAULTS, type LitmusTest } from "../questions/options.js";

/** A line for standard error, for a test that was given no model although its users are likely to expect their own. */
export function ownModelNote(test: LitmusTest): string {
  const { title, compiler, ownModel, expectsOwnModel } = architectureOf(test);
  if (!expectsOwnModel) return "";
  const judged = `${title} is ${compiler ? "compiled and " : ""}judged under ${DEFAULTS.model} by default`;
  return `wmm: note: ${judged}; its own model is ${ownModel} (--model ${ownModel})\n`;
}
