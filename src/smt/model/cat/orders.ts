import type { Execution, Member } from "../../../execution/execution.js";
import { operandsOf, type CatModel } from "../../../models/cat/cat-model.js";
import { not, type Literal } from "../../circuit/circuit.js";
import { decode } from "../../program/decode.js";
import type { Encoding } from "../../program/encoding.js";
import type { Assignment } from "../../z3/solver.js";
import { forEachEntry, type Matrices } from "./matrices.js";

/** The execution, with the orders that the solver has chosen for the model. */
export function decodeWithOrders(
  encoding: Encoding,
  model: CatModel,
  matrices: Matrices,
  assignment: Assignment,
): Execution {
  const { execution, ids } = decode(encoding, assignment);
  if (model.orders.length === 0) return execution;
  const { base } = matrices;
  const branches = base.branches.filter(({ executed }) => assignment.isTrue(executed)).map(({ id }) => id);
  const memberOf = (id: number): Member => {
    if (branches.includes(id)) return { branch: branches.indexOf(id) };
    if (ids[id] !== undefined) return ids[id];
    const access = encoding.unfolding.events.find(
      (event) => ids[event.id] !== undefined && assignment.isTrue(base.pair("loc", id, event.id)),
    )!;
    return { initial: execution.events[ids[access.id]!]!.address! };
  };
  const orders = model.orders.map(({ name, node }) => {
    const holds = (relation: number, from: number, to: number): boolean =>
      assignment.isTrue(matrices.entry(relation, from, to));
    const pairs = operandsOf(model.nodes[node]!)[0]!;
    const chains: number[][] = [];
    for (let id = 0; id < base.size; id++) {
      if (!holds(pairs, id, id)) continue;
      const chain = chains.find(([first]) => holds(pairs, first!, id));
      if (chain) chain.splice(chain.findLastIndex((other) => holds(node, other, id)) + 1, 0, id);
      else chains.push([id]);
    }
    return { name, chains: chains.map((chain) => chain.map(memberOf)) };
  });
  return { ...execution, orders };
}

/** No chosen order goes against co. A model that never looks at co does not ask for this, but a reader expects it. */
export function ordersFollowCoherence(
  { circuit, communication }: Encoding,
  model: CatModel,
  matrices: Matrices,
): Literal {
  const clashes: Literal[] = [];
  for (const { node } of model.orders)
    forEachEntry(matrices.value(node), (from, to, literal) =>
      clashes.push(circuit.and(literal, communication.coherence(to, from))),
    );
  return not(circuit.any(clashes));
}
