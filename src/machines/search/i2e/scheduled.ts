import type { Ending } from "../../../program/ending.js";
import { EVERY_ADDRESS, type AddressMask, type Store } from "../../common/cells.js";
import type { Move, System } from "../../common/machine.js";
import { BOOKKEEPING } from "../search.js";
import type { ForgetfulSystem } from "./forgetful.js";
import { StateKeys } from "./keys.js";
import { addMoves, type Rules } from "../../i2e/rule.js";
import {
  contains,
  copyState,
  isFinished,
  readMemory,
  withTag,
  type Processor,
  type I2eState,
} from "../../i2e/state.js";

/** The processor's load has not been considered yet. */
const UNDECIDED = -2;
/** The processor's load will read none of the stores that it could have read so far. */
const WAITING = -1;

interface ScheduledState {
  readonly state: I2eState;
  /** For each processor: `UNDECIDED`, `WAITING`, or the tag of a new store that its waiting load may take. */
  readonly loads: number[];
}

/**
 * Searches only the runs in which instructions come as early, and dequeues as late, as they can. Any run can
 * be reordered into one of these with the same reads-from and coherence order, so no outcome is lost.
 */
export class ScheduledSystem implements System<ScheduledState> {
  private readonly rules: Rules;
  private readonly keys: StateKeys;

  constructor(private readonly base: ForgetfulSystem) {
    this.rules = base.definition.rules;
    this.keys = new StateKeys(base.hints.drainsInOrder);
  }

  initialStates(): ScheduledState[] {
    return this.base
      .initialStates()
      .map((state) => ({ state, loads: state.processors.map(() => UNDECIDED) }));
  }

  moves({ state, loads }: ScheduledState): readonly Move[] {
    const { processors } = state;
    if (state.boundLoad !== undefined)
      return addMoves([], this.rules.ld, processors[state.boundLoad]!, state);
    // A load that was offered a new store decides first, before another move can overwrite that store.
    for (const p of processors)
      if (loads[p.index]! > WAITING) return this.readOrWait(p, state, loads[p.index]);
    for (const p of processors) {
      const moves = this.privateMoves(p, state);
      if (moves) return moves;
    }
    for (const p of processors)
      if (p.s.mayLoad && loads[p.index] === UNDECIDED) return this.readOrWait(p, state);
    return this.memoryWrites(state);
  }

  /** The moves of an instruction that loses nothing by running at once. */
  private privateMoves(p: Processor, state: I2eState): readonly Move[] | undefined {
    const { rules } = this;
    switch (p.s.kind) {
      // Buffering early disables no other rule. The stale values that it keeps out of `ib`, it would purge later anyway.
      case "store":
        return rules.deqSb && addMoves([], rules.st, p, state);
      case "Commit":
        return p.sb.length === 0 ? addMoves([], rules.com, p, state) : undefined;
      // Without its reservation it can never succeed, so the run is dropped.
      case "storeConditional":
        return p.reservation ? undefined : [];
      case "stuck":
        return [];
      default:
        return this.base.localMoves(p, state);
    }
  }

  /** A load reads a store as soon as that is readable, or never. So it reads now, or waits for a new store. */
  private readOrWait(p: Processor, state: I2eState, offered?: number): readonly Move[] {
    const reads = addMoves(addMoves([], this.rules.ld, p, state), this.rules.copy, p, state);
    const moves = offered === undefined ? reads : reads.filter(({ choice }) => choice === offered);
    if (p.s.kind === "rmw" || this.mayGetOffer(p, state)) {
      moves.push({ rule: BOOKKEEPING, processor: p.index, choice: 0 });
    }
    return moves;
  }

  /** Whether another processor may yet make a new store readable to the load. */
  private mayGetOffer(p: Processor, state: I2eState): boolean {
    const a = p.s.cell!;
    for (const q of state.processors) {
      if (q === p) continue;
      if (this.base.futures[q.index]!.writes[q.s.pc]! & a.mask) return true;
      if (!this.rules.copy && contains(q.sb, a)) return true;
    }
    return false;
  }

  /**
   * Every unfinished processor is now waiting for a write to memory, so only the addresses that they wait for are
   * dequeued. Any other dequeue can be put off: only a Reconcile could tell, and none is next.
   */
  private memoryWrites(state: I2eState): readonly Move[] {
    const { rules } = this;
    const moves: Move[] = [];
    let awaited: AddressMask = 0;
    for (const p of state.processors) {
      if (isFinished(p)) continue;
      const { kind, cell } = p.s;
      if (kind === "Commit") for (const store of p.sb) awaited |= store.cell.mask;
      else if (kind === "load" && !this.mayGetOffer(p, state)) return [];
      else if (kind !== "load" || !rules.copy) awaited |= cell!.mask;
      if (kind === "store") addMoves(moves, rules.st, p, state);
      if (kind === "rmw") addMoves(moves, rules.rmw, p, state);
      if (kind === "storeConditional") addMoves(moves, rules.stCond, p, state);
    }
    if (!rules.deqSb) return moves;
    // Dequeues for different addresses commute, so what is left drains one address at a time.
    if (state.processors.every(isFinished))
      awaited = state.processors.find(({ sb }) => sb.length > 0)?.sb[0]!.cell.mask ?? 0;
    if (this.base.hints.drainsInOrder) awaited = EVERY_ADDRESS;
    for (const p of state.processors) {
      if (!p.sb.some(({ cell }) => cell.mask & awaited)) continue;
      for (const choice of rules.deqSb.predicate(p, state)) {
        if (withTag(p.sb, choice)!.cell.mask & awaited)
          moves.push({ rule: rules.deqSb.name, processor: p.index, choice });
      }
    }
    return moves;
  }

  fire({ state, loads }: ScheduledState, move: Move): void {
    const { rules } = this;
    const p = state.processors[move.processor]!;
    if (move.rule === BOOKKEEPING) {
      loads[p.index] = WAITING;
    } else if (move.rule === rules.deqSb?.name) {
      // With copies, the store was already offered when it executed.
      const store = rules.copy ? undefined : withTag(p.sb, move.choice);
      this.base.fire(state, move);
      if (store) offer(store, state, loads);
    } else {
      const { storesExecuted, s } = p;
      this.base.fire(state, move);
      loads[p.index] = UNDECIDED;
      if (p.storesExecuted === storesExecuted) return;
      if (s.kind !== "store" || !rules.deqSb) offer(readMemory(state, s.cell!), state, loads);
      else if (rules.copy) offer(p.sb.at(-1)!, state, loads);
    }
  }

  copy({ state, loads }: ScheduledState): ScheduledState {
    return { state: copyState(state), loads: loads.slice() };
  }

  key({ state, loads }: ScheduledState): string {
    for (const p of state.processors) {
      const load = loads[p.index]!;
      this.keys.add(load - UNDECIDED);
      // Leaves out the stale values that will be dropped unread, by a Reconcile or by a load that waits.
      this.keys.addProcessor(
        p,
        this.base.futures[p.index]!.staleReads[p.s.pc]!,
        load === UNDECIDED ? undefined : p.s.cell,
      );
    }
    return this.keys.finishWith(state, this.base.liveAddresses(state));
  }

  ending({ state }: ScheduledState): Ending | undefined {
    return this.base.ending(state);
  }
}

/** Tells the waiting loads of its address that a store has become readable. */
function offer(store: Store, { processors }: I2eState, loads: number[]): void {
  for (const { index, s } of processors) {
    if (loads[index] === WAITING && s.cell === store.cell && index !== store.owner) loads[index] = store.tag;
  }
}
