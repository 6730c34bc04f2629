import { InputError } from "../../text/errors.js";
import type { Source } from "../../text/source.js";
import {
  BLOCKS,
  freeVariables,
  quantified,
  SORTS,
  FACTS,
  apply,
  not,
  operation,
  variable,
  type Call,
  type Fact,
  type Hint,
  type Block,
  type Definition,
  type Item,
  type Sort,
  type Statement,
  type Term,
} from "./syntax.js";
import { TermParser } from "./term-parser.js";

export function parseItems(source: Source): Item[] {
  return new ItemParser(source).file();
}

class ItemParser extends TermParser {
  file(): Item[] {
    const items: Item[] = [];
    while (this.next.kind !== "end") items.push(this.item());
    return items;
  }

  private item(): Item {
    const place = this.place();
    if (this.accept("include")) return { kind: "include", file: this.string(), place };
    if (this.accept("define")) return { ...this.definition("=", []), place };
    if (this.accept("replace")) return { kind: "replace", block: this.block(), place };
    if (this.is("relation") || this.is("function")) {
      const isRelation = this.take().text === "relation";
      const [name, domain] = [this.name(), this.bracketed(() => this.sort())];
      const range = isRelation ? "Bool" : this.after(":", () => this.sort());
      return { kind: "declaration", name, domain, range, place };
    }
    if (this.accept("with")) {
      const items = (): Item[] => this.braced(() => this.item());
      const [name, then] = [this.name(), items()];
      return { kind: "with", name, then, otherwise: this.accept("else") ? items() : [], place };
    }
    if (this.accept("measure")) {
      const variable = this.variable();
      const [says, formula] = [this.string(), this.after(":", () => this.termOver([variable]))];
      return { kind: "measure", says, variable, formula, place };
    }
    const kind = FACTS.find((word) => this.accept(word));
    return { ...(kind ? this.fact(kind) : this.block()), place };
  }

  private fact(kind: Fact["kind"]): Fact {
    const [name, parameters, says] = [this.name(), this.bracketed(() => this.variable()), this.string()];
    this.expect(":");
    if (kind === "least") {
      const [member, order] = [this.variable(), this.after("by", () => this.name())];
      const set = this.after(":", () => this.termOver([...parameters, member]));
      return { kind, name, parameters, says, order, formula: hasLeast(member, set, order) };
    }
    const open = this.term();
    const others = freeVariables(open).filter((name) => !parameters.includes(name));
    return { kind, name, parameters, says, formula: quantified("forall", others, open) };
  }

  private block(): Block {
    const kind = BLOCKS.find((word) => this.accept(word));
    if (!kind) throw this.expected("a declaration, a formula or a block");
    const name = this.is("{") ? "" : this.name();
    const parameters = this.bracketed(() => this.name());
    const [body, hints]: [Statement[], Hint[]] = [[], []];
    this.braced(() => {
      const hint = kind === "action" || kind === "progress" ? this.hint() : undefined;
      if (hint) hints.push(hint);
      else body.push(this.statement(parameters));
    });
    return { kind, name, parameters, body, hints };
  }

  private statement(scope: readonly string[]): Statement {
    const place = this.place();
    if (this.accept("require")) return { kind: "require", condition: this.termOver(scope) };
    if (this.accept("do")) return { kind: "do", ...this.call(() => this.termOver(scope)) };
    return { kind: "assign", to: this.definition(":=", scope), place };
  }

  private hint(): Hint | undefined {
    const call = (): Call => this.call(() => this.term());
    if (this.accept("take")) return { kind: "take", variable: this.variable(), ...this.after("from", call) };
    const kind = (["use", "try"] as const).find((word) => this.accept(word));
    return kind && { kind, ...call() };
  }

  private call(argument: () => Term): Call {
    return { place: this.place(), name: this.name(), args: this.bracketed(argument) };
  }

  private definition(mark: string, scope: readonly string[]): Definition {
    const [name, parameters] = [this.name(), this.bracketed(() => this.variable())];
    const body = this.after(mark, () => this.termOver([...scope, ...parameters]));
    return { kind: "definition", name, parameters, body };
  }

  private termOver(scope: readonly string[]): Term {
    const place = this.place();
    const term = this.term();
    const unbound = freeVariables(term).find((name) => !scope.includes(name));
    if (unbound) throw new InputError(`nothing binds the variable ${unbound}`, place);
    return term;
  }

  private braced<T>(part: () => T): T[] {
    this.expect("{");
    const parts: T[] = [];
    while (!this.accept("}")) parts.push(part());
    return parts;
  }

  private sort(): Sort {
    const sort = SORTS.find((name) => this.accept(name));
    if (!sort) throw this.expected("a sort");
    return sort;
  }

  private string(): string {
    if (this.next.kind !== "string") throw this.expected("a text in quotes");
    return this.take().text;
  }
}

/** If some event is in the set, then one is that no other in the set precedes. */
function hasLeast(member: string, set: Term, order: string): Term {
  const least = [..."VUWY"].find((name) => !freeVariables(set).includes(name) && name !== member)!;
  const some = (formula: Term): Term => quantified("exists", [member], formula);
  const isInSet = some(operation("and", operation("=", variable(member), variable(least)), set));
  const isPreceded = some(operation("and", set, apply(order, variable(member), variable(least))));
  return operation(
    "->",
    some(set),
    quantified("exists", [least], operation("and", isInSet, not(isPreceded))),
  );
}
