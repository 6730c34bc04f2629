import type { Ending } from "../../program/ending.js";
import type { Program } from "../../program/program.js";
import { Footprints } from "../common/footprints.js";
import type { Liveness } from "../common/liveness.js";
import { MACHINE_LIMITS, MemoryBudget } from "../common/limits.js";
import type { Description, Move, PlainSystem } from "../common/machine.js";
import type { Snapshot } from "../common/snapshot.js";
import type { Cells } from "../common/cells.js";
import { describeMove, snapshotOf } from "./display.js";

import { addMoves, type Definition, type Rule } from "./rule.js";
import { copyState, isFinished, readMemory, type I2eState } from "./state.js";
import { ThreadGraph } from "../common/thread-graph.js";

/** An I²E machine with a program loaded: at each step, any rule whose predicate holds may fire. */
export class I2eSystem implements PlainSystem<I2eState> {
  private readonly graphs: readonly ThreadGraph[];
  private readonly rulesByName = new Map<string, Rule>();

  /** Given `liveness`, states that differ only in dead registers are merged, so a snapshot may show wrong values there. */
  constructor(
    readonly definition: Definition,
    readonly program: Program,
    unroll: number,
    readonly cells: Cells,
    liveness?: readonly Liveness[],
  ) {
    const budget = new MemoryBudget(MACHINE_LIMITS.registerBytes, "register states");
    const context = { unroll, cells, footprints: new Footprints(program), budget };
    this.graphs = program.threads.map((thread, index) => new ThreadGraph(thread, context, liveness?.[index]));
    for (const rule of Object.values(definition.rules) as Rule[]) this.rulesByName.set(rule.name, rule);
  }

  initialState(): I2eState {
    const processors = this.graphs.map(({ start }, index) => ({
      index,
      s: start,
      sb: [],
      ib: [],
      reservation: undefined,
      storesExecuted: 0,
    }));
    return { processors, m: [], boundLoad: undefined };
  }

  initialStates(): I2eState[] {
    return [this.initialState()];
  }

  moves(state: I2eState): readonly Move[] {
    const { processors, boundLoad } = state;
    if (boundLoad !== undefined) return addMoves([], this.definition.rules.ld, processors[boundLoad]!, state);
    const moves: Move[] = [];
    for (const rule of this.rulesByName.values()) for (const p of processors) addMoves(moves, rule, p, state);
    return moves;
  }

  accepts(state: I2eState, move: Move): boolean {
    const rule = this.rulesByName.get(move.rule);
    const p = state.processors[move.processor];
    if (!rule || !p) return false;
    if (state.boundLoad !== undefined && (state.boundLoad !== p.index || rule !== this.definition.rules.ld)) {
      return false;
    }
    return rule.predicate(p, state).includes(move.choice);
  }

  fire(state: I2eState, { rule, processor, choice }: Move): void {
    state.boundLoad = undefined;
    this.rulesByName.get(rule)!.action(state.processors[processor]!, state, choice);
  }

  copy(state: I2eState): I2eState {
    return copyState(state);
  }

  ending(state: I2eState): Ending | undefined {
    const { processors } = state;
    if (processors.some((p) => p.sb.length > 0 || !isFinished(p))) return undefined;
    return {
      ends: processors.map(({ s }) => s.state),
      valueAt: (address) => readMemory(state, this.cells.at(address)).word.value,
    };
  }

  snapshot(state: I2eState): Snapshot {
    return snapshotOf(this.definition, this.program, state);
  }

  describe(state: I2eState, move: Move): Description {
    const after = copyState(state);
    this.fire(after, move);
    return describeMove(this.definition, this.program, move, state, after);
  }
}
