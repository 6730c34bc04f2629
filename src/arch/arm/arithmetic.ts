import type { Reading } from "../../litmus/dialect.js";
import type { Scanner } from "../../litmus/scanner.js";
import type { CellCode } from "../../litmus/table.js";
import { binary, constant, extended, register, ZERO, type Expression } from "../../program/expression.js";
import type { Operator } from "../../program/operators.js";
import { field, inserted, quotient, reversed, SHIFTS } from "../arm-common/bits.js";
import {
  add,
  keepingFlags,
  subtract,
  withCarry,
  type Calculate,
  type Calculation,
} from "../arm-common/conditions.js";
import {
  acceptRelocation,
  readBitField,
  readImmediateWithin,
  readSymbol,
  startsImmediate,
} from "../arm-common/operands.js";
import { inverted, leadingZeros } from "../expressions.js";
import { setFlags } from "../flags.js";
import type { Definition, ReadOperands } from "../instruction-set.js";
import { readFlexible, readShiftAmount, readShiftOf, type Flexible } from "./operands.js";
import { readLeading, readLeadingSource, readSource, write } from "./registers.js";

type Combine = (left: Expression, right: Flexible) => Calculation;

const arithmetical =
  (calculate: Calculate): Combine =>
  (left, right) =>
    calculate(left, right.value, 4);
const backwards =
  (calculate: Calculate): Combine =>
  (left, right) =>
    calculate(right.value, left, 4);
const moved = ({ value, carry }: Flexible): Calculation => ({ value, flags: keepingFlags(value, carry) });

function logical(operator: Operator, prepare = (right: Expression): Expression => right): Combine {
  return (left, { value, carry }) => moved({ value: binary(operator, left, prepare(value)), carry });
}

/** Each with its name, and that of the form that only sets the flags. */
const CALCULATIONS: readonly (readonly [Combine, string, string?])[] = [
  [arithmetical(add), "add", "cmn"],
  [arithmetical(subtract), "sub", "cmp"],
  [backwards(subtract), "rsb"],
  [arithmetical(withCarry("add")), "adc"],
  [arithmetical(withCarry("sub")), "sbc"],
  [backwards(withCarry("sub")), "rsc"],
  [logical("and"), "and", "tst"],
  [logical("and", inverted), "bic"],
  [logical("or"), "orr"],
  [logical("or", inverted), "orn"],
  [logical("xor"), "eor", "teq"],
  [logical("mul"), "mul"],
];

/** An instruction, and the same with an `S`. */
function* settingFlags(
  name: string,
  read: (scanner: Scanner, target: string) => Calculation,
): Generator<Definition> {
  for (const suffix of ["", "s"]) {
    yield [
      name + suffix,
      (scanner) => {
        const target = readLeading(scanner);
        const { value, flags, setUp = [] } = read(scanner, target);
        return [...setUp, ...(suffix ? setFlags(flags) : []), write(target, value)];
      },
    ];
  }
}

/** The first source may be left out if it is the target. */
function readFirstSource(scanner: Scanner, target: string): Expression {
  if (startsImmediate(scanner)) return register(target);
  const isLast = scanner.lookAhead(() => {
    if (scanner.isKind("name")) scanner.advance(); // The name of a symbolic register.
    return !scanner.accept(",") || SHIFTS.some((shift) => scanner.is(shift));
  });
  return isLast ? register(target) : readLeadingSource(scanner);
}

function assignment(
  readValue: (scanner: Scanner, old: Expression, reading: Reading) => Expression,
): ReadOperands {
  return (scanner, reading) => {
    const target = readLeading(scanner);
    return [write(target, readValue(scanner, register(target), reading))];
  };
}

export function* arithmetic(): Generator<Definition> {
  for (const [combine, name, test] of CALCULATIONS) {
    yield* settingFlags(name, (scanner, target) =>
      combine(readFirstSource(scanner, target), readFlexible(scanner)),
    );
    const readTest = (scanner: Scanner): CellCode =>
      setFlags(combine(readLeadingSource(scanner), readFlexible(scanner)).flags);
    if (test) yield [test, readTest];
  }
  for (const shift of SHIFTS)
    yield* settingFlags(shift, (scanner, target) =>
      moved(readShiftAmount(scanner, shift, readFirstSource(scanner, target))),
    );
  yield* settingFlags("mov", (scanner) => moved(readFlexible(scanner)));
  yield* settingFlags("mvn", (scanner) => {
    const { value, carry } = readFlexible(scanner);
    return moved({ value: inverted(value), carry });
  });
  yield* settingFlags("neg", (scanner) => subtract(ZERO, readSource(scanner), 4));
  for (const [name, operator] of Object.entries({ addw: "add", subw: "sub" } as const))
    yield [
      name,
      assignment((scanner) => binary(operator, readLeadingSource(scanner), readFlexible(scanner).value)),
    ];
  for (const [name, operator] of Object.entries({ mla: "add", mls: "sub" } as const)) {
    yield [
      name,
      assignment((scanner) => {
        const product = binary("mul", readLeadingSource(scanner), readLeadingSource(scanner));
        return binary(operator, readSource(scanner), product);
      }),
    ];
  }
  for (const sign of ["s", "u"])
    yield [
      `${sign}div`,
      assignment((scanner) => quotient(readLeadingSource(scanner), readSource(scanner), 4, sign === "s")),
    ];
  yield* halves();
  yield* bitFields();
}

/** An address has no halves here, so each of `#:lower16:x` and `#:upper16:x` gives all of it. */
function* halves(): Generator<Definition> {
  for (const [name, relocation] of Object.entries({ movw: "lower16", movt: "upper16" } as const)) {
    yield [
      name,
      assignment((scanner, old, reading) => {
        if (acceptRelocation(scanner, [relocation])) return constant(readSymbol(reading));
        const half = constant(BigInt(readImmediateWithin(scanner, 0, 0xffff)));
        return name === "movw" ? half : inserted(old, half, 16, 16);
      }),
    ];
  }
}

function* bitFields(): Generator<Definition> {
  for (const sign of ["s", "u"]) {
    for (const [letter, width] of Object.entries({ b: 1, h: 2 } as const)) {
      const readPart = (scanner: Scanner): Expression =>
        extended(readShiftOf(scanner, readSource(scanner)).value, width, sign === "s");
      yield [`${sign}xt${letter}`, assignment(readPart)];
      yield [
        `${sign}xta${letter}`,
        assignment((scanner) => binary("add", readLeadingSource(scanner), readPart(scanner))),
      ];
    }
    yield [
      `${sign}bfx`,
      assignment((scanner) => field(readLeadingSource(scanner), ...readBitField(scanner, 32), sign === "s")),
    ];
  }
  yield [
    "bfi",
    assignment((scanner, old) => inserted(old, readLeadingSource(scanner), ...readBitField(scanner, 32))),
  ];
  yield ["bfc", assignment((scanner, old) => inserted(old, ZERO, ...readBitField(scanner, 32)))];
  yield ["clz", assignment((scanner) => leadingZeros(readSource(scanner), 4))];
  yield ["rbit", assignment((scanner) => reversed(readSource(scanner), 4, 1))];
  yield ["rev", assignment((scanner) => reversed(readSource(scanner), 4, 8))];
  yield ["rev16", assignment((scanner) => reversed(readSource(scanner), 4, 8, 16))];
}
