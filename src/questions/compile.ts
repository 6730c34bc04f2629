import { printLitmus } from "../litmus/print.js";
import { loadCMapping } from "../arch/c/compile/mapping-file.js";
import { compileC } from "../arch/c/compile/compile.js";
import type { LitmusTest } from "./options.js";

/** A C test as the WMM test that the paper's mapping makes of it. It has no `Expect`, which is about the source. */
export function compile(test: LitmusTest): string {
  return printLitmus({ ...compileC(test, loadCMapping()), expectations: [] });
}
