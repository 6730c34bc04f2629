import { expect, test } from "vitest";
import { CLAIM_NAMES } from "../../src/campaign/state/plan.js";
import {
  conservativeFences,
  copyOnLoad,
  cppMapping,
  implementation,
  locks,
} from "../../src/campaign/trials/trials.js";
import { CONSERVATIVE, LOCK_FENCES } from "../../src/arch/wmm/write-guarded.js";
import { campaign, check, loadModel, parseLitmus } from "../../src/index.js";
import { WMM } from "../../src/machines/catalogue.js";
import { ccmWithout, fmWithout } from "../machines/broken-machines.js";
import { shippedCMapping } from "../../src/arch/c/compile/mapping-file.js";
import { campaignOn } from "./support.js";

test.each(CLAIM_NAMES)("a short campaign finds nothing against %s", async (claim) => {
  const result = await campaign({ claim, seed: 1, count: 40 });
  expect(result).toMatchObject({ status: "agree", programs: 40 });
  expect(result.nonSc).toBeGreaterThan(0);
});

test("a campaign whose every program is outside the premise is no pass", async () => {
  const result = await campaign({ claim: "cpp-mapping", seed: 1, first: 2, count: 1 });
  expect(result).toMatchObject({ status: "incomplete", programs: 1, skipped: 1 });
});

function mappingWith(access, order, code) {
  const mapping = structuredClone(shippedCMapping());
  mapping[access][order].code = code;
  return cppMapping(mapping);
}

test.each([
  ["no Commit before a store", () => conservativeFences({ ...CONSERVATIVE, store: [] }), "sc"],
  ["no Commit before a load", () => conservativeFences({ ...CONSERVATIVE, load: ["Reconcile"] }), "sc"],
  ["no Reconcile before a load", () => conservativeFences({ ...CONSERVATIVE, load: ["Commit"] }), "sc"],
  ["no Reconcile after acquiring", () => locks({ ...LOCK_FENCES, acquired: [] }), "sc"],
  ["no Commit before releasing", () => locks({ ...LOCK_FENCES, releasing: [] }), "sc"],
  ["a load-acquire without its Reconcile", () => mappingWith("load", "acquire", ["Ld"]), "rc11"],
  ["a store-release without its Commit", () => mappingWith("store", "release", ["St"]), "rc11"],
  [
    "an SC load without its Commit",
    () => mappingWith("load", "seq_cst", ["Reconcile", "Ld", "Reconcile"]),
    "rc11",
  ],
  ["no copy even for a load", () => copyOnLoad(WMM), "wmm"],
  ["ccm-ooo without the kill rule", () => implementation(ccmWithout("kill-rule"), loadModel("wmm")), "wmm"],
  [
    "ccm-ooo without the Reconcile stall",
    () => implementation(ccmWithout("reconcile-stall"), loadModel("wmm")),
    "wmm",
  ],
  ["fm-ooo without the kill rule", () => implementation(fmWithout("kill-rule"), loadModel("wmm-s")), "wmm-s"],
  [
    "fm-ooo whose Commit passes stores",
    () => implementation(fmWithout("commit-behind-stores"), loadModel("wmm-s")),
    "wmm-s",
  ],
])("with %s, the campaign finds a counterexample", async (_, trial, forbids) => {
  const { status, counterexample } = await campaignOn(trial());
  expect([status, counterexample.evidence.verdict]).toEqual(["disagree", "allowed"]);
  expect((await check(parseLitmus(counterexample.litmus), { model: forbids })).verdict).toBe("forbidden");
});
