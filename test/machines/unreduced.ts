// The reference for the reductions: a search that tries every move of the plain rules.
import { EVERY_ADDRESS } from "../../src/machines/common/cells.js";
import type { Machine } from "../../src/machines/common/machine.js";
import { I2eMachine } from "../../src/machines/i2e-machine.js";
import { StateKeys } from "../../src/machines/search/i2e/keys.js";
import { KeyWriter } from "../../src/machines/search/key-writer.js";
import { addProcessorsAndMemory } from "../../src/machines/search/ooo/keys.js";

function i2eKeys({ hints }) {
  const keys = new StateKeys(hints.drainsInOrder);
  return (state) => {
    for (const p of state.processors) keys.addProcessor(p, EVERY_ADDRESS);
    return keys.finishWith(state, EVERY_ADDRESS);
  };
}

function oooKeys() {
  const keys = new KeyWriter();
  // A store has left the ROB, so its id no longer matters.
  const textOf = ({ kind, processor, id, cell, word }) =>
    `${processor} ${kind === "store" ? `@${cell.index}` : id} ${word?.id}`;
  return (state) => {
    addProcessorsAndMemory(keys, state);
    return `${state.buffers.map((requests) => requests.map(textOf)).join(";")}/${keys.finish()}`;
  };
}

export function unreduced(machine: Machine): Machine {
  const plain = (program, unroll) => machine.plain(program, unroll);
  const key = machine instanceof I2eMachine ? i2eKeys(machine) : oooKeys();
  return { name: machine.name, plain, reduced: (...args) => Object.assign(plain(...args), { key }) };
}
