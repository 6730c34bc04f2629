import type { ThreadCode } from "../litmus/dialect.js";
import { binary, constant, register, select, ZERO, type Expression } from "../program/expression.js";
import { registersRead, type Instruction, type Operation } from "../program/instruction.js";
import { predecessorsIn } from "../program/loops/shape.js";
import { ALL_ONES } from "../program/operators.js";
import { rewriteCode } from "../program/passes/rewrite.js";
import { InputError } from "../text/errors.js";
import { isZero } from "./expressions.js";

// The flags of x86 and Arm, as hidden registers.

/** `$less` is sign ≠ overflow. Keeping it as a flag makes a signed comparison one operator, defined on addresses. */
const FLAGS = ["$zero", "$carry", "$sign", "$overflow", "$less"] as const;

type Flag = (typeof FLAGS)[number];

/** The flags that an instruction sets. Operands and results are sign-extended from their width. */
export type Flags = Partial<Record<Flag, Expression>>;

/** For a flag that the manual leaves undefined. A test that may read one is refused. */
export const UNDEFINED_FLAG: Expression = register("$undefined");

function isNegative(value: Expression): Expression {
  return binary("lt", value, ZERO);
}

export function logicFlags(result: Expression): Flags {
  return {
    $zero: isZero(result),
    $carry: ZERO,
    $sign: isNegative(result),
    $overflow: ZERO,
    $less: isNegative(result),
  };
}

/** `$less` tells whether the exact result is negative, so an overflow is where the sign says otherwise. */
function arithmeticFlags(result: Expression, $carry: Expression, $less: Expression): Flags {
  return { ...logicFlags(result), $carry, $less, $overflow: binary("xor", $less, isNegative(result)) };
}

function complement(value: Expression): Expression {
  return binary("sub", constant(ALL_ONES), value);
}

export function subtractionFlags(result: Expression, left: Expression, right: Expression): Flags {
  const flags = arithmeticFlags(result, binary("ltu", left, right), binary("lt", left, right));
  return { ...flags, $zero: binary("eq", left, right) };
}

export function additionFlags(result: Expression, left: Expression, right: Expression): Flags {
  // The exact sum is negative when left < -right, that is left <= ~right, which cannot overflow.
  return arithmeticFlags(result, binary("ltu", result, left), binary("le", left, complement(right)));
}

/** For `adc` and `sbb`. A carry moves each comparison of `add` and `sub` by one. */
export function withCarryIn(
  operator: "add" | "sub",
  carry: Expression,
  result: Expression,
  left: Expression,
  right: Expression,
): Flags {
  const below = (first: Expression, second: Expression): Expression =>
    select(carry, binary("geu", second, first), binary("ltu", first, second));
  if (operator === "sub") {
    return arithmeticFlags(
      result,
      below(left, right),
      select(carry, binary("le", left, right), binary("lt", left, right)),
    );
  }
  const bound = complement(right);
  return arithmeticFlags(
    result,
    below(result, left),
    select(carry, binary("lt", left, bound), binary("le", left, bound)),
  );
}

/** A shift by 0 leaves the flags as they were. */
export function unchangedUnless(count: Expression, flags: Flags): Flags {
  if (count.kind === "constant") return count.value === 0n ? {} : flags;
  return Object.fromEntries(
    Object.entries(flags).map(([flag, value]) => [
      flag,
      value === UNDEFINED_FLAG ? value : select(count, value, register(flag)),
    ]),
  );
}

export function setFlags(flags: Flags): Operation[] {
  return FLAGS.flatMap((target) => (flags[target] ? [{ kind: "assign", target, value: flags[target] }] : []));
}

/** Drops the flags that nothing reads. They would swell the code, and some are undefined on addresses. */
export function withoutUnreadFlags(thread: ThreadCode): ThreadCode {
  return withoutUnread(thread, (name) => (FLAGS as readonly string[]).includes(name));
}

/** The same for an architecture whose flags are others. */
export function withoutUnread(thread: ThreadCode, isFlag: (register: string) => boolean): ThreadCode {
  const { number, code } = thread;
  const flagsSet = code.map((at) => (at.kind === "assign" && isFlag(at.target) ? at.target : undefined));
  if (!flagsSet.some(Boolean)) return thread;
  const read = flagSettersRead(code, flagsSet);
  for (const index of read) refuseUndefinedFlag(code[index]!);
  return {
    number,
    code: rewriteCode(code, (instruction, index) =>
      flagsSet[index] && !read.has(index) ? [] : [instruction],
    ),
  };
}

function refuseUndefinedFlag(setter: Instruction): void {
  if (setter.kind !== "assign" || setter.value !== UNDEFINED_FLAG) return;
  const { text, place } = setter.origin;
  const problem = `a later instruction reads a flag that "${text}" may leave undefined; put a cmp or a test between them`;
  throw new InputError(problem, place);
}

/** Walks back from every reader of a flag, along all paths, to the instructions that set it. */
function flagSettersRead(
  code: readonly Instruction[],
  flagsSet: readonly (string | undefined)[],
): Set<number> {
  const predecessors = predecessorsIn(code);
  const setters = new Set<number>();
  const liveBefore = new Map<string | undefined, Set<number>>(
    [...new Set(flagsSet)].map((flag) => [flag, new Set()]),
  );
  const pending: (readonly [flag: string, index: number])[] = [];
  const need = (flag: string, index: number): void => {
    const live = liveBefore.get(flag);
    if (!live || live.has(index)) return;
    live.add(index);
    pending.push([flag, index]);
  };
  const needInputsOf = (index: number): void =>
    registersRead(code[index]!).forEach((name) => need(name, index));
  for (const index of code.keys()) if (!flagsSet[index]) needInputsOf(index);
  for (const [flag, index] of pending) {
    for (const earlier of predecessors[index]!) {
      if (flagsSet[earlier] !== flag) need(flag, earlier);
      else {
        setters.add(earlier);
        needInputsOf(earlier);
      }
    }
  }
  return setters;
}

/** From each condition's names and those of its negation, what each name stands for. That is 0 or 1. */
export function conditionsNamed(
  rows: readonly (readonly [names: string, negations: string, holds: Expression])[],
): ReadonlyMap<string, Expression> {
  return new Map(
    rows.flatMap(([names, negations, holds]) => [
      ...names.split(" ").map((name) => [name, holds] as const),
      ...negations.split(" ").map((name) => [name, isZero(holds)] as const),
    ]),
  );
}
