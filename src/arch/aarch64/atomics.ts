import { binary, extended, register, select, type Expression } from "../../program/expression.js";
import { OLD_VALUE, type Operation } from "../../program/instruction.js";
import type { Operator } from "../../program/operators.js";
import type { Width } from "../../program/value.js";
import { ACQUIRE, PLAIN, RELEASE } from "../arm-common/accesses.js";
import { inverted } from "../expressions.js";
import type { Definition } from "../instruction-set.js";
import { WIDTH_SUFFIXES } from "./accesses.js";
import { readBareAddress } from "./operands.js";
import { operandOf, readLeading, ZERO_REGISTER, type Operand } from "./registers.js";

// The atomic instructions of Armv8.1.

const OLD = register(OLD_VALUE);

function keepOldIf(operator: Operator, isSigned: boolean) {
  return (operand: Expression, width: Width): Expression =>
    select(
      binary(operator, extended(OLD, width, isSigned), extended(operand, width, isSigned)),
      OLD,
      operand,
    );
}

/** What each writes. */
const UPDATES: Readonly<Record<string, (operand: Expression, width: Width) => Expression>> = {
  swp: (operand) => operand,
  ldadd: (operand) => binary("add", OLD, operand),
  ldclr: (operand) => binary("and", OLD, inverted(operand)),
  ldeor: (operand) => binary("xor", OLD, operand),
  ldset: (operand) => binary("or", OLD, operand),
  ldsmax: keepOldIf("ge", true),
  ldsmin: keepOldIf("lt", true),
  ldumax: keepOldIf("geu", false),
  ldumin: keepOldIf("ltu", false),
};

interface Atomic {
  /** `cas`, or one of `UPDATES`. */
  readonly name: string;
  /** The suffix `a`, `l` or `al`, or none. */
  readonly order: string;
  readonly width: Width;
}

/** The first register of a `CAS` holds the expected value and gets the old one. That of any other is its operand. */
function atomic(
  { name, order, width }: Atomic,
  first: Operand,
  second: Operand,
  address: Expression,
): Operation {
  const target = (name === "cas" ? first : second).name;
  // One that returns nothing is no acquire, whatever its suffix says.
  const acquires = order.includes("a") && target !== undefined;
  const read = acquires ? ACQUIRE : { tags: target === undefined ? ["NoRet"] : [] };
  const write = order.includes("l") ? RELEASE : PLAIN;
  const tags = ["X", "AMO", ...read.tags!, ...write.tags!];
  const access = { kind: "rmw", target, address, width, unsigned: true, ...write, ...read, tags } as const;
  if (name !== "cas") return { value: UPDATES[name]!(first.value, width), ...access };
  const condition = binary("eq", OLD, extended(first.value, width, false));
  return { value: second.value, condition, failedTags: read.tags, isFencedOnFailure: acquires, ...access };
}

export function* atomics(): Generator<Definition> {
  for (const name of ["cas", ...Object.keys(UPDATES)]) {
    for (const order of ["", "a", "l", "al"]) {
      for (const [suffix, width] of WIDTH_SUFFIXES) {
        const define = (mnemonic: string, returns: boolean): Definition => [
          mnemonic + order + suffix,
          (scanner) => {
            const first = readLeading(scanner, width && 4);
            const second = returns ? readLeading(scanner, first.size) : operandOf(ZERO_REGISTER, first.size);
            return [
              atomic({ name, order, width: width ?? first.size }, first, second, readBareAddress(scanner)),
            ];
          },
        ];
        yield define(name, true);
        if (name.startsWith("ld") && !order.includes("a")) yield define(`st${name.slice(2)}`, false);
      }
    }
  }
}

const HELPER = /^__aarch64_(cas|swp|ldadd|ldclr|ldeor|ldset)([1248])_(relax|acq|rel|acq_rel|sync)$/;
const HELPER_ORDERS: Readonly<Record<string, string>> = {
  relax: "",
  acq: "a",
  rel: "l",
  acq_rel: "al",
  sync: "al",
};

/** The instruction that one of the compilers' helpers runs on a processor that has it, with its arguments from `X0` on. */
export function helperNamed(symbol: string): Operation | undefined {
  const [, name, bytes, order] = HELPER.exec(symbol) ?? [];
  if (!name) return undefined;
  // `__sync_lock_test_and_set` is only an acquire.
  const suffix = name === "swp" && order === "sync" ? "a" : HELPER_ORDERS[order!]!;
  const kind = { name, order: suffix, width: Number(bytes) as Width };
  const [x0, x1, x2] = [operandOf("X0", 8), operandOf("X1", 8), operandOf("X2", 8)];
  return name === "cas" ? atomic(kind, x0, x1, x2.value) : atomic(kind, x0, x0, x1.value);
}
