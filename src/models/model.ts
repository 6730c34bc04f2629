import type { Program } from "../program/program.js";
import { mapFences } from "../program/rewrite.js";
import { fencesFor, type TableModel } from "./table.js";

export type Model = TableModel;

/** The program as the model sees it. An execution's events point into this code. */
export function programUnder(program: Program, model: Model): Program {
  return mapFences(program, (fence) => fencesFor(model, fence));
}
