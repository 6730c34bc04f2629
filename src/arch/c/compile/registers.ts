import { observablesIn, type Observable, type Proposition } from "../../../program/condition.js";
import { withRegisters } from "../../../program/expression.js";
import {
  assignedIn,
  isHiddenRegister,
  OLD_VALUE,
  registersRead,
  type Instruction,
} from "../../../program/instruction.js";
import type { Program } from "../../../program/program.js";
import { formatValue } from "../../../program/value.js";
import { InputError } from "../../../text/errors.js";
import { listed } from "../../../text/words.js";

/** Gives every local of a compiled C test a name such as `r1`, and says in the description which is which. */
export function withNumberedRegisters(program: Program, spell: (number: number) => string): Program {
  const { threads, observed, filter, condition } = program;
  const clash = program.locations.find((name) => /^r\d+$/i.test(name));
  if (clash)
    throw new InputError(
      `${program.name} has a location ${clash}, which in ${program.dialect} is a register's name`,
    );

  const names = threads.map(
    (_, thread) =>
      new Map(Array.from(registerNumbers(program, thread), ([local, number]) => [local, spell(number)])),
  );
  const observable = (given: Observable): Observable => {
    // The notation has no members, and here no arrays.
    if (given.kind === "memory")
      return { ...given, name: formatValue(given.address, program.locations), array: undefined };
    const register = names[given.thread]!.get(given.register)!;
    return { ...given, register, name: `${threads[given.thread]!.number}:${register}` };
  };
  const renamings = threads.flatMap(({ number }, thread) =>
    [...names[thread]!]
      .filter(([local, register]) => local !== register && !isHiddenRegister(local))
      .map(([local, register]) => `${number}:${register} is ${local}`),
  );
  const legend = renamings.length > 0 ? `Here ${listed(renamings)}.` : undefined;
  return {
    ...program,
    description: [program.description, legend].filter(Boolean).join("\n") || undefined,
    threads: threads.map((thread, index) => ({
      ...thread,
      registers: new Map([...thread.registers].map(([local, value]) => [names[index]!.get(local)!, value])),
      code: thread.code.map((instruction) => renamedIn(instruction, names[index]!)),
    })),
    observed: observed.map(observable),
    filter: filter && withObservables(filter, observable),
    condition: { ...condition, proposition: withObservables(condition.proposition, observable) },
  };
}

/** A local such as `r1` keeps its name if it can. The observed ones must rise, since states list them by number. */
function registerNumbers({ threads, observed, filter }: Program, thread: number): Map<string, number> {
  const localsIn = (observables: readonly Observable[]): string[] =>
    observables.flatMap((one) => (one.kind === "register" && one.thread === thread ? [one.register] : []));
  const numberIn = (local: string): number =>
    /^r(0|[1-9]\d{0,8})$/.test(local) ? Number(local.slice(1)) : -1;
  const numbers = new Map<string, number>();
  let next = 0;
  for (const local of localsIn(observed)) {
    next = Math.max(next, numberIn(local));
    numbers.set(local, next++);
  }
  const taken = new Set(numbers.values());
  const others = [
    ...threads[thread]!.registers.keys(),
    ...assignedIn(threads[thread]!.code),
    ...threads[thread]!.code.flatMap(registersRead),
    ...localsIn(filter ? observablesIn(filter) : []),
  ].filter((local) => local !== OLD_VALUE && !numbers.has(local));
  for (const local of others)
    if (numberIn(local) >= 0 && !taken.has(numberIn(local))) numbers.set(local, numberIn(local));
  for (const local of others) {
    if (numbers.has(local)) continue;
    while (numbers.get(`r${next}`) === next) next++;
    numbers.set(local, next++);
  }
  return numbers;
}

function renamedIn(instruction: Instruction, names: ReadonlyMap<string, string>): Instruction {
  const rename = (local: string): string => names.get(local) ?? local;
  const copy = { ...instruction };
  if ("target" in copy && copy.target) copy.target = rename(copy.target);
  if ("address" in copy) copy.address = withRegisters(copy.address, rename);
  if ("value" in copy) copy.value = withRegisters(copy.value, rename);
  if ("condition" in copy && copy.condition) copy.condition = withRegisters(copy.condition, rename);
  return copy;
}

function withObservables(proposition: Proposition, replace: (given: Observable) => Observable): Proposition {
  switch (proposition.kind) {
    case "equals":
    case "inequality": {
      const { left, right } = proposition;
      return {
        ...proposition,
        left: replace(left),
        right: typeof right === "bigint" ? right : replace(right),
      };
    }
    case "not":
      return { kind: "not", operand: withObservables(proposition.operand, replace) };
    case "and":
    case "or":
      return { ...proposition, operands: proposition.operands.map((part) => withObservables(part, replace)) };
  }
}
