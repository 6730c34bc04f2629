import { cached } from "../../text/cached.js";
import {
  operandsOf,
  type BinaryOperation,
  type CatNode,
  type NodeType,
  type UnaryOperation,
} from "./cat-model.js";
import type { Tag } from "./vocabulary.js";

/** An operand has the wrong type. The caller knows the place. */
export class TypeMismatch extends Error {}

const SIGNATURES = {
  sequence: ["relation", "relation"],
  product: ["set", "relation"],
  inverse: ["relation", "relation"],
  closure: ["relation", "relation"],
  identity: ["set", "relation"],
  domain: ["relation", "set"],
  range: ["relation", "set"],
} as const;

/** Makes typed nodes, one for each distinct term. The empty set and the empty relation pass for each other. */
export class GraphBuilder {
  readonly nodes: CatNode[] = [];
  private readonly depths: number[] = [];
  private readonly known = new Map<string, number>();

  base(name: string, type: NodeType, tag?: Tag): number {
    return this.add({ operation: "base", name, type, ...(tag && { tag }) });
  }

  empty(type: NodeType): number {
    return this.add({ operation: "empty", type });
  }

  isEmpty(node: number): boolean {
    return this.nodes[node]!.operation === "empty";
  }

  depthOf(node: number): number {
    return this.depths[node]!;
  }

  /** A recursive definition, whose body `define` gives later. */
  variable(type: NodeType): number {
    this.depths.push(0);
    return this.nodes.push({ operation: "recursive", operand: this.nodes.length, type }) - 1;
  }

  /** Each is a choice of its own, even over the same pairs. */
  order(pairs: number): number {
    this.depths.push(this.depths[pairs]! + 1);
    return this.nodes.push({ operation: "order", operand: pairs, type: "relation" }) - 1;
  }

  define(variable: number, body: number): void {
    const { type } = this.nodes[variable]!;
    this.nodes[variable] = { operation: "recursive", operand: this.as(type, body), type };
  }

  binary(operation: BinaryOperation, first: number, second: number): number {
    const shared = this.nodes[this.isEmpty(first) ? second : first]!.type;
    const [takes, type] =
      operation === "sequence" || operation === "product" ? SIGNATURES[operation] : [shared, shared];
    const [left, right] = [this.as(takes, first), this.as(takes, second)];
    return this.add({ operation, left, right, type });
  }

  unary(operation: UnaryOperation, given: number): number {
    const own = this.nodes[given]!.type;
    const [takes, type] = operation === "complement" ? [own, own] : SIGNATURES[operation];
    return this.add({ operation, operand: this.as(takes, given), type });
  }

  as(type: NodeType, node: number): number {
    if (this.isEmpty(node)) return this.empty(type);
    const found = this.nodes[node]!.type;
    if (found === type) return node;
    throw new TypeMismatch(
      `expected a ${type}, but found a ${found}${found === "set" ? "; [S] is the identity relation on a set S" : ""}`,
    );
  }

  private add(node: CatNode): number {
    if (node.operation === "union" && (this.isEmpty(node.left) || this.isEmpty(node.right))) {
      return this.isEmpty(node.left) ? node.right : node.left;
    }
    if (node.operation === "intersection" && this.isEmpty(node.right)) return node.right;
    if ("left" in node && this.isEmpty(node.left)) return this.empty(node.type);
    return cached(this.known, Object.values(node).join(" "), () => {
      this.depths.push(1 + Math.max(0, ...operandsOf(node).map((operand) => this.depths[operand]!)));
      return this.nodes.push(node) - 1;
    });
  }
}
