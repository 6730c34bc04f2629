import { isMember, operandsOf, type CatModel } from "../../models/cat/cat-model.js";
import { cached } from "../../text/cached.js";
import { FALSE, not, TRUE, type Circuit, type Literal } from "../circuit/circuit.js";
import type { Sample } from "./sample.js";
import type { AnyExecution } from "./well-formed.js";

/** An execution before and after something is removed from it. */
export interface Change {
  readonly before: Sample;
  readonly after: Sample;
  readonly remains: (event: number) => Literal;
  /** The base sets of the event that changes, before and after. Absent if it is gone afterwards. */
  readonly sets?: Readonly<Record<Side, readonly string[]>>;
  /** The base sets and relations that may gain a member, and those that may lose one among the events that remain. */
  readonly gaining: readonly string[];
  readonly losing: readonly string[];
}

type End = "left" | "right";
type Side = "before" | "after";
const OTHER = { before: "after", after: "before" } as const;

/** Picks the events through which a term can hold on one side of a change, but not on the other. */
export class Derivations {
  /** How many events have been picked at most. */
  picks = 0;
  /** The next event to pick. The sides of a union share theirs, since only one of them need hold. */
  private next = 0;
  private readonly carried = { before: new Map<number, boolean>(), after: new Map<number, boolean>() };

  constructor(
    private readonly circuit: Circuit,
    private readonly nodes: CatModel["nodes"],
    private readonly execution: AnyExecution,
    private readonly change: Change,
  ) {}

  /** What must be so if the term has the pair afterwards and lacked it before. Events from `picked` on are free. */
  gained(id: number, from: number, to: number, picked: number): Literal {
    if (this.carriesOver("after", id)) return FALSE;
    this.next = picked;
    return this.circuit.and(this.present("after", id, from, to), not(this.change.before.holds(id, from, to)));
  }

  /** The same if it had the pair before and lacks it afterwards. */
  lost(id: number, from: number, to: number, picked: number): Literal {
    if (this.carriesOver("before", id)) return FALSE;
    this.next = picked;
    return this.circuit.and(this.present("before", id, from, to), not(this.change.after.holds(id, from, to)));
  }

  /** Whether the term's form shows that a pair on this side is one on the other, as far as its events remain. */
  private carriesOver(side: Side, id: number): boolean {
    return cached(this.carried[side], id, () => this.workOutCarrying(side, id));
  }

  private workOutCarrying(side: Side, id: number): boolean {
    const node = this.nodes[id]!;
    const { gaining, losing, sets } = this.change;
    const isIn = sets && isMember(this.nodes, id, sets[side]);
    if (isIn !== undefined) return !isIn || isMember(this.nodes, id, sets[OTHER[side]])!;
    switch (node.operation) {
      case "base":
        return !(side === "after" ? gaining : losing).includes(node.name);
      case "closure":
      case "recursive":
        return side === "after";
      case "difference":
        return this.carriesOver(side, node.left) && this.carriesOver(OTHER[side], node.right);
      case "complement":
        return this.carriesOver(OTHER[side], node.operand);
      default: {
        const passesThroughEvent = ["sequence", "domain", "range"].includes(node.operation);
        if (passesThroughEvent && side === "before" && !sets) return false;
        return operandsOf(node).every((operand) => this.carriesOver(side, operand));
      }
    }
  }

  /** `open` are the ends at which the pair meets one that may be new. A transitive step there may then take in more. */
  private present(side: Side, id: number, from: number, given: number, open: readonly End[] = []): Literal {
    const { circuit, change } = this;
    const node = this.nodes[id]!;
    const to = node.type === "set" ? from : given;
    if (this.carriesOver(side, id) && !this.hidesStep(id, open)) {
      const remain = circuit.and(change.remains(from), change.remains(to));
      if (side === "before")
        return circuit.and(
          change.before.holds(id, from, to),
          circuit.or(not(remain), change.after.holds(id, from, to)),
        );
      return circuit.and(remain, change[node.operation === "base" ? side : "before"].holds(id, from, to));
    }
    switch (node.operation) {
      case "union": {
        const start = this.next;
        const left = this.present(side, node.left, from, to, open);
        const end = this.next;
        this.next = start;
        const right = this.present(side, node.right, from, to, open);
        this.next = Math.max(this.next, end);
        return circuit.or(left, right);
      }
      case "intersection":
        return circuit.and(this.present(side, node.left, from, to), this.present(side, node.right, from, to));
      case "product":
        return circuit.and(this.present(side, node.left, from, from), this.present(side, node.right, to, to));
      case "sequence": {
        const isFilter = (end: End): boolean => change.before.filterOf(node[end]) !== undefined;
        const via = isFilter("left") ? from : isFilter("right") ? to : this.pick();
        const openOf = (half: End, other: End): End[] => {
          const meetsNew = !this.carriesOver(side, node[other]) || (isFilter(other) && open.includes(other));
          return [...(open.includes(half) ? [half] : []), ...(meetsNew && side === "after" ? [other] : [])];
        };
        return circuit.and(
          this.present(side, node.left, from, via, openOf("left", "right")),
          this.present(side, node.right, via, to, openOf("right", "left")),
        );
      }
      case "difference":
        return circuit.and(this.present(side, node.left, from, to), this.absent(side, node.right, from, to));
      case "complement":
        return circuit.and(change[side].holds(id, from, to), this.absent(side, node.operand, from, to));
      case "inverse":
        return this.present(side, node.operand, to, from);
      case "identity":
        return circuit.and(this.execution.same(from, to), this.present(side, node.operand, from, from));
      case "domain":
        return this.present(side, node.operand, from, this.pick());
      case "range":
        return this.present(side, node.operand, this.pick(), from);
      default:
        return change[side].holds(id, from, to);
    }
  }

  /** Whether the term is made of parts, with a transitive one at an open end. */
  private hidesStep(id: number, open: readonly End[]): boolean {
    const endsTransitively = (part: number, end: End): boolean => {
      const node = this.nodes[part]!;
      if (node.operation === "sequence") return endsTransitively(node[end], end);
      if (node.operation === "union")
        return endsTransitively(node.left, end) || endsTransitively(node.right, end);
      return node.operation === "closure" || (node.operation === "base" && node.name === "po");
    };
    return "left" in this.nodes[id]! && open.some((end) => endsTransitively(id, end));
  }

  private absent(side: Side, id: number, from: number, to: number): Literal {
    const { circuit, change, execution } = this;
    const other = OTHER[side];
    const isGone = not(circuit.and(change.remains(from), change.remains(to)));
    const lacks = not(change[side].holds(id, from, to));
    const alsoLacks = circuit.or(isGone, not(change[other].holds(id, from, to)));
    if (this.carriesOver(other, id)) return circuit.and(lacks, alsoLacks);
    // Whether a pair of loads is still ordered often turns on what the later one reads.
    const hasSource = change.gaining.includes("rf")
      ? circuit.or(not(execution.base("R", to, to)), execution.base("rf", this.pick(), to))
      : TRUE;
    return circuit.all([lacks, hasSource, circuit.or(alsoLacks, this.present(other, id, from, to))]);
  }

  private pick(): number {
    this.picks = Math.max(this.picks, ++this.next);
    return this.next - 1;
  }
}
