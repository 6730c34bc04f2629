import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { FORMAT_1_PINS } from "../../src/campaign/pins/format-1.js";
import { machineBehaviour } from "../../src/campaign/pins/machine-behaviour.js";
import { modelContent } from "../../src/campaign/pins/model-content.js";
import { pinsOf } from "../../src/campaign/pins/pins.js";
import { CLAIM_NAMES } from "../../src/campaign/state/plan.js";
import { trialOf } from "../../src/campaign/trials/trials.js";
import { campaign, loadModel } from "../../src/index.js";
import { CCM_OOO, findMachine, FM_OOO, WMM } from "../../src/machines/catalogue.js";
import { ccmWithout, fmWithout, SIDE_CONDITIONS, wmmWithout } from "../machines/broken-machines.js";
import { ROOT, scratch } from "../support/cli.js";
import { installation, WEAKER_WMM } from "./processes.js";

const fixture = (name) => readFileSync(join(ROOT, "test/campaign", name), "utf8");
/** Each is a state that the first release wrote, and the report that it gave on resuming. */
const RELEASED = fixture("states-format-1.jsonl")
  .trim()
  .split("\n")
  .map((line) => JSON.parse(line));

test.each(RELEASED)(
  "a state of format 1 for $flags resumes with its release's totals",
  async ({ state, count, result }) => {
    const file = scratch({ "state.json": JSON.stringify(state) })("state.json");
    const warnings = [];
    const totals = (report) => JSON.parse(JSON.stringify({ ...report, rules: undefined }));
    for (let run = 0; run < 2; run++) {
      const resumed = await campaign({ state: file, count, onWarning: (message) => warnings.push(message) });
      expect(totals(resumed)).toEqual(totals(result));
    }
    expect(warnings).toEqual([expect.stringContaining("has format 1")]);
    expect(JSON.parse(readFileSync(file, "utf8"))).toMatchObject({
      version: 2,
      plan: { pins: expect.any(Object) },
    });
  },
);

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
    ...CLAIM_NAMES.map((claim) => ({ kind: "claim", claim })),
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

const inBundle = (from, to) => (copy) => {
  const file = readdirSync(copy.path("dist/bin")).find((name) =>
    readFileSync(copy.path(`dist/bin/${name}`), "utf8").includes(from),
  );
  copy.edit(`dist/bin/${file}`, from, to);
};
const weakerWmm = (copy) => copy.edit(...WEAKER_WMM);

test.each([
  ["the shipped model wmm differs", [], weakerWmm],
  ["the shipped model wmm differs", ["--claim", "locks"], weakerWmm],
  ["the shipped model wmm differs", ["--model", "alpha", "--machine", "wmm"], weakerWmm],
  [
    "the shipped model rc11 differs",
    ["--claim", "cpp-mapping"],
    (copy) => copy.edit("encodings/rc11.cat", /$/, "empty co"),
  ],
  [
    "the shipped model rvwmo-zalasr differs",
    ["--model", "rvwmo-zalasr", "--machine", "sc"],
    (copy) => copy.edit("encodings/rvwmo.cat", /$/, "empty co"),
  ],
  [
    "the C mapping differs",
    ["--claim", "cpp-mapping"],
    (copy) => copy.edit("encodings/mappings/c-to-wmm.json", '"Ld", "Reconcile"', '"Ld"'),
  ],
  ['"tso" is not a shipped model', ["--model", "tso"], (copy) => rmSync(copy.path("encodings/tso.json"))],
  ["the generator differs", [], inBundle('[40, "enough"]', '[41, "enough"]')],
  ["the enumeration differs", ["--exhaustive", "1"], inBundle('"SLCR"', '"LSCR"')],
  ["the machine wmm differs", [], inBundle('without === "load-drops-staler"', "true")],
])("resuming is refused, and the file left as it is, if %s in %j", async (cause, flags, change) => {
  const copy = installation();
  const state = copy.path("state.json");
  const count = flags.includes("--exhaustive") ? [] : ["--count", "1", "--instructions", "2"];
  await copy.start(["campaign", ...flags, ...count, "--seed", "1", "--state", state]).ended;
  const content = readFileSync(state, "utf8");
  change(copy);
  const { code, stderr } = await copy.start(["campaign", "--state", state]).ended;
  expect([code, stderr, readFileSync(state, "utf8")]).toEqual([2, expect.stringContaining(cause), content]);
});

test("a state of format 1 resumes despite line endings and other models, but not an edit of its own", async () => {
  const copy = installation();
  const resume = (content) => {
    writeFileSync(copy.path("state.json"), content);
    return copy.start(["campaign", "--state", copy.path("state.json"), "--count", "5"]).ended;
  };
  const content = JSON.stringify(RELEASED.find(({ flags }) => flags.includes("cpp-mapping")).state);
  for (const file of ["wmm.json", "wmm-s.cat", "rc11.cat", "mappings/c-to-wmm.json"])
    copy.edit(`encodings/${file}`, /\r?\n/g, "\r\n\r\n");
  copy.edit("encodings/rc.cat", /$/, "empty co");
  expect((await resume(content)).code).toBe(0);
  weakerWmm(copy);
  expect(await resume(content)).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("the shipped model wmm differs"),
  });
  expect(readFileSync(copy.path("state.json"), "utf8")).toBe(content);
});
