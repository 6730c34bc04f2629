import { InputError } from "../../text/errors.js";
import { LIMITS } from "../../text/limits.js";
import { suggestion } from "../../text/suggest.js";
import type { NodeType } from "./cat-model.js";
import { GraphBuilder, TypeMismatch } from "./graph-builder.js";
import { UNSUPPORTED_NAMES } from "./library.js";
import { BASE_RELATIONS, BASE_SETS } from "./predefined.js";
import type { Definitions, Expression, Span } from "./syntax.js";

/** A node of the graph, a tuple or a function. */
type Meaning = number | readonly Meaning[] | ((argument: Meaning, call: Span) => Meaning);

export interface Scope {
  readonly names: ReadonlyMap<string, Meaning>;
  readonly outer?: Scope;
}

/** What `try` catches. */
class Undefined extends InputError {}

const OPERATIONS = {
  "|": "union",
  ";": "sequence",
  "\\": "difference",
  "&": "intersection",
  "*": "product",
} as const;

export function errorAt({ source, offset }: Span, problem: string): InputError {
  return source.error(offset, problem);
}

/** Turns expressions into nodes, applying functions as it goes. */
export class Elaborator {
  readonly graph = new GraphBuilder();
  readonly names = new Map<number, string>();
  /** Where each recursive definition stands. */
  readonly recursions = new Map<number, Span & { name: string }>();
  private steps = 0;
  private depth = 0;

  baseScope(): Scope {
    const { graph } = this;
    const names = new Map<string, Meaning>();
    for (const name of BASE_SETS) names.set(name, graph.base(name, "set"));
    for (const name of BASE_RELATIONS) names.set(name, graph.base(name, "relation"));
    for (const end of ["domain", "range"] as const) {
      names.set(end, (argument, call) => this.typed(call, () => graph.unary(end, asNode(argument, call))));
    }
    for (const [name, node] of names) if (typeof node === "number") this.names.set(node, name);
    return { names };
  }

  node(expression: Expression, scope: Scope, type?: NodeType): number {
    const node = asNode(this.evaluate(expression, scope), expression);
    return type ? this.typed(expression, () => this.graph.as(type, node)) : node;
  }

  define({ recursive, bindings }: Definitions, outer: Scope): Scope {
    const scopeOf = (meanings: readonly Meaning[]): Scope => ({
      names: new Map(bindings.map(({ name }, index) => [name, meanings[index]!])),
      outer,
    });
    const meanings = recursive
      ? this.recurse(bindings, scopeOf)
      : bindings.map(({ value }) => this.evaluate(value, outer));
    meanings.forEach((meaning, index) => {
      if (typeof meaning === "number" && !this.names.has(meaning))
        this.names.set(meaning, bindings[index]!.name);
    });
    return scopeOf(meanings);
  }

  private recurse(
    bindings: Definitions["bindings"],
    scopeOf: (meanings: readonly Meaning[]) => Scope,
  ): number[] {
    const { graph } = this;
    const recursiveFunction = bindings.find(({ value }) => value.kind === "function");
    if (recursiveFunction)
      throw errorAt(
        recursiveFunction,
        `"${recursiveFunction.name}" is a recursive function, which is not supported`,
      );
    // Unfolding from the empty relation, which fits anywhere, shows which definitions are sets.
    let samples = bindings.map(() => graph.empty("relation"));
    for (let round = 0; round < bindings.length && samples.some((sample) => graph.isEmpty(sample)); round++) {
      const scope = scopeOf(samples);
      samples = bindings.map(({ value }) => this.node(value, scope));
    }
    const variables = samples.map((sample) => graph.variable(graph.nodes[sample]!.type));
    bindings.forEach((binding, index) => {
      const body = this.node(binding.value, scopeOf(variables));
      this.typed(binding, () => graph.define(variables[index]!, body));
      this.recursions.set(variables[index]!, binding);
    });
    return variables;
  }

  private evaluate(expression: Expression, scope: Scope): Meaning {
    if (++this.steps > LIMITS.modelTerms) {
      throw errorAt(expression, `the model unfolds to more than the limit of ${LIMITS.modelTerms} terms`);
    }
    this.depth++;
    try {
      const meaning = this.depth <= 2 * LIMITS.nesting ? this.meaningOf(expression, scope) : undefined;
      if (
        meaning !== undefined &&
        (typeof meaning !== "number" || this.graph.depthOf(meaning) <= 2 * LIMITS.nesting)
      )
        return meaning;
      throw errorAt(
        expression,
        `definitions and calls are nested deeper than the limit of ${2 * LIMITS.nesting}`,
      );
    } finally {
      this.depth--;
    }
  }

  private meaningOf(expression: Expression, scope: Scope): Meaning {
    const { graph } = this;
    switch (expression.kind) {
      case "name":
        return lookUp(expression, scope);
      case "constant":
        return expression.symbol === "_"
          ? graph.base("_", "set")
          : graph.empty(expression.symbol === "0" ? "relation" : "set");
      case "binary": {
        const [left, right] = [this.node(expression.left, scope), this.node(expression.right, scope)];
        return this.typed(expression, () => graph.binary(OPERATIONS[expression.symbol], left, right));
      }
      case "unary": {
        const operand = this.node(expression.operand, scope);
        return this.typed(expression, () => this.unary(expression.symbol, operand));
      }
      case "tuple":
        return expression.items.map((item) => this.evaluate(item, scope));
      case "function":
        return (argument, call) => {
          const { parameters, body } = expression;
          const given: readonly Meaning[] =
            parameters.length !== 1 && typeof argument === "object" ? argument : [argument];
          if (given.length !== parameters.length) {
            throw errorAt(
              call,
              `this function takes ${parameters.length} arguments, but is given ${given.length}`,
            );
          }
          return this.evaluate(body, {
            names: new Map(parameters.map((name, index) => [name, given[index]!])),
            outer: scope,
          });
        };
      case "call": {
        const callee = this.evaluate(expression.callee, scope);
        if (typeof callee === "function")
          return callee(this.evaluate(expression.argument, scope), expression);
        const word =
          expression.argument.kind === "name"
            ? suggestion(expression.argument.name, [
                "acyclic",
                "irreflexive",
                "empty",
                "let",
                "include",
                "as",
              ])
            : "";
        throw errorAt(
          expression.argument,
          `expected an operator before this, since what precedes it is not a function${word}`,
        );
      }
      case "let":
        return this.evaluate(expression.body, this.define(expression.definitions, scope));
      case "try":
        try {
          return this.evaluate(expression.attempt, scope);
        } catch (error) {
          if (!(error instanceof Undefined)) throw error;
          return this.evaluate(expression.fallback, scope);
        }
    }
  }

  private unary(symbol: Extract<Expression, { kind: "unary" }>["symbol"], operand: number): number {
    const { graph } = this;
    const reflexive = (relation: number): number =>
      graph.binary("union", graph.as("relation", relation), graph.unary("identity", graph.base("_", "set")));
    switch (symbol) {
      case "~":
        return graph.unary("complement", operand);
      case "^-1":
        return graph.unary("inverse", operand);
      case "[]":
        return graph.unary("identity", operand);
      case "+":
        return graph.unary("closure", operand);
      case "*":
        return reflexive(graph.unary("closure", operand));
      case "?":
        return reflexive(operand);
    }
  }

  private typed<T>(span: Span, build: () => T): T {
    try {
      return build();
    } catch (error) {
      throw error instanceof TypeMismatch ? errorAt(span, error.message) : error;
    }
  }
}

function asNode(meaning: Meaning, span: Span): number {
  if (typeof meaning === "number") return meaning;
  throw errorAt(
    span,
    `expected a set or a relation, but found a ${typeof meaning === "function" ? "function" : "tuple"}`,
  );
}

function lookUp({ name, source, offset }: Span & { name: string }, scope: Scope): Meaning {
  const visible: string[] = [];
  for (let at: Scope | undefined = scope; at; at = at.outer) {
    const meaning = at.names.get(name);
    if (meaning !== undefined) return meaning;
  }
  if (UNSUPPORTED_NAMES.has(name))
    throw source.error(offset, `"${name}" is a name of herd's that wmm does not support`);
  for (let at: Scope | undefined = scope; at; at = at.outer) visible.push(...at.names.keys());
  throw new Undefined(`"${name}" is not defined${suggestion(name, visible)}`, source.placeOf(offset));
}
