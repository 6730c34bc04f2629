import { formatObserved, type Observable, type Proposition } from "../program/condition.js";
import { isAddress } from "../program/value.js";

/** `wmm` reads back as the same proposition. `herd` is how herd7's logs print a condition. */
export type ConditionStyle = "wmm" | "herd";

export function formatProposition(
  proposition: Proposition,
  locations: readonly string[],
  style: ConditionStyle,
): string {
  const format = (part: Proposition): string => formatProposition(part, locations, style);
  switch (proposition.kind) {
    case "equals":
      return formatComparison(proposition, "=", locations, style);
    case "not": {
      const { operand } = proposition;
      if (style === "wmm" && operand.kind === "equals")
        return formatComparison(operand, "!=", locations, style);
      return `not (${format(operand)})`;
    }
    case "and":
    case "or": {
      const { kind, operands } = proposition;
      if (operands.length === 0) return kind === "and" ? "true" : "false";
      const isLooser = (part: Proposition): boolean =>
        "operands" in part &&
        part.operands.length > 0 &&
        (part.kind === kind ? style === "wmm" : part.kind === "or");
      return operands
        .map((part) => (operands.length > 1 && isLooser(part) ? `(${format(part)})` : format(part)))
        .join(kind === "and" ? " /\\ " : " \\/ ");
    }
  }
}

function formatComparison(
  { left, right }: Extract<Proposition, { kind: "equals" }>,
  symbol: string,
  locations: readonly string[],
  style: ConditionStyle,
): string {
  // On the right, a bare name would stand for the address.
  const value =
    typeof right === "bigint" ? formatObserved(left, right, locations) : formatObservable(right, style, true);
  return formatObservable(left, style) + symbol + value;
}

/** A name that a condition would take for something other than a cell. */
const KEYWORD = /^(not|true|false)\b/i;

export function formatObservable(
  observable: Observable,
  style: ConditionStyle,
  needsBrackets: boolean = false,
): string {
  const { name } = observable;
  if (observable.kind === "register" || name.endsWith("]")) return name;
  if (style === "herd") return `[${name}]`;
  return needsBrackets || !isAddress(observable.address) || /[+-]/.test(name) || KEYWORD.test(name)
    ? `m[${name}]`
    : name;
}
