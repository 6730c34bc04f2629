import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Queue, Worker } from "bullmq";
import { beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { hasProgram, ROOT, scratch, startWmm, wmm } from "../support/cli.js";
import { installation, progressIn, says, startRedis, until, WEAKER_WMM } from "./processes.js";

const CAMPAIGN = ["campaign", "--seed", "11", "--count", "700", "--instructions", "6", "--format", "json"];
const ENDLESS = CAMPAIGN.with(4, "1000000");
const FORMAT_1 = JSON.parse(readFileSync(join(ROOT, "test/campaign/state-format-1.json"), "utf8"));

function sharedQueue(admin) {
  return new Queue("wmm-campaign", { connection: admin }).on("error", () => {});
}

function editedInstallation() {
  const copy = installation();
  copy.edit(...WEAKER_WMM);
  return copy;
}

describe.skipIf(!hasProgram("redis-server"))("on a queue", () => {
  let undisturbed;
  beforeAll(() => {
    [undisturbed] = wmm([...CAMPAIGN, "--jobs", "1"]).json();
    expect(undisturbed).toMatchObject({ status: "agree", programs: 700 });
  });

  test("two workers, of which one is killed, give the totals of a local run", async () => {
    const { url, startWorker, activeJobs } = await startRedis();
    const [doomed, survivor] = [startWorker(), startWorker()];
    await Promise.all([doomed, survivor].map((worker) => says(worker, "waiting for jobs")));
    const coordinator = startWmm([...CAMPAIGN, "--queue", url]);
    // Each worker holds at most two jobs, so both are then at work.
    await until(async () => (await activeJobs()) > 2);
    doomed.child.kill("SIGKILL");
    expect(JSON.parse((await coordinator.ended).stdout)).toEqual(undisturbed);
    survivor.child.kill("SIGINT");
    expect((await survivor.ended).code).toBe(0);
  });

  test("a user's model travels as data, and a job that names a file is refused", async () => {
    const { url, admin, startWorker } = await startRedis();
    const queue = sharedQueue(admin);
    const path = scratch({
      "mine.cat": 'include "part.cat" acyclic kept | rf | co | fr',
      "part.cat": "let kept = po",
    });
    const { plan } = FORMAT_1;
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

  test("an edited coordinator waits for a worker with the same edit, while the other serves another", async () => {
    const { url, startWorker } = await startRedis();
    const edited = editedInstallation();
    const plain = startWorker();
    const coordinator = edited.start([...CAMPAIGN, "--queue", url]);
    await says(
      plain,
      "declined the jobs of a campaign, which this worker does not match: the shipped model wmm differs",
    );
    await says(coordinator, "declined its jobs: the shipped model wmm differs");
    await says(coordinator, "no worker matches this campaign");
    startWorker(edited.start);
    const other = startWmm([...CAMPAIGN, "--queue", url]);
    expect(JSON.parse((await coordinator.ended).stdout)).toMatchObject({ status: "disagree", unanswered: 0 });
    expect(JSON.parse((await other.ended).stdout)).toEqual(undisturbed);
  });

  test("a worker of format 1 gets no job, and the coordinator says why it waits", async () => {
    const { url, admin } = await startRedis();
    const taken = [];
    const old = new Worker("wmm-campaign", async (job) => taken.push(job), { connection: admin }).on(
      "error",
      () => {},
    );
    onTestFinished(() => old.close(true));
    const coordinator = startWmm([...CAMPAIGN, "--queue", url]);
    await says(coordinator, "1 worker of an older version");
    await says(coordinator, "no worker matches this campaign");
    coordinator.child.kill("SIGINT");
    const { code, stdout } = await coordinator.ended;
    expect([code, JSON.parse(stdout), taken]).toMatchObject([3, { programs: 0, unanswered: 0 }, []]);
    expect(await admin.keys("bull:wmm-campaign-*")).toEqual([]);
  });

  test("a job of format 1 is done by a worker that is as it was shipped, and left waiting by another", async () => {
    const { admin, startWorker } = await startRedis();
    const queue = sharedQueue(admin);
    const { id } = await queue.add("range", {
      version: 1,
      plan: FORMAT_1.plan,
      start: 0,
      end: FORMAT_1.next,
    });
    await says(startWorker(editedInstallation().start), "the shipped model wmm differs");
    await until(async () => (await queue.getJobState(id)) === "waiting");
    startWorker();
    await until(async () => (await queue.getJobState(id)) === "completed");
    const { programs, outcomes, nonSc, sample } = FORMAT_1.tally;
    expect((await queue.getJob(id)).returnvalue).toMatchObject({
      end: 30,
      tally: { programs, outcomes, nonSc, sample },
    });
  });

  test("a killed coordinator's jobs expire, and its worker leaves them", async () => {
    const { url, admin, startWorker, activeJobs } = await startRedis();
    const coordinator = startWmm([...ENDLESS, "--queue", url]);
    const keys = () => admin.keys("bull:wmm-campaign-*");
    const willAllExpire = async () =>
      (await Promise.all((await keys()).map((key) => admin.pttl(key)))).every((left) => left !== -1);
    await until(async () => (await keys()).length > 64 && (await willAllExpire()));
    coordinator.child.kill("SIGKILL");
    await coordinator.ended;

    // The clock is put back for the worker to start, and then forward.
    const [lease] = await admin.keys("bull:*:lease");
    await Promise.all((await admin.keys("*")).map((key) => admin.expire(key, 1000)));
    startWorker();
    await until(activeJobs);
    await admin.del(lease);
    await until(
      async () =>
        !(await admin.client("LIST")).includes(btoa(lease.split(":")[1])) && (await willAllExpire()),
    );
    expect(await admin.keys("bull:*:wait")).toEqual([]);
  });

  test("a campaign outlasts a restart of Redis", async () => {
    const { url, server, launch, startWorker } = await startRedis();
    const state = scratch()("state.json");
    const coordinator = startWmm([...CAMPAIGN, "--queue", url, "--state", state]);
    const worker = startWorker();
    await until(() => progressIn(state) > 0);
    worker.child.kill("SIGSTOP");
    server.child.kill("SIGKILL");
    await server.ended;
    await launch();
    worker.child.kill("SIGCONT");
    expect(JSON.parse((await coordinator.ended).stdout)).toEqual(undisturbed);
  });
});
