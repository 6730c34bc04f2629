import { binary, constant, register, type Expression } from "../../program/expression.js";
import { registersRead, type Instruction, type Operation } from "../../program/instruction.js";
import type { ThreadCode } from "../dialect.js";

/** `$less` is SF ≠ OF. Keeping it in place of OF makes a signed comparison one operator, defined on addresses. */
const FLAGS = ["$zero", "$carry", "$sign", "$less"] as const;

type Flag = (typeof FLAGS)[number];

/** The flags that an instruction sets. Operands and results are sign-extended from their width. */
export type Flags = Partial<Record<Flag, Expression>>;

const ZERO = constant(0n);

function isNegative(value: Expression): Expression {
  return binary("lt", value, ZERO);
}

export function logicFlags(result: Expression): Flags {
  return {
    $zero: binary("eq", result, ZERO),
    $carry: ZERO,
    $sign: isNegative(result),
    $less: isNegative(result),
  };
}

export function subtractionFlags(result: Expression, left: Expression, right: Expression): Flags {
  return {
    $zero: binary("eq", left, right),
    $carry: binary("ltu", left, right),
    $sign: isNegative(result),
    $less: binary("lt", left, right),
  };
}

export function additionFlags(result: Expression, left: Expression, right: Expression): Flags {
  // The exact sum is negative when left < -right, that is left <= ~right, which cannot overflow.
  const $less = binary("le", left, binary("sub", constant(2n ** 64n - 1n), right));
  return { ...logicFlags(result), $carry: binary("ltu", result, left), $less };
}

export function setFlags(flags: Flags): Operation[] {
  return FLAGS.flatMap((target) => (flags[target] ? [{ kind: "assign", target, value: flags[target] }] : []));
}

/** Each condition's names, then those of its negation. */
const CONDITION_NAMES: readonly (readonly [string, string, Expression])[] = [
  ["e z", "ne nz", register("$zero")],
  ["b c nae", "ae nb nc", register("$carry")],
  ["be na", "a nbe", binary("or", register("$carry"), register("$zero"))],
  ["l nge", "ge nl", register("$less")],
  ["le ng", "g nle", binary("or", register("$less"), register("$zero"))],
  ["s", "ns", register("$sign")],
  ["o", "no", binary("xor", register("$less"), register("$sign"))],
];

/** By the suffix of `jcc`, `setcc` and `cmovcc`. Each is 0 or 1. */
export const CONDITIONS: ReadonlyMap<string, Expression> = new Map(
  CONDITION_NAMES.flatMap(([names, negations, holds]) => [
    ...names.split(" ").map((name) => [name, holds] as const),
    ...negations.split(" ").map((name) => [name, binary("eq", holds, ZERO)] as const),
  ]),
);

function flagSetBy(instruction: Instruction): Flag | undefined {
  return instruction.kind === "assign" ? FLAGS.find((flag) => flag === instruction.target) : undefined;
}

/** Drops the flags that nothing reads. They would swell the code, and some are undefined on addresses. */
export function withoutUnreadFlags(thread: ThreadCode): ThreadCode {
  const { number, code } = thread;
  if (!code.some(flagSetBy)) return thread;
  const read = flagSettersRead(code);
  const kept: Instruction[] = [];
  const moved = code.map((instruction, index) =>
    flagSetBy(instruction) && !read.has(index) ? kept.length : kept.push(instruction) - 1,
  );
  const retarget = (instruction: Instruction): Instruction =>
    "to" in instruction ? { ...instruction, to: moved[instruction.to] ?? kept.length } : instruction;
  return { number, code: kept.map(retarget) };
}

/** Walks back from every reader of a flag, along all paths, to the instructions that set it. */
function flagSettersRead(code: readonly Instruction[]): Set<number> {
  const predecessors = Array.from({ length: code.length + 1 }, (): number[] => []);
  code.forEach((instruction, index) => {
    if (instruction.kind === "jump") predecessors[instruction.to]!.push(index);
    if (instruction.kind !== "jump" || instruction.condition) predecessors[index + 1]!.push(index);
  });
  const reads = code.map((instruction) => (flagSetBy(instruction) ? [] : registersRead(instruction)));
  const setters = new Set<number>();
  for (const flag of FLAGS) {
    const liveBefore = new Set([...code.keys()].filter((index) => reads[index]!.includes(flag)));
    for (const index of liveBefore) {
      for (const earlier of predecessors[index]!) {
        (flagSetBy(code[earlier]!) === flag ? setters : liveBefore).add(earlier);
      }
    }
  }
  return setters;
}
