import { ALL_ONES, type Operator } from "../../program/operators.js";
import { locationOf, numberValue, type Value, type Width } from "../../program/value.js";
import {
  FALSE,
  not,
  TRUE,
  type Bits,
  type BitsOperator,
  type Circuit,
  type Literal,
} from "../circuit/circuit.js";

/** A value that may be anything: a number, or an offset from whichever location's literal holds. */
export interface Wide {
  readonly bits: Bits;
  readonly locations: ReadonlyMap<number, Literal>;
}

type WideResult = { value: Wide | Map<Value, Literal>; fails: Literal };

const constant = (value: bigint): Bits => ({ kind: "constant", value });
const bitwise = (operator: BitsOperator, left: Bits, right: Bits): Bits => ({
  kind: "apply",
  operator,
  left,
  right,
});

function ite(condition: Literal, then: Bits, otherwise: Bits): Bits {
  if (condition <= TRUE) return condition === TRUE ? then : otherwise;
  return { kind: "ite", condition, then, otherwise };
}

export function widen(circuit: Circuit, symbolic: Wide | Map<Value, Literal>): Wide {
  if (!(symbolic instanceof Map)) return symbolic;
  const options = [...symbolic].map(([value, literal]): [Literal, Wide] => {
    const locations = new Map(locationOf(value) < 0 ? [] : [[locationOf(value), TRUE]]);
    return [literal, { bits: constant(numberValue(value)), locations }];
  });
  return mergeWide(circuit, options);
}

export function mergeWide(circuit: Circuit, options: readonly (readonly [Literal, Wide])[]): Wide {
  let bits: Bits | undefined;
  for (const [condition, option] of options) bits = bits ? ite(condition, option.bits, bits) : option.bits;
  return { bits: bits ?? constant(0n), locations: mergeLocations(circuit, options) };
}

function mergeLocations(
  circuit: Circuit,
  options: readonly (readonly [Literal, Wide])[],
): Map<number, Literal> {
  const locations = new Map<number, Literal>();
  for (const [condition, option] of options) {
    for (const [location, literal] of option.locations) {
      locations.set(location, circuit.or(locations.get(location) ?? FALSE, circuit.and(condition, literal)));
    }
  }
  return locations;
}

function isAddress(circuit: Circuit, { locations }: Wide): Literal {
  return circuit.any([...locations.values()]);
}

/** Both are numbers, or both are offsets from one location. */
function sameName(circuit: Circuit, left: Wide, right: Wide): Literal {
  const shared = [...left.locations].map(([location, literal]) =>
    circuit.and(literal, right.locations.get(location) ?? FALSE),
  );
  return circuit.any([circuit.and(not(isAddress(circuit, left)), not(isAddress(circuit, right))), ...shared]);
}

export function wideEqual(circuit: Circuit, left: Wide, right: Wide): Literal {
  const named = sameName(circuit, left, right);
  return named === FALSE ? FALSE : circuit.and(named, circuit.compare("=", left.bits, right.bits));
}

export function extendWide(circuit: Circuit, operand: Wide, width: Width, signed: boolean): WideResult {
  const spare = constant(BigInt(64 - 8 * width));
  const extended = bitwise(signed ? "bvashr" : "bvlshr", bitwise("bvshl", operand.bits, spare), spare);
  const address = isAddress(circuit, operand);
  return {
    value: { ...operand, bits: ite(address, operand.bits, extended) },
    fails: width < 4 ? address : FALSE,
  };
}

const ON_BITS = {
  add: "bvadd", sub: "bvsub", mul: "bvmul", div: "bvsdiv", divu: "bvudiv", rem: "bvsrem", remu: "bvurem",
  and: "bvand", or: "bvor", xor: "bvxor", shl: "bvshl", shr: "bvashr", shru: "bvlshr",
} as const; // prettier-ignore

/** The same results as `applyOperator`. */
export function applyToWide(circuit: Circuit, operator: Operator, left: Wide, right: Wide): WideResult {
  const [leftAddress, rightAddress] = [isAddress(circuit, left), isAddress(circuit, right)];
  const someAddress = circuit.or(leftAddress, rightAddress);
  const less = (first: Wide, second: Wide, how: "bvslt" | "bvult" = "bvslt"): Literal =>
    circuit.compare(how, first.bits, second.bits);
  const below = (): Literal =>
    circuit.or(
      circuit.and(someAddress, less(left, right)),
      circuit.and(not(someAddress), less(left, right, "bvult")),
    );
  const truth = (holds: Literal, fails: Literal = not(sameName(circuit, left, right))): WideResult => ({
    value: new Map<Value, Literal>().set(1n, holds).set(0n, not(holds)),
    fails,
  });
  switch (operator) {
    case "eq":
      return truth(wideEqual(circuit, left, right), FALSE);
    case "ne":
      return truth(not(wideEqual(circuit, left, right)), FALSE);
    case "lt":
      return truth(less(left, right));
    case "ge":
      return truth(not(less(left, right)));
    case "gt":
      return truth(less(right, left));
    case "le":
      return truth(not(less(right, left)));
    case "ltu":
      return truth(below());
    case "geu":
      return truth(not(below()));
    default: {
      const { defined, keepsName } = onAddresses(circuit, operator, left, right);
      const divides = operator.startsWith("div") || operator.startsWith("rem");
      const byZero = divides ? circuit.compare("=", right.bits, constant(0n)) : FALSE;
      const fails = circuit.or(byZero, circuit.and(someAddress, not(defined)));
      const named = circuit.and(keepsName, defined);
      const locations = mergeLocations(circuit, [
        [named, left],
        [named, right],
      ]);
      return { value: { bits: bitwise(ON_BITS[operator], left.bits, right.bits), locations }, fails };
    }
  }
}

/** Where an operand is an address: whether there is a result, and whether that is an address too. */
function onAddresses(
  circuit: Circuit,
  operator: keyof typeof ON_BITS,
  left: Wide,
  right: Wide,
): { defined: Literal; keepsName: Literal } {
  if (left.locations.size + right.locations.size === 0) return { defined: FALSE, keepsName: FALSE };
  const otherIs = (value: Value): Literal =>
    circuit.any(
      [left, right].map((side) => wideEqual(circuit, side, { bits: constant(value), locations: new Map() })),
    );
  const same = (): Literal => wideEqual(circuit, left, right);
  const rightAddress = isAddress(circuit, right);
  const either = (givesNumber: Literal, givesAddress: Literal): { defined: Literal; keepsName: Literal } => ({
    defined: circuit.or(givesNumber, givesAddress),
    keepsName: givesAddress,
  });
  switch (operator) {
    case "add":
      return either(FALSE, not(circuit.and(isAddress(circuit, left), rightAddress)));
    case "sub":
      return either(sameName(circuit, left, right), not(rightAddress));
    case "mul":
      return either(otherIs(0n), otherIs(1n));
    case "and":
      return either(otherIs(0n), circuit.or(otherIs(ALL_ONES), same()));
    case "or":
      return either(FALSE, circuit.or(otherIs(0n), same()));
    case "xor":
      return either(same(), otherIs(0n));
    default:
      return either(FALSE, FALSE);
  }
}
