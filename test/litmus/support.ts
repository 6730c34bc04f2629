import { expect } from "vitest";
import { parseLitmus } from "../../src/arch/litmus.js";
import { formatObserved, isSatisfied, type FinalValues } from "../../src/program/condition.js";
import { finalState, type Program } from "../../src/program/program.js";
import { initialThreadState, nextStep } from "../../src/program/step.js";
import { InputError } from "../../src/text/errors.js";

const UNROLL = 1000;

/** Runs the threads one after another, or with `lastFirst` so that `main` finds the others done. A store-conditional succeeds unless `fails` is set. */
function run(program: Program, fails: boolean, lastFirst = false): FinalValues {
  const memory = new Map(program.memory);
  const registers = (lastFirst ? program.threads.toReversed() : program.threads).map((thread) => {
    for (let state = initialThreadState(thread); ;) {
      const step = nextStep(thread, state, UNROLL);
      switch (step.kind) {
        case "done":
          return state.registers;
        case "cut":
        case "stuck":
          throw new Error(`the thread is ${step.kind}`);
        case "load":
          state = step.resume(memory.get(step.address) ?? 0n);
          break;
        case "rmw": {
          const { written, next } = step.resume(memory.get(step.address) ?? 0n);
          if (written !== undefined) memory.set(step.address, written);
          state = next;
          break;
        }
        case "store":
        case "storeConditional":
          memory.set(step.address, step.written);
          state = step.next;
          break;
        default:
          state = step.kind === "mayFail" && fails ? step.failed : step.next;
      }
    }
  });
  if (lastFirst) registers.reverse();
  return (observable) =>
    (observable.kind === "memory"
      ? memory.get(observable.address)
      : registers[observable.thread]!.get(observable.register)) ?? 0n;
}

/** The final state, as `0:x5=1 x=2`. */
export function stateOf(text: string, fails = false): string {
  const program = parseLitmus(text);
  return formatState(program, run(program, fails));
}

/** The same for a .c file whose threads wait for nothing. */
export function stateOfProgram(program: Program): string {
  return formatState(program, run(program, false, true));
}

function formatState(program: Program, final: FinalValues): string {
  const values = finalState(program, final);
  return program.observed
    .map(
      (observable, index) =>
        `${observable.name}=${formatObserved(observable, values[index]!, program.locations)}`,
    )
    .join(" ");
}

export function holds(text: string): boolean {
  const program = parseLitmus(text);
  return isSatisfied(program.condition.proposition, run(program, false));
}

/** A test of one thread that lists the names in `state`, such as `0:x5=1 x=2`. */
export function oneThread(dialect: string, initial: string, code: string, state = ""): string {
  return `${dialect} T\n{ ${initial} }\nP0;\n${code};\nlocations [${state.replace(/=\S+/g, ";")}]`;
}

export function expectState(dialect: string, initial: string, code: string, state: string): void {
  expect(stateOf(oneThread(dialect, initial, code, state))).toBe(state);
}

export function codeOf(dialect: string, code: string) {
  return parseLitmus(oneThread(dialect, "", code)).threads[0]!.code;
}

export function refusalOf(read: () => unknown): InputError {
  try {
    read();
  } catch (error) {
    if (error instanceof InputError) return error;
    throw error;
  }
  throw new Error("the input was accepted");
}

/** The line and the column of the `‸` in a text. */
export function markIn(marked: string) {
  const before = marked.slice(0, marked.indexOf("‸")).split("\n");
  return { line: before.length, column: before.at(-1)!.length + 1 };
}

/** `marked` has a `‸` where the error must point. */
export function expectRefusal(marked: string, problem: string, file = "t.litmus"): void {
  const error = refusalOf(() => parseLitmus(marked.replace("‸", ""), file));
  expect(error.problem).toContain(problem);
  expect(error.place).toMatchObject({ file, ...markIn(marked) });
}

/** A program without what only says where and how it was written. */
export function meaningOf(program: Program) {
  return {
    ...program,
    expectations: program.expectations.map(({ model, verdict }) => ({ model, verdict })),
    threads: program.threads.map((thread) => ({
      ...thread,
      code: thread.code.map((instruction) => ({ ...instruction, origin: undefined })),
    })),
  };
}
