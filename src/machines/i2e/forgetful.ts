import type { FinalValues } from "../../program/condition.js";
import type { Program } from "../../program/program.js";
import { finalObservables, futuresOf, type AddressMask, type Future } from "../futures.js";
import type { Move, System } from "../machine.js";
import { Cells } from "./cells.js";
import { StateKeys } from "./keys.js";
import { addMoves, type Definition } from "./rule.js";
import { copyState, type State } from "./state.js";
import { I2eSystem } from "./system.js";

/**
 * The reductions that hold whatever the rules for memory are. A value that nothing can read any more does not
 * tell states apart, and a non-memory instruction, which no other rule can notice, runs at once.
 */
export class ForgetfulSystem implements System<State> {
  readonly futures: readonly Future[];
  private readonly system: I2eSystem;
  private readonly keys: StateKeys;
  private readonly observedAddresses: AddressMask = 0;

  constructor(
    readonly definition: Definition,
    program: Program,
    unroll: number,
  ) {
    const cells = new Cells(program);
    this.futures = futuresOf(program, (address) => cells.at(address).mask);
    this.system = new I2eSystem(definition, program, unroll, cells, this.futures);
    this.keys = new StateKeys(definition);
    for (const observable of finalObservables(program)) {
      if (observable.kind === "memory") this.observedAddresses |= cells.at(observable.address).mask;
    }
  }

  initialStates(): State[] {
    return this.system.initialStates();
  }

  moves(state: State): readonly Move[] {
    const p = state.processors.find(({ s }) => s.kind === "local" || s.kind === "mayFail");
    return p ? addMoves([], this.definition.rules.nm, p, state) : this.system.moves(state);
  }

  fire(state: State, move: Move): void {
    this.system.fire(state, move);
  }

  copy(state: State): State {
    return copyState(state);
  }

  key(state: State): string {
    for (const p of state.processors) this.keys.addProcessor(p, this.futures[p.index]!.reads[p.s.pc]);
    return this.keys.finishWith(state, this.liveAddresses(state));
  }

  ending(state: State): FinalValues | "cut" | undefined {
    return this.system.ending(state);
  }

  /** The addresses whose value in memory can still matter. */
  liveAddresses({ processors }: State): AddressMask {
    let live = this.observedAddresses;
    for (const { index, s } of processors) live |= this.futures[index]!.reads[s.pc]!;
    return live;
  }
}
