import { readNumber } from "../../litmus/constants.js";
import type { Scanner } from "../../litmus/scanner.js";
import { atCellEnd, readJump, type CellCode } from "../../litmus/table.js";
import { binary, ONE, register, ZERO, type Expression } from "../../program/expression.js";
import { BRANCH_TAGS } from "../assembly-names.js";
import { isZero } from "../expressions.js";
import { leading, readNumberWithin, type Definition } from "../instruction-set.js";
import { bitName, readBit, readField, type Bit } from "./conditions.js";
import { readRegister, readSource } from "./operands.js";
import { COUNT } from "./registers.js";

/** What a branch asks: that a bit hold, that the count after its decrement be 0 or not, both or neither. */
interface Test {
  readonly bit?: Expression;
  readonly count?: "eq" | "ne";
}

/** For each bit, the suffixes of the branches that are taken if it is set, then if it is clear. */
const SUFFIXES: readonly (readonly [Bit, string, string])[] = [
  ["lt", "lt", "ge nl"],
  ["gt", "gt", "le ng"],
  ["eq", "eq", "ne"],
  ["so", "so", "ns"],
];

function bitIs(isSet: boolean, name: string): Expression {
  return isSet ? register(name) : isZero(register(name));
}

/** `$+4` and `.+4` are the next instruction, as in the branch that compilers put before an `isync`. */
function readTarget(scanner: Scanner, condition?: Expression): CellCode[number] {
  const tags = condition && BRANCH_TAGS;
  const { start } = scanner;
  if (!scanner.accept("$") && !scanner.accept(".")) return readJump(scanner, condition, tags);
  if (readNumber(scanner) !== 4n)
    throw scanner.error(
      'code has no addresses; jump to a label, or to "$+4" for the next instruction',
      start,
    );
  return { kind: "jump", condition, tags, to: 0 };
}

/** With `lr` a branch returns, which ends the thread. */
function* branch(
  name: string,
  readTest: (scanner: Scanner, returns: boolean) => Test,
): Generator<Definition> {
  for (const returns of [false, true]) {
    yield [
      returns ? `${name}lr` : name,
      (scanner) => {
        // A hint of which way it usually goes.
        if (!scanner.accept("-")) scanner.accept("+");
        const { start } = scanner;
        const { bit, count } = readTest(scanner, returns);
        if (!returns && scanner.start > start) scanner.expect(",");
        const counted = count && binary(count, register(COUNT), ZERO);
        const condition = bit && counted ? binary("and", bit, counted) : (bit ?? counted);
        const decrement = binary("sub", register(COUNT), ONE);
        return [
          ...(count ? [{ kind: "assign", target: COUNT, value: decrement } as const] : []),
          returns
            ? { kind: "goto", condition, tags: condition && BRANCH_TAGS }
            : readTarget(scanner, condition),
        ];
      },
    ];
  }
}

/** `bc 12,2,L`. From the top, the bits of the first number say: no bit, which value, no count, which count. */
function readOptions(scanner: Scanner): Test {
  const options = leading(scanner, () => readNumberWithin(scanner, 0, 31));
  const name = readBit(scanner);
  return {
    bit: options & 16 ? undefined : bitIs((options & 8) !== 0, name),
    count: options & 4 ? undefined : options & 2 ? "eq" : "ne",
  };
}

export function* branchInstructions(): Generator<Definition> {
  yield* branch("b", () => ({}));
  yield* branch("bc", readOptions);
  for (const [bit, ifSet, ifClear] of SUFFIXES) {
    for (const suffix of [ifSet, ...ifClear.split(" ")]) {
      yield* branch(`b${suffix}`, (scanner, returns) => {
        const hasField = returns ? !atCellEnd(scanner) : scanner.is("%") || scanner.isFollowedBy(",");
        return { bit: bitIs(suffix === ifSet, bitName(hasField ? readField(scanner) : 0, bit)) };
      });
    }
  }
  for (const [stem, count] of [["b"], ["bdnz", "ne"], ["bdz", "eq"]] as const) {
    if (count) yield* branch(stem, () => ({ count }));
    for (const value of ["t", "f"])
      yield* branch(stem + value, (scanner) => ({ count, bit: bitIs(value === "t", readBit(scanner)) }));
  }
  yield ["mtctr", (scanner) => [{ kind: "assign", target: COUNT, value: readSource(scanner) }]];
  yield ["mfctr", (scanner) => [{ kind: "assign", target: readRegister(scanner), value: register(COUNT) }]];
}
