import type { Expression } from "../program/expression.js";
import { targetOf, type Instruction } from "../program/instruction.js";
import { applyOperator } from "../program/operators.js";
import type { Thread } from "../program/program.js";
import { extend, formatValue, type Value } from "../program/value.js";
import type { Warning } from "../text/errors.js";

/** A constant, or the result of the instruction at index `base` plus a constant. */
interface Known {
  readonly base?: number;
  readonly value: Value;
}

/** What holds on every path to an instruction. `undefined` is a value about which nothing is known. */
interface Facts {
  /** Any other register is 0. */
  readonly registers: ReadonlyMap<string, Known | undefined>;
  /** The addresses that may be reserved. */
  readonly reserved: readonly Known[] | undefined;
}

const MOST_RESERVATIONS = 8;

/** A warning for each store-conditional that no path reaches with a reservation that may be for its address. */
export function* hopelessStoreConditionals(
  threads: readonly Thread[],
  locations: readonly string[],
): Generator<Warning> {
  for (const thread of threads) {
    if (!thread.code.some(({ kind }) => kind === "storeConditional")) continue;
    const allFacts = factsIn(thread);
    for (const [index, instruction] of thread.code.entries()) {
      const facts = allFacts.get(index);
      if (instruction.kind !== "storeConditional" || !facts?.reserved) continue;
      const address = knownValue(instruction.address, facts);
      const differs = (other: Known): boolean =>
        address !== undefined && other.base === address.base && other.value !== address.value;
      if (!facts.reserved.every(differs)) continue;
      const named = ({ base, value }: Known): string =>
        base === undefined ? ` (${formatValue(value, locations)})` : "";
      const message =
        facts.reserved.length === 0
          ? "this store-conditional has no reservation, so it always fails; each needs a load-reserved of its own"
          : `this store-conditional has another address${named(address!)} than its reservation` +
            `${facts.reserved.length === 1 ? named(facts.reserved[0]!) : ""}, so as in herd it always fails; ` +
            "the ISA lets it succeed";
      yield { message, place: instruction.origin.place };
    }
  }
}

/** By the index of each instruction that some path reaches. */
function factsIn({ registers, code }: Thread): Map<number, Facts> {
  const initial = new Map(Array.from(registers, ([name, value]) => [name, { value }]));
  const facts = new Map<number, Facts>([[0, { registers: initial, reserved: [] }]]);
  const pending = new Set([0]);
  const reach = (index: number, given: Facts): void => {
    const earlier = facts.get(index);
    const joined = earlier ? join(earlier, given) : given;
    if (joined === earlier) return;
    facts.set(index, joined);
    pending.add(index);
  };
  for (const index of pending) {
    pending.delete(index);
    const instruction = code[index];
    if (!instruction) continue;
    const before = facts.get(index)!;
    const after = factsAfter(instruction, index, before);
    if (instruction.kind === "mayFail") reach(index + 1, before);
    else if (instruction.kind !== "jump" || instruction.condition) reach(index + 1, after);
    if ("to" in instruction) reach(instruction.to, after);
  }
  return facts;
}

function factsAfter(instruction: Instruction, index: number, before: Facts): Facts {
  let { reserved } = before;
  if (instruction.kind === "mayFail" || instruction.kind === "storeConditional") reserved = [];
  else if (instruction.kind === "load" && instruction.reserves) {
    const address = knownValue(instruction.address, before);
    reserved = address && [address];
  }
  const target = targetOf(instruction);
  if (target === undefined) return { ...before, reserved };
  // In a loop, this instruction's last result is not its next.
  if (reserved?.some(({ base }) => base === index)) reserved = undefined;
  const result = instruction.kind === "assign" ? knownValue(instruction.value, before) : undefined;
  return { registers: new Map(before.registers).set(target, result ?? { base: index, value: 0n }), reserved };
}

/** What holds after either of two paths. That is `earlier` itself if it covers the other. */
function join(earlier: Facts, later: Facts): Facts {
  const same = (first?: Known, second?: Known): boolean =>
    first?.base === second?.base && first?.value === second?.value;
  const lost = [...new Set([...earlier.registers.keys(), ...later.registers.keys()])].filter(
    (name) => heldIn(name, earlier) && !same(heldIn(name, earlier), heldIn(name, later)),
  );
  const added = later.reserved?.filter((address) => !earlier.reserved?.some((old) => same(old, address)));
  if (lost.length === 0 && (!earlier.reserved || added?.length === 0)) return earlier;
  const reserved = earlier.reserved && added && [...earlier.reserved, ...added];
  return {
    registers: new Map([...earlier.registers, ...lost.map((name) => [name, undefined] as const)]),
    reserved: reserved && reserved.length <= MOST_RESERVATIONS ? reserved : undefined,
  };
}

function heldIn(register: string, { registers }: Facts): Known | undefined {
  return registers.has(register) ? registers.get(register) : { value: 0n };
}

function knownValue(expression: Expression, facts: Facts): Known | undefined {
  const known = (value: Value | undefined, base?: number): Known | undefined =>
    value === undefined ? undefined : { base, value };
  switch (expression.kind) {
    case "constant":
      return known(expression.value);
    case "register":
      return heldIn(expression.name, facts);
    case "extend": {
      const operand = knownValue(expression.operand, facts);
      if (!operand || operand.base !== undefined) return undefined;
      return known(extend(operand.value, expression.width, expression.signed));
    }
    case "binary": {
      const { operator } = expression;
      const [left, right] = [knownValue(expression.left, facts), knownValue(expression.right, facts)];
      if (!left || !right) return undefined;
      const result = applyOperator(operator, left.value, right.value);
      if (left.base === undefined && right.base === undefined) return known(result);
      // `xor x,r,r` is how tests make a false dependency.
      if (left.base === right.base)
        return operator === "sub" || (operator === "xor" && result === 0n) ? known(result) : undefined;
      if (right.base === undefined && (operator === "add" || operator === "sub"))
        return known(result, left.base);
      return left.base === undefined && operator === "add" ? known(result, right.base) : undefined;
    }
    case "select":
      return undefined;
  }
}
