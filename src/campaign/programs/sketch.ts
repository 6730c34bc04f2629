export type AccessKind = "Ld" | "St" | "Swap" | "FetchAdd" | "Cas";
export type FenceKind = "Commit" | "Reconcile" | "Fence" | "FenceLL" | "FenceSS";

/** Where a form below speaks of "the register", it means the thread's latest. Without one it is the plain form. */
export interface AccessOp {
  readonly kind: AccessKind;
  readonly location: number;
  /** It mentions the register but is the same; it is offset by the register's lowest bit; the register picks it. */
  readonly address?: "dependent" | "offset" | "chosen";
  /** It mentions the register but is the same; it is the register plus a number; it is the register. */
  readonly value?: "dependent" | "computed" | "copied";
  /** A free choice for writers that need one more, such as a memory order in C. */
  readonly flavour?: number;
}

export type Op =
  | AccessOp
  | { readonly kind: FenceKind }
  // If the register is 0: do nothing, skip the next instruction, leave the thread, or go back to its load.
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
