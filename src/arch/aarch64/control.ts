import type { Scanner } from "../../litmus/scanner.js";
import { atCellEnd, readJump, type CellCode } from "../../litmus/table.js";
import {
  binary,
  constant,
  extended,
  masked,
  ONE,
  register,
  select,
  ZERO,
  type Expression,
} from "../../program/expression.js";
import { PICK_CONDITION, type Operation } from "../../program/instruction.js";
import { add, CONDITIONS, flagsOf, subtract, type Calculate } from "../arm-common/conditions.js";
import { readImmediate, readImmediateWithin, startsImmediate } from "../arm-common/operands.js";
import { BRANCH_TAGS } from "../assembly-names.js";
import { inverted, plus } from "../expressions.js";
import { setFlags, type Flags } from "../flags.js";
import { leading, NO_CALLS, type Definition, type ReadOperands } from "../instruction-set.js";
import { helperNamed } from "./atomics.js";
import { readCondition } from "./operands.js";
import { fitted, readLeading, readRegister, type Operand } from "./registers.js";

export function* branches(): Generator<Definition> {
  for (const [name, condition] of CONDITIONS)
    for (const prefix of ["b.", "b", "bc."])
      yield [prefix + name, (scanner) => [readJump(scanner, condition, BRANCH_TAGS)]];
  for (const [suffix, operator] of Object.entries({ z: "eq", nz: "ne" } as const)) {
    const jumpOn = (scanner: Scanner, value: Expression): CellCode => [
      readJump(scanner, binary(operator, value, ZERO), BRANCH_TAGS),
    ];
    yield [
      `cb${suffix}`,
      (scanner) => {
        const { value, size } = readLeading(scanner);
        return jumpOn(scanner, extended(value, size, false));
      },
    ];
    yield [
      `tb${suffix}`,
      (scanner) => {
        const { value, size } = readLeading(scanner);
        const bit = leading(scanner, () => readImmediateWithin(scanner, 0, 8 * size - 1));
        return jumpOn(scanner, masked(value, 1n << BigInt(bit)));
      },
    ];
  }
  yield ["b.al", (scanner) => [readJump(scanner)]];
  yield [
    "b",
    (scanner) =>
      scanner.text.startsWith("__aarch64_") ? [readCall(scanner), { kind: "goto" }] : [readJump(scanner)],
  ];
  yield ["bl", (scanner) => [readCall(scanner)]];
  yield ["ret", readReturn];
}

function readCall(scanner: Scanner): Operation {
  const atomic = helperNamed(scanner.text);
  if (!atomic) throw scanner.error(`a call of "${scanner.text}" is not supported: ${NO_CALLS}`);
  scanner.advance();
  return atomic;
}

/** It ends the thread, as it would end the function that was pasted in. */
function readReturn(scanner: Scanner): CellCode {
  const { start } = scanner;
  if (atCellEnd(scanner) || readRegister(scanner).name === "X30") return [{ kind: "goto" }];
  throw scanner.error(`a return to another register than X30 is not supported: ${NO_CALLS}`, start);
}

const PICK = register(PICK_CONDITION);

function readPick(scanner: Scanner): Operation {
  return { kind: "assign", target: PICK_CONDITION, value: readCondition(scanner) ?? ONE };
}

function choose(
  scanner: Scanner,
  { name, size }: Operand,
  then: Expression,
  otherwise: Expression,
): CellCode {
  const value = select(PICK, fitted(then, size), fitted(otherwise, size));
  return [
    readPick(scanner),
    ...(name === undefined ? [] : [{ kind: "assign", target: name, value } as const]),
  ];
}

/** What each does to the operand that it takes if the condition fails; then its aliases with one operand, and with none. */
const SELECTS: readonly (readonly [(value: Expression) => Expression, string, string?, string?])[] = [
  [(value) => value, "csel"],
  [(value) => plus(value, 1), "csinc", "cinc", "cset"],
  [inverted, "csinv", "cinv", "csetm"],
  [(value) => binary("sub", ZERO, value), "csneg", "cneg"],
];

export function* selects(): Generator<Definition> {
  for (const [change, name, withOne, withNone] of SELECTS) {
    yield [
      name,
      (scanner) => {
        const target = readLeading(scanner);
        const [then, otherwise] = [readLeading(scanner, target.size), readLeading(scanner, target.size)];
        return choose(scanner, target, then.value, change(otherwise.value));
      },
    ];
    for (const alias of [withOne, withNone]) {
      const read: ReadOperands = (scanner) => {
        const target = readLeading(scanner);
        const value = alias === withOne ? readLeading(scanner, target.size).value : ZERO;
        return choose(scanner, target, change(value), value);
      };
      if (alias) yield [alias, read];
    }
  }
  yield ["ccmp", conditionalCompare(subtract)];
  yield ["ccmn", conditionalCompare(add)];
}

function conditionalCompare(calculate: Calculate): ReadOperands {
  return (scanner) => {
    const { value, size } = readLeading(scanner);
    const right = leading(scanner, () =>
      startsImmediate(scanner) ? constant(readImmediate(scanner)) : readRegister(scanner, size).value,
    );
    const otherwise = flagsOf(BigInt(leading(scanner, () => readImmediateWithin(scanner, 0, 15))));
    const chosen = Object.entries(calculate(value, right, size).flags).map(
      ([flag, then]) => [flag, select(PICK, then, otherwise[flag as keyof Flags]!)] as const,
    );
    return [readPick(scanner), ...setFlags(Object.fromEntries(chosen))];
  };
}
