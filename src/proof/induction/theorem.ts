import type { Model } from "../../models/model.js";
import { CLASSES, type CellCondition, type InstructionClass, type TableModel } from "../../models/table/table.js";
import { InputError } from "../../text/errors.js";
import { fileExists, listShipped, shippedPath } from "../../text/files.js";
import { Source } from "../../text/source.js";
import { PROOF_FOLDER, shippedSource, Theory } from "../logic/theory.js";
import type { Half } from "./obligations.js";

/** The machines whose rules are written as formulas. */
export function provableMachines(): string[] {
  return listShipped(`${PROOF_FOLDER}/machines`).map((file) => file.replace(/\.fol$/, ""));
}

export function machineSource(machine: string): Source {
  return shippedSource(`machines/${machine}`);
}

/** The folder with a model's axioms and their proofs. */
function folderOf(model: Model): string {
  if (model.kind === "table") return "table";
  if (model.shipped && fileExists(shippedPath(PROOF_FOLDER, model.name, "axioms.fol"))) return model.name;
  throw new InputError(
    `cannot prove anything of ${model.name}: a proof needs a table, or wmm-s. A campaign can test any cat model`,
  );
}

export function axiomSources(model: Model): Source[] {
  const order = model.kind === "table" ? [new Source(orderText(model), "the table")] : [];
  return [...order, shippedSource(`${folderOf(model)}/axioms`)];
}

export function theoryOf(half: Half, model: Model, machine: Source): Theory {
  const proof = ["invariants", `${folderOf(model)}/${half}`].map(shippedSource);
  return new Theory([shippedSource("events"), machine, ...axiomSources(model), ...proof]);
}

/** An atomic is ordered wherever a load or a store would be. */
const IS_OF_CLASS: Readonly<Record<InstructionClass, (event: string) => string>> = {
  Ld: (event) => `(Ld(${event}) or atomic(${event}))`,
  St: (event) => `store(${event})`,
  Reconcile: (event) => `Reconcile(${event})`,
  Commit: (event) => `Commit(${event})`,
};

const CONDITIONS: Readonly<Record<CellCondition, string>> = {
  "same-address": "same(X, Y)",
  dependency: "dependency(X, Y)",
  fence: "fenceBetween(X, Y)",
};

function orderText({ order }: TableModel): string {
  const cells = CLASSES.flatMap((row) =>
    CLASSES.flatMap((column) => {
      const pair = `${IS_OF_CLASS[row]("X")} and ${IS_OF_CLASS[column]("Y")}`;
      const cell = order[row][column];
      return cell === true ? [pair] : cell.map((condition) => `${pair} and ${CONDITIONS[condition]}`);
    }),
  );
  return `define order(X, Y) = ${cells.join(" or ") || "false"}`;
}
