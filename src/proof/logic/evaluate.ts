import { cached } from "../../text/cached.js";
import type { Signature } from "./state.js";
import { sortOfVariable, type Kind, type Operator, type Term } from "./syntax.js";

/** Events, processors, addresses and values are numbered from 0. */
export type Element = number | boolean | Kind;
export type Meaning = (...args: number[]) => Element;

/** A finite world: how many events and processors there are, and what each declared symbol means. */
export interface Structure {
  readonly sizes: Readonly<Record<"Event" | "Processor", number>>;
  readonly meanings: Readonly<Record<string, Meaning>>;
}

type Scope = Readonly<Record<string, number>>;

/** Gives terms their values in a structure, without a solver. */
export class Evaluator {
  private readonly known = new Map<string, Element>();

  constructor(
    private readonly signature: Signature,
    private readonly structure: Structure,
  ) {}

  value(term: Term, scope: Scope = {}): Element {
    switch (term.kind) {
      case "constant":
        return term.value;
      case "variable":
        return scope[term.name]!;
      case "apply":
        return this.call(
          term.name,
          term.args.map((arg) => this.value(arg, scope) as number),
        );
      case "operator":
        return this.operate(term.operator, term.operands, scope);
      default:
        return (
          this.search(term.variables, term.body, term.kind === "exists", scope) === (term.kind === "exists")
        );
    }
  }

  call(name: string, args: readonly number[]): Element {
    const symbol = this.signature.symbols.get(name)!;
    if (symbol.kind === "declaration") return this.structure.meanings[name]!(...args);
    return cached(this.known, `${name} ${args.join()}`, () =>
      this.value(
        symbol.body,
        Object.fromEntries(symbol.parameters.map((parameter, at) => [parameter, args[at]!])),
      ),
    );
  }

  /** Whether the body has the value `wanted` for some values of the variables. */
  private search([first, ...rest]: readonly string[], body: Term, wanted: boolean, scope: Scope): boolean {
    if (first === undefined) return this.value(body, scope) === wanted;
    const inner = { ...scope };
    const size = this.structure.sizes[sortOfVariable(first)!];
    for (inner[first] = 0; inner[first] < size; inner[first]++)
      if (this.search(rest, body, wanted, inner)) return true;
    return false;
  }

  private operate(operator: Operator, operands: readonly Term[], scope: Scope): Element {
    const operand = (index: number): Element => this.value(operands[index]!, scope);
    switch (operator) {
      case "not":
        return !operand(0);
      case "and":
        return operands.every((_, index) => operand(index));
      case "or":
        return operands.some((_, index) => operand(index));
      case "->":
        return !operand(0) || operand(1);
      case "<->":
      case "=":
        return operand(0) === operand(1);
      case "!=":
        return operand(0) !== operand(1);
      case "<":
        return operand(0) < operand(1);
      case "<=":
        return operand(0) <= operand(1);
      case "+":
        return Number(operand(0)) + Number(operand(1));
      case "if":
        return operand(operand(0) ? 1 : 2);
    }
  }
}

/** Every list of numbers, each below its size. */
export function tuplesOf(sizes: readonly number[]): number[][] {
  return sizes.reduce<number[][]>(
    (tuples, size) => tuples.flatMap((tuple) => Array.from({ length: size }, (_, last) => [...tuple, last])),
    [[]],
  );
}
