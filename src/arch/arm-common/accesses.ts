import type { ThreadCode } from "../../litmus/dialect.js";
import type { Scanner } from "../../litmus/scanner.js";
import {
  constant,
  ONE,
  register,
  registersIn,
  select,
  ZERO,
  type Expression,
} from "../../program/expression.js";
import type { Access, Instruction, Operation } from "../../program/instruction.js";
import { reachable, successorsOf } from "../../program/loops/shape.js";
import { rewriteCode } from "../../program/passes/rewrite.js";
import { plus } from "../expressions.js";

/** An access's tags, and the fences that they stand for under a table or a machine. */
export type Ordering = Pick<Access, "tags" | "fenceBefore" | "fenceAfter">;

export const PLAIN: Ordering = { tags: [] };
export const ACQUIRE: Ordering = { tags: ["A"], fenceBefore: "rw,rw", fenceAfter: "r,rw" };
export const ACQUIRE_PC: Ordering = { tags: ["Q"], fenceAfter: "r,rw" };
export const RELEASE: Ordering = { tags: ["L"], fenceBefore: "rw,w" };

export function exclusive(ordering: Ordering): Ordering {
  return { ...ordering, tags: ["X", ...ordering.tags!] };
}

/** An addressing mode. With pre- or post-indexing, the base register is updated after the accesses. */
export interface Addressing {
  readonly address: Expression;
  readonly update?: { readonly kind: "assign"; readonly target: string; readonly value: Expression };
}

/** Refuses a load whose targets and updated base are not all different. Its operands begin at `start`. */
export function checkTargets(
  scanner: Scanner,
  start: number,
  targets: readonly string[],
  { update }: Addressing,
): void {
  const written = update ? [...targets, update.target] : targets;
  if (new Set(written).size < written.length)
    throw scanner.error("this load writes one register twice, so its result is unpredictable", start);
}

/** One access to each of several neighbouring cells. The address is copied if a load may overwrite a part of it. */
export function eachCell<Item>(
  { address, update }: Addressing,
  width: number,
  items: readonly Item[],
  access: (item: Item, address: Expression) => readonly Operation[],
): Operation[] {
  const from = (first: Expression): Operation[] =>
    items.flatMap((item, index) => access(item, plus(first, index * width)));
  const accesses = from(address);
  const inputs = [address, ...(update ? [update.value] : [])].flatMap(registersIn);
  const overwrites = accesses.some((at) => "target" in at && inputs.includes(at.target!));
  if (!overwrites || (items.length === 1 && !update)) return [...accesses, ...(update ? [update] : [])];
  return [
    { kind: "assign", target: "$address", value: address },
    ...(update ? [update] : []),
    ...from(register("$address")),
  ];
}

const MONITOR = "$monitor";

/** `CLREX`. It has an effect only after `withClearedMonitors`. */
export const CLEAR_MONITOR: Operation = { kind: "assign", target: MONITOR, value: ZERO };

/** After a `CLREX`, a store-exclusive has an address that matches no reservation, so it fails. */
export function withClearedMonitors(thread: ThreadCode): ThreadCode {
  const { number, code } = thread;
  const reserves = (at?: Instruction): boolean => at?.kind === "load" && !!at.reserves;
  const clears = code.flatMap((at, pc) => (at.kind === "assign" && at.target === MONITOR ? pc : []));
  const cleared = reachable(clears, (pc) => (reserves(code[pc]) ? [] : successorsOf(code, pc)));
  const mayBeCleared = (pc: number): boolean => cleared.has(pc) && code[pc]?.kind === "storeConditional";
  if (![...cleared].some(mayBeCleared)) return thread;
  return {
    number,
    code: rewriteCode(code, (at, pc) => {
      if (reserves(at)) return [at, { kind: "assign", target: MONITOR, value: ONE, origin: at.origin }];
      if (at.kind !== "storeConditional" || !mayBeCleared(pc)) return [at];
      return [{ ...at, address: select(register(MONITOR), at.address, constant(1n << 63n)) }];
    }),
  };
}
