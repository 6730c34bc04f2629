import type { Program } from "../program/program.js";
import { mapFences, splitAtomics } from "../program/rewrite.js";
import type { CatModel } from "./cat/cat-model.js";
import { fencesFor, type TableModel } from "./table.js";

/** A memory model that has been loaded. Only `name` and `description` are meant for callers. */
export type Model = (TableModel | CatModel) & { readonly shipped?: boolean };

/** The program as the model sees it. An execution's events point into this code. */
export function programUnder(program: Program, model: Model): Program {
  if (model.kind === "table") return mapFences(program, (fence) => fencesFor(model, fence));
  // Models written for herd expect its events: one for an atomic of RISC-V, but two for a locked one of x86.
  return program.dialect === "X86" || program.dialect === "X86_64" ? splitAtomics(program) : program;
}
