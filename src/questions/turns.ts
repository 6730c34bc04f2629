import { host } from "../host/host.js";
import { withZ3, type Z3 } from "../smt/z3/z3.js";
import { Deadline } from "../text/deadline.js";

/** Starting a watchdog costs a good part of a small test, so those that start within this time share one. */
const SECONDS_OF_A_TURN = 0.05;

/** Calls `answerNext` under one watchdog, until it says that it has no more or the turn is over. Each call may take `timeout`. */
export function oneTurn(timeout: number, answerNext: () => boolean): void {
  const turn = new Deadline(SECONDS_OF_A_TURN);
  // Extended, so that a question that starts late in the turn still gets its whole time-out.
  new Deadline(timeout).extendedBy(SECONDS_OF_A_TURN).enforce(() => {
    while (answerNext() && turn.millisecondsLeft() > 0);
  });
}

interface Question {
  readonly timeout: number;
  answer(z3: Z3): void;
  fail(error: unknown): void;
}

const waiting: Question[] = [];

/** Runs the work under a watchdog, which throws a `LimitError` once its time is up. Its clock starts when it does. */
export function inTurn<T>(timeout: number, work: (z3: Z3, deadline: Deadline) => T): Promise<T> {
  return new Promise((resolve, fail) => {
    const answer = (z3: Z3): void => resolve(work(z3, new Deadline(timeout)));
    if (waiting.push({ timeout, answer, fail }) === 1) void takeTurns();
  });
}

async function takeTurns(): Promise<void> {
  for (;;) {
    // Only starting Z3 can fail here.
    const isDone = await withZ3(takeTurn).catch((error: unknown) => {
      waiting.shift()!.fail(error);
      return waiting.length === 0;
    });
    if (isDone) return;
    // Lets the answers so far be printed.
    await host().nextTurn();
  }
}

/** Whether no question is left. */
function takeTurn(z3: Z3): boolean {
  const { timeout } = waiting[0]!;
  let answered = 0;
  try {
    oneTurn(timeout, () => {
      waiting[answered]!.answer(z3);
      return waiting[++answered]?.timeout === timeout;
    });
  } catch (error) {
    // An error ends the turn, since it may have spoilt Z3.
    if (answered < waiting.length) waiting[answered++]!.fail(error);
  }
  waiting.splice(0, answered);
  return waiting.length === 0;
}
