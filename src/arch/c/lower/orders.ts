import type { OrderArgument, OrderSource } from "../../../program/instruction.js";
import { listed } from "../../../text/words.js";
import type { Expr } from "../parse/syntax.js";
import { errorAt } from "../preprocess/tokens.js";
import { MEMORY_ORDERS, spelt, type MemoryOrder } from "../vocabulary.js";
import { lowerValue } from "./expression.js";
import type { Lowering } from "./lowering.js";
import { constantIn } from "./operand.js";

export function readOrder(lowering: Lowering, expr: Expr, allowed: readonly MemoryOrder[]): MemoryOrder {
  const known = constantIn(lowerValue(lowering, expr));
  const order = known === undefined ? undefined : MEMORY_ORDERS[Number(known)];
  if (order && allowed.includes(order)) return order;
  // As in a function that picks its access by the order that it is given.
  if (!lowering.code.isReachable) return "seq_cst";
  if (order)
    throw errorAt(expr.first, `C does not allow ${order} here: the order must be ${listed(allowed, "or")}`);
  throw errorAt(
    expr.first,
    "expected a memory order such as memory_order_relaxed, or a constant that holds one",
  );
}

/** Where a call and its orders stand in the file. An order that the function does not take is `undefined`. */
export function orderSource({ at, last }: Expr, orders: readonly (Expr | undefined)[]): OrderSource {
  const call = { name: { from: at.start, to: at.end }, closingParenthesis: last.start };
  return {
    ...(!at.isFromMacroBody && !last.isFromMacroBody && { call }),
    arguments: orders.map(orderArgument),
  };
}

function orderArgument(order: Expr | undefined): OrderArgument {
  if (!order) return { kind: "implicit" };
  const span = { from: order.first.start, to: order.last.end };
  const text = order.first.source.text.slice(span.from, span.to);
  const isOrder = MEMORY_ORDERS.some((name) => text === spelt(name, false) || text === spelt(name, true));
  return { kind: isOrder ? "written" : "indirect", span };
}
