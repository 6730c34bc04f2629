import {
  hangs,
  mayBeBadAddress,
  problemKey,
  type CodePlace,
  type ProblemKind,
  type Stop,
} from "../../program/ending.js";
import type { Program } from "../../program/program.js";
import type { MachineRun } from "../common/machine.js";
import { STRAYED_AT } from "../common/thread-graph.js";
import type { RunEnd } from "./search.js";

export interface RunProblem {
  readonly kind: ProblemKind;
  readonly sites: readonly CodePlace[];
  readonly run: () => MachineRun;
}

/** Collects what the ends of runs show besides final states: one hang, and one other problem for each place. */
export class RunProblems {
  readonly boundedAt: CodePlace[] = [];
  readonly arePossible: boolean;
  private readonly found = new Map<string, RunProblem>();
  private mapped: Program | undefined;

  /** `map` gives the test as the machine runs it. Most tests never need that. */
  constructor(
    private readonly map: () => Program,
    test: Program,
  ) {
    this.arePossible = test.threads.some(({ code }) =>
      code.some((at) => at.kind === "stop" || mayBeBadAddress(test, at)),
    );
  }

  get program(): Program {
    return (this.mapped ??= this.map());
  }

  get problems(): RunProblem[] {
    return [...this.found.values()];
  }

  /** `counts`: no filter leaves the run out. */
  note(end: RunEnd, stops: readonly Stop[], counts: boolean): void {
    const add = (kind: ProblemKind, sites: readonly CodePlace[]): void => {
      const key = problemKey(this.program, { kind, sites });
      if (!this.found.has(key)) this.found.set(key, { kind, sites, run: end.keep() });
    };
    for (const { cause, ...site } of stops) {
      const isKnown = ({ thread, instruction }: CodePlace): boolean =>
        thread === site.thread && instruction === site.instruction;
      if (cause === "bound" && !this.boundedAt.some(isKnown)) this.boundedAt.push(site);
      if (cause === "assertion" || cause === "bad-address") add(cause, [site]);
    }
    if (!this.arePossible) return;
    end.ending.ends.forEach(({ registers }, thread) => {
      const pc = registers.get(STRAYED_AT);
      if (pc !== undefined && counts) add("bad-address", [{ thread, instruction: Number(pc) }]);
    });
    if (!this.found.has("hang") && hangs(this.program, end.ending)) add("hang", stops);
  }
}
