import { operandsOf, type CatModel, type Check, type RecursiveGroup } from "../../models/cat/cat-model.js";
import type { BaseRelation } from "../../models/cat/predefined.js";
import type { Order } from "../execution.js";
import { InvalidExecution } from "../replay.js";
import type { BaseRelations } from "./base-relations.js";
import { Relation } from "./relation.js";

/** The value of each node of a recursive group in one round of its iteration. */
export type Round = ReadonlyMap<number, Relation>;

/** Evaluates a cat model on one execution, directly. */
export class CatEvaluator {
  /** Each group's rounds, from which a pair's derivation can be read. */
  readonly rounds = new Map<RecursiveGroup, Round[]>();
  private readonly values: (Relation | undefined)[] = [];
  private readonly earlier: Pick<CatEvaluator, "rounds"> & { values: readonly (Relation | undefined)[] } = {
    values: [],
    rounds: new Map(),
  };

  constructor(
    readonly model: CatModel,
    readonly base: BaseRelations,
    private readonly orders: readonly Order[] = [],
    /** The same model on another execution. A term whose operands are as they were there keeps its value. */
    earlier?: CatEvaluator,
  ) {
    if (earlier?.model !== model || earlier.base.size !== base.size) return;
    this.earlier = { values: earlier.values, rounds: earlier.rounds };
  }

  isAllowed(): boolean {
    return this.model.axioms.every((axiom) => this.holds(axiom));
  }

  holds({ test, negated, node }: Check): boolean {
    const value = this.value(node);
    return (
      (test === "empty"
        ? value.isEmpty()
        : (test === "acyclic" ? value.closure() : value).isIrreflexive()) !== negated
    );
  }

  value(id: number): Relation {
    const known = this.values[id];
    if (known) return known;
    const group = this.model.groups.get(id);
    if (!group) return (this.values[id] = this.updated(id));
    if (!this.rounds.has(group) && !this.carryOver(group)) this.iterate(group);
    return (this.values[id] ??= this.compute(id));
  }

  /** The very object that the earlier execution had, if the value is the same. */
  private updated(id: number): Relation {
    const before = this.earlier.values[id];
    if (!before) return this.compute(id);
    const node = this.model.nodes[id]!;
    const isAsBefore =
      "left" in node
        ? this.isAsBefore(node.left) && this.isAsBefore(node.right)
        : node.operation !== "base" &&
          node.operation !== "order" &&
          (node.operation === "empty" || this.isAsBefore(node.operand));
    if (isAsBefore) return before;
    const value = this.compute(id);
    return value.equals(before) ? before : value;
  }

  /** An operand that the earlier execution never asked for had no say there. */
  private isAsBefore(operand: number): boolean {
    const before = this.earlier.values[operand];
    return before === undefined || before === this.value(operand);
  }

  /** Takes a recursion's earlier values, if all that it reads from outside is as it was. */
  private carryOver(group: RecursiveGroup): boolean {
    const rounds = this.earlier.rounds.get(group);
    if (!rounds || !group.inputs.every((input) => this.isAsBefore(input))) return false;
    for (const ids of [group.variables, group.inner])
      for (const id of ids) this.values[id] = this.earlier.values[id];
    this.rounds.set(group, rounds);
    return true;
  }

  /** From nothing, until nothing changes: the least fixed point. */
  private iterate(group: RecursiveGroup): void {
    const { variables, inner } = group;
    const rounds: Round[] = [];
    this.rounds.set(group, rounds);
    for (let current = variables.map(() => new Relation(this.base.size)); ;) {
      variables.forEach((id, index) => (this.values[id] = current[index]));
      for (const id of inner) this.values[id] = undefined;
      const next = variables.map((id) => this.compute(id));
      rounds.push(new Map([...variables, ...inner].map((id) => [id, this.value(id)])));
      if (next.every((value, index) => value.equals(current[index]!))) return;
      current = next;
    }
  }

  /** The sets of events on each of which a chosen order has to be total. */
  classesOf(order: number): number[][] {
    const pairs = this.value(operandsOf(this.model.nodes[order]!)[0]!);
    const classes: number[][] = [];
    for (let event = 0; event < pairs.size; event++) {
      if (!pairs.has(event, event)) continue;
      const found = classes.find(([first]) => pairs.has(first!, event));
      if (found) found.push(event);
      else classes.push([event]);
    }
    return classes;
  }

  private chosenOrder(id: number): Relation {
    const index = this.model.orders.findIndex(({ node }) => node === id);
    const chains = (this.orders[index]?.chains ?? []).map((chain) =>
      chain.map((member) => this.base.idOf(member)),
    );
    const spelt = (sets: number[][]): string =>
      sets
        .map((set) => set.toSorted().join())
        .sort()
        .join(" ");
    if (spelt(chains) !== spelt(this.classesOf(id)))
      throw new InvalidExecution(`${this.model.orders[index]!.name} does not order each of its events once`);
    const order = new Relation(this.base.size);
    for (const chain of chains)
      chain.forEach((later, position) =>
        chain.slice(0, position).forEach((earlier) => order.add(earlier, later)),
      );
    return order;
  }

  private compute(id: number): Relation {
    const node = this.model.nodes[id]!;
    const { size } = this.base;
    switch (node.operation) {
      case "base":
        return node.type === "set" ? this.base.set(node) : this.base.relation(node.name as BaseRelation);
      case "empty":
        return new Relation(size);
      case "union": {
        const [left, right] = [this.value(node.left), this.value(node.right)];
        return right.isEmpty() ? left : left.combined(right, "union");
      }
      case "intersection":
      case "difference":
      case "sequence": {
        const left = this.value(node.left);
        if (left.isEmpty()) return left;
        const right = this.value(node.right);
        return node.operation === "sequence" ? left.followedBy(right) : left.combined(right, node.operation);
      }
      case "product": {
        const [left, right] = [this.value(node.left), this.value(node.right)];
        return Relation.of(size, (from, to) => left.has(from, from) && right.has(to, to));
      }
      case "complement": {
        const operand = this.value(node.operand);
        return Relation.of(
          size,
          (from, to) => (node.type === "relation" || from === to) && !operand.has(from, to),
        );
      }
      case "inverse":
        return this.value(node.operand).mapped((result, from, to) => result.add(to, from));
      case "domain":
        return this.value(node.operand).mapped((result, from) => result.add(from, from));
      case "range":
        return this.value(node.operand).mapped((result, _, to) => result.add(to, to));
      case "closure":
        return this.value(node.operand).closure();
      case "order":
        return this.chosenOrder(id);
      case "identity":
      case "recursive":
        return this.value(node.operand);
    }
  }
}
