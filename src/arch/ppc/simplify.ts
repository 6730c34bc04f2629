import type { ThreadCode } from "../../litmus/dialect.js";
import {
  binary,
  evaluate,
  register,
  registersIn,
  substituted,
  type Expression,
} from "../../program/expression.js";
import { isHiddenRegister, registersRead, type Instruction } from "../../program/instruction.js";
import { dependentRegistersAt } from "../../program/loops/live.js";
import { successorsOf } from "../../program/loops/shape.js";
import { rewriteCode } from "../../program/passes/rewrite.js";
import { RESERVED_FROM } from "./accesses.js";
import { ZERO } from "./operands.js";

/** The same thread, without what its instructions mention or set to no effect. */
export function simplified({ number, code }: ThreadCode): ThreadCode {
  const hasReservations = code.some(({ kind }) => kind === "storeConditional");
  return {
    number,
    code: withoutUnread((hasReservations ? withoutIdleOperands(code) : code).map(withoutMaskedBits)),
  };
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

/** Drops the condition bits and carries that nothing reads. Some are undefined on addresses. */
function withoutUnread(code: readonly Instruction[]): readonly Instruction[] {
  const setsHidden = (at: Instruction): boolean => at.kind === "assign" && isHiddenRegister(at.target);
  if (!code.some(setsHidden)) return code;
  const live = Array.from({ length: code.length + 1 }, () => new Set<string>());
  const isUnread = (at: Instruction, pc: number): boolean =>
    at.kind === "assign" && setsHidden(at) && !live[pc + 1]!.has(at.target);
  for (let grew = true; grew;) {
    grew = false;
    for (let pc = code.length - 1; pc >= 0; pc--) {
      const [at, before] = [code[pc]!, live[pc]!];
      const { size } = before;
      for (const next of successorsOf(code, pc))
        for (const name of live[next]!) if (at.kind !== "assign" || at.target !== name) before.add(name);
      if (!isUnread(at, pc))
        for (const name of registersRead(at)) if (isHiddenRegister(name)) before.add(name);
      grew ||= before.size > size;
    }
  }
  return rewriteCode(code, (at, pc) => (isUnread(at, pc) ? [] : [at]));
}
