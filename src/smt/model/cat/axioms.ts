import type { Execution } from "../../../execution/execution.js";
import type { CatModel, Check } from "../../../models/cat/cat-model.js";
import { not, TRUE, type Edge, type Literal } from "../../circuit/circuit.js";
import type { Encoding } from "../../program/encoding.js";
import type { Assignment } from "../../z3/solver.js";
import { exactClosure } from "./closures.js";
import { forEachEntry, Matrices } from "./matrices.js";
import { decodeWithOrders, ordersFollowCoherence } from "./orders.js";

/** States a cat model's checks over a program's encoding. */
export class CatAxioms {
  readonly matrices: Matrices;
  private orders = 0;

  constructor(
    private readonly encoding: Encoding,
    private readonly model: CatModel,
  ) {
    this.matrices = new Matrices(encoding, model);
    const edges = encoding.communication.coherenceEdges();
    encoding.circuit.requireOrdered("co", [
      { heading: "The stores to one address are in a total order (co).", edges },
    ]);
    for (const { node } of model.orders) this.matrices.value(node);
  }

  executionOf(assignment: Assignment): Execution {
    return decodeWithOrders(this.encoding, this.model, this.matrices, assignment);
  }

  /** What a witness should have if it can, to be easy to read. */
  plainness(): Literal {
    return ordersFollowCoherence(this.encoding, this.model, this.matrices);
  }

  /** Requires the check to hold whenever `when` does. */
  require(check: Check, when: Literal = TRUE): void {
    const { circuit } = this.encoding;
    circuit.comment(() => `Axiom ${check.name}`);
    const isClosure = this.model.nodes[check.node]!.operation === "closure";
    if (check.negated || !(check.test === "acyclic" || (check.test === "irreflexive" && isClosure))) {
      return circuit.require([not(when), this.holds(check)]);
    }
    const edges: Edge[] = [];
    for (const part of this.partsOfCycles(check.node)) {
      forEachEntry(this.matrices.value(part), (from, to, literal) =>
        edges.push({ from, to, literal: circuit.and(literal, when) }),
      );
    }
    circuit.requireOrdered(`order${++this.orders}`, [{ edges }]);
  }

  holds({ test, negated, node }: Check): Literal {
    const { matrices } = this;
    const { circuit } = this.encoding;
    const offenders: Literal[] = [];
    const definition = this.model.nodes[node]!;
    if (test === "irreflexive" && definition.operation === "sequence") {
      // Only the diagonal matters, so the rest of the sequence is never built.
      forEachEntry(matrices.value(definition.left), (from, via, first) => {
        offenders.push(circuit.and(first, matrices.entry(definition.right, via, from)));
      });
    } else {
      const matrix = test === "acyclic" ? exactClosure(circuit, matrices.value(node)) : matrices.value(node);
      forEachEntry(
        matrix,
        (from, to, literal) => (test === "empty" || from === to) && offenders.push(literal),
      );
    }
    const violated = circuit.any(offenders);
    return negated ? violated : not(violated);
  }

  /** Relations whose union has the same cycles, without the unions and closures around them. */
  private partsOfCycles(root: number): number[] {
    const { nodes, groups } = this.model;
    const parts: number[] = [];
    const pending = new Set([root]);
    for (const id of pending) {
      const node = nodes[id]!;
      if (groups.has(id)) parts.push(id);
      else if (node.operation === "union") pending.add(node.left).add(node.right);
      else if (node.operation === "closure") pending.add(node.operand);
      else parts.push(id);
    }
    return parts;
  }
}
