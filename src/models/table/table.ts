import { fenceOrders, type DirectionalFence, type Fence } from "../../program/instruction.js";
import type { Guarantees } from "../guarantees.js";

/** The rows and columns of an order-preserving table, in the paper's order. */
export const CLASSES = ["Ld", "St", "Reconcile", "Commit"] as const;
export type InstructionClass = (typeof CLASSES)[number];

export const CELL_CONDITIONS = ["same-address", "dependency", "fence"] as const;
export type CellCondition = (typeof CELL_CONDITIONS)[number];

/** `true` keeps every pair in order. Otherwise any one condition suffices, so an empty list keeps none. */
export type Cell = true | readonly CellCondition[];

/** `Fence` stands for the directional fence itself, which then acts through the condition `fence`. */
export type FenceSequence = readonly ("Commit" | "Reconcile" | "Fence")[];

/** A model of the paper's form: Inst-Order over this table, and Ld-Val. */
export interface TableModel {
  readonly kind: "table";
  readonly name: string;
  readonly description?: string;
  readonly order: Readonly<Record<InstructionClass, Readonly<Record<InstructionClass, Cell>>>>;
  readonly fences?: Readonly<Partial<Record<DirectionalFence | "other", FenceSequence>>>;
}

/** Whether the cell keeps every pair that meets the condition. */
export function keeps(cell: Cell, condition: CellCondition): boolean {
  return cell === true || cell.includes(condition);
}

export function tableGuarantees({ order }: TableModel): Guarantees {
  const noFutureReads = keeps(order.Ld.St, "same-address");
  return {
    noThinAir: keeps(order.Ld.St, "dependency"),
    coversBranches: true,
    noThinAirAtOneAddress: noFutureReads,
    noFutureReads,
    storesInOrder: keeps(order.St.St, "same-address"),
    ownStoresVisible: true,
    loadsAreFree: true,
  };
}

export function usesCondition(table: TableModel, condition: CellCondition): boolean {
  return CLASSES.some((row) =>
    Object.values(table.order[row]).some((cell) => cell !== true && cell.includes(condition)),
  );
}

const WEAKEST_FIRST: readonly FenceSequence[] = [
  [],
  ["Fence"],
  ["Commit"],
  ["Reconcile"],
  ["Reconcile", "Commit"],
  ["Commit", "Reconcile"],
];

/** What a directional fence becomes: what the table's `fences` says, or else the weakest that give its order. */
export function fencesFor(table: TableModel, fence: DirectionalFence): Fence[] {
  const sequence =
    table.fences?.[fence] ??
    table.fences?.other ??
    WEAKEST_FIRST.find((candidate) => givesOrder(table, candidate, fence)) ??
    WEAKEST_FIRST.at(-1)!;
  return sequence.map((part) => (part === "Fence" ? fence : part));
}

/** Whether the table keeps two accesses in order, whatever their addresses, with these fences between them. */
export function sequenceOrders(
  { order }: TableModel,
  sequence: FenceSequence,
  before: "Ld" | "St",
  after: "Ld" | "St",
): boolean {
  const reached: InstructionClass[] = [before];
  for (const part of sequence) {
    if (part === "Fence") return keeps(order[before][after], "fence");
    if (reached.some((earlier) => order[earlier][part] === true)) reached.push(part);
  }
  return reached.some((earlier) => order[earlier][after] === true);
}

function givesOrder(table: TableModel, sequence: FenceSequence, fence: DirectionalFence): boolean {
  const accesses = [
    ["r", "Ld"],
    ["w", "St"],
  ] as const;
  return accesses.every(([first, before]) =>
    accesses.every(
      ([second, after]) =>
        !fenceOrders(fence, first, second) || sequenceOrders(table, sequence, before, after),
    ),
  );
}
