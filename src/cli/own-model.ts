import type { Dialect } from "../program/program.js";
import { DEFAULTS } from "../questions/options.js";

const X86 = `x86 is judged under ${DEFAULTS.model} by default; its own model is tso (--model tso)`;

/** For the dialects whose users are likely to expect another model than the default. */
const NOTES: Partial<Record<Dialect, string>> = {
  C: `C is compiled and judged under ${DEFAULTS.model} by default; its own model is rc11 (--model rc11)`,
  X86,
  X86_64: X86,
};

/** A line for standard error, for a test that was given no model. */
export function ownModelNote(dialect: Dialect): string {
  return NOTES[dialect] ? `wmm: note: ${NOTES[dialect]}\n` : "";
}
