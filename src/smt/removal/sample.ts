import type { CatModel } from "../../models/cat/cat-model.js";
import { cached } from "../../text/cached.js";
import { FALSE, not, TRUE, type Circuit, type Literal } from "../circuit/circuit.js";

/** Whether a base set holds `from`, or a base relation the pair. */
export type Base = (name: string, from: number, to: number) => Literal;

/** Variables by name and events, made when first asked for. */
export function variables(circuit: Circuit): Base {
  const known = new Map<string, Literal[]>();
  return (name, from, to) => {
    const matrix = cached(known, name, () => []);
    return (matrix[from * 64 + to] ??= circuit.variable());
  };
}

export function forEachTriple(size: number, visit: (x: number, y: number, z: number) => void): void {
  for (let x = 0; x < size; x++) for (let y = 0; y < size; y++) for (let z = 0; z < size; z++) visit(x, y, z);
}

/**
 * A model's terms on a few events that are picked from an execution of any size, perhaps one of them twice. A sequence
 * or a closure may hold through events that were not picked, so it is a variable that the picked ones can only raise.
 */
export class Sample {
  private readonly open = new Set<number>();
  private readonly variable: Base;
  private readonly known: Literal[][] = [];

  constructor(
    private readonly circuit: Circuit,
    private readonly nodes: CatModel["nodes"],
    private readonly base: Base,
    /** Whether two picks are the same event. */
    private readonly same: (first: number, second: number) => Literal,
    private readonly exists: (event: number) => Literal = () => TRUE,
  ) {
    this.variable = variables(circuit);
  }

  /** A set takes only the first event. */
  holds(id: number, from: number, given: number = from): Literal {
    const to = this.nodes[id]!.type === "set" ? from : given;
    return ((this.known[id] ??= [])[from * 64 + to] ??= this.compute(id, from, to));
  }

  /** The set whose identity the node is, if it is one. A sequence with it needs no event in between. */
  filterOf(id: number): number | undefined {
    const node = this.nodes[id]!;
    return node.operation === "identity" ? node.operand : undefined;
  }

  private compute(id: number, from: number, to: number): Literal {
    const { circuit } = this;
    const node = this.nodes[id]!;
    switch (node.operation) {
      case "base":
        return this.base(node.name, from, to);
      case "empty":
        return FALSE;
      case "union":
        return circuit.or(this.holds(node.left, from, to), this.holds(node.right, from, to));
      case "intersection":
        return circuit.and(this.holds(node.left, from, to), this.holds(node.right, from, to));
      case "difference":
        return circuit.and(this.holds(node.left, from, to), not(this.holds(node.right, from, to)));
      case "complement":
        return circuit.all([this.exists(from), this.exists(to), not(this.holds(node.operand, from, to))]);
      case "product":
        return circuit.and(this.holds(node.left, from), this.holds(node.right, to));
      case "inverse":
        return this.holds(node.operand, to, from);
      case "identity":
        return circuit.all([
          this.same(from, to),
          this.holds(node.operand, from),
          this.holds(node.operand, to),
        ]);
      case "sequence": {
        const [first, last] = [this.filterOf(node.left), this.filterOf(node.right)];
        if (first !== undefined)
          return circuit.and(this.holds(first, from), this.holds(node.right, from, to));
        if (last !== undefined) return circuit.and(this.holds(node.left, from, to), this.holds(last, to));
        return this.opened(id, from, to);
      }
      default:
        return this.opened(id, from, to);
    }
  }

  private opened(id: number, from: number, to: number): Literal {
    this.open.add(id);
    return this.variable(String(id), from, to);
  }

  /** States what the picked events imply for each variable. It comes last, when their number is known. */
  close(size: number): void {
    const { circuit } = this;
    for (const id of this.open) {
      const node = this.nodes[id]!;
      const raise = (from: number, to: number, ...causes: Literal[]): void =>
        circuit.require([...causes.map(not), this.holds(id, from, to)]);
      forEachTriple(size, (x, y, z) => {
        if (node.operation === "sequence")
          raise(x, z, this.holds(node.left, x, y), this.holds(node.right, y, z));
        if (node.operation === "closure") raise(x, z, this.holds(id, x, y), this.holds(id, y, z));
        if (z > 0 || !("operand" in node) || node.operation === "order") return;
        raise(node.operation === "range" ? y : x, y, this.holds(node.operand, x, y));
      });
    }
  }
}
