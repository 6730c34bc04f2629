import { createServer } from "node:net";
import { describe, expect, onTestFinished, test } from "vitest";
import { hasProgram, scratch, startWmm } from "../support/cli.js";
import { freePort, progressIn, says, startRedis, until } from "./processes.js";

const CAMPAIGN = ["campaign", "--seed", "1", "--instructions", "4", "--count"];
const BOTH = [
  [...CAMPAIGN, "1"],
  ["worker", "--jobs", "1"],
];

async function expectRefusal(running, cause) {
  const { code, stdout, stderr } = await running.ended;
  expect([code, stdout, stderr.trimEnd().split("\n").at(-1)]).toEqual([2, "", expect.stringMatching(cause)]);
  expect(stderr).toMatch(/^wmm: error: .*\n$/m);
  expect(stderr).not.toMatch(/secret|^\s+at /m);
}

test.each([
  [["--queue", "nonsense"], "--queue takes a URL"],
  [["--queue", "nonsense", "--count", "0"], "--count takes"],
])("campaign %j does not claim to hand out work", async (args, message) => {
  const { stderr } = await startWmm(["campaign", ...args]).ended;
  expect(stderr).toMatch(new RegExp(`^wmm: error: ${message}.*\n$`));
});

const bothRefuse = (url, cause) =>
  Promise.all(BOTH.map((command) => expectRefusal(startWmm([...command, "--queue", url]), cause)));

/** Something other than Redis. Gives its address, and what it has been sent. */
async function listen(answer) {
  const received = [];
  const server = createServer((socket) =>
    socket
      .on("error", () => {})
      .on("data", (data) => {
        received.push(data);
        answer(socket);
      }),
  );
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  onTestFinished(() => void server.close());
  return { host: `127.0.0.1:${server.address().port}`, received };
}

test.each([
  ["redis://:secret@HOST", /cannot reach Redis at 127.0.0.1:\d+: .*ECONNREFUSED/],
  ["redis://:secret%@HOST", /write each % .* as %25/],
  ["redis://127.0.0.1:1/secret@HOST", /write \/ \? and # as/],
  ["redis://:secret@HOST/one", /the database is a number/],
])("%s is refused with the cause, and without its password", async (url, cause) => {
  await bothRefuse(url.replace("HOST", `127.0.0.1:${await freePort()}`), cause);
});

test.each(["REDISS", " rediss"])(
  "%j:// starts with TLS, and never sends the password in the clear",
  async (scheme) => {
    const { host, received } = await listen((socket) => socket.destroy());
    await bothRefuse(`${scheme}://:secret@${host}`, /cannot reach Redis at .* by TLS/);
    const HANDSHAKE = 0x16;
    expect(received.map((data) => [data[0], data.includes("secret")])).toEqual(
      BOTH.map(() => [HANDSHAKE, false]),
    );
  },
);

test("a URL without its flag is refused without its password", async () => {
  await expectRefusal(startWmm(["campaign", "redis://:secret@127.0.0.1"]), /Unknown argument: redis:/);
});

test("Ctrl-C works while the server has not yet answered", async () => {
  const { host, received } = await listen(() => {});
  const running = BOTH.map((command) => startWmm([...command, "--queue", `redis://${host}`]));
  await until(() => received.filter((data) => data.includes("hello")).length === 2);
  for (const { child } of running) child.kill("SIGINT");
  expect(await Promise.all(running.map(({ ended }) => ended))).toMatchObject([{ code: 3 }, { code: 0 }]);
});

describe.skipIf(!hasProgram("redis-server"))("on a server", () => {
  async function withUser(password, ...rights) {
    const redis = await startRedis();
    await redis.admin.acl("SETUSER", "wmm", "on", `>${password}`, "~bull:wmm-campaign*", "+@all", ...rights);
    return { ...redis, as: (typed) => `redis://wmm:${typed}@127.0.0.1:${redis.port}` };
  }

  test.each([
    ["-@scripting", /refused: NOPERM.*'eval'/],
    ["-info", /refused: NOPERM.*'info'/],
  ])("a user with %s is refused", async (right, cause) => {
    await bothRefuse((await withUser("secret", right)).as("secret"), cause);
  });

  test("a coordinator without CLIENT LIST is refused, and leaves nothing behind", async () => {
    const { as, admin } = await withUser("secret", "-client");
    await expectRefusal(startWmm([...CAMPAIGN, "1", "--queue", as("secret")]), /refused: NOPERM.*'client/);
    expect(await admin.keys("*")).toEqual([]);
  });

  test("a wrong password, no password and a database that does not exist are refused", async () => {
    const { as, url, admin } = await withUser("secret");
    await bothRefuse(as("secret2"), /refused: WRONGPASS/);
    await bothRefuse(`${as("secret")}/99`, /refused: ERR DB index is out of range/);
    expect(await admin.keys("*")).toEqual([]);
    await admin.config("SET", "requirepass", "secret");
    await bothRefuse(url, /refused: NOAUTH/);
  });

  test("an escaped password and another database work, and lost rights end a worker", async () => {
    const { as, admin } = await withUser("secret%@/");
    const url = `${as("secret%25%40%2F")}/3`;
    const worker = startWmm(["worker", "--jobs", "1", "--queue", url]);
    expect((await startWmm([...CAMPAIGN, "5", "--queue", url]).ended).code).toBe(0);
    await admin.acl("SETUSER", "wmm", "-@scripting");
    await expectRefusal(worker, /refused: NOPERM/);
  });

  test("a server that is full is refused", async () => {
    const { url, admin } = await startRedis();
    await admin.config("SET", "maxmemory", "1");
    await bothRefuse(url, /refused: OOM .*maxmemory/);
  });

  test("when the server fills up, the coordinator stops with its state saved, and the worker backs off", async () => {
    const { url, admin, startWorker } = await startRedis();
    const state = scratch()("state.json");
    const worker = startWorker();
    const coordinator = startWmm([...CAMPAIGN, "1000000", "--state", state, "--queue", url]);
    await until(() => progressIn(state) > 0);
    await admin.config("SET", "maxmemory", "1");
    await expectRefusal(coordinator, /refused: OOM/);
    await says(worker, "trying again in 2 s");
    expect(worker.output.stderr.match(/OOM/g)).toHaveLength(2);

    await admin.config("SET", "maxmemory", "0");
    const count = progressIn(state) + 100;
    const { stdout } = await startWmm([
      ...CAMPAIGN,
      String(count),
      "--state",
      state,
      "--queue",
      url,
      "--format",
      "json",
    ]).ended;
    expect(JSON.parse(stdout)).toMatchObject({ status: "agree", programs: count });
  });

  test("a server that has room for the coordinator's commands, but not for others', is refused", async () => {
    const { url, admin } = await startRedis();
    const coordinator = startWmm([...CAMPAIGN, "1", "--queue", url]);
    await until(async () => (await admin.keys("bull:*:wait")).length > 0);
    await admin
      .pipeline()
      .config("SET", "maxmemory", "1")
      .set("large", "")
      .config("SET", "maxmemory", "0")
      .exec();
    await expectRefusal(coordinator, /refused: OOM .*maxmemory/);
  });

  test.each(["SIGKILL", "SIGSTOP"])(
    "after Redis gets %s, Ctrl-C and --duration still work",
    async (signal) => {
      const { url, server, admin, startWorker, activeJobs } = await startRedis();
      const worker = startWorker();
      const interrupted = startWmm([...CAMPAIGN, "1000000", "--queue", url]);
      await until(activeJobs);
      const timed = startWmm(["campaign", "--duration", "4s", "--queue", url]);
      await until(async () => timed.child.exitCode !== null || (await admin.keys("*:lease")).length === 2);
      server.child.kill(signal);
      if (signal === "SIGKILL") await says(interrupted, "lost Redis at");
      for (const { child } of [interrupted, worker]) child.kill("SIGINT");
      expect(await Promise.all([interrupted.ended, worker.ended, timed.ended])).toMatchObject([
        { code: 3, stdout: expect.stringContaining("incomplete: stopped after") },
        { code: 0 },
        { stdout: expect.stringContaining("Programs") },
      ]);
    },
  );
});
