import type { ThreadCode } from "../../litmus/dialect.js";
import {
  binary,
  evaluate,
  register,
  registersIn,
  substituted,
  ZERO,
  type Expression,
} from "../../program/expression.js";
import { isHiddenRegister, type Instruction } from "../../program/instruction.js";
import { dependentRegistersAt } from "../../program/loops/live.js";
import { withoutUnread } from "../flags.js";
import { RESERVED_FROM } from "./accesses.js";

/** The same thread, without what its instructions mention or set to no effect. */
export function simplified({ number, code }: ThreadCode): ThreadCode {
  const hasReservations = code.some(({ kind }) => kind === "storeConditional");
  const needed = (hasReservations ? withoutIdleOperands(code) : code).map(withoutMaskedBits);
  return withoutUnread({ number, code: needed }, isHiddenRegister);
}

/** A store-conditional mentions some registers only for their dependencies, and most have none. */
function withoutIdleOperands(code: readonly Instruction[]): Instruction[] {
  const dependent = dependentRegistersAt(code);
  return code.map((instruction, pc) => {
    const isIdle = (part: Expression): boolean => !registersIn(part).some((name) => dependent[pc]!.has(name));
    const pruned = (part: Expression): Expression => {
      if (part.kind === "register") return part.name === RESERVED_FROM && isIdle(part) ? ZERO : part;
      if (part.kind !== "binary") return part;
      const [left, right] = [pruned(part.left), pruned(part.right)];
      if (part.operator === "and" && right === ZERO && isIdle(left)) return ZERO;
      if (part.operator === "or" && (left === ZERO || right === ZERO)) return left === ZERO ? right : left;
      return binary(part.operator, left, right);
    };
    return "value" in instruction ? { ...instruction, value: pruned(instruction.value) } : instruction;
  });
}

/** gcc gets one bit by `mfcr` and then `rlwinm`. The others may have no value, if two addresses were compared. */
function withoutMaskedBits(at: Instruction, pc: number, code: readonly Instruction[]): Instruction {
  const next = code[pc + 1];
  if (at.kind !== "assign" || next?.kind !== "assign" || next.target !== at.target) return at;
  if (!/^mf(cr|ocrf)/i.test(at.origin.text) || !/^rlwinm/i.test(next.origin.text)) return at;
  const isKept = (bit: string): boolean => {
    const alone = evaluate(at.value, (name) => BigInt(name === bit));
    return evaluate(next.value, () => alone!) !== 0n;
  };
  return { ...at, value: substituted(at.value, (bit) => (isKept(bit) ? register(bit) : ZERO)) };
}
