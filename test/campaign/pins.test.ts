import { expect, test } from "vitest";
import { FORMAT_1_PINS } from "../../src/campaign/pins/format-1.js";
import { machineBehaviour } from "../../src/campaign/pins/machine-behaviour.js";
import { modelContent } from "../../src/campaign/pins/model-content.js";
import { pinsOf } from "../../src/campaign/pins/pins.js";
import { CLAIM_NAMES } from "../../src/campaign/state/plan.js";
import { trialOf } from "../../src/campaign/trials/trials.js";
import { loadModel } from "../../src/index.js";
import { CCM_OOO, findMachine, FM_OOO, WMM } from "../../src/machines/catalogue.js";
import { ccmWithout, fmWithout, SIDE_CONDITIONS, wmmWithout } from "../machines/broken-machines.js";
import { scratch } from "../support/cli.js";

// If this fails, stored campaigns that use the pin no longer resume. Keep the old behaviour for them, or say so.
test("the shipped models, the machines and the generators still have the pins of format 1", () => {
  const models = Object.keys(FORMAT_1_PINS).flatMap(
    (name) => /^the shipped model (.*)/.exec(name)?.[1] ?? [],
  );
  const subjects = [
    ...models.map((name) => ({
      kind: "equivalence",
      model: { kind: "shipped", name },
      machine: findMachine(name)?.name ?? "sc",
    })),
    // A later claim has no state of that format.
    ...CLAIM_NAMES.filter((claim) => `the generator for ${claim}` in FORMAT_1_PINS).map((claim) => ({
      kind: "claim",
      claim,
    })),
  ];
  const pins = subjects.flatMap((subject) =>
    ["random", "exhaustive"].map((kind) => pinsOf({ subject, programs: { kind } }, trialOf(subject))),
  );
  expect(Object.assign({}, ...pins)).toEqual(FORMAT_1_PINS);
});

test.each([
  ...SIDE_CONDITIONS.map((without) => [without, wmmWithout, WMM]),
  ["kill-rule", ccmWithout, CCM_OOO],
  ["reconcile-stall", ccmWithout, CCM_OOO],
  ["kill-rule", fmWithout, FM_OOO],
  ["commit-behind-stores", fmWithout, FM_OOO],
])("a machine without %s has another pin", (without, broken, whole) => {
  expect(machineBehaviour(broken(without))).not.toEqual(machineBehaviour(whole));
});

test("a cat model's pin follows what it includes, and not its comments or idle definitions", () => {
  const contentWith = (part) =>
    modelContent(
      loadModel(
        scratch({ "mine.cat": 'include "part.cat" acyclic kept | rf', "part.cat": part })("mine.cat"),
      ),
    );
  expect(contentWith("(* all *)\r\nlet idle = co; rf\r\nlet kept = po")).toEqual(
    contentWith("let kept = po"),
  );
  expect(contentWith("let kept = po-loc")).not.toEqual(contentWith("let kept = po"));
});
