import {
  arrayOf,
  formatElements,
  formatObserved,
  listedName,
  type Comparison,
  type Observable,
  type Proposition,
} from "../program/condition.js";
import { isAddress, type Value } from "../program/value.js";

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
    case "inequality":
      return formatComparison(proposition, proposition.symbol, locations, style);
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
      if (comparesArray(proposition)) return formatArrayComparison(operands as Comparison[], locations);
      const isLooser = (part: Proposition): boolean =>
        "operands" in part &&
        part.operands.length > 0 &&
        !comparesArray(part) &&
        (part.kind === kind ? style === "wmm" : part.kind === "or");
      return operands
        .map((part) => (operands.length > 1 && isLooser(part) ? `(${format(part)})` : format(part)))
        .join(kind === "and" ? " /\\ " : " \\/ ");
    }
  }
}

/** Whether it is what `t={0,1}` or `t=[u]` is read as: an equation for each element in turn. */
function comparesArray(proposition: Proposition): boolean {
  if (proposition.kind !== "and") return false;
  const { operands } = proposition;
  const array = operands[0]?.kind === "equals" ? arrayOf(operands[0].left) : undefined;
  return (
    array?.length === operands.length &&
    operands.every((part, index) => part.kind === "equals" && part.left.name === `${array.name}[${index}]`)
  );
}

function formatArrayComparison(elements: readonly Comparison[], locations: readonly string[]): string {
  const { left, right } = elements[0]!;
  const value =
    typeof right === "bigint"
      ? formatElements(
          elements.map((element) => formatObserved(element.left, element.right as Value, locations)),
        )
      : `[${listedName(right)}]`;
  return `${listedName(left)}=${value}`;
}

function formatComparison(
  { left, right }: Comparison,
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

/** As a final state or a `locations` clause names it. */
export function formatListed(observable: Observable, style: ConditionStyle): string {
  return arrayOf(observable)?.name ?? formatObservable(observable, style);
}

function formatObservable(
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
