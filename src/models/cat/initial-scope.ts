import { cached } from "../../text/cached.js";
import { Source } from "../../text/source.js";
import type { Elaborator } from "./elaborate.js";
import { COHERENCE_NAMES } from "./library.js";
import { bindingOf, faultAt, is, partsOf, type Binding, type Meaning, type Scope } from "./meaning.js";
import { parseCatFile } from "./parser.js";
import { BASE_RELATIONS, BASE_SETS } from "./predefined.js";
import type { Block, Span } from "./syntax.js";
import type { Vocabulary } from "./vocabulary.js";

const parsed = new Map<string, Block>();

/** The statements of a text that is part of wmm. */
export function builtInBlock(text: string, file: string): Block {
  return cached(parsed, `${file} ${text}`, () => parseCatFile(new Source(text, file)).statements);
}

/** What cat itself cannot define: the base sets and relations, and the primitive functions. */
export function baseScope(elaborator: Elaborator, { tags, foreign = [] }: Vocabulary): Scope {
  const { graph, algebra } = elaborator;
  const names = new Map<string, Binding>(
    foreign.map((name) => [name, { value: graph.empty("set"), borrowed: [name] }]),
  );
  const bind = (name: string, value: Meaning): void => {
    names.set(name, { value });
    elaborator.nameNode(value, name);
  };
  const bindFunction = (name: string, apply: (argument: Meaning, call: Span) => Meaning): void =>
    bind(name, { kind: "function", apply });
  const orders = (argument: Meaning, call: Span, byAddress: boolean): Meaning => {
    const [events, base] = partsOf(argument, ["events", "base"], call, "function");
    // herd's primitive takes neither, since it cannot tell their type.
    if (is("everything", events!) || (is("nothing", events!) && !byAddress)) elaborator.borrowed.add("_");
    return {
      kind: "orders",
      events: algebra.node(events!, call, "set"),
      base: algebra.node(base!, call, "relation"),
      byAddress,
    };
  };

  for (const name of BASE_SETS) bind(name, graph.base(name, "set"));
  for (const [name, tag] of Object.entries(tags)) bind(name, graph.base(name, "set", tag));
  for (const name of BASE_RELATIONS) bind(name, graph.base(name, "relation"));
  for (const end of ["domain", "range"] as const) {
    bindFunction(end, (argument, call) => {
      if (is("nothing", argument) || is("everything", argument)) return argument;
      const relation = algebra.node(argument, call, "relation");
      return graph.isEmpty(relation) ? graph.empty("set") : graph.unary(end, relation);
    });
  }
  bindFunction("linearisations", (argument, call) => orders(argument, call, false));
  bindFunction("generate_orders", (argument, call) => orders(argument, call, true));
  bindFunction("generate_cos", (base, call) =>
    orders({ kind: "tuple", items: [graph.base("W", "set"), base] }, call, true),
  );
  bindFunction("fail", (_, call) => {
    throw faultAt(call, "the model calls fail");
  });
  return { names };
}

/** Until a model includes a file that enumerates co, herd has none of its names. */
export function withCoherenceBorrowed(predefined: Scope): Scope {
  const borrowed = (name: string): [string, Binding] => [
    name,
    { ...bindingOf(name, predefined)!, borrowed: [name] },
  ];
  return { names: new Map(COHERENCE_NAMES.map(borrowed)), outer: predefined };
}
