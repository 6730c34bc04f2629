import type { Ending } from "../../../program/ending.js";
import { finalCells, type Program } from "../../../program/program.js";
import { futuresOf, type Future } from "../futures.js";
import type { Move, System } from "../../common/machine.js";
import { Cells, type AddressMask } from "../../common/cells.js";
import { livenessOf } from "../../common/liveness.js";
import { StateKeys } from "./keys.js";
import { addMoves, type Definition } from "../../i2e/rule.js";
import { bufferedStore, copyState, type Processor, type I2eState } from "../../i2e/state.js";
import { I2eSystem } from "../../i2e/system.js";

/** What a search may assume about a machine's rules. */
export interface SearchHints {
  /** Whether the arguments in `scheduled.ts` hold of them. */
  readonly isSchedulable: boolean;
  /** Whether a store must wait in `sb` for older stores to other addresses. */
  readonly drainsInOrder?: boolean;
}

/**
 * Merges states that differ only in values that nothing can read any more, and runs local instructions at once.
 * These reductions need none of the rules' side conditions.
 */
export class ForgetfulSystem implements System<I2eState> {
  readonly futures: readonly Future[];
  private readonly system: I2eSystem;
  private readonly keys: StateKeys;
  private readonly observedAddresses: AddressMask = 0;

  constructor(
    readonly definition: Definition,
    readonly hints: SearchHints,
    program: Program,
    unroll: number,
  ) {
    const cells = new Cells(program);
    this.futures = futuresOf(program, (address) => cells.at(address).mask);
    this.system = new I2eSystem(definition, program, unroll, cells, livenessOf(program));
    this.keys = new StateKeys(hints.drainsInOrder);
    for (const address of finalCells(program)) this.observedAddresses |= cells.at(address).mask;
  }

  initialStates(): I2eState[] {
    return this.system.initialStates();
  }

  moves(state: I2eState): readonly Move[] {
    const { copy } = this.definition.rules;
    for (const p of state.processors) {
      const moves = this.localMoves(p, state);
      if (moves) return moves;
    }
    const moves = this.system.moves(state);
    return copy ? moves.filter((move) => move.rule !== copy.name || this.mayBeRead(move, state)) : moves;
  }

  /** A copy into a processor that never reads its address again can only hold other rules back. */
  private mayBeRead({ processor, choice }: Move, state: I2eState): boolean {
    const reads = this.futures[processor]!.reads[state.processors[processor]!.s.pc]!;
    return (bufferedStore(state, choice).cell.mask & reads) !== 0;
  }

  /** The moves of an instruction that touches only its own processor, and so may run at once. */
  localMoves(p: Processor, state: I2eState): readonly Move[] | undefined {
    const { nm, rec } = this.definition.rules;
    if (p.s.kind === "local" || p.s.kind === "mayFail") return addMoves([], nm, p, state);
    // An earlier Reconcile leaves more in `ib`, and a load may always ignore `ib`.
    return p.s.kind === "Reconcile" ? addMoves([], rec, p, state) : undefined;
  }

  fire(state: I2eState, move: Move): void {
    this.system.fire(state, move);
  }

  copy(state: I2eState): I2eState {
    return copyState(state);
  }

  key(state: I2eState): string {
    for (const p of state.processors) this.keys.addProcessor(p, this.futures[p.index]!.reads[p.s.pc]!);
    return this.keys.finishWith(state, this.liveAddresses(state));
  }

  ending(state: I2eState): Ending | undefined {
    return this.system.ending(state);
  }

  /** The addresses whose value in memory can still matter. */
  liveAddresses({ processors }: I2eState): AddressMask {
    let live = this.observedAddresses;
    for (const { index, s } of processors) live |= this.futures[index]!.reads[s.pc]!;
    return live;
  }
}
