import type { Deadline } from "../../text/deadline.js";
import { LimitError } from "../../text/errors.js";
import { LIMITS } from "../../text/limits.js";

/** Twice a node's index, plus one if negated. */
export type Literal = number;
export const FALSE: Literal = 0;
export const TRUE: Literal = 1;

export function not(literal: Literal): Literal {
  return literal ^ 1;
}

export type BitsOperator =
  | "bvadd" | "bvsub" | "bvmul" | "bvsdiv" | "bvudiv" | "bvsrem" | "bvurem"
  | "bvand" | "bvor" | "bvxor" | "bvshl" | "bvashr" | "bvlshr"; // prettier-ignore

/** A 64-bit term, for the values that cannot be listed in advance. */
export type Bits =
  | { readonly kind: "constant"; readonly value: bigint }
  | { readonly kind: "variable"; readonly name: string }
  | { readonly kind: "apply"; readonly operator: BitsOperator; readonly left: Bits; readonly right: Bits }
  | { readonly kind: "ite"; readonly condition: Literal; readonly then: Bits; readonly otherwise: Bits };

export interface Comparison {
  readonly kind: "comparison";
  readonly operator: "=" | "bvslt" | "bvult";
  readonly left: Bits;
  readonly right: Bits;
}

export type Node =
  | { readonly kind: "variable"; readonly name?: string }
  | { readonly kind: "and"; readonly inputs: readonly Literal[] }
  | Comparison;

/** An edge that is present when its literal is true. */
export interface Edge {
  readonly from: number;
  readonly to: number;
  readonly literal: Literal;
}

export type Statement =
  | { readonly kind: "clause"; readonly literals: readonly Literal[] }
  // The present edges fit in one total order. A heading among them is for the reader of a script.
  | { readonly kind: "ordered"; readonly name: string; readonly groups: readonly EdgeGroup[] }
  | { readonly kind: "comment"; readonly text: () => string };

export interface EdgeGroup {
  readonly heading?: string;
  readonly edges: readonly Edge[];
}

function pairKey(lower: Literal, higher: Literal): number {
  return (higher * (higher + 1)) / 2 + lower;
}

/** A query as plain data. Constants fold as it is built, so what is certain or impossible costs no variable. */
export class Circuit {
  readonly nodes: Node[] = [{ kind: "variable", name: "false" }];
  readonly statements: Statement[] = [];
  /** Literals that are probably impossible, and that are far easier to refute one by one than within a search. */
  readonly doubts: Literal[] = [];
  /** Literals under which a solution is far easier to find, if there is one. */
  readonly hunches: Literal[] = [];
  hasBits = false;
  private readonly pairs = new Map<number, Literal>();
  private readonly implications = new Map<number, boolean>();
  private size = 0;

  constructor(readonly deadline: Deadline) {}

  variable(name?: string): Literal {
    return this.add({ kind: "variable", name });
  }

  compare(operator: Comparison["operator"], left: Bits, right: Bits): Literal {
    this.hasBits = true;
    return this.add({ kind: "comparison", operator, left, right });
  }

  and(first: Literal, second: Literal): Literal {
    if (first > second) return this.and(second, first);
    if (first === FALSE || first === not(second)) return FALSE;
    if (first === TRUE || first === second) return second;
    const key = pairKey(first, second);
    let gate = this.pairs.get(key);
    if (gate === undefined) this.pairs.set(key, (gate = this.add({ kind: "and", inputs: [first, second] })));
    return gate;
  }

  or(first: Literal, second: Literal): Literal {
    return not(this.and(not(first), not(second)));
  }

  all(literals: readonly Literal[]): Literal {
    if (literals.includes(FALSE)) return FALSE;
    const inputs = literals.filter((literal) => literal !== TRUE);
    return inputs.length > 2
      ? this.add({ kind: "and", inputs })
      : this.and(inputs[0] ?? TRUE, inputs[1] ?? TRUE);
  }

  any(literals: readonly Literal[]): Literal {
    return not(this.all(literals.map(not)));
  }

  /** Whether the shape of the gates shows that the premises together imply the conclusion. It may miss that they do. */
  implies(premises: readonly Literal[], conclusion: Literal): boolean {
    if (conclusion === TRUE || premises.some((premise) => this.leadsTo(premise, conclusion))) return true;
    const node = this.nodes[conclusion >> 1]!;
    return (
      !(conclusion & 1) && node.kind === "and" && node.inputs.every((input) => this.implies(premises, input))
    );
  }

  private leadsTo(premise: Literal, conclusion: Literal): boolean {
    const node = this.nodes[premise >> 1]!;
    // A gate is made after its inputs.
    if (premise <= conclusion || node.kind !== "and") return premise === conclusion;
    const key = pairKey(conclusion, premise);
    let leads = this.implications.get(key);
    if (leads === undefined) {
      leads =
        premise & 1
          ? node.inputs.every((input) => this.leadsTo(not(input), conclusion))
          : node.inputs.some((input) => this.leadsTo(input, conclusion));
      this.implications.set(key, leads);
    }
    return leads;
  }

  /** At least one of the literals holds. */
  require(literals: readonly Literal[]): void {
    if (literals.includes(TRUE)) return;
    this.grow();
    this.statements.push({ kind: "clause", literals: literals.filter((literal) => literal !== FALSE) });
  }

  requireEqual(first: Literal, second: Literal): void {
    this.require([not(first), second]);
    this.require([first, not(second)]);
  }

  requireAtMostOne(literals: readonly Literal[]): void {
    if (literals.length <= 5) {
      literals.forEach((first, index) => {
        for (const second of literals.slice(index + 1)) this.require([not(first), not(second)]);
      });
      return;
    }
    let earlier = FALSE;
    for (const literal of literals) {
      this.require([not(earlier), not(literal)]);
      earlier = this.or(earlier, literal);
    }
  }

  requireOrdered(name: string, groups: readonly EdgeGroup[]): void {
    this.statements.push({ kind: "ordered", name, groups });
  }

  /** The text is only made if a script is printed. */
  comment(text: () => string): void {
    this.statements.push({ kind: "comment", text });
  }

  /** Counts one unit of work against the deadline and the limit on size. */
  grow(): void {
    if (++this.size % 4096 !== 0) return;
    this.deadline.check();
    if (this.size > LIMITS.constraints) {
      throw new LimitError(`the encoding passed the limit of ${LIMITS.constraints} constraints`);
    }
  }

  private add(node: Node): Literal {
    this.grow();
    return 2 * (this.nodes.push(node) - 1);
  }
}
