import type { System, Transitions } from "../common/machine.js";

/** Every move of a machine, with the keys that let a search recognise a state that it has seen. */
export function withKeys<SystemState>(
  plain: Transitions<SystemState>,
  key: (state: SystemState) => string,
): System<SystemState> {
  return {
    initialStates: () => plain.initialStates(),
    moves: (state) => plain.moves(state),
    fire: (state, move) => plain.fire(state, move),
    copy: (state) => plain.copy(state),
    ending: (state) => plain.ending(state),
    key,
  };
}
