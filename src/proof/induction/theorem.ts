import type { Model } from "../../models/model.js";
import {
  CLASSES,
  type CellCondition,
  type InstructionClass,
  type TableModel,
} from "../../models/table/table.js";
import { InputError } from "../../text/errors.js";
import { fileExists, listShipped, shippedPath } from "../../text/files.js";
import { Source } from "../../text/source.js";
import { PROOF_FOLDER, shippedSource, Theory } from "../logic/theory.js";
import { HALVES, inductionOf, type Half, type Induction } from "./obligations.js";

/** The machines whose rules are written as formulas. */
export function provableMachines(): string[] {
  return listShipped(`${PROOF_FOLDER}/machines`).map((file) => file.replace(/\.fol$/, ""));
}

/** That some axioms and a machine allow the same. It is plain data, so that a worker can be sent it. */
export interface Theorem {
  /** The folder with the axioms and the two halves of their proof. */
  readonly folder: string;
  /** What the model adds to the axioms. */
  readonly definitions: string;
  readonly rules: string;
}

export function theoremOf(model: Model, machine: string): Theorem {
  const rules = `include "machines/${machine}"`;
  if (model.kind === "table") return { folder: "table", definitions: orderText(model), rules };
  if (model.shipped && fileExists(shippedPath(PROOF_FOLDER, model.name, "axioms.fol")))
    return { folder: model.name, definitions: "", rules };
  throw noProofFor(model);
}

export function noProofFor({ name }: Model): InputError {
  return new InputError(
    `${name} is a cat model, and a proof needs a table or wmm-s; wmm campaign can test it against a machine`,
  );
}

/** The machine and the axioms, and one half of the proof if that is asked for. */
export function theoryOf({ folder, definitions, rules }: Theorem, half?: Half): Theory {
  return new Theory([
    shippedSource("events"),
    new Source(rules, "the machine"),
    new Source(definitions, "the table"),
    ...[`${folder}/axioms`, ...(half ? ["invariants", `${folder}/${half}`] : [])].map(shippedSource),
  ]);
}

let latest: { readonly key: string; readonly proof: Induction } | undefined;

/** A thread asks for the same one again and again, and builds it once. */
export function proofOf(theorem: Theorem): Induction {
  const key = JSON.stringify(theorem);
  if (latest?.key !== key) latest = { key, proof: bothHalves(theorem) };
  return latest.proof;
}

function bothHalves(theorem: Theorem): Induction {
  const halves = HALVES.map((half) => inductionOf(half, theoryOf(theorem, half)));
  return {
    obligations: halves.flatMap(({ obligations }) => obligations),
    situations: halves.flatMap(({ situations }) => situations),
  };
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
