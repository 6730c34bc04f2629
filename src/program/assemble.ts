import type { Instruction, Operation } from "./instruction.js";

/** A place in the code. Each object is a place of its own. */
export interface Label {
  readonly kind: "label";
}

type WithLabel<Each> = Each extends { to: number } ? Omit<Each, "to"> & { readonly label: Label } : Each;

/** An operation that jumps to a label, if it jumps, in place of an index. */
export type BlockOperation = WithLabel<Operation>;

/** Code whose jumps still lead to labels, so that it can be moved. */
export type Block = readonly (Label | (BlockOperation & Omit<Instruction, "kind">))[];

export function newLabel(): Label {
  return { kind: "label" };
}

/** Turns labels into indices. The block must hold each label that it jumps to. */
export function assemble(block: Block): Instruction[] {
  const places = new Map<Label, number>();
  block.forEach((item, index) => item.kind === "label" && places.set(item, index - places.size));
  return block
    .filter((item) => item.kind !== "label")
    .map((item): Instruction => {
      if (!("label" in item)) return item;
      const { label, ...jump } = item;
      return { ...jump, to: places.get(label)! };
    });
}
