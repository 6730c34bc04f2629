import type { Ending } from "../../program/ending.js";
import type { Program } from "../../program/program.js";
import type { Value } from "../../program/value.js";
import { Footprints } from "../common/footprints.js";
import type { Liveness } from "../common/liveness.js";
import { Cells, type Word } from "../common/cells.js";
import { ThreadGraph } from "../common/thread-graph.js";

import { MACHINE_LIMITS, MemoryBudget } from "../common/limits.js";
import type { Description, Move, PlainSystem } from "../common/machine.js";
import type { Snapshot } from "../common/snapshot.js";
import { Processor, type Core, type Safeguards } from "./core.js";
import { Display } from "./display.js";

import { predictableValues } from "./predictions.js";
import { processorRules, type ProcessorRules } from "./processor-rules.js";
import type { MemorySystem, OooRule } from "./rule.js";
import { copyState, readMemory, type OooState } from "./state.js";

export interface Hardware {
  readonly memory: MemorySystem;
  readonly safeguards: Safeguards;
}

/** Out-of-order processors with a program loaded: at each step, any rule whose predicate holds may fire. */
export class OooSystem implements PlainSystem<OooState> {
  readonly rules: ProcessorRules;
  private readonly memory: MemorySystem;
  private readonly rulesByName: ReadonlyMap<string, OooRule>;
  private readonly cells: Cells;
  private readonly cores: readonly Core[];

  private predictable: Value[][][] | undefined;

  /** Given `liveness`, states that differ only in dead registers are merged, so a snapshot may show wrong values there. */
  constructor(
    { memory, safeguards }: Hardware,
    readonly program: Program,
    unroll: number,
    liveness?: readonly Liveness[],
  ) {
    this.memory = memory;
    this.rules = processorRules(memory);
    this.rulesByName = new Map(
      [...Object.values(this.rules), ...memory.rules].map((rule) => [rule.name, rule]),
    );
    const cells = (this.cells = new Cells(program));
    const budget = new MemoryBudget(MACHINE_LIMITS.registerBytes, "processor states");
    const context = { unroll, cells, footprints: new Footprints(program), budget };
    this.cores = program.threads.map((thread, p) => {
      const { start } = new ThreadGraph(thread, context, liveness?.[p]);
      const words: Word[][] = [];
      const predictions = (pc: number): Word[] =>
        (words[pc] ??= (this.predictable ??= predictableValues(program, unroll))[p]![pc]!.map((value) =>
          cells.word(value),
        ));
      return new Processor(p, thread, context, predictions, safeguards).coreOf({
        point: start,
        committed: 0,
        entries: [],
      });
    });
  }

  initialStates(): OooState[] {
    return this.memory.layouts(this.program).map((layout) => ({
      layout,
      cores: this.cores.slice(),
      buffers: layout.places.map(() => []),
      m: [],
      reservations: this.cores.map(() => undefined),
    }));
  }

  moves(state: OooState): readonly Move[] {
    const moves: Move[] = [];
    for (const rule of this.rulesByName.values()) {
      for (const processor of state.cores.keys())
        for (const choice of rule.predicate(state, processor))
          moves.push({ rule: rule.name, processor, choice });
    }
    return moves;
  }

  accepts(state: OooState, { rule, processor, choice }: Move): boolean {
    if (!state.cores[processor]) return false;
    return this.rulesByName.get(rule)?.predicate(state, processor).includes(choice) ?? false;
  }

  fire(state: OooState, { rule, processor, choice }: Move): void {
    this.rulesByName.get(rule)!.action(state, processor, choice);
  }

  copy(state: OooState): OooState {
    return copyState(state);
  }

  ending(state: OooState): Ending | undefined {
    const { cores, buffers } = state;
    if (!cores.every((core) => core.isFinished) || buffers.some((requests) => requests.length > 0))
      return undefined;
    return {
      ends: cores.map(({ point }) => point.state),
      valueAt: (address) => readMemory(state, this.cells.at(address)).value,
    };
  }

  snapshot(state: OooState): Snapshot {
    return new Display(this.program, this.memory, state).snapshot();
  }

  describe(state: OooState, move: Move): Description {
    const after = copyState(state);
    this.fire(after, move);
    return new Display(this.program, this.memory, state).describe(move, after);
  }
}
