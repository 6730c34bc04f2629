import { evaluate, registersIn, type Expression } from "../../program/expression.js";
import { assignedIn, isAccess, targetOf } from "../../program/instruction.js";
import { applyOperator } from "../../program/operators.js";
import type { Thread } from "../../program/program.js";
import type { Value } from "../../program/value.js";

/** For each instruction, the address that it has in every run, if that is plain from the thread's code. */
export function fixedAddresses({ code, registers }: Thread): (Value | undefined)[] {
  const known = new Map<string, Value | undefined>(registers);
  const everyAssigned = assignedIn(code);
  // At a forward jump's target, the registers set in the skipped code are unknown. At a loop's start, all are.
  const uncertainAt = new Map<number, readonly string[]>();
  code.forEach((instruction, pc) => {
    if (!("to" in instruction)) return;
    const { to } = instruction;
    if (to <= pc) uncertainAt.set(to, everyAssigned);
    else if (!uncertainAt.has(to)) uncertainAt.set(to, assignedIn(code.slice(pc, to)));
  });

  return code.map((instruction, pc) => {
    for (const name of uncertainAt.get(pc) ?? []) known.set(name, undefined);
    const address = isAccess(instruction) ? fixedValue(instruction.address, known) : undefined;
    const target = targetOf(instruction);
    if (target !== undefined) {
      known.set(target, instruction.kind === "assign" ? fixedValue(instruction.value, known) : undefined);
    }
    return address;
  });
}

/** Sees through the idioms for a false dependency: `r ^ r`, `r - r`, `x + r - r`, `r & 0` and `r * 0`. */
function fixedValue(
  expression: Expression,
  known: ReadonlyMap<string, Value | undefined>,
): Value | undefined {
  if (expression.kind !== "binary") {
    const isFixed = registersIn(expression).every(
      (name) => !known.has(name) || known.get(name) !== undefined,
    );
    if (isFixed) return evaluate(expression, (name) => known.get(name) ?? 0n);
    return expression.kind === "extend" && fixedValue(expression.operand, known) === 0n ? 0n : undefined;
  }
  const { operator, left, right } = expression;
  if ((operator === "xor" || operator === "sub") && isSameRegister(left, right)) return 0n;
  if (
    operator === "sub" &&
    left.kind === "binary" &&
    left.operator === "add" &&
    isSameRegister(left.right, right)
  ) {
    return fixedValue(left.left, known);
  }
  const [first, second] = [fixedValue(left, known), fixedValue(right, known)];
  if ((operator === "and" || operator === "mul") && (first === 0n || second === 0n)) return 0n;
  return first === undefined || second === undefined ? undefined : applyOperator(operator, first, second);
}

function isSameRegister(left: Expression, right: Expression): boolean {
  return left.kind === "register" && right.kind === "register" && left.name === right.name;
}
