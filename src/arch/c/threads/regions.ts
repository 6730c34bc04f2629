import type { Label } from "../../../program/assemble.js";
import type { Step } from "../lower/code.js";

/** Finds the pieces of `main` that control leaves only at their end, or by returning. */
export class Regions {
  private readonly places = new Map<Step, number>();
  /** By the index of a loop's head, that of the last jump back to it. */
  private readonly loopEnds = new Map<number, number>();
  private readonly ends = new Map<number, number | undefined>();

  /** The last of the steps is the label that a return leads to. */
  constructor(private readonly steps: readonly Step[]) {
    steps.forEach((step, index) => {
      if (step.kind === "label") this.places.set(step, index);
      else if ("label" in step && this.places.has(step.label))
        this.loopEnds.set(this.indexOf(step.label), index);
    });
  }

  indexOf(label: Label): number {
    return this.places.get(label)!;
  }

  isExit(label: Label): boolean {
    return label === this.steps.at(-1);
  }

  /** The index after the smallest such piece from `from`, unless it would have to create or join a thread. */
  endOf(from: number): number | undefined {
    if (!this.ends.has(from)) this.ends.set(from, this.search(from));
    return this.ends.get(from);
  }

  private search(from: number): number | undefined {
    let last = from;
    for (let index = from; index <= last; index++) {
      const step = this.steps[index]!;
      if (step.kind === "create" || step.kind === "join") return undefined;
      const target = "label" in step && !this.isExit(step.label) ? this.indexOf(step.label) : index;
      if (target < from) return undefined;
      last = Math.max(last, target, this.loopEnds.get(index) ?? index);
    }
    return last + 1;
  }
}
