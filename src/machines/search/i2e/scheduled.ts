import type { FinalValues } from "../../../program/condition.js";
import { EVERY_ADDRESS, type AddressMask } from "../futures.js";
import { BOOKKEEPING, type Move, type System } from "../../common/machine.js";
import type { Store } from "../../common/cells.js";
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

interface Schedule {
  readonly state: I2eState;
  /** For each processor: `UNDECIDED`, `WAITING`, or the tag of a new store that its waiting load may take. */
  readonly loads: number[];
}

/**
 * Searches only the runs in which instructions come as early, and dequeues as late, as they can. Any run can
 * be reordered into one of these with the same reads-from and coherence order, so no outcome is lost.
 */
export class ScheduledSystem implements System<Schedule> {
  private readonly rules: Rules;
  private readonly keys: StateKeys;

  constructor(private readonly base: ForgetfulSystem) {
    this.rules = base.definition.rules;
    this.keys = new StateKeys(base.definition);
  }

  initialStates(): Schedule[] {
    return this.base
      .initialStates()
      .map((state) => ({ state, loads: state.processors.map(() => UNDECIDED) }));
  }

  moves({ state, loads }: Schedule): readonly Move[] {
    const { processors } = state;
    if (state.boundLoad !== undefined)
      return addMoves([], this.rules.ld, processors[state.boundLoad]!, state);
    // An offer is settled first, while the store is still where the load would find it.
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
      // A buffered store takes no choice from others, and it would purge what it now keeps out of `ib`.
      case "store":
        return rules.deqSb && addMoves([], rules.st, p, state);
      case "Commit":
        return p.sb.length === 0 ? addMoves([], rules.com, p, state) : undefined;
      // A reservation never comes back, so the run will not count.
      case "storeConditional":
        return p.reservation ? undefined : [];
      case "stuck":
        return [];
      default:
        return this.base.localMoves(p, state);
    }
  }

  /** A load need not be later than the moment when its source comes within reach: it reads now, or waits. */
  private readOrWait(p: Processor, state: I2eState, offered?: number): readonly Move[] {
    const reads = addMoves(addMoves([], this.rules.ld, p, state), this.rules.copy, p, state);
    const moves = offered === undefined ? reads : reads.filter(({ choice }) => choice === offered);
    if (p.s.kind === "rmw" || this.mayGetOffer(p, state)) {
      moves.push({ rule: BOOKKEEPING, processor: p.index, choice: 0 });
    }
    return moves;
  }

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
   * Every unfinished processor now depends on a write to memory. A dequeue for an address that none of them
   * depends on can follow the next instruction instead, since that is not a Reconcile.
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
    if (this.base.definition.drainsInOrder) awaited = EVERY_ADDRESS;
    for (const p of state.processors) {
      if (!p.sb.some(({ cell }) => cell.mask & awaited)) continue;
      for (const choice of rules.deqSb.predicate(p, state)) {
        if (withTag(p.sb, choice)!.cell.mask & awaited)
          moves.push({ rule: rules.deqSb.name, processor: p.index, choice });
      }
    }
    return moves;
  }

  fire({ state, loads }: Schedule, move: Move): void {
    const { rules } = this;
    const p = state.processors[move.processor]!;
    if (move.rule === BOOKKEEPING) {
      loads[p.index] = WAITING;
    } else if (move.rule === rules.deqSb?.name) {
      // Where stores can be copied, this one came within reach when it executed.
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

  copy({ state, loads }: Schedule): Schedule {
    return { state: copyState(state), loads: loads.slice() };
  }

  key({ state, loads }: Schedule): string {
    for (const p of state.processors) {
      const load = loads[p.index]!;
      this.keys.add(load - UNDECIDED);
      // A stale value is of no use if a Reconcile, or a load that waits for a newer one, will drop it unread.
      this.keys.addProcessor(
        p,
        this.base.futures[p.index]!.staleReads[p.s.pc],
        load === UNDECIDED ? undefined : p.s.cell,
      );
    }
    return this.keys.finishWith(state, this.base.liveAddresses(state));
  }

  ending({ state }: Schedule): FinalValues | "cut" | undefined {
    return this.base.ending(state);
  }
}

function offer(store: Store, { processors }: I2eState, loads: number[]): void {
  for (const { index, s } of processors) {
    if (loads[index] === WAITING && s.cell === store.cell && index !== store.owner) loads[index] = store.tag;
  }
}
