import type { CatModel } from "../../models/cat/cat-model.js";
import type { Execution } from "../execution.js";
import type { BaseRelations } from "./base-relations.js";
import { CatEvaluator } from "./evaluator.js";

/** The execution with each way to choose the model's orders, whatever the axioms say. Nothing if there are more than `most`. */
export function withEveryChoice(
  model: CatModel,
  base: BaseRelations,
  execution: Execution,
  most: number,
): Execution[] | undefined {
  if (model.orders.length === 0) return [execution];
  let choices: NonNullable<Execution["orders"]>[] = [[]];
  for (const { name, node } of model.orders) {
    const next: typeof choices = [];
    for (const earlier of choices) {
      const classes = new CatEvaluator(model, base, earlier).classesOf(node);
      const count = classes
        .flatMap((members) => [...members.keys()])
        .reduce((product, index) => product * (index + 1), 1);
      if (next.length + count > most) return undefined;
      const ways = classes.reduce<number[][][]>(
        (all, members) => all.flatMap((chains) => permutations(members).map((chain) => [...chains, chain])),
        [[]],
      );
      for (const chains of ways)
        next.push([
          ...earlier,
          { name, chains: chains.map((chain) => chain.map((id) => base.memberOf(id))) },
        ]);
    }
    choices = next;
  }
  return choices.map((orders) => ({ ...execution, orders }));
}

export function permutations(items: readonly number[], onEach?: () => void): number[][] {
  onEach?.();
  if (items.length <= 1) return [[...items]];
  return items.flatMap((item, index) =>
    permutations(items.toSpliced(index, 1), onEach).map((rest) => [item, ...rest]),
  );
}
