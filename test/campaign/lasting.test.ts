import { copyFileSync, existsSync, readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { beforeAll, describe, expect, onTestFinished, test, vi } from "vitest";
import { hasProgram, ROOT, scratch, start, startWmm, wmm } from "../support/cli.js";

const COUNT = 1200;
const CAMPAIGN = ["campaign", "--seed", "11", "--count", String(COUNT), "--format", "json"];
const until = (holds) => vi.waitUntil(holds, { timeout: 200_000, interval: 20 });
const progressIn = (file) => (existsSync(file) ? JSON.parse(readFileSync(file, "utf8")).next : 0);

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
  ["a later format", (text) => text.replace(/"version": ?1/, '"version":2'), [], /it has format 2/],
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

function freePort() {
  return new Promise((resolve) => {
    const server = createServer().listen(0, "127.0.0.1", () => {
      const { port } = server.address();
      server.close(() => resolve(port));
    });
  });
}

test("a queue that is not there is named, without its password", async () => {
  const { code, stderr } = wmm(["worker", "--queue", `redis://:secret@127.0.0.1:${await freePort()}`]);
  expect({ code, stderr }).toEqual({
    code: 2,
    stderr: expect.stringMatching(/^wmm: error: cannot reach Redis at 127.0.0.1:\d+: [^\n]*\n$/),
  });
  expect(stderr).not.toContain("secret");
});

describe.skipIf(!hasProgram("redis-server"))("on a queue", () => {
  async function startQueue() {
    const port = await freePort();
    const redis = start("redis-server", [
      "--bind",
      "127.0.0.1",
      "--port",
      String(port),
      "--save",
      "",
      "--dir",
      scratch()(),
    ]);
    await until(() => redis.output.stdout.includes("Ready to accept"));
    const { Queue } = await import("bullmq");
    const queue = new Queue("wmm-campaign", { connection: { host: "127.0.0.1", port } }).on(
      "error",
      () => {},
    );
    onTestFinished(() => queue.disconnect());
    const url = `redis://127.0.0.1:${port}`;
    return { url, queue, startWorker: () => startWmm(["worker", "--queue", url, "--jobs", "1"]) };
  }

  test("two workers, of which one is killed, give the totals of a local run", async () => {
    const { url, queue, startWorker } = await startQueue();
    const [doomed, survivor] = [startWorker(), startWorker()];
    await until(() => [doomed, survivor].every(({ output }) => output.stderr.includes("waiting for jobs")));
    const coordinator = startWmm([...CAMPAIGN, "--queue", url]);
    // Each worker holds at most two jobs, so both are then at work.
    await until(async () => (await queue.getActiveCount()) > 2);
    doomed.child.kill("SIGKILL");
    expect(JSON.parse((await coordinator.ended).stdout)).toEqual(undisturbed);
    survivor.child.kill("SIGINT");
    expect((await survivor.ended).code).toBe(0);
  });

  test("a user's model travels as data, and a job that names a file is refused", async () => {
    const { url, queue, startWorker } = await startQueue();
    const path = scratch({
      "mine.cat": 'include "part.cat" acyclic kept | rf | co | fr',
      "part.cat": "let kept = po",
    });
    const plan = JSON.parse(readFileSync(join(ROOT, "test/campaign/state-format-1.json"), "utf8")).plan;
    const naming = {
      ...plan,
      subject: { ...plan.subject, model: { kind: "shipped", name: path("mine.cat") } },
    };
    await queue.add("range", { version: 1, plan: naming, start: 0, end: 1 });
    await queue.add("range", { version: 1, plan, start: 0, end: 1, moduleUrl: "x.js" });
    startWorker();
    await until(async () => (await queue.getFailedCount()) === 2);
    const reasons = (await queue.getFailed()).map(({ failedReason }) => failedReason).sort();
    expect(reasons).toEqual([
      expect.stringContaining("is not a shipped model"),
      expect.stringContaining("the job is not valid"),
    ]);

    const flags = [...CAMPAIGN, "--model", path("mine.cat"), "--machine", "tso"];
    const remote = await startWmm([...flags, "--queue", url]).ended;
    expect([remote.code, remote.stdout]).toEqual([1, wmm([...flags, "--jobs", "1"]).stdout]);
  });
});
