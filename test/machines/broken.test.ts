import { expect, it } from "vitest";
import { SIDE_CONDITIONS, wmmWithout, type SideCondition } from "./broken-machines.js";
import type { Program } from "../../src/program/program.js";
import { litmus, MP_FENCED, states } from "./support.js";

const OWN_STORE = litmus(["St a 1; r1 = Ld a", "St a 2"], "0:r1");

const EXPOSED_BY: Record<SideCondition, [Program, string]> = {
  "store-purges-ib": [OWN_STORE, "0"],
  "load-drops-staler": [litmus(["r1 = Ld a; r2 = Ld a", "St a 1"], "0:r1 0:r2"), "10"],
  "dequeue-skips-buffered": [OWN_STORE, "0"],
  "commit-waits": [MP_FENCED, "10"],
  "reconcile-clears": [MP_FENCED, "10"],
};

it.each(SIDE_CONDITIONS)("WMM without %s allows more", (without) => {
  const [program, extra] = EXPOSED_BY[without];
  const expected = [...states(program, "wmm"), extra].sort();
  expect(states(program, wmmWithout(without))).toEqual(expected);
  expect(states(program, wmmWithout(without), { plain: true })).toEqual(expected);
});
