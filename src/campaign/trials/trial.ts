import { explore } from "../../machines/search/explore.js";
import type { Machine, MachineRun } from "../../machines/common/machine.js";
import type { CMapping } from "../../arch/for-campaigns.js";
import { forHardware, pair } from "../../arch/pairing.js";
import type { Model } from "../../models/model.js";
import { stateKey, type FinalState, type Program } from "../../program/program.js";
import type { Judge, Limits } from "../../questions/options.js";
import { findOutcomes, type Found, type Witness } from "../../smt/search.js";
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
  /** For `check` to show its evidence. Without a `list`, a side runs no pass on loops. */
  readonly keepRounds?: boolean;
  /** In place of the engine by itself. */
  readonly list?: (z3: Z3, program: Program, limits: Limits) => Listing;
  /** Its `list` gives the outcomes of some seeded runs, and needs no solver. */
  readonly isSampled?: boolean;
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
  /** A side must raise a flag exactly if the reference does. */
  readonly comparesFlags?: boolean;
  /** Further trials of each program, with sides of their own. */
  readonly others?: readonly Trial[];
  /** How the sides compile C, if they do. */
  readonly mapping?: CMapping;
  readonly size: Size;
  write(sketch: Sketch): Draft;
  /** Where the claim is that fences leave only SC outcomes: the program without them, whose weakness is counted. */
  unfenced?(sketch: Sketch): Draft;
}

/** The reference, and then the sides. */
export function allSides({ reference, sides, others = [] }: Trial): Side[] {
  return [reference, ...sides, ...others.flatMap(allSides)];
}

export function solverSide(model: Model): Side {
  return { title: `the ${model.name} axioms`, judge: { engine: "smt", model } };
}

export function machineSide(machine: Machine): Side {
  return { title: `the ${machine.name} machine`, judge: { engine: "machine", machine } };
}

interface Listed {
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

export function list(z3: Z3 | undefined, side: Side, given: Program, limits: Limits): Listing {
  const { judge, prepare } = side;
  const program = prepare?.(given) ?? given;
  if (side.list) return side.list(z3!, program, limits);
  if (judge.engine === "machine") {
    const { outcomes, ruleCounts } = explore(forHardware(program), judge.machine, limits);
    return {
      outcomes: new Map(outcomes.map((outcome) => [stateKey(outcome.state), outcome])),
      rules: ruleCounts,
    };
  }
  const paired = pair(program, judge.model);
  return listingOf(findOutcomes(z3!, paired.program, paired.model, limits));
}

export function listingOf({ witnesses, flags, limit }: Found): Listing {
  const outcomes = new Map(
    witnesses.map((witness) => [stateKey(witness.state), { state: witness.state, witness }]),
  );
  return { outcomes, isFlagged: flags.length > 0, limit };
}
