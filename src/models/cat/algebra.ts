import type { NodeType } from "./cat-model.js";
import { GraphBuilder, TypeMismatch } from "./graph-builder.js";
import { EVERYTHING, faultAt, is, NOTHING, type Meaning } from "./meaning.js";
import { errorAt, type BinarySymbol, type Span, type UnarySymbol } from "./syntax.js";

const SET_OPERATIONS = { "|": "union", "\\": "difference", "&": "intersection" } as const;

/** Cat's operators on meanings, with herd's types. */
export class Algebra {
  readonly graph = new GraphBuilder();

  /** `onLeniency` is told when an empty set passes for a relation or the reverse, which herd does not allow. */
  constructor(private readonly onLeniency: () => void) {}

  /** Without a `type`, `{}` and `_` are sets. */
  node(meaning: Meaning, span: Span, type?: NodeType): number {
    const { graph } = this;
    if (is("nothing", meaning)) return graph.empty(type ?? "set");
    if (is("everything", meaning)) {
      const all = graph.base("_", "set");
      return type === "relation" ? graph.binary("product", all, all) : all;
    }
    if (is("orders", meaning)) throw unlisted(span);
    if (typeof meaning !== "number")
      throw faultAt(span, `expected a ${type ?? "set or a relation"}, but found a ${meaning.kind}`);
    if (!type || type === this.typeOf(meaning)) return meaning;
    try {
      const empty = graph.as(type, meaning);
      this.onLeniency();
      return empty;
    } catch (error) {
      throw error instanceof TypeMismatch ? faultAt(span, error.message) : error;
    }
  }

  /** The type of the first that is a node, and not an empty one if there is a choice. */
  typeOf(...meanings: Meaning[]): NodeType | undefined {
    const nodes = meanings.filter((meaning) => typeof meaning === "number");
    const node = nodes.find((id) => !this.graph.isEmpty(id)) ?? nodes[0];
    return node === undefined ? undefined : this.graph.nodes[node]!.type;
  }

  binary(symbol: BinarySymbol, left: Meaning, right: Meaning, span: Span): Meaning {
    const { graph } = this;
    const both = (type?: NodeType): [number, number] => [
      this.node(left, span, type),
      this.node(right, span, type),
    ];
    if (symbol === "++") {
      if (is("everything", right)) return right;
      return this.collection([left, ...this.membersOf(right, span)], span);
    }
    if (symbol === "*") return graph.binary("product", ...both("set"));
    if (symbol === ";")
      return is("nothing", left) || is("nothing", right)
        ? NOTHING
        : graph.binary("sequence", ...both("relation"));
    if ([left, right].some((side) => is("tag", side) || is("collection", side)))
      return this.combineCollections(symbol, left, right, span);
    const type = this.typeOf(left, right);
    const nodes = both(type);
    const [isLeft, isRight] = [is("everything", left), is("everything", right)];
    if (symbol === "|" && (isLeft || isRight)) return EVERYTHING;
    if (symbol === "&" && (isLeft || isRight)) return isLeft ? right : left;
    if (symbol !== "|" && is("nothing", left)) return NOTHING;
    if (symbol === "&" ? is("nothing", right) : symbol === "\\" && isRight) return NOTHING;
    return type ? graph.binary(SET_OPERATIONS[symbol], ...nodes) : left;
  }

  unary(symbol: UnarySymbol, operand: Meaning, span: Span): Meaning {
    const { graph } = this;
    if (symbol === "~") {
      if (is("collection", operand)) return this.combineCollections("\\", EVERYTHING, operand, span);
      if (is("nothing", operand) || is("everything", operand))
        return is("nothing", operand) ? EVERYTHING : NOTHING;
      return graph.unary("complement", this.node(operand, span));
    }
    if (is("nothing", operand) && symbol !== "*" && symbol !== "?") return NOTHING;
    if (symbol === "[]") return graph.unary("identity", this.node(operand, span, "set"));
    if (is("everything", operand)) return EVERYTHING;
    const relation = this.node(operand, span, "relation");
    if (symbol === "^-1") return graph.unary("inverse", relation);
    const steps = symbol === "?" ? relation : graph.unary("closure", relation);
    return symbol === "+"
      ? steps
      : graph.binary("union", steps, graph.unary("identity", graph.base("_", "set")));
  }

  /** Tags come in herd's order, which is that of the alphabet. */
  collection(members: readonly Meaning[], span: Span): Meaning {
    const kinds = new Set(members.map((it) => (typeof it === "number" ? this.typeOf(it) : it.kind)));
    kinds.delete("nothing");
    if (kinds.has("orders")) throw unlisted(span);
    if (kinds.size > 1 || kinds.has("everything") || kinds.has("function"))
      throw faultAt(span, "the members of a set are of one type, and none is a function or _");
    const byKey = new Map(members.map((member) => [this.keyOf(member), member]));
    const keys = kinds.has("tag") ? [...byKey.keys()].sort() : [...byKey.keys()];
    return keys.length === 0 ? NOTHING : { kind: "collection", items: keys.map((key) => byKey.get(key)!) };
  }

  membersOf(meaning: Meaning, span: Span): readonly Meaning[] {
    if (is("collection", meaning)) return meaning.items;
    if (is("nothing", meaning)) return [];
    throw is("orders", meaning) ? unlisted(span) : faultAt(span, "expected a set of tags, sets or relations");
  }

  /** Equal for terms that differ only in the order and repetition of a union's or an intersection's operands. */
  keyOf(meaning: Meaning): string {
    if (typeof meaning !== "number") {
      if (!("items" in meaning)) return "tag" in meaning ? meaning.tag : meaning.kind;
      const keys = meaning.items.map((item) => this.keyOf(item));
      return `${meaning.kind}(${(meaning.kind === "tuple" ? keys : keys.sort()).join()})`;
    }
    const { operation } = this.graph.nodes[meaning]!;
    if (operation !== "union" && operation !== "intersection") return String(meaning);
    const operands = new Set([meaning]);
    const leaves: number[] = [];
    for (const id of operands) {
      const node = this.graph.nodes[id]!;
      if (node.operation === operation) operands.add(node.left).add(node.right);
      else leaves.push(id);
    }
    return `${operation}(${leaves.sort((first, second) => first - second).join()})`;
  }

  /** Whether two members of a set are the same. Of sets of events and relations, only an execution can tell. */
  isSame(first: Meaning, second: Meaning, span: Span): boolean {
    const isKnown = (meaning: Meaning): boolean =>
      is("tag", meaning) ||
      is("nothing", meaning) ||
      (typeof meaning !== "number" && "items" in meaning && meaning.items.every(isKnown));
    if (this.keyOf(first) === this.keyOf(second)) return true;
    if (
      (isKnown(first) && isKnown(second)) ||
      (is("nothing", first) && is("collection", second)) ||
      (is("collection", first) && is("nothing", second))
    )
      return false;
    throw errorAt(span, "comparing the members of a set of sets or relations is not supported");
  }

  /** `then` in an execution in which `test` is empty, and `otherwise` in any other. */
  ifEmpty(test: number, then: Meaning, otherwise: Meaning, span: Span): Meaning {
    const { graph } = this;
    const isPlain = (it: Meaning): boolean =>
      typeof it === "number" || is("nothing", it) || is("everything", it);
    const type = this.typeOf(then, otherwise);
    const types = [then, otherwise]
      .filter((it) => typeof it === "number" && !graph.isEmpty(it))
      .map((it) => this.typeOf(it));
    if (!type || !isPlain(then) || !isPlain(otherwise) || types.some((other) => other !== type))
      throw errorAt(span, "a choice that depends on the execution must be between two sets or two relations");
    const members = this.typeOf(test) === "set" ? test : graph.unary("domain", test);
    const allIfAny = graph.unary("domain", graph.binary("product", graph.base("_", "set"), members));
    const only = (events: number, meaning: Meaning): number => {
      const node = this.node(meaning, span, type);
      return type === "set"
        ? graph.binary("intersection", events, node)
        : graph.binary("sequence", graph.unary("identity", events), node);
    };
    return graph.binary("union", only(graph.unary("complement", allIfAny), then), only(allIfAny, otherwise));
  }

  private combineCollections(symbol: "|" | "\\" | "&", left: Meaning, right: Meaning, span: Span): Meaning {
    const members = (side: Meaning, other: Meaning): readonly Meaning[] => {
      const sample = is("collection", other) ? other.items[0]! : other;
      if (is("everything", side) && is("tag", sample))
        return sample.enumeration.map((tag) => ({ ...sample, tag }));
      return is("tag", side) ? [side] : this.membersOf(side, span);
    };
    const [first, second] = [members(left, right), members(right, left)];
    if (symbol === "|") return this.collection([...first, ...second], span);
    const isShared = (member: Meaning): boolean => second.some((other) => this.isSame(member, other, span));
    return this.collection(
      first.filter((member) => isShared(member) === (symbol === "&")),
      span,
    );
  }
}

function unlisted(span: Span): Error {
  return errorAt(
    span,
    'the solver chooses an order and never lists them, so only "with … from" can take this set',
  );
}
