type AccessKind = "Ld" | "St" | "Swap" | "FetchAdd" | "Cas";
export type FenceKind = "Commit" | "Reconcile" | "Fence" | "FenceLL" | "FenceSS";

/** `r` below is the register that the thread loaded last. If it has loaded none, the address and value are plain. */
export interface AccessOp {
  readonly kind: AccessKind;
  readonly location: number;
  /** In place of `a`: the false dependency `a + r - r`, the offset `a + (r & 1)`, or the choice `r ? a : b`. */
  readonly address?: "dependent" | "offset" | "chosen";
  /** In place of the constant `v`: the false dependency `v + r - r`, the sum `r + v`, or `r` itself. */
  readonly value?: "dependent" | "computed" | "copied";
  /** A random number for a choice that only some dialects have, such as the memory order in C. */
  readonly flavour?: number;
}

export type Op =
  | AccessOp
  | { readonly kind: FenceKind }
  // If `r` is 0: do nothing, skip the next instruction, leave the thread, or go back to the load of `r`.
  | { readonly kind: "branch"; readonly form: "idle" | "skip" | "exit" | "spin" };

/**
 * A program as the generator and the shrinker see it: each thread's instructions. It names no registers, labels
 * or values, so that it stays well-formed whatever is taken out of it.
 */
export type Sketch = readonly (readonly Op[])[];

export function isAccessOp(op: Op): op is AccessOp {
  return "location" in op;
}

export function sizeOf(sketch: Sketch): number {
  return sketch.reduce((sum, ops) => sum + ops.length, 0);
}

export function mapAccesses(sketch: Sketch, replace: (op: AccessOp) => Op | Op[]): Sketch {
  return sketch.map((ops) => ops.flatMap((op) => (isAccessOp(op) ? replace(op) : op)));
}

export function locationsOf(sketch: Sketch): number[] {
  return [...new Set(sketch.flat().flatMap((op) => (isAccessOp(op) ? op.location : [])))];
}

/** Drops what has no effect without a register, drops empty threads, and numbers locations as they appear. */
export function tidy(sketch: Sketch): Sketch {
  const locations = locationsOf(sketch);
  const tidyThread = (ops: readonly Op[]): Op[] => {
    const firstRead = ops.findIndex((op) => isAccessOp(op) && op.kind !== "St");
    return ops.flatMap((op, index): Op[] => {
      const hasRegister = firstRead >= 0 && index > firstRead;
      if (!isAccessOp(op)) return op.kind !== "branch" || hasRegister ? [op] : [];
      const { kind, address, value, flavour } = op;
      return [
        {
          kind,
          location: locations.indexOf(op.location),
          flavour,
          ...(hasRegister && { address, value: kind === "Ld" ? undefined : value }),
        },
      ];
    });
  };
  return sketch.map(tidyThread).filter((ops) => ops.length > 0);
}
