import type { Job } from "../../host/job.js";
import { Deadline } from "../../text/deadline.js";
import type { Induction } from "./obligations.js";
import { Prover, type Settled } from "./prover.js";
import { proofOf, type Theorem } from "./theorem.js";

export interface ProofContext {
  readonly theorem: Theorem;
  /** Seconds for each task. */
  readonly timeout: number;
}

/** An obligation to settle, or a situation to show possible, by its index in the proof. */
export type Task = readonly [list: keyof Induction, index: number];

const prover = new Prover();

export const job: Job<ProofContext, Task, Settled> = {
  moduleUrl: new URL("./proof-job.js", import.meta.url).href,
  async *run({ theorem, timeout }, tasks) {
    const proof = proofOf(theorem);
    for (const [list, index] of tasks) {
      await prover.start();
      const deadline = new Deadline(timeout);
      yield await (list === "obligations"
        ? prover.settle(proof.obligations[index]!, deadline)
        : prover.isPossible(proof.situations[index]!, deadline));
    }
  },
  // A task keeps to its time-out by itself, but a worker's first also has to build the proof and start Z3.
  secondsAllowed: ({ timeout }) => 2 * timeout + 30,
  lost: (_context, _task, why) => ({ holds: null, why }),
};
