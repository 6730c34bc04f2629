import { elementAddress } from "../../litmus/constants.js";
import type { Arrays } from "../../litmus/dialect.js";
import { binary, constant, type Expression } from "../../program/expression.js";
import { isAddress, locationOf, signedPart, type Value, type Width } from "../../program/value.js";
import { isConstant } from "../expressions.js";

// `buf[r1]` is short for `(buf + r1 * 8)`, with the size of an element as the initial state declares it.

export function arrayNamed(
  { arrayLengths, declaredTypes }: Arrays,
  name: string,
): { length: number; width: Width } | undefined {
  const length = arrayLengths?.get(name);
  return length === undefined ? undefined : { length, width: declaredTypes!.get(name)!.width };
}

export function addressOfElement(base: Value, index: Expression, width: Width): Expression {
  if (index.kind === "constant") return constant(elementAddress(base, index.value, width));
  return binary("add", constant(base), width === 1 ? index : binary("mul", index, constant(BigInt(width))));
}

/** The array and the index that `addressOfElement` turns into this very expression, if there are any. */
export function elementAt(
  address: Expression,
  program: Arrays & { readonly locations: readonly string[] },
): { name: string; index: Expression } | undefined {
  const base = address.kind === "binary" && address.operator === "add" ? address.left : address;
  if (base.kind !== "constant" || !isAddress(base.value)) return undefined;
  const name = program.locations[locationOf(base.value)]!;
  const array = arrayNamed(program, name);
  if (!array) return undefined;
  const [offset, width] = [signedPart(base.value), BigInt(array.width)];
  if (address.kind !== "binary") {
    const isElement = offset >= 0n && offset % width === 0n && offset / width < array.length;
    return isElement ? { name, index: constant(offset / width) } : undefined;
  }
  const index = width === 1n ? address.right : factorBeside(width, address.right);
  return offset === 0n && index && index.kind !== "constant" ? { name, index } : undefined;
}

/** The `x` of `x * factor`. */
function factorBeside(factor: bigint, product: Expression): Expression | undefined {
  if (product.kind !== "binary" || product.operator !== "mul") return undefined;
  return isConstant(product.right, factor) ? product.left : undefined;
}
