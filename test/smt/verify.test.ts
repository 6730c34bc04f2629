import { expect, test } from "vitest";
import { verifyExecution } from "../../src/execution/verify.js";
import { loadModel } from "../../src/index.js";
import { addressValue } from "../../src/program/value.js";
import { wmmTest } from "../support/litmus.js";

const [a, b] = [addressValue(0), addressValue(1)];
const program = wmmTest(["St a 1; St b 1", "r1 = Ld b; r2 = Ld a"], "r1=1, r2=0");
const events = [
  { thread: 0, instruction: 0, kind: "St", address: a, written: 1n },
  { thread: 0, instruction: 1, kind: "St", address: b, written: 1n },
  { thread: 1, instruction: 0, kind: "Ld", address: b, read: 1n },
  { thread: 1, instruction: 1, kind: "Ld", address: a, read: 0n },
];
const witness = {
  events,
  failures: [[], []],
  readsFrom: new Map([
    [2, 1],
    [3, null],
  ]),
  coherence: new Map([
    [a, [0]],
    [b, [1]],
  ]),
  memoryOrder: [1, 2, 3, 0],
};
const verify = (model, changes) => verifyExecution(program, loadModel(model), { ...witness, ...changes }, 2);

test("a true witness passes, and gives the final values", () => {
  expect(program.observed.map(verify("wmm").final)).toEqual([1n, 0n]);
});

test.each([
  ["Inst-Order", "tso", {}],
  ["Ld-Val", "wmm", { memoryOrder: [0, 1, 2, 3] }],
  ["each event once", "wmm", { memoryOrder: [1, 2, 3, 3] }],
  [
    "value of its source",
    "wmm",
    {
      readsFrom: new Map([
        [2, 1],
        [3, 0],
      ]),
    },
  ],
  [
    "address in question",
    "wmm",
    {
      readsFrom: new Map([
        [2, 0],
        [3, null],
      ]),
    },
  ],
  ["performs next", "wmm", { events: events.with(0, { ...events[0], written: 2n }) }],
  ["no thread performs", "wmm", { events: [...events, { thread: 1, instruction: 2, kind: "Commit" }] }],
  ["coherence order lacks", "wmm-s", { coherence: new Map([[b, [1]]]) }],
])("a false one fails: %s", (message, model, changes) => {
  expect(() => verify(model, changes)).toThrow(message);
});
