import type { DeclaredProgram } from "../../litmus/dialect.js";
import { inexpressible } from "../../litmus/print.js";
import { binary, registersIn, type Expression } from "../../program/expression.js";
import { isAccess, OLD_VALUE, type Instruction } from "../../program/instruction.js";
import type { Operator } from "../../program/operators.js";
import type { Thread } from "../../program/program.js";
import { formatValue, isAddress, signedPart } from "../../program/value.js";
import { isConstant, isZero } from "../expressions.js";
import { elementAt } from "./elements.js";
import { regrouped } from "./expression.js";
import { FENCE_NAMES, FETCHES, INFIX, PRECEDENCE, READ_MNEMONICS } from "./syntax.js";

/** The label of a jump's target, or nothing if the jump leaves the thread. */
type LabelOf = (target: number) => string | undefined;

/** The label of each instruction that has one or is jumped to. */
function labelsOf({ code }: Thread): Map<number, string> {
  const labels = new Map<number, string>();
  const taken = new Set<string>();
  code.forEach(({ origin: { label } }, index) => {
    if (label === undefined || taken.has(label)) return;
    labels.set(index, label);
    taken.add(label);
  });
  let count = 0;
  for (const instruction of code) {
    if (instruction.kind !== "jump" || instruction.to >= code.length || labels.has(instruction.to)) continue;
    while (taken.has(`L${count}`)) count++;
    labels.set(instruction.to, `L${count++}`);
  }
  return labels;
}

export function printThread(thread: Thread, program: DeclaredProgram): string[] {
  const labels = labelsOf(thread);
  const cells = thread.code.map((instruction, index) => {
    const text = formatInNotation(instruction, program, (target) => labels.get(target));
    if (text === undefined) throw inexpressible("the WMM notation", instruction);
    return labels.has(index) ? `${labels.get(index)}: ${text}` : text;
  });
  return [`P${thread.number}`, ...cells];
}

const STARTS_WITH_MNEMONIC = new RegExp(`^(${READ_MNEMONICS.join("|")})\\b`, "i");

/** Nothing for what only another dialect has: sizes, tags, reservations and other atomics. */
function formatInNotation(
  instruction: Instruction,
  program: DeclaredProgram,
  labelOf: LabelOf,
): string | undefined {
  if (isAccess(instruction) && (instruction.width || instruction.tags)) return undefined;
  const access = (mnemonic: string, ...operands: Expression[]): string | undefined => {
    if (operands.some((operand) => registersIn(operand).includes(OLD_VALUE))) return undefined;
    const target = "target" in instruction && instruction.target ? `${instruction.target} = ` : "";
    const texts = operands.map(
      (operand, index) =>
        (index === 0 && formatElement(operand, program)) || formatAt(PRECEDENCE.operand, operand, program),
    );
    return target + [mnemonic, ...texts].join(" ");
  };
  switch (instruction.kind) {
    case "assign": {
      const value = formatAt(PRECEDENCE.conditional, instruction.value, program);
      const isMisleading = value.includes("|") || STARTS_WITH_MNEMONIC.test(value);
      return `${instruction.target} = ${isMisleading ? `(${value})` : value}`;
    }
    case "jump": {
      const { condition, to } = instruction;
      const label = labelOf(to);
      const guard = condition ? `if (${formatAt(PRECEDENCE.conditional, condition, program)}) ` : "";
      return guard + (label === undefined ? "exit" : `goto ${label}`);
    }
    case "fence":
      return FENCE_NAMES[instruction.fence];
    case "load":
      return instruction.reserves ? undefined : access("Ld", instruction.address);
    case "store":
      return access("St", instruction.address, instruction.value);
    case "rmw": {
      const { address, value, condition } = instruction;
      if (condition) {
        const expected = combinedWithOld("eq", condition);
        return expected && access("Cas", address, expected, value);
      }
      const [uncut, cutTo] =
        value.kind === "extend" && value.signed ? [value.operand, value.width] : [value, 8];
      for (const { mnemonic, operator, width } of FETCHES) {
        const operand = width === cutTo && combinedWithOld(operator, uncut);
        if (operand) return access(mnemonic, address, operand);
      }
      return access("Swap", address, value);
    }
    case "stop":
      return instruction.cause === "assertion"
        ? `assert (${formatAt(PRECEDENCE.conditional, asserted(instruction.condition), program)})`
        : undefined;
    case "mayFail":
    case "storeConditional":
      return undefined;
  }
}

/** What holds unless `failure` does. */
function asserted(failure: Expression): Expression {
  if (failure.kind !== "binary") return isZero(failure);
  const { operator, left, right } = failure;
  if (operator === "eq") return isConstant(right, 0n) ? left : binary("ne", left, right);
  return operator === "ne" ? binary("eq", left, right) : isZero(failure);
}

/** The `x` of `$old + x` or `x + $old`. */
function combinedWithOld(operator: Operator, expression: Expression): Expression | undefined {
  if (expression.kind !== "binary" || expression.operator !== operator) return undefined;
  const isOld = (operand: Expression): boolean => operand.kind === "register" && operand.name === OLD_VALUE;
  return isOld(expression.left) ? expression.right : isOld(expression.right) ? expression.left : undefined;
}

function formatElement(address: Expression, program: DeclaredProgram): string | undefined {
  const element = elementAt(address, program);
  return element && `${element.name}[${formatAt(PRECEDENCE.conditional, element.index, program)}]`;
}

/** With parentheses if the expression binds less tightly than `context`. */
function formatAt(context: number, expression: Expression, program: DeclaredProgram): string {
  const format = (precedence: number, operand: Expression): string => formatAt(precedence, operand, program);
  const atLevel = (precedence: number, text: string): string => (precedence < context ? `(${text})` : text);
  switch (expression.kind) {
    case "constant": {
      const { value } = expression;
      const hasOffset = isAddress(value) && signedPart(value) !== 0n;
      return atLevel(
        hasOffset ? PRECEDENCE.additive : PRECEDENCE.operand,
        formatValue(value, program.locations),
      );
    }
    case "register":
      return expression.name;
    case "extend": {
      const { signed, width, operand } = expression;
      return `${signed ? "s" : "z"}ext${8 * width}(${format(PRECEDENCE.conditional, operand)})`;
    }
    case "select": {
      const condition = format(PRECEDENCE.logicalOr, expression.condition);
      const [then, otherwise] = [expression.then, expression.otherwise].map((side) =>
        format(PRECEDENCE.conditional, side),
      );
      return atLevel(PRECEDENCE.conditional, `${condition} ? ${then} : ${otherwise}`);
    }
    case "binary": {
      const element = formatElement(expression, program);
      if (element) return `&${element}`;
      const { operator, left, right } = expression;
      const infix = INFIX.get(operator);
      if (!infix)
        return `${operator}(${format(PRECEDENCE.conditional, left)}, ${format(PRECEDENCE.conditional, right)})`;
      const first = format(infix.precedence, left);
      const guarded = regrouped(operator, left, right) ? `(${first})` : first;
      return atLevel(infix.precedence, `${guarded} ${infix.symbol} ${format(infix.precedence + 1, right)}`);
    }
  }
}
