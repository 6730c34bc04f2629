import { binary, constant, extended, masked, select, ZERO } from "../../program/expression.js";
import { ALL_ONES, type Operator } from "../../program/operators.js";
import type { Value } from "../../program/value.js";
import {
  correctForSign,
  inverted,
  isConstant,
  isZero,
  plain,
  signedUpperProduct,
  signedWord,
  unsignedWord,
  upperProduct,
  type Binary,
  type Unary,
} from "../expressions.js";

const unchanged: Unary = (operand) => operand;

/** A `w` form: `prepare` cuts the operands to 32 bits, and the result is sign-extended from 32. */
function onWords(operation: Binary, prepare: Unary = unchanged): Binary {
  return (left, right) => signedWord(operation(prepare(left), prepare(right)));
}

/** Only the low bits of the amount count. */
function shift(operator: Operator, mask: Value, prepare: Unary = unchanged): Binary {
  return (left, amount) => binary(operator, prepare(left), masked(amount, mask));
}

/** A division by zero does not trap: the quotient is all ones, and the remainder is the dividend. */
function division(operator: "div" | "divu" | "rem" | "remu"): Binary {
  return (left, right) =>
    select(right, binary(operator, left, right), operator.startsWith("div") ? constant(ALL_ONES) : left);
}

/** The two idioms that test for zero are written with equality, which is defined on addresses too. */
const lessUnsigned: Binary = (left, right) => {
  if (isConstant(right, 1n)) return isZero(left);
  return isConstant(left, 0n) ? binary("ne", right, ZERO) : binary("ltu", left, right);
};

/** `op rd, rs1, rs2`. */
export const REGISTER_OPERATIONS: Readonly<Record<string, Binary>> = {
  add: plain("add"),
  sub: plain("sub"),
  and: plain("and"),
  or: plain("or"),
  xor: plain("xor"),
  slt: plain("lt"),
  sltu: lessUnsigned,
  sgt: plain("gt"),
  sgtu: (left, right) => lessUnsigned(right, left),
  sll: shift("shl", 63n),
  srl: shift("shru", 63n),
  sra: shift("shr", 63n),
  addw: onWords(plain("add")),
  subw: onWords(plain("sub")),
  sllw: onWords(shift("shl", 31n)),
  srlw: onWords(shift("shru", 31n, unsignedWord)),
  sraw: onWords(shift("shr", 31n, signedWord)),
  mul: plain("mul"),
  mulw: onWords(plain("mul")),
  mulhu: upperProduct,
  mulhsu: (left, right) => correctForSign(upperProduct(left, right), left, right),
  mulh: signedUpperProduct,
  div: division("div"),
  divu: division("divu"),
  rem: division("rem"),
  remu: division("remu"),
  divw: onWords(division("div"), signedWord),
  divuw: onWords(division("divu"), unsignedWord),
  remw: onWords(division("rem"), signedWord),
  remuw: onWords(division("remu"), unsignedWord),
};

/** `op rd, rs, number`, each with the register operation that it shares its meaning with. */
export const IMMEDIATE_OPERATIONS: Readonly<Record<string, string>> = {
  addi: "add", andi: "and", ori: "or", xori: "xor", slti: "slt", sltiu: "sltu", addiw: "addw",
  slli: "sll", srli: "srl", srai: "sra", slliw: "sllw", srliw: "srlw", sraiw: "sraw",
}; // prettier-ignore

/** The pseudo-instructions `op rd, rs`. */
export const UNARY_OPERATIONS: Readonly<Record<string, Unary>> = {
  mv: unchanged,
  not: inverted,
  neg: (operand) => binary("sub", ZERO, operand),
  negw: (operand) => signedWord(binary("sub", ZERO, operand)),
  seqz: isZero,
  snez: (operand) => binary("ne", operand, ZERO),
  sltz: (operand) => binary("lt", operand, ZERO),
  sgtz: (operand) => binary("gt", operand, ZERO),
  "sext.b": (operand) => extended(operand, 1, true),
  "sext.h": (operand) => extended(operand, 2, true),
  "sext.w": signedWord,
  "zext.b": (operand) => extended(operand, 1, false),
  "zext.h": (operand) => extended(operand, 2, false),
  "zext.w": unsignedWord,
};

/** `op rs1, rs2, label`. */
export const BRANCH_CONDITIONS: Readonly<Record<string, Binary>> = {
  beq: plain("eq"),
  bne: plain("ne"),
  blt: plain("lt"),
  bge: plain("ge"),
  bgt: plain("gt"),
  ble: plain("le"),
  bltu: plain("ltu"),
  bgeu: plain("geu"),
  bgtu: (left, right) => binary("ltu", right, left),
  bleu: (left, right) => binary("geu", right, left),
};

function keepOldIf(operator: Operator): Binary {
  return (old, operand) => select(binary(operator, old, operand), old, operand);
}

/** What an AMO writes. Both operands come sign-extended, which keeps their unsigned order too. */
export const ATOMIC_OPERATIONS: Readonly<Record<string, Binary>> = {
  amoswap: (_, operand) => operand,
  amoadd: plain("add"),
  amoand: plain("and"),
  amoor: plain("or"),
  amoxor: plain("xor"),
  amomin: keepOldIf("lt"),
  amomax: keepOldIf("ge"),
  amominu: keepOldIf("ltu"),
  amomaxu: keepOldIf("geu"),
};
