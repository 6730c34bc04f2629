import { InputError } from "../../text/errors.js";
import type { Block, Pattern, Span } from "./syntax.js";

/** What an expression stands for. A number is a node of the graph: a set of events or a relation. */
export type Meaning =
  | number
  // `{}` and `_`, which are sets or relations as their place demands.
  | { readonly kind: "nothing" | "everything" }
  | { readonly kind: "tag"; readonly tag: string; readonly enumeration: readonly string[] }
  // A collection is a set that is written out, with at least one member and none twice.
  | { readonly kind: "tuple" | "collection"; readonly items: readonly Meaning[] }
  | { readonly kind: "function"; readonly apply: (argument: Meaning, call: Span) => Meaning }
  | { readonly kind: "procedure"; readonly parameters: Pattern; readonly body: Block; readonly scope: Scope }
  | Orders;

/** The total orders of `events`, or of those at each address, that agree with `base`. They are never listed. */
export interface Orders {
  readonly kind: "orders";
  readonly events: number;
  readonly base: number;
  readonly byAddress: boolean;
}

export const NOTHING: Meaning = { kind: "nothing" };
export const EVERYTHING: Meaning = { kind: "everything" };

export function is<Kind extends Exclude<Meaning, number>["kind"]>(
  kind: Kind,
  meaning: Meaning,
): meaning is Exclude<Meaning, number> & { kind: Kind } {
  return typeof meaning !== "number" && meaning.kind === kind;
}

/** As in herd, a definition that fails is an error only where it is used. */
export interface Binding {
  readonly value: Meaning | InputError;
  /** The names in its definition that herd lacks on this architecture. `try` does not get past them. */
  readonly borrowed?: readonly string[];
}

export interface Scope {
  readonly names: ReadonlyMap<string, Binding>;
  readonly outer?: Scope;
}

export function bindingOf(name: string, scope: Scope): Binding | undefined {
  for (let at: Scope | undefined = scope; at; at = at.outer) {
    const binding = at.names.get(name);
    if (binding) return binding;
  }
  return undefined;
}

/** The names that `scope` adds to `known`, or all of them. */
export function namesIn(scope: Scope, known?: Scope): string[] {
  const names: string[] = [];
  for (let at: Scope | undefined = scope; at && at !== known; at = at.outer) names.push(...at.names.keys());
  return names;
}

export function scopeWith(names: Pattern, values: readonly Binding["value"][], outer: Scope): Scope {
  return { names: new Map(names.map((name, index) => [name, { value: values[index]! }])), outer };
}

/** An error that herd has too, and so one that `try` catches. What wmm alone refuses is a plain `InputError`. */
export class Fault extends InputError {}

export function faultAt({ source, offset }: Span, problem: string): Fault {
  return new Fault(problem, source.placeOf(offset));
}

export function partsOf(
  meaning: Meaning,
  { length }: Pattern,
  call: Span,
  taker: string,
): readonly Meaning[] {
  const given = length !== 1 && is("tuple", meaning) ? meaning.items : [meaning];
  if (given.length === length) return given;
  throw faultAt(call, `this ${taker} takes ${length} arguments, but is given ${given.length}`);
}
