import type { Ending } from "../../program/ending.js";
import type { Deadline } from "../../text/deadline.js";
import { LimitError } from "../../text/errors.js";
import { MACHINE_LIMITS, MemoryBudget } from "../common/limits.js";
import type { MachineRun, Move, System } from "../common/machine.js";

/** The `rule` of a move that only records a decision of a reduced search. No run or count includes it. */
export const BOOKKEEPING = "(bookkeeping)";

/** The moves that led to a state, latest first. Runs share their beginnings. */
interface Path {
  readonly move: Move;
  readonly earlier: Path | undefined;
}

/** A state with moves that are still to be tried. */
interface Branch<SystemState> {
  readonly state: SystemState;
  readonly path: Path | undefined;
  readonly depth: number;
  readonly moves: readonly Move[];
  readonly bytes: number;
  tried: number;
}

export interface RunEnd {
  readonly ending: Ending;
  /** Charges the run to the memory budget, and returns a function that lists its moves. */
  keep(): () => MachineRun;
}

const BYTES = { perKey: 64, perMove: 96, liveStatePerKeyByte: 32, perKeptRun: 320 } as const;
const MOVES_BETWEEN_CLOCK_READS = 256;

/** A depth-first search of every run of a system. */
export class Search<SystemState> {
  private readonly seen = new Set<string>();
  private readonly branches: Branch<SystemState>[] = [];
  private readonly firings = new Map<string, { count: number }>();
  private readonly budget = new MemoryBudget(MACHINE_LIMITS.searchBytes, "states");
  private movesFired = 0;

  constructor(
    private readonly system: System<SystemState>,
    private readonly deadline: Deadline,
    private readonly maxStates: number,
  ) {}

  /** Counts the distinct states that offer a choice or end a run. The others need not be remembered. */
  get statesVisited(): number {
    return this.seen.size;
  }

  ruleCounts(): Record<string, number> {
    return Object.fromEntries(Array.from(this.firings, ([rule, { count }]) => [rule, count]));
  }

  /** Reports each distinct last state of a run, until there is none left or `isEnough`. */
  run(onEnd: (end: RunEnd) => void, isEnough: () => boolean): void {
    const { system, branches } = this;
    this.deadline.check();
    for (const [start, initial] of system.initialStates().entries()) {
      this.advance(initial, undefined, 0, start, onEnd);
      for (let branch = branches.at(-1); branch; branch = branches.at(-1)) {
        if (isEnough()) return;
        const move = branch.moves[branch.tried++]!;
        const isLast = branch.tried === branch.moves.length;
        if (isLast) this.budget.release(branches.pop()!.bytes);
        const state = isLast ? branch.state : system.copy(branch.state);
        this.advance(state, this.fire(state, move, branch.path), branch.depth + 1, start, onEnd);
      }
    }
  }

  /** Follows forced moves to the next choice, or to the end of the run. */
  private advance(
    state: SystemState,
    pathSoFar: Path | undefined,
    depthSoFar: number,
    start: number,
    onEnd: (end: RunEnd) => void,
  ): void {
    const { system } = this;
    let path = pathSoFar;
    let depth = depthSoFar;
    let moves = system.moves(state);
    for (; moves.length === 1; moves = system.moves(state), depth++) path = this.fire(state, moves[0]!, path);

    const ending = moves.length === 0 ? system.ending(state) : undefined;
    if (moves.length === 0 && !ending) return;
    const key = system.key(state);
    if (!this.remember(key)) return;
    if (ending) {
      onEnd({ ending, keep: () => this.keep(start, path, depth) });
    } else {
      const bytes = key.length * BYTES.liveStatePerKeyByte + moves.length * BYTES.perMove;
      this.budget.take(bytes);
      this.branches.push({ state, path, depth, moves, bytes, tried: 0 });
    }
  }

  private keep(start: number, path: Path | undefined, depth: number): () => MachineRun {
    this.budget.take(BYTES.perKeptRun + depth * BYTES.perMove);
    return runLister(start, path);
  }

  private remember(key: string): boolean {
    const known = this.seen.size;
    if (this.seen.add(key).size === known) return false;
    if (known >= this.maxStates)
      throw new LimitError(`the machine reached its limit of ${this.maxStates} states`);
    this.budget.take(key.length + BYTES.perKey);
    return true;
  }

  private fire(state: SystemState, move: Move, earlier: Path | undefined): Path | undefined {
    if (++this.movesFired % MOVES_BETWEEN_CLOCK_READS === 0) this.deadline.check();
    this.system.fire(state, move);
    if (move.rule === BOOKKEEPING) return earlier;
    const firings = this.firings.get(move.rule);
    if (firings) firings.count++;
    else this.firings.set(move.rule, { count: 1 });
    return { move, earlier };
  }
}

/** Outside the class, so that an outcome does not keep the whole search alive. */
function runLister(start: number, last: Path | undefined): () => MachineRun {
  return () => {
    const steps: Move[] = [];
    for (let path = last; path; path = path.earlier) steps.push(path.move);
    return { start, steps: steps.reverse() };
  };
}
