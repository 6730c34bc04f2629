import type { Program } from "../program/program.js";
import { mapFences, splitAtomics } from "../program/passes/rewrite.js";
import { InputError, type Warning } from "../text/errors.js";
import { loadCMapping, type CMapping } from "../arch/c/compile/mapping-file.js";
import { applyCMapping } from "../arch/c/compile/compile.js";
import { openOrderWarnings } from "../arch/c/compile/open-order.js";
import { signedReach, type CatModel } from "./cat/cat-model.js";
import { C_SETS } from "./cat/predefined.js";
import { fencesFor, type TableModel } from "./table/table.js";

/** A memory model that has been loaded. Only `name` and `description` are meant for callers. */
export type Model = (TableModel | CatModel) & { readonly shipped?: boolean };

/** Whether it is a model of the C language, which is to say that its checks use C's memory orders. */
export function judgesSource(model: Model): boolean {
  if (model.kind === "table") return false;
  const checks = [...model.axioms, ...model.flags].map(({ node }) => 2 * node);
  return [...signedReach(model.nodes, checks)].some((signed) => {
    const node = model.nodes[signed >> 1]!;
    return node.operation === "base" && C_SETS.includes(node.name);
  });
}

let shippedMapping: CMapping | undefined;

/** The program as a machine or a hardware model takes it: a C test is compiled, and any other stays as it is. */
export function forHardware(program: Program): Program {
  return program.dialect === "C" ? applyCMapping(program, (shippedMapping ??= loadCMapping())) : program;
}

/** What the user should know if the test gets compiled, as it does for a machine or where no model is given. */
export function compilationWarnings(program: Program, model?: Model): Warning[] {
  if (program.dialect !== "C" || (model && judgesSource(model))) return [];
  return openOrderWarnings(program, (shippedMapping ??= loadCMapping()));
}

/** The program as the model sees it. An execution's events point into this code. */
export function programUnder(given: Program, model: Model): Program {
  if (judgesSource(model)) {
    if (given.dialect === "C") return given;
    throw new InputError(
      `${model.name} is a model of C's memory orders, so it cannot judge ${given.name}, a ${given.dialect} test`,
    );
  }
  const program = forHardware(given);
  if (model.kind === "table") return mapFences(program, (fence) => fencesFor(model, fence));
  // Models written for herd expect its events: one for an atomic of RISC-V, but two for a locked one of x86.
  return program.dialect === "X86" || program.dialect === "X86_64" ? splitAtomics(program) : program;
}
