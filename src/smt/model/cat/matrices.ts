import {
  signedReach,
  type CatModel,
  type CatNode,
  type RecursiveGroup,
} from "../../../models/cat/cat-model.js";
import type { BaseRelation } from "../../../models/cat/predefined.js";
import { FALSE, not, TRUE, type Circuit, type Edge, type Literal } from "../../circuit/circuit.js";
import type { Encoding } from "../../program/encoding.js";
import { BaseMatrices, POINTWISE, type Matrix, type Put } from "./base-matrices.js";
import { closureOrMore, exactClosure } from "./closures.js";
import { requireFixedPoint, type Equation } from "./fixed-point.js";

export function forEachEntry(matrix: Matrix, visit: Put): void {
  matrix.forEach((row, from) => row.forEach((literal, to) => visit(from, to, literal)));
}

const isEmpty = (matrix: Matrix): boolean => matrix.every(({ size }) => size === 0);

/** The nodes of a cat model as matrices of literals. A pair that is certain or impossible is a constant. */
export class Matrices {
  readonly base: BaseMatrices;
  private readonly circuit: Circuit;
  private readonly values: (Matrix | undefined)[] = [];
  private signs: Set<number> | undefined;
  private readonly solved = new Set<RecursiveGroup>();

  constructor(
    encoding: Encoding,
    private readonly model: CatModel,
  ) {
    this.base = new BaseMatrices(encoding);
    this.circuit = encoding.circuit;
  }

  value(id: number): Matrix {
    const group = this.model.groups.get(id);
    if (group && !this.solved.has(group)) this.solve(group);
    return (this.values[id] ??= this.compute(id));
  }

  entry(id: number, from: number, to: number): Literal {
    const { circuit, base } = this;
    const node = this.model.nodes[id]!;
    if (node.operation === "base" && POINTWISE.includes(node.name)) return base.pair(node.name, from, to);
    if (node.operation === "product")
      return circuit.and(this.entry(node.left, from, from), this.entry(node.right, to, to));
    if (node.operation === "complement")
      return circuit.and(base.both(from, to), not(this.entry(node.operand, from, to)));
    return this.value(id)[from]!.get(to) ?? FALSE;
  }

  /** Whether listing the node would mean listing most pairs of events. */
  private isDense(id: number): boolean {
    const node = this.model.nodes[id]!;
    return (
      node.operation === "product" ||
      node.operation === "complement" ||
      (node.operation === "base" && POINTWISE.includes(node.name))
    );
  }

  private compute(id: number): Matrix {
    const { base } = this;
    const node = this.model.nodes[id]!;
    if (node.operation === "identity" || node.operation === "recursive") return this.value(node.operand);
    if (node.operation === "closure") {
      const close = this.mustBeExact(id) || this.model.groups.has(id) ? exactClosure : closureOrMore;
      return close(this.circuit, this.value(node.operand));
    }
    if (node.operation === "order") return this.chooseOrder(id, this.value(node.operand));
    if (this.isDense(id)) {
      return base.build((put) => {
        for (let from = 0; from < base.size; from++) {
          const [first, last] = node.type === "set" ? [from, from] : [0, base.size - 1];
          for (let to = first; to <= last; to++) put(from, to, this.entry(id, from, to));
          this.circuit.deadline.check();
        }
      });
    }
    if (node.operation === "base")
      return node.type === "set" ? base.set(node) : base.relation(node.name as BaseRelation);
    if ("left" in node && node.operation !== "intersection" && isEmpty(this.value(node.left))) {
      return this.value(node.operation === "union" ? node.right : node.left);
    }
    if (node.operation === "union" && isEmpty(this.value(node.right))) return this.value(node.left);
    return base.build((put) => this.fill(node, put));
  }

  /** One variable for each two events that may have to be ordered. */
  private chooseOrder(id: number, pairs: Matrix): Matrix {
    const { circuit } = this;
    const order = this.base.build((put) =>
      forEachEntry(pairs, (first, second, both) => {
        if (first >= second) return;
        const inOrder = circuit.variable();
        put(first, second, circuit.and(both, inOrder));
        put(second, first, circuit.and(both, not(inOrder)));
      }),
    );
    const edges: Edge[] = [];
    forEachEntry(order, (from, to, literal) => edges.push({ from, to, literal }));
    circuit.requireOrdered(`chosen${id}`, [
      { heading: "An order that the model chooses has no cycle.", edges },
    ]);
    return order;
  }

  private fill(node: CatNode, put: Put): void {
    const { circuit } = this;
    switch (node.operation) {
      case "union":
        forEachEntry(this.value(node.left), put);
        return forEachEntry(this.value(node.right), put);
      case "intersection": {
        const [listed, tested] = this.isDense(node.left) ? [node.right, node.left] : [node.left, node.right];
        return forEachEntry(this.value(listed), (from, to, literal) =>
          put(from, to, circuit.and(literal, this.entry(tested, from, to))),
        );
      }
      case "difference":
        return forEachEntry(this.value(node.left), (from, to, literal) =>
          put(from, to, circuit.and(literal, not(this.entry(node.right, from, to)))),
        );
      case "sequence": {
        const right = this.value(node.right);
        return forEachEntry(this.value(node.left), (from, via, first) => {
          circuit.grow();
          right[via]!.forEach((second, to) => put(from, to, circuit.and(first, second)));
        });
      }
      case "inverse":
        return forEachEntry(this.value(node.operand), (from, to, literal) => put(to, from, literal));
      case "domain":
        return forEachEntry(this.value(node.operand), (from, _, literal) => put(from, from, literal));
      case "range":
        return forEachEntry(this.value(node.operand), (_, to, literal) => put(to, to, literal));
      default:
    }
  }

  /** Gives a variable to each pair that may be derived, and a constant to each that must, until there are no more. */
  private solve(group: RecursiveGroup): void {
    const { circuit, base, values } = this;
    this.solved.add(group);
    const guesses = group.variables.map(() =>
      Array.from({ length: base.size }, () => new Map<number, Literal>()),
    );
    for (let changed = true; changed;) {
      changed = false;
      group.variables.forEach((id, index) => (values[id] = guesses[index]!.map((row) => new Map(row))));
      for (const id of group.inner) values[id] = undefined;
      const equations: Equation[] = [];
      group.variables.forEach((id, index) => {
        const rows = guesses[index]!;
        const body = this.compute(id);
        forEachEntry(body, (from, to, derived) => {
          const guess = rows[from]!.get(to);
          if (derived === FALSE || guess === TRUE || (guess !== undefined && derived !== TRUE)) return;
          rows[from]!.set(to, derived === TRUE ? TRUE : circuit.variable());
          changed = true;
        });
        forEachEntry(rows, (from, to, variable) => {
          if (variable !== TRUE) equations.push({ variable, body: body[from]!.get(to) ?? FALSE });
        });
      });
      if (!changed)
        requireFixedPoint(
          circuit,
          equations,
          group.variables.some((id) => this.mustBeExact(id)),
        );
    }
  }

  /** Elsewhere, more pairs can only make a check harder to meet, so too many will do: the solver picks the fewest. */
  private mustBeExact(id: number): boolean {
    const { nodes, axioms, flags, orders } = this.model;
    this.signs ??= signedReach(nodes, [
      ...[...axioms, ...flags].map(({ node, negated }) => 2 * node + Number(negated)),
      ...orders.flatMap(({ node }) => [2 * node, 2 * node + 1]),
    ]);
    return this.signs.has(2 * id + 1);
  }
}
