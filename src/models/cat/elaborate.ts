import { InputError } from "../../text/errors.js";
import { LIMITS } from "../../text/limits.js";
import { suggestion } from "../../text/suggest.js";
import { Algebra } from "./algebra.js";
import { matchingClause, meaningOfIf, meaningOfSetMatch } from "./branching.js";
import type { NodeType } from "./cat-model.js";
import { UNSUPPORTED_NAMES } from "./library.js";
import {
  bindingOf,
  EVERYTHING,
  Fault,
  faultAt,
  is,
  namesIn,
  NOTHING,
  partsOf,
  scopeWith,
  type Binding,
  type Meaning,
  type Scope,
} from "./meaning.js";
import { errorAt, type Definitions, type Expression, type Span } from "./syntax.js";

const MOST_DEPTH = 2 * LIMITS.nesting;
const STATEMENT_WORDS = ["acyclic", "irreflexive", "empty", "let", "include", "as"];

/** Turns expressions into nodes, applying functions as it goes. */
export class Elaborator {
  readonly algebra = new Algebra(() => this.borrowed.add("0"));
  readonly graph = this.algebra.graph;
  readonly names = new Map<number, string>();
  /** Where each recursive definition stands. */
  readonly recursions = new Map<number, Span & { name: string }>();
  /** What the expression at hand has used so far that herd lacks on this architecture. */
  borrowed = new Set<string>();
  /** The errors in definitions that nothing has used so far. */
  readonly dormant = new Set<InputError>();
  private steps = 0;
  private depth = 0;

  constructor(readonly variants: readonly string[]) {}

  node(expression: Expression, scope: Scope, type?: NodeType): number {
    return this.algebra.node(this.evaluate(expression, scope), expression, type);
  }

  nameNode(meaning: Binding["value"], name: string): void {
    if (typeof meaning === "number" && !this.names.has(meaning)) this.names.set(meaning, name);
  }

  define({ recursive, bindings }: Definitions, outer: Scope): Scope {
    const names = new Map<string, Binding>();
    for (const group of recursive ? [bindings] : bindings.map((binding) => [binding])) {
      const { names: pattern, value } = group[0]!;
      const { result, borrowed } = this.attempt(() =>
        recursive
          ? this.recurse(group, outer)
          : partsOf(this.evaluate(value, outer), pattern, group[0]!, "pattern"),
      );
      if (result instanceof InputError) this.dormant.add(result);
      group
        .flatMap((binding) => binding.names)
        .forEach((name, index) => {
          const meaning = result instanceof InputError ? result : result[index]!;
          this.nameNode(meaning, name);
          if (!names.has(name)) names.set(name, { value: meaning, borrowed });
        });
    }
    return { names, outer };
  }

  /** Counts one step of work, one level down. */
  within<T>(span: Span, work: () => T): T {
    if (++this.steps > LIMITS.modelTerms)
      throw errorAt(span, `the model unfolds to more than the limit of ${LIMITS.modelTerms} terms`);
    if (this.depth >= MOST_DEPTH) throw tooDeep(span);
    this.depth++;
    try {
      return work();
    } finally {
      this.depth--;
    }
  }

  evaluate(expression: Expression, scope: Scope): Meaning {
    const meaning = this.within(expression, () => this.meaningOf(expression, scope));
    if (typeof meaning === "number" && this.graph.depthOf(meaning) > MOST_DEPTH) throw tooDeep(expression);
    return meaning;
  }

  /** In herd, a `try` around these would fall back in some executions only, so no `try` catches their errors. */
  inSomeExecutions(...branches: (readonly [Expression, Scope])[]): Meaning[] {
    const { result, borrowed } = this.attempt(() => branches.map((branch) => this.evaluate(...branch)));
    if (result instanceof InputError) throw new InputError(result.problem, result.place);
    for (const name of borrowed) this.borrowed.add(name);
    return result;
  }

  /** Runs something whose error, and whose borrowed names, count only if its result is used. */
  private attempt<T>(work: () => T): { result: T | InputError; borrowed: string[] } {
    const outer = this.borrowed;
    const borrowed = (this.borrowed = new Set());
    try {
      return { result: work(), borrowed: [...borrowed] };
    } catch (error) {
      if (!(error instanceof InputError) || this.steps > LIMITS.modelTerms) throw error;
      return { result: error, borrowed: [...borrowed] };
    } finally {
      this.borrowed = outer;
    }
  }

  private recurse(bindings: Definitions["bindings"], outer: Scope): Meaning[] {
    const { graph, algebra } = this;
    const tuple = bindings.find(({ names }) => names.length !== 1);
    if (tuple)
      throw errorAt(tuple, 'a tuple of names after "let rec" is not supported: join them with "and"');
    const values = bindings.filter(({ value }) => value.kind !== "function");
    const scopeOf = (meanings: readonly Meaning[]): Scope => {
      const scope = { names: new Map<string, Binding>(), outer };
      for (const binding of bindings) {
        const value = meanings[values.indexOf(binding)] ?? this.evaluate(binding.value, scope);
        scope.names.set(binding.names[0]!, { value });
      }
      return scope;
    };
    // Unfolding from nothing, which fits anywhere, shows which definitions are sets.
    let samples = values.map(() => NOTHING);
    for (
      let round = 0;
      round < values.length && samples.some((it) => typeof it !== "number" || graph.isEmpty(it));
      round++
    ) {
      const scope = scopeOf(samples);
      samples = values.map(({ value }) => this.evaluate(value, scope));
    }
    const odd = samples.findIndex(
      (it) => typeof it !== "number" && !is("nothing", it) && !is("everything", it),
    );
    if (odd >= 0)
      throw errorAt(values[odd]!, "a recursive definition must be a set of events, a relation or a function");
    const variables = samples.map((it) => graph.variable(algebra.typeOf(it) ?? "relation"));
    const scope = scopeOf(variables);
    values.forEach((binding, index) => {
      const variable = variables[index]!;
      graph.define(variable, this.node(binding.value, scope, algebra.typeOf(variable)));
      this.recursions.set(variable, { ...binding, name: binding.names[0]! });
    });
    return bindings.map(({ names: [name] }) => this.lookUp(name!, bindings[0]!, scope));
  }

  private meaningOf(expression: Expression, scope: Scope): Meaning {
    const { algebra } = this;
    const inner = (part: Expression): Meaning => this.evaluate(part, scope);
    switch (expression.kind) {
      case "name":
        return this.lookUp(expression.name, expression, scope);
      case "tag":
        return this.lookUp(expression.tag, expression, scope);
      case "constant":
        return expression.symbol === "_" ? EVERYTHING : this.graph.empty("relation");
      case "binary": {
        const left = inner(expression.left);
        // herd looks no further than a {} in a sequence.
        if (expression.symbol === ";" && is("nothing", left)) return left;
        return algebra.binary(expression.symbol, left, inner(expression.right), expression);
      }
      case "unary":
        return algebra.unary(expression.symbol, inner(expression.operand), expression);
      case "tuple":
        return { kind: "tuple", items: expression.items.map(inner) };
      case "set":
        return algebra.collection(expression.items.map(inner), expression);
      case "function": {
        const { parameters, body } = expression;
        const apply = (argument: Meaning, call: Span): Meaning =>
          this.evaluate(body, scopeWith(parameters, partsOf(argument, parameters, call, "function"), scope));
        return { kind: "function", apply };
      }
      case "call": {
        const { argument } = expression;
        const callee = inner(expression.callee);
        if (is("function", callee)) return callee.apply(inner(argument), expression);
        const hint = argument.kind === "name" ? suggestion(argument.name, STATEMENT_WORDS) : "";
        throw faultAt(
          argument,
          `expected an operator before this, since what precedes it is not a function${hint}`,
        );
      }
      case "let":
        return this.evaluate(expression.body, this.define(expression.definitions, scope));
      case "try": {
        const { result, borrowed } = this.attempt(() => inner(expression.attempt));
        if (result instanceof Fault || borrowed.length > 0) return inner(expression.fallback);
        if (result instanceof InputError) throw result;
        return result;
      }
      case "if":
        return meaningOfIf(this, expression, scope);
      case "match":
        return inner(matchingClause(this, expression, scope));
      case "matchSet":
        return meaningOfSetMatch(this, expression, scope);
    }
  }

  lookUp(name: string, span: Span, scope: Scope): Meaning {
    const binding = bindingOf(name, scope);
    if (binding) {
      for (const borrowed of binding.borrowed ?? []) this.borrowed.add(borrowed);
      if (!(binding.value instanceof InputError)) return binding.value;
      this.dormant.delete(binding.value);
      throw binding.value;
    }
    if (UNSUPPORTED_NAMES.has(name))
      throw errorAt(span, `"${name}" is a name of herd's that wmm does not support`);
    throw faultAt(span, `"${name}" is not defined${suggestion(name, namesIn(scope))}`);
  }
}

function tooDeep(span: Span): InputError {
  return errorAt(span, `definitions and calls are nested deeper than the limit of ${MOST_DEPTH}`);
}
