import type { VariantCondition } from "./syntax.js";

/** As in herd, the case of a variant's name does not count. */
export function meetsVariants(condition: VariantCondition, variants: readonly string[]): boolean {
  const holds = (operand: VariantCondition): boolean => meetsVariants(operand, variants);
  switch (condition.kind) {
    case "variant":
      return variants.includes(condition.name.toLowerCase());
    case "not":
      return !holds(condition.operand);
    case "&&":
      return condition.operands.every(holds);
    case "||":
      return condition.operands.some(holds);
  }
}
