import type { Program } from "../program/program.js";
import { mapFences } from "../program/rewrite.js";
import { fencesFor, type TableModel } from "./table.js";

/** A memory model that has been loaded. Only `name` and `description` are meant for callers. */
export type Model = TableModel & { readonly shipped?: boolean };

/** The program as the model sees it. An execution's events point into this code. */
export function programUnder(program: Program, model: Model): Program {
  return mapFences(program, (fence) => fencesFor(model, fence));
}
