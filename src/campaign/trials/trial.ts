import { explore } from "../../machines/search/explore.js";
import type { Machine, MachineRun } from "../../machines/common/machine.js";
import type { CMapping } from "../../arch/for-campaigns.js";
import { forHardware, pair } from "../../arch/pairing.js";
import type { Model } from "../../models/model.js";
import { stateKey, type FinalState, type Program } from "../../program/program.js";
import type { Judge, Limits } from "../../questions/options.js";
import { findOutcomes, type Witness } from "../../smt/search.js";
import type { Z3 } from "../../smt/z3/z3.js";
import type { Size } from "../programs/generate.js";
import type { Sketch } from "../../program/sketch.js";
import type { Draft } from "../../litmus/draft.js";

/** One of the things compared: a model through the solver, or a machine. */
export interface Side {
  /** As a sentence names it: `the wmm machine`. */
  readonly title: string;
  readonly judge: Judge;
  /** What this side runs in place of the program itself. */
  readonly prepare?: (program: Program) => Program;
}

/** What a campaign tests on each program. */
export interface Trial {
  readonly statement: string;
  /** Each has only outcomes of `reference`. If `equal`, it has all of them too. */
  readonly sides: readonly Side[];
  readonly reference: Side;
  readonly equal: boolean;
  /** Run the proof's two constructions, between the one side's solver and the reference's machine. */
  readonly constructs?: boolean;
  /** Programs for which the reference raises a flag, such as a data race, are outside the claim. */
  readonly skipsFlagged?: boolean;
  /** How the sides compile C, if they do. */
  readonly mapping?: CMapping;
  readonly size: Size;
  write(sketch: Sketch): Draft;
  /** Where the claim is that fences leave only SC outcomes: the program without them, whose weakness is counted. */
  unfenced?(sketch: Sketch): Draft;
}

/** The reference, and then the sides. */
export function allSides({ reference, sides }: Trial): Side[] {
  return [reference, ...sides];
}

export function solverSide(model: Model): Side {
  return { title: `the ${model.name} axioms`, judge: { engine: "smt", model } };
}

export function machineSide(machine: Machine): Side {
  return { title: `the ${machine.name} machine`, judge: { engine: "machine", machine } };
}

export interface Listed {
  readonly state: FinalState;
  readonly witness?: Witness;
  readonly run?: () => MachineRun;
}

export interface Listing {
  /** By `stateKey`. */
  readonly outcomes: ReadonlyMap<string, Listed>;
  readonly rules?: Readonly<Record<string, number>>;
  readonly isFlagged?: boolean;
  /** Why there may be more outcomes than these. */
  readonly limit?: string;
}

export function list(z3: Z3 | undefined, { judge, prepare }: Side, given: Program, limits: Limits): Listing {
  const program = prepare?.(given) ?? given;
  if (judge.engine === "machine") {
    const { outcomes, ruleCounts } = explore(forHardware(program), judge.machine, limits);
    return {
      outcomes: new Map(outcomes.map((outcome) => [stateKey(outcome.state), outcome])),
      rules: ruleCounts,
    };
  }
  const paired = pair(program, judge.model);
  const { witnesses, flags, limit } = findOutcomes(z3!, paired.program, paired.model, limits);
  const outcomes = new Map(
    witnesses.map((witness) => [stateKey(witness.state), { state: witness.state, witness }]),
  );
  return { outcomes, isFlagged: flags.length > 0, limit };
}
