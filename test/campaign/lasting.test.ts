import { copyFileSync, readFileSync, writeFileSync } from "node:fs";
import { hashOf } from "../../src/campaign/programs/hash.js";
import { addTally, distinctPrograms, emptyTally } from "../../src/campaign/state/tally.js";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { ROOT, scratch, startWmm, wmm } from "../support/cli.js";
import { progressIn, until } from "./processes.js";

const COUNT = 1200;
const CAMPAIGN = ["campaign", "--seed", "11", "--count", String(COUNT), "--format", "json"];

let undisturbed;
beforeAll(() => {
  [undisturbed] = wmm([...CAMPAIGN, "--jobs", "1"]).json();
  expect(undisturbed).toMatchObject({ status: "agree", programs: COUNT });
});

test("a campaign that is killed, interrupted and resumed has the totals of an undisturbed one", async () => {
  const state = scratch()("state.json");
  const killed = startWmm([...CAMPAIGN.with(4, "1000000"), "--state", state, "--jobs", "1"]);
  await until(() => progressIn(state) > 0);
  killed.child.kill("SIGKILL");
  await killed.ended;
  const reached = progressIn(state);

  const interrupted = startWmm(["campaign", "--state", state, "--format", "json", "--jobs", "1"]);
  await until(() => progressIn(state) > reached);
  interrupted.child.kill("SIGINT");
  const { code, stdout } = await interrupted.ended;
  expect([code, JSON.parse(stdout)]).toMatchObject([
    3,
    { status: "incomplete", programs: progressIn(state) },
  ]);

  // A fast machine may be past the count by now.
  const count = String(Math.max(COUNT, progressIn(state) + 100));
  const expected = count === String(COUNT) ? [undisturbed] : wmm(CAMPAIGN.with(4, count)).json();
  expect(wmm([...CAMPAIGN.with(4, count), "--state", state, "--jobs", "2"]).json()).toEqual(expected);
});

test("a state file of format 1 resumes with the same programs", () => {
  const state = scratch()("state.json");
  copyFileSync(join(ROOT, "test/campaign/state-format-1.json"), state);
  const totals = ({ programs, distinct, outcomes, nonSc }) => ({ programs, distinct, outcomes, nonSc });
  const afresh = scratch()("afresh.json");
  const [resumed] = wmm(["campaign", "--state", state, "--count", "60", "--format", "json"]).json();
  expect(totals(resumed)).toEqual(totals(wmm([...CAMPAIGN.with(4, "60"), "--state", afresh]).json()[0]));
  const hashes = (file) => JSON.parse(readFileSync(file, "utf8")).tally.sample.hashes.toSorted();
  expect(hashes(state)).toEqual(hashes(afresh));
});

test.each([
  ["another seed", (text) => text, ["--seed", "12"], /another seed or size/],
  ["another model", (text) => text, ["--model", "tso"], /another model/],
  ["a later format", (text) => text.replace(/"version": ?1/, '"version":3'), [], /it has format 3/],
  ["half a file", (text) => text.slice(0, 200), [], /state.json:\d+:\d+: error: cannot resume/],
  ["some other file", () => '{"name": "wmm"}', [], /cannot resume/],
])("a state file is refused, and left as it is, for %s", (_, change, flags, message) => {
  const state = scratch()("state.json");
  const content = change(readFileSync(join(ROOT, "test/campaign/state-format-1.json"), "utf8"));
  writeFileSync(state, content);
  expect(wmm(["campaign", "--state", state, ...flags])).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(message),
  });
  expect(readFileSync(state, "utf8")).toBe(content);
});

test("--duration ends a campaign that has no count", () => {
  const [result] = wmm(["campaign", "--duration", "2s", "--jobs", "1", "--format", "json"]).json();
  expect(result).toMatchObject({ status: "agree", finished: true });
});

test("distinct programs are counted in bounded memory, in any grouping", () => {
  const tallyOf = (group) => {
    const total = emptyTally();
    for (let start = 0; start < 450_000; start += group) {
      const hashes = Array.from({ length: group }, (_, index) => hashOf(String((start + index) % 300_000)));
      addTally(total, { ...emptyTally(), sample: { level: 0, hashes } });
    }
    expect(total.sample.hashes.length).toBeLessThan(200_000);
    return distinctPrograms(total);
  };
  const { count, exact } = tallyOf(100);
  expect([exact, Math.abs(count - 300_000) < 3000, tallyOf(9000).count]).toEqual([false, true, count]);
});
