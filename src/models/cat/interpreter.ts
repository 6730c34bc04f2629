import { basename } from "pathe";
import { InputError } from "../../text/errors.js";
import { LIMITS } from "../../text/limits.js";
import { Source } from "../../text/source.js";
import { matchingClause } from "./branching.js";
import { BUILT_IN_FILES, type BuiltInFile } from "./built-in-files.js";
import { baseNodesOf, UNDEFINED_FLAG, type Check, type ChosenOrder } from "./cat-model.js";
import { Elaborator } from "./elaborate.js";
import type { Finder, Inclusion } from "./includes.js";
import { baseScope, builtInBlock, withCoherenceBorrowed } from "./initial-scope.js";
import { COHERENCE, COHERENCE_NAMES, OTHER_COHERENCE, PRELUDE } from "./library.js";
import { bindingOf, faultAt, is, namesIn, partsOf, scopeWith, type Binding, type Scope } from "./meaning.js";
import { chooseOrder, isCoherence } from "./orders.js";
import { parseCatFile } from "./parser.js";
import { errorAt, type Block, type Statement } from "./syntax.js";
import { meetsVariants } from "./variants.js";
import type { Vocabulary } from "./vocabulary.js";

type StatementOf<Kind> = Extract<Statement, { kind: Kind }>;

/** Runs a model's statements once, for all executions at a time, and collects its checks. */
export class Interpreter {
  readonly elaborator: Elaborator;
  readonly axioms: Check[] = [];
  /** What herd assumes about co and rf. Per-location SC implies all of it. */
  readonly builtInAxioms: Check[] = [];
  readonly flags: Check[] = [];
  readonly orders: ChosenOrder[] = [];
  readonly includes: Inclusion[] = [];
  readonly initial: Scope;
  private readonly predefined: Scope;
  private readonly open: string[];
  /** An earlier enumeration has taken the solver's co. */
  private hasCoherence = false;
  /** The call whose procedure is running. It names the checks that have no name. */
  private caller: string | undefined;

  constructor(
    file: string,
    vocabulary: Vocabulary,
    variants: readonly string[],
    private readonly find: Finder,
  ) {
    this.elaborator = new Elaborator(variants);
    this.open = [file];
    const own = Object.entries(vocabulary.definitions).map(
      ([name, definition]) => `let ${name} = ${definition}`,
    );
    const prelude = [PRELUDE + COHERENCE, [...own, vocabulary.assumes].join("\n")].flatMap((text) =>
      builtInBlock(text, "stdlib.cat"),
    );
    this.predefined = this.run(prelude, baseScope(this.elaborator, vocabulary));
    this.builtInAxioms.push(...this.axioms.splice(0));
    this.initial = withCoherenceBorrowed(this.predefined);
  }

  /** Gives the scope that the statements leave. */
  run(block: Block, outer: Scope): Scope {
    return block.reduce(
      (scope, statement) => this.elaborator.within(statement, () => this.execute(statement, scope)),
      outer,
    );
  }

  private execute(statement: Statement, scope: Scope): Scope {
    const { elaborator } = this;
    switch (statement.kind) {
      case "let":
        return elaborator.define(statement.definitions, scope);
      case "include":
        return this.include(statement, scope);
      case "check":
        this.check(statement, scope);
        return scope;
      case "with":
        return this.choose(statement, scope);
      case "if":
        return this.run(
          meetsVariants(statement.condition, elaborator.variants) ? statement.then : statement.otherwise,
          scope,
        );
      case "match":
        return this.run(matchingClause(elaborator, statement, scope), scope);
      case "enum": {
        const { name, tags: enumeration } = statement;
        const tags = enumeration.map((tag) => ({ kind: "tag", tag, enumeration }) as const);
        return scopeWith(
          [name, ...enumeration],
          [elaborator.algebra.collection(tags, statement), ...tags],
          scope,
        );
      }
      case "forall": {
        const members = elaborator.evaluate(statement.members, scope);
        for (const member of is("tag", members)
          ? [members]
          : elaborator.algebra.membersOf(members, statement.members))
          this.run(statement.body, scopeWith([statement.name], [member], scope));
        return scope;
      }
      case "procedure": {
        const { name, parameters, body, recursive } = statement;
        const inner = { names: new Map<string, Binding>(), outer: scope };
        inner.names.set(name, {
          value: { kind: "procedure", parameters, body, scope: recursive ? inner : scope },
        });
        return inner;
      }
      case "call":
        this.call(statement, scope);
        return scope;
    }
  }

  private check(statement: StatementOf<"check">, scope: Scope): void {
    const { role, test, negated, operand } = statement;
    const node = this.elaborator.node(operand, scope, test === "empty" ? undefined : "relation");
    const name = statement.name ?? this.caller ?? `${negated ? "~" : ""}${test} at ${placeText(statement)}`;
    if (role === "undefined_unless")
      this.flags.push({ name: UNDEFINED_FLAG + name, test, negated: !negated, node });
    else (role === "flag" ? this.flags : this.axioms).push({ name, test, negated, node });
  }

  private call(statement: StatementOf<"call">, scope: Scope): void {
    const { elaborator, caller } = this;
    const procedure = elaborator.evaluate(statement.callee, scope);
    if (!is("procedure", procedure)) throw faultAt(statement.callee, "expected a procedure");
    const { parameters, body } = procedure;
    const given = partsOf(elaborator.evaluate(statement.argument, scope), parameters, statement, "procedure");
    this.caller = statement.name ?? caller ?? `call at ${placeText(statement)}`;
    this.run(body, scopeWith(parameters, given, procedure.scope));
    this.caller = caller;
  }

  private choose(statement: StatementOf<"with">, scope: Scope): Scope {
    const { elaborator } = this;
    const { graph } = elaborator;
    const { name } = statement;
    const choices = elaborator.evaluate(statement.choices, scope);
    if (is("collection", choices) && choices.items.length === 1)
      return scopeWith([name], choices.items, scope);
    if (!is("orders", choices))
      throw errorAt(
        statement.choices,
        '"with … from" is supported for linearisations, generate_orders and generate_cos only',
      );
    const co0 = bindingOf("co0", this.predefined)!.value as number;
    const isCo = !this.hasCoherence && isCoherence(graph, choices, co0);
    this.hasCoherence ||= isCo;
    const { node, agrees } = chooseOrder(graph, choices, isCo ? co0 : undefined);
    if (graph.nodes[node]!.operation === "order") this.orders.push({ name, node, agrees: agrees?.node });
    if (agrees) this.axioms.push({ name, ...agrees });
    elaborator.nameNode(node, name);
    return scopeWith([name], [node], scope);
  }

  /** As in herd, a file runs each time it is included. */
  private include(statement: StatementOf<"include">, scope: Scope): Scope {
    const { open, includes } = this;
    const name = statement.file;
    if (includes.filter(({ file }) => file).length >= LIMITS.nesting)
      throw errorAt(statement, `the model has more includes than the limit of ${LIMITS.nesting}`);
    let file: Inclusion["file"];
    try {
      file = this.find(name, open);
    } catch (error) {
      throw error instanceof InputError && !error.place ? errorAt(statement, error.problem) : error;
    }
    includes.push({ name, from: open.at(-1)!, file });
    if (file) {
      open.push(file.path);
      const inner = this.run(parseCatFile(new Source(file.text, file.path)).statements, scope);
      open.pop();
      return inner;
    }
    const builtIn = BUILT_IN_FILES.get(name);
    if (builtIn?.reads) return this.enumerateCoherence(statement, builtIn, scope);
    // An error in there is the user's, at this include.
    const { source, offset } = statement;
    const placed = (block: Block): Block =>
      block.map((it) => ({
        ...it,
        source,
        offset,
        ...(it.kind === "if" && { then: placed(it.then), otherwise: placed(it.otherwise) }),
      }));
    return this.run(placed(builtInBlock(builtIn?.text ?? "", name)), scope);
  }

  private enumerateCoherence(
    statement: StatementOf<"include">,
    { text, reads }: BuiltInFile,
    before: Scope,
  ): Scope {
    const { file } = statement;
    const { predefined, axioms } = this;
    const outer = this.include({ ...statement, file: "cross.cat" }, before);
    const changed = reads!.find(
      (name) => bindingOf(name, outer)!.value !== bindingOf(name, predefined)!.value,
    );
    if (changed)
      throw errorAt(statement, `${file} is built in, so it cannot follow a new definition of "${changed}"`);
    // Until a check has looked at the first enumeration, a second may as well be the same.
    const isSecond = this.hasCoherence && this.checksCoherence();
    this.hasCoherence = true;
    const count = axioms.length;
    const inner = this.run(builtInBlock((isSecond ? OTHER_COHERENCE : "") + text, file), predefined);
    if (!isSecond) this.builtInAxioms.push(...axioms.splice(count));
    const defined = [...COHERENCE_NAMES, ...namesIn(inner, predefined)];
    return { names: new Map(defined.map((name) => [name, bindingOf(name, inner)!])), outer };
  }

  private checksCoherence(): boolean {
    const { nodes } = this.elaborator.graph;
    return baseNodesOf(nodes, [...this.axioms, ...this.flags]).some(
      ({ name }) => name === "co" || name === "fr",
    );
  }
}

function placeText({ source, offset }: Statement): string {
  return `${basename(source.file)}:${source.placeOf(offset).line}`;
}
