import { ScriptRunner } from "../../smt/z3/scripts.js";
import type { Deadline } from "../../text/deadline.js";
import { LimitError } from "../../text/errors.js";
import type { Structure } from "../logic/evaluate.js";
import { assertionsText, commentText, type Labelled } from "../logic/script.js";
import { not } from "../logic/syntax.js";
import { counterexampleOf, type Counterexample } from "./counterexample.js";
import { finiteModel } from "./finite-models.js";
import type { Obligation, Situation } from "./obligations.js";

/** In Z3's own steps. A true obligation takes far fewer, so after these it pays to look for a counterexample. */
const STEPS_OF_FIRST_TRY = 1_000_000;

/** The largest state that is searched for. */
const MOST_EVENTS = 6;

export type Settled =
  | { readonly holds: true }
  | { readonly holds: false; readonly counterexample?: Counterexample; readonly why?: string }
  | { readonly holds: null; readonly why: string };

function negated({ goal }: Obligation): Labelled {
  return { label: `suppose that this is false: ${goal.label}`, formula: not(goal.formula) };
}

/** The script is unsatisfiable only if the obligation holds. */
export function scriptOf(obligation: Obligation, subject: string): string {
  const header = [
    `${subject}: ${obligation.name}`,
    "unsat shows that it holds, for any number of events, processors and addresses.",
    "name.0 is a symbol in the state before the step, and name.1, name.2 and so on are its later values.",
    "the.X is an argument of the step, and any.X one of the goal.",
  ];
  const { signature } = obligation.step.before;
  const assertions = assertionsText(signature, [...obligation.hypotheses, negated(obligation)]);
  return `${header.map(commentText).join("\n")}\n${assertions}\n(check-sat)\n`;
}

export class Prover {
  private readonly runner = new ScriptRunner();

  /** Loads Z3, so that doing so need not count against a deadline. */
  start(): Promise<unknown> {
    return this.runner.start();
  }

  /** It holds only if Z3 says `unsat`, and fails only with a counterexample that has been checked. */
  async settle(obligation: Obligation, deadline: Deadline): Promise<Settled> {
    const attempt = (steps: number): Promise<string> =>
      this.runner.session(deadline, (ask) =>
        ask(`(set-option :rlimit ${steps})\n${scriptOf(obligation, "")}`),
      );
    return orUnknown(async () => {
      const answer = await attempt(STEPS_OF_FIRST_TRY);
      if (answer === "unsat") return { holds: true };
      const structure = await this.smallest(obligation, [negated(obligation)], deadline);
      if (structure) return { holds: false, counterexample: counterexampleOf(obligation, structure) };
      if (answer !== "sat" && (await attempt(0)) === "unsat") return { holds: true };
      return { holds: null, why: `Z3 found no proof, and no counterexample of up to ${MOST_EVENTS} events` };
    });
  }

  /** Whether some state meets every invariant and lets the step happen. */
  async isPossible(situation: Situation, deadline: Deadline): Promise<Settled> {
    return orUnknown(async () =>
      (await this.smallest(situation, [], deadline))
        ? { holds: true }
        : { holds: null, why: `no state of up to ${MOST_EVENTS} events allows it` },
    );
  }

  private async smallest(
    { step, hypotheses, withheld }: Situation,
    faults: readonly Labelled[],
    deadline: Deadline,
  ): Promise<Structure | undefined> {
    const formulas = [...hypotheses, ...withheld, ...faults];
    for (let events = 1; events <= MOST_EVENTS; events++) {
      const found = await this.runner.session(deadline, (ask) => {
        // Z3 keeps an option from one context to the next.
        ask("(set-option :rlimit 0)");
        return finiteModel(ask, step.before.signature, formulas, { events, isShown: faults.length > 0 });
      });
      if (found) return found;
    }
    return undefined;
  }
}

async function orUnknown(work: () => Promise<Settled>): Promise<Settled> {
  try {
    return await work();
  } catch (error) {
    if (error instanceof LimitError) return { holds: null, why: error.message };
    throw error;
  }
}
