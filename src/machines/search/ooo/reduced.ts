import type { Ending } from "../../../program/ending.js";
import type { Cell } from "../../common/cells.js";
import { KeyWriter } from "../key-writer.js";
import type { Move, System } from "../../common/machine.js";
import { BOOKKEEPING } from "../search.js";
import type { Core } from "../../hardware/core.js";
import { addProcessorsAndMemory, addRequestsUnordered } from "./keys.js";
import { fetch } from "../../hardware/pipeline.js";
import { moveOf, prospectsOf, type LoadIssue, type Prospects } from "./speculation.js";
import { copyState, type OooState } from "../../hardware/state.js";
import type { OooSystem } from "../../hardware/system.js";

/** A request for `cell` has just entered this shared segment. The next move must take it on, or bring another there. */
export interface Focus {
  readonly segment: number;
  readonly cell: Cell;
}

/** Moves of the plain machine that fire with nothing between them. */
export interface Plan extends Move {
  readonly steps: readonly Move[];
  readonly focus: Focus | undefined;
}

export function planOf(steps: readonly Move[], focus?: Focus): Plan {
  return { rule: BOOKKEEPING, processor: 0, choice: 0, steps, focus };
}

/** The orders in which a reduced search tries the rules of one memory system. */
export interface Schedule {
  /** Something that can be done at once, at no cost in outcomes. */
  forced(state: OooState): Move | undefined;
  /** What to try when nothing is forced. */
  choices(state: OooState, issues: readonly LoadIssue[], focus: Focus | undefined): Plan[];
}

interface Scheduled {
  readonly state: OooState;
  plan: Plan;
  stepsTaken: number;
  hasSquashed: boolean;
}

/** Fires the plain machine's rules in fewer orders, and only in runs that squash nothing. */
export class ReducedOooSystem implements System<Scheduled> {
  private readonly keys = new KeyWriter();
  private readonly prospects: Prospects[][];

  constructor(
    private readonly plain: OooSystem,
    private readonly schedule: Schedule,
  ) {
    this.prospects = plain.program.threads.map(() => []);
  }

  initialStates(): Scheduled[] {
    return this.plain
      .initialStates()
      .map((state) => ({ state, plan: planOf([]), stepsTaken: 0, hasSquashed: false }));
  }

  moves({ state, plan, stepsTaken, hasSquashed }: Scheduled): readonly Move[] {
    // Squashed work leaves no trace, so a run that never starts it has the same outcome.
    if (hasSquashed) return [];
    const forced = plan.steps[stepsTaken] ?? this.localMove(state) ?? this.schedule.forced(state);
    if (forced) return [forced];
    const issues: LoadIssue[] = [];
    for (const core of state.cores) {
      // With an empty ROB, fetch is left undone only at a `mayFail`, so both of its choices are tried.
      if (core.upcoming && core.entries.length === 0)
        return fetch.predicate(core).map((choice) => moveOf(core, fetch, choice));
      for (const issue of this.prospectsOf(core).issues()) issues.push(issue);
    }
    return this.schedule.choices(state, issues, plan.focus);
  }

  fire(scheduled: Scheduled, move: Move | Plan): void {
    if ("steps" in move) {
      scheduled.plan = move;
      scheduled.stepsTaken = 0;
    } else {
      const { cores } = scheduled.state;
      const { fetched } = cores[move.processor]!;
      this.plain.fire(scheduled.state, move);
      if (cores[move.processor]!.fetched < fetched) scheduled.hasSquashed = true;
      scheduled.stepsTaken++;
    }
  }

  copy({ state, plan, stepsTaken, hasSquashed }: Scheduled): Scheduled {
    return { state: copyState(state), plan, stepsTaken, hasSquashed };
  }

  key({ state, plan: { focus } }: Scheduled): string {
    const { keys } = this;
    keys.add(focus ? focus.segment + 1 : 0);
    if (focus) keys.add(focus.cell.index);
    for (const requests of state.buffers) addRequestsUnordered(keys, requests);
    addProcessorsAndMemory(keys, state);
    return keys.finish();
  }

  ending({ state, hasSquashed }: Scheduled): Ending | undefined {
    return hasSquashed ? undefined : this.plain.ending(state);
  }

  /** Committing early takes nothing away: a load can still read the store, in `sb` or the processor's segment. */
  private localMove(state: OooState): Move | undefined {
    const { commit } = this.plain.rules;
    for (const core of state.cores) {
      const { certain } = this.prospectsOf(core);
      if (certain) return certain;
      if (commit.predicate(state, core.processor.index).length > 0) return moveOf(core, commit, 0);
    }
    return undefined;
  }

  private prospectsOf(core: Core): Prospects {
    return (this.prospects[core.processor.index]![core.id] ??= prospectsOf(core));
  }
}
