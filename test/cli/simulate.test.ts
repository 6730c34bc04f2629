import { existsSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { scratch, wmm } from "../support/cli.js";
import { litmusText } from "../support/litmus.js";

const simulate = (...args) => wmm(["simulate", ...args]);
const JSON_FORMAT = ["--format", "json"];

test("JSON has a line for each core, whatever the number of workers", () => {
  const [one, two] = ["1", "2"].map((jobs) =>
    simulate("@SB", "--core", "sc,tso", "--runs", "2001", "--seed", "3", "--jobs", jobs, ...JSON_FORMAT),
  );
  expect([two.code, two.stdout]).toEqual([0, one.stdout]);
  const [sc, tso] = one.json();
  expect([sc.core, sc.instructions, Object.keys(sc.stalls)]).toEqual([
    "sc",
    4 * 2001,
    ["empty", "exe", "pendSt", "flushLS", "flushInv", "flushRep"],
  ]);
  expect([sc.states.length, tso.states[0].state]).toEqual([3, { "1:r1": "0", "2:r2": "0" }]);
  expect(tso.states.reduce((sum, { count }) => sum + count, 0)).toBe(2001);
});

test("observed reads the log, and holds each core to the models", () => {
  const tests = ["@SB", "@MP", "@LB", "@MP+Data", "@C-MP+rlx", "@SB+rl"];
  const statuses = (core, model) => {
    const { stdout } = simulate(...tests, "--core", core, "--runs", "300", "--format", "litmus7");
    const run = wmm([
      "observed",
      scratch({ log: stdout })("log"),
      ...tests,
      "--model",
      model,
      ...JSON_FORMAT,
    ]);
    expect(run.json().map(({ status }) => status)).not.toContain("unmatched");
    return [run.code, run.json().flatMap(({ test, status }) => (status === "within" ? [] : test))];
  };
  expect(statuses("wmm", "wmm")).toEqual([0, []]);
  expect(statuses("tso", "sc")).toEqual([1, ["SB", "SB+rl"]]);
  expect(statuses("alpha", "wmm")).toEqual([1, ["LB"]]);
});

describe("a C program's log, piped into observed", () => {
  const program = (check) => `atomic_int data, flag; int seen = 1;
    void *reader(void *arg) {
      if (atomic_load_explicit(&flag, memory_order_relaxed)) seen = atomic_load_explicit(&data, memory_order_relaxed);
      ${check}
      return NULL;
    }
    int main(void) {
      pthread_t thread;
      pthread_create(&thread, NULL, reader, NULL);
      atomic_store_explicit(&data, 1, memory_order_relaxed);
      atomic_store_explicit(&flag, 1, memory_order_relaxed);
    }`;
  const piped = (check, ...flags) => {
    const file = scratch({ "mp.c": program(check) })("mp.c");
    const log = simulate(file, "--runs", "1000", "--outcome", "seen=0", "--format", "litmus7", ...flags);
    const run = wmm(["observed", "-", file, "--model", "sc,wmm", ...JSON_FORMAT], { input: log.stdout });
    return { warnings: log.stderr, results: run.json() };
  };

  test("is judged on the locations of --outcome, with a warning if it mixes cores", () => {
    const { warnings, results } = piped("", "--core", "sc,wmm");
    expect(warnings).toContain("add up the runs of these cores");
    expect(results).toMatchObject([
      { status: "violation", violations: [{ state: { seen: "0" } }] },
      { status: "within", runs: 2000 },
    ]);
  });

  test("is no pass if runs that failed an assertion are missing from it", () => {
    const [{ status, why }] = piped("assert(seen);").results;
    expect([status, why]).toEqual(["unknown", expect.stringContaining("reached no final state")]);
  });
});

test("the exit code tells how the runs ended, and one bad file does not stop the rest", () => {
  const path = scratch({
    "hang.litmus": litmusText(["L: r1 = Ld a; if (r1 == 0) goto L"], "r1=1"),
    "endless.c": "long n; int main(void) { for (;;) n++; }",
    "wrong.c": "int x;\nint main(void) { assert(x == 1); }",
    "null.c": "int *p; int main(void) { *p = 1; }",
    "zero.c": "int x; int main(void) { x = 1 / x; }",
  });
  const ending = (file, ...flags) => {
    const { code, stdout, stderr } = simulate(path(file), ...flags);
    return `${code} ${stdout}${stderr}`;
  };
  expect(ending("hang.litmus")).toMatch(/^3 .*a hang.*goto L/s);
  expect(ending("endless.c", "--max-cycles", "50000")).toMatch(/^3 .*within 50,000 cycles/s);
  expect(ending("endless.c", "--timeout", "0.2")).toMatch(/^3 .*timed out after 0.2 s/s);
  expect(ending("wrong.c")).toMatch(/^1 .*an assertion failed\n +P0, line 2: assert/s);
  expect([ending("null.c"), ending("null.c", "--strict")].map((text) => text[0])).toEqual(["3", "1"]);
  expect(ending("zero.c", "@SB", "--jobs", "2")).toMatch(
    /^2 SB: .*zero\.c:1:25: error: .*no defined result/s,
  );
});

test("the first of many runs may take the whole time-out", () => {
  const path = scratch({ "endless.c": "long n; int main(void) { for (;;) n++; }" });
  const flags = ["--runs", "40000", "--timeout", "1", "--max-cycles", "2000000000", "--jobs", "1"];
  const [{ runs, limit }] = simulate(path("endless.c"), ...flags, ...JSON_FORMAT).json();
  expect([runs <= 1, limit]).toEqual([true, "timed out after 1 s"]);
});

test("a user's configuration replaces the paper's", () => {
  const mine = simulate("--show-config")
    .stdout.replace('"latency": 120', '"latency": 220')
    .replace('"cores": 8', '"cores": 1');
  const [paper, own] = [[], ["--config", scratch({ "mine.json": mine })("mine.json")]].map((flags) =>
    simulate("@LB", ...flags, ...JSON_FORMAT),
  );
  expect(own.json()[0].stalls.exe - paper.json()[0].stalls.exe).toBe(100);
  expect(own.stderr).toContain("LB has 2 threads and the configuration 1 core, so it gets 2 cores");
});

test("the graph has both figures, and a test's name stays text", () => {
  const path = scratch({ "t.litmus": litmusText(["r1 = Ld a; St b 1"], "r1=0", { name: "<b>&" }) });
  expect(simulate(path("t.litmus"), "@MP", "--core", "all", "--graph", path("out.svg")).code).toBe(0);
  const svg = readFileSync(path("out.svg"), "utf8");
  for (const text of [
    "normalised to wmm",
    "commits a store early",
    ">&#60;b&#62;&#38;<",
    ">tso-pf<",
    ">137.00<",
  ])
    expect(svg).toContain(text);
  const cut = simulate("@MP", "--max-cycles", "5", "--graph", path("cut.svg"));
  expect([cut.code, existsSync(path("cut.svg"))]).toEqual([3, false]);
});

test("the workloads are shipped for simulate alone", () => {
  const names = (path) =>
    simulate(path, "--max-cycles", "10", "--jobs", "1", ...JSON_FORMAT)
      .json()
      .map(({ test }) => test);
  expect([names("@workloads"), names("@LU-ncb")]).toEqual([
    ["fft", "lu_cb", "lu_ncb", "ocean", "radix"],
    ["lu_ncb"],
  ]);
  expect(wmm(["check", "@radix"]).code).toBe(2);
});

test.each([
  [["@SB", "--core", "alhpa"], /unknown core "alhpa".*"alpha"/],
  [["@SB", "--runs", "0"], /--runs takes a whole number/],
  [["@SB", "--seed", "x"], /--seed takes a whole number/],
  [["@SB", "--graph", "x.png"], /ends in \.svg/],
  [["@SB", "--config", "none.json"], /cannot read none\.json/],
  [["@radx"], /"radix"/],
  [[], /name a program/],
])("%j is refused", (args, message) => {
  expect(simulate(...args)).toMatchObject({ code: 2, stdout: "", stderr: expect.stringMatching(message) });
});
