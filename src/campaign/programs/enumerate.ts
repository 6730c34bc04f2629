import type { Op, Sketch } from "../../program/sketch.js";

/** A program without its addresses: for each thread a word of L, S, C and R, for load, store, Commit and Reconcile. */
export type Shape = readonly string[];

/** The number of programs grows about twelvefold with each instruction. */
export const LARGEST_EXHAUSTIVE = 8;

function wordsOf(length: number): string[] {
  return length === 0
    ? [""]
    : wordsOf(length - 1).flatMap((word) => [..."SLCR"].map((letter) => word + letter));
}

/** Every shape of that many instructions, once for each order of threads. The likeliest to be weak come first. */
export function shapesOf(instructions: number): Shape[] {
  const words = Array.from({ length: instructions }, (_, index) => wordsOf(index + 1)).flat();
  const shapes: Shape[] = [];
  const extend = (shape: Shape, from: number, left: number): void => {
    if (left === 0) shapes.push(shape);
    for (let index = from; index < words.length && words[index]!.length <= left; index++) {
      extend([...shape, words[index]!], index, left - words[index]!.length);
    }
  };
  extend([], 0, instructions);
  const isPromising = (shape: Shape): boolean =>
    shape.filter(({ length }) => length > 1).length > 1 &&
    shape.every((word) => /^(S|[LS].*[LS])$/.test(word));
  return [...shapes.filter(isPromising), ...shapes.filter((shape) => !isPromising(shape))];
}

/** Every way to give a shape addresses, once for each renaming of addresses and of threads. */
export function sketchesOf(shape: Shape): Sketch[] {
  const counts = shape.map((word) => word.replace(/[CR]/g, "").length);
  const symmetries = orders(shape);
  const sketches: Sketch[] = [];
  for (const labelling of labellings(counts.reduce((sum, count) => sum + count, 0))) {
    let taken = 0;
    const byThread = counts.map((count) => labelling.slice(taken, (taken += count)));
    const spelt = labelling.join("");
    if (symmetries.some((order) => renumbered(order.flatMap((thread) => byThread[thread]!)) < spelt))
      continue;
    let next = 0;
    const opOf = (letter: string): Op =>
      letter === "C" || letter === "R"
        ? { kind: letter === "C" ? "Commit" : "Reconcile" }
        : { kind: letter === "L" ? "Ld" : "St", location: labelling[next++]! };
    sketches.push(shape.map((word) => [...word].map(opOf)));
  }
  return sketches;
}

/** Every list of addresses in which they are numbered as they first appear: 000, 001, 010, 011, 012. */
function labellings(length: number): number[][] {
  if (length === 0) return [[]];
  return labellings(length - 1).flatMap((start) =>
    Array.from({ length: new Set(start).size + 1 }, (_, label) => [...start, label]),
  );
}

function renumbered(labels: readonly number[]): string {
  const seen = [...new Set(labels)];
  return labels.map((label) => seen.indexOf(label)).join("");
}

/** The orders of the threads that leave the shape as it is. */
function orders(shape: Shape, chosen: readonly number[] = []): (readonly number[])[] {
  if (chosen.length === shape.length) return [chosen];
  return shape.flatMap((word, thread) =>
    word === shape[chosen.length] && !chosen.includes(thread) ? orders(shape, [...chosen, thread]) : [],
  );
}
