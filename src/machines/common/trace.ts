import type { Program } from "../../program/program.js";
import type { Description, Move, PlainSystem, MachineRun } from "./machine.js";
import type { Snapshot } from "./snapshot.js";

interface TraceStep extends Move, Description {
  readonly after: Snapshot;
}

/** A run of the plain rules, with every state that it passes through. */
export interface Trace extends MachineRun {
  /** With its fences mapped to the machine's. */
  readonly program: Program;
  readonly initial: Snapshot;
  readonly steps: readonly TraceStep[];
}

/** Fires a move of a run that is known to be legal, so that a refusal is a fault of the tool. */
export function replayMove<SystemState>(
  system: PlainSystem<SystemState>,
  state: SystemState,
  move: Move,
): void {
  if (!system.accepts(state, move)) {
    throw new Error(
      `the plain machine refuses ${move.rule} (choice ${move.choice}) on processor ${move.processor}`,
    );
  }
  system.fire(state, move);
}

export function traceOf<SystemState>(system: PlainSystem<SystemState>, run: MachineRun): Trace {
  const state = system.initialStates()[run.start]!;
  const initial = system.snapshot(state);
  const steps = run.steps.map((move): TraceStep => {
    const before = system.copy(state);
    replayMove(system, state, move);
    const { rule, processor, choice } = move;
    return { rule, processor, choice, ...system.describe(before, move), after: system.snapshot(state) };
  });
  return { program: system.program, start: run.start, initial, steps };
}
