import type { Program } from "../../program/program.js";
import { LimitError } from "../../text/errors.js";
import { MACHINE_LIMITS } from "../common/limits.js";
import type { BufferPlace, Layout } from "./state.js";

/**
 * What flows into memory, or into a shared segment. A number is a thread's index, and stands for its own
 * segment. The paper's figure is `[[0, 1], [2, 3]]`.
 */
export type Tree = readonly (number | Tree)[];

/**
 * The trees in which memory and each shared segment have two children. Every other tree has a subset of the
 * outcomes of one of these, because a request can pass through an extra segment without stopping.
 */
export function binaryTrees(threads: number): Tree[] {
  if (threads > MACHINE_LIMITS.treeThreads)
    throw new LimitError(
      `the machine reached its limit of ${MACHINE_LIMITS.treeThreads} threads for trying every tree`,
    );
  if (threads < 2) return [[0]];
  let trees: Tree[] = [[0, 1]];
  for (let leaf = 2; leaf < threads; leaf++) trees = trees.flatMap((tree) => graftings(tree, leaf));
  return trees;
}

/** Each way to make `leaf` the sibling of a part of `node`. */
function graftings(node: number | Tree, leaf: number): Tree[] {
  if (typeof node === "number") return [[node, leaf]];
  const within = node.flatMap((child, at) => graftings(child, leaf).map((grafted) => node.with(at, grafted)));
  return [[node, leaf], ...within];
}

function leavesOf(node: number | Tree): number[] {
  return typeof node === "number" ? [node] : node.flatMap(leavesOf);
}

/** A processor's own segment has the processor's index. The shared segments follow. */
export function layoutOf(tree: Tree, id: number, { threads }: Program): Layout {
  const nameOf = (node: number | Tree): string =>
    typeof node === "number" ? `P${threads[node]!.number}` : `(${node.map(nameOf).join(" ")})`;
  const places = new Array<BufferPlace>(threads.length);
  const add = (node: number | Tree, parent?: number): void => {
    const processors = leavesOf(node);
    if (typeof node === "number") places[node] = { name: "segment", processors, parent };
    else {
      const name = `segment(${processors.map(nameOf).join(" ")})`;
      const at = places.push({ name, processors, parent }) - 1;
      for (const child of node) add(child, at);
    }
  };
  for (const child of tree) add(child);
  return { id, configuration: `the tree memory${nameOf(tree)}`, places };
}
