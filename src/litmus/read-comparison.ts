import {
  formatObserved,
  INEQUALITIES,
  listedName,
  observedValue,
  type Inequality,
  type Observable,
  type Proposition,
} from "../program/condition.js";
import { formatValue, signedPart, type Value } from "../program/value.js";
import { plural } from "../text/words.js";
import { readNumber, startsNumber } from "./constants.js";
import type { Observables, Variable } from "./observables.js";
import type { Scanner } from "./scanner.js";
import { fitsIn } from "./types.js";

const MIRRORED = { "<": ">", "<=": ">=", ">": "<", ">=": "<=" } as const;

/** One side of an inequality. */
interface Side {
  readonly value: Value | Observable;
  readonly offset: number;
  readonly hasMinus?: boolean;
}

function allOf(operands: readonly Proposition[]): Proposition {
  return operands.length === 1 ? operands[0]! : { kind: "and", operands };
}

/** Reads the equations and inequalities of a proposition, and adds what they mention to `named`. */
export class ComparisonReader {
  private readonly scanner: Scanner;

  constructor(
    private readonly observables: Observables,
    private readonly named: Set<Variable>,
  ) {
    this.scanner = observables.reading.scanner;
  }

  read(): Proposition {
    const { scanner } = this;
    const offset = scanner.start;
    if (this.atNumber()) {
      const number = this.readNumber();
      if (this.inequalitySymbol()) return this.inequalities(number);
      scanner.seek(offset);
    }
    const left = this.observables.read();
    if (this.inequalitySymbol()) return this.inequalities(this.side(left, offset));
    if (!scanner.is("!=") && !this.atEquals()) throw scanner.expected('"=" or "!=", or one of "< <= > >="');
    return this.equations(left);
  }

  /** Not the thread of `0:r1`. */
  private atNumber(): boolean {
    return startsNumber(this.scanner) && !this.scanner.isFollowedBy(":");
  }

  private readNumber(): Side {
    const { scanner } = this;
    return { offset: scanner.start, hasMinus: scanner.is("-"), value: readNumber(scanner) };
  }

  private atEquals(): boolean {
    return this.scanner.is("=") || this.scanner.is("==");
  }

  private inequalitySymbol(): Inequality["symbol"] | undefined {
    return INEQUALITIES.find((symbol) => this.scanner.is(symbol));
  }

  /** `x != 1`, `x = 1`, or a chain `r1 = r2 = 1`, in which each name equals the last term. */
  private equations(first: Variable): Proposition {
    const { scanner, observables } = this;
    const lefts = [first];
    const differs = scanner.is("!=");
    const equate = (right: readonly Value[] | Variable, offset: number): Proposition => {
      const operand = allOf(lefts.map((left) => this.equation(left, right, offset)));
      return differs ? { kind: "not", operand } : operand;
    };
    for (;;) {
      scanner.advance();
      const { start, kind } = scanner;
      if (scanner.is("{")) return equate(this.readElements(lefts), start);
      const right = observables.readExplicit() ?? observables.readConstant();
      const isConstant = typeof right === "bigint";
      if (differs || !this.atEquals() || (isConstant && kind !== "name"))
        return equate(isConstant ? [right] : right, start);
      lefts.push(isConstant ? observables.variableAt(right) : right);
    }
  }

  /** `{0, 1}`, as the value of each of `arrays`. */
  private readElements(arrays: readonly Variable[]): Value[] {
    const { scanner } = this;
    const { start } = scanner;
    const values: Value[] = [];
    scanner.expect("{");
    do values.push(this.observables.readConstant());
    while (scanner.accept(","));
    scanner.expect("}");
    const other = arrays.find(({ length }) => length !== values.length);
    if (!other) return values;
    throw scanner.error(
      `${listedName(other[0]!)} holds ${plural(other.length, "value")}, not ${values.length}`,
      start,
    );
  }

  private equation(left: Variable, right: readonly Value[] | Variable, offset: number): Proposition {
    const { observables } = this;
    const isVariable = (side: typeof right): side is Variable => typeof side[0] !== "bigint";
    if (left.length !== right.length && observables.dialect.comparesFirstCell) {
      left = observables.firstCell(left);
      if (isVariable(right)) right = observables.firstCell(right);
    }
    this.named.add(left);
    if (isVariable(right)) this.named.add(right);
    if (left.length !== right.length) {
      const array = left.length > 1 ? left : (right as Variable);
      const name = listedName(array[0]!);
      this.warn(
        `${name} is an array of ${array.length}, so as in herd the two sides are never equal; its first element is ${name}[0]`,
        offset,
      );
      return { kind: "or", operands: [] };
    }
    return allOf(left.map((element, index) => this.equals(element, right[index]!, offset)));
  }

  private equals(left: Observable, right: Value | Observable, offset: number): Proposition {
    if (typeof right !== "bigint") return { kind: "equals", left, right };
    if (!left.type || fitsIn(right, left.type.width)) {
      return { kind: "equals", left, right: observedValue(left, right) };
    }
    const written = formatValue(right, this.observables.reading.locations.names);
    this.warn(`${left.name} holds ${8 * left.type.width} bits, so it never equals ${written}`, offset);
    return { kind: "equals", left, right };
  }

  /** `x < 2`, or a chain `0 <= x < y`. Locations have no order, so a name stands for what it holds. */
  private inequalities(first: Side): Proposition {
    const { scanner } = this;
    const operands: Proposition[] = [];
    for (let left = first, symbol; (symbol = this.inequalitySymbol());) {
      scanner.advance();
      const offset = scanner.start;
      const right = this.atNumber() ? this.readNumber() : this.side(this.observables.read(), offset);
      operands.push(
        typeof left.value === "bigint"
          ? this.inequality(right, MIRRORED[symbol], left)
          : this.inequality(left, symbol, right),
      );
      left = right;
    }
    return allOf(operands);
  }

  private side(variable: Variable, offset: number): Side {
    const value = variable[0]!;
    if (variable.length > 1) {
      const problem = `${listedName(value)} is an array, which has no order; compare an element such as ${value.name}`;
      throw this.scanner.error(problem, offset);
    }
    this.named.add(variable);
    return { value, offset };
  }

  /** A number is read through the other side's type as in an equation, so just one of `<`, `=` and `>` holds. */
  private inequality(subject: Side, symbol: Inequality["symbol"], other: Side): Inequality {
    const { value, offset, hasMinus } = other;
    const left = subject.value;
    if (typeof left === "bigint")
      throw this.scanner.error("expected a register or a location", subject.offset);
    if (typeof value !== "bigint") return { kind: "inequality", symbol, left, right: value };
    const right = fitsIn(value, left.type?.width ?? 8) ? observedValue(left, value) : value;
    const { signed = true, width = 8 } = left.type ?? {};
    const isNegative = (signed || width < 8) && signedPart(right) < 0n;
    if (value !== 0n && hasMinus !== isNegative) {
      const type = `${signed ? "a signed" : "an unsigned"} ${8 * width}-bit value`;
      this.warn(
        `${left.name} is ${type}, so this number is read as ${formatObserved(left, right, [])}`,
        offset,
      );
    }
    return { kind: "inequality", symbol, left, right };
  }

  private warn(message: string, offset: number): void {
    this.observables.reading.warnings.push({ message, place: this.scanner.source.placeOf(offset) });
  }
}
