import { spawnSync } from "node:child_process";
import { closeSync, openSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { MAIN, ROOT, scratch, startWmm, wmm } from "../support/cli.js";
import { litmusText } from "../support/litmus.js";

/** Thirteen loads cannot read twelve stores and all differ, which takes a solver very long to see. */
const loads = Array.from({ length: 13 }, (_, index) => `r${index + 1}`);
const PIGEONHOLE = litmusText(
  [
    ...loads.map((register) => `${register} = Ld a`),
    loads
      .slice(2)
      .map((_, index) => `St a ${index + 1}`)
      .join(";"),
  ],
  loads.flatMap((first, index) => loads.slice(0, index).map((second) => `${first} != ${second}`)).join(", "),
);

describe("a limit gives unknown and exit code 3", () => {
  test("time, in the solver, which then goes on to the next test", () => {
    const { code, json } = wmm(["check", "-", "@SB", "--timeout", "2", "--format", "json"], {
      input: PIGEONHOLE,
    });
    expect(code).toBe(3);
    expect(json()).toMatchObject([
      { verdict: "unknown", holds: null, limit: "timed out after 2 s" },
      { verdict: "allowed" },
    ]);
  });

  test("states, in a machine", () => {
    const { code, stdout } = wmm(["outcomes", "@IRIW", "--engine", "machine", "--max-states", "3"]);
    expect({ code, stdout }).toEqual({ code: 3, stdout: expect.stringMatching(/unknown \(.*limit of 3/) });
  });

  test("the size of an unrolled program", () => {
    const input = litmusText([`L: ${"St a 1; ".repeat(20)} r1 = Ld a; if (r1 == 0) goto L`], "a=1");
    const { code, stdout } = wmm(["check", "-", "--unroll", "1000"], { input });
    expect({ code, stdout }).toEqual({ code: 3, stdout: expect.stringContaining("limit of 10000 events") });
  });
});

test("a device that never ends is refused at the limit, and a path through a file is named", () => {
  const endless = wmm(["check", "/dev/zero"]);
  expect([endless.code, endless.stderr]).toEqual([2, expect.stringContaining("the limit of 4 MiB")]);
  const through = wmm(["check", "@MP", "--graph", "package.json/mp.svg"]);
  expect([through.code, through.stderr]).toEqual([2, expect.stringContaining("cannot write package.json/")]);
});

test("Ctrl-C ends a check that is inside the solver", async () => {
  const path = scratch({ "hard.litmus": PIGEONHOLE });
  const { child, output, ended } = startWmm(["check", "@SB", path("hard.litmus"), "--format", "json"]);
  await vi.waitUntil(() => output.stdout, 60_000);
  child.kill("SIGINT");
  expect(await ended).toMatchObject({ signal: "SIGINT", stderr: "" });
});

test("a closed pipe ends the command quietly", async () => {
  const { child, output, ended } = startWmm(["outcomes", "@", "-m", "wmm,sc", "--engine", "machine"]);
  await vi.waitUntil(() => output.stdout, { timeout: 60_000, interval: 1 });
  child.stdout.destroy();
  expect(await ended).toMatchObject({ code: 0, stderr: "" });
});

test.each([
  [["check", "@ticket-lock-broken", "@c", "-m", "rc11", "--explain"], 1],
  [["check", "@paper", "--explain", "--strict"], 3],
  [["simulate", "@SB", "@MP", "--strict"], 3],
])("a closed pipe does not make %j pass", async (args, code) => {
  const { child, ended } = startWmm(args);
  // The first verdict is read, as by `head -1`.

  if (code === 1) await new Promise((resolve) => child.stdout.once("data", resolve));
  child.stdout.destroy();
  expect(await ended).toMatchObject({ code });
});

test("fences says so when what it writes to a file is no repair", () => {
  const path = scratch({ "T.litmus": "WMM T\nP0;\nSt a 1;\nexists (a=1)" });
  const file = openSync(path("fixed"), "w");
  onTestFinished(() => closeSync(file));
  expect(wmm(["fences", path("T.litmus")], { stdio: ["ignore", file, "pipe"] }).stderr).toContain(
    "no repair",
  );
  expect(wmm(["fences", path("T.litmus")]).stderr).toBe("");
});

test("results do not depend on the number of workers", () => {
  const [one, two] = ["1", "2"].map((jobs) =>
    wmm(["check", "@paper", "@spinlock", "-m", "wmm,rvwmo", "--format", "json", "--jobs", jobs]),
  );
  expect(one.json().length).toBeGreaterThan(50);
  expect(two.stdout).toBe(one.stdout);
});

test.each([
  [["--help"], false],
  [["check", "@MP", "--engine", "machine"], false],
  [["check", "@MP"], true],
])("%j loads Z3: %s, and never the queue or a pool", (args, loadsZ3) => {
  const path = scratch({
    "report.cjs": 'process.on("exit", () => console.error(Object.keys(require.cache).join()));',
  });
  const { stderr } = spawnSync(process.execPath, ["--require", path("report.cjs"), MAIN, ...args], {
    encoding: "utf8",
  });
  expect(stderr.includes("z3-solver")).toBe(loadsZ3);
  expect(stderr).not.toMatch(/bullmq|ioredis|piscina/);
});

const COMMANDS =
  "check outcomes observed campaign prove compare fences compile encode models serve simulate worker".split(
    " ",
  );

test.each([80, 200])(
  "the help lists every command in 24 lines of 80 columns, on a terminal of %i",
  (columns) => {
    const path = scratch({ "terminal.cjs": `process.stdout.columns = ${columns};` });
    const { stdout } = spawnSync(process.execPath, ["--require", path("terminal.cjs"), MAIN, "--help"], {
      encoding: "utf8",
    });
    const lines = stdout.trimEnd().split("\n");
    expect(lines.length).toBeLessThanOrEqual(24);
    expect(lines.filter((line) => line.length > 80)).toEqual([]);
    expect(lines.flatMap((line) => /^ {2}wmm (\w+)/.exec(line)?.[1] ?? [])).toEqual([
      ...COMMANDS,
      "completion",
    ]);
  },
);

test("every command's help has an example, and there is a version and a completion script", () => {
  for (const command of COMMANDS)
    expect(wmm([command, "--help"]).stdout).toContain(`Examples:\n  wmm ${command}`);
  expect(wmm(["--version"]).stdout).toBe(
    `${JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8")).version}\n`,
  );
  expect(wmm(["completion"]).stdout).toContain("--get-yargs-completions");
  expect(wmm(["--get-yargs-completions", "wmm", "ch"]).stdout).toContain("check");
});

test("colour appears only on a terminal, and never under NO_COLOR", () => {
  const path = scratch({ "terminal.cjs": "process.stdout.isTTY = true;" });
  const isColoured = (node, env) =>
    spawnSync(process.execPath, [...node, MAIN, "check", "@MP", "--machine", "sc"], {
      encoding: "utf8",
      env,
    }).stdout.includes("\x1b[");
  const terminal = ["--require", path("terminal.cjs")];
  expect([isColoured([], {}), isColoured(terminal, {}), isColoured(terminal, { NO_COLOR: "1" })]).toEqual([
    false,
    true,
    false,
  ]);
});

test("a campaign that disagrees gives exit code 1 and a command that repeats it", () => {
  const table = JSON.parse(wmm(["models", "wmm", "--format", "json"]).stdout);
  table.order.Ld.Ld = false;
  const cwd = scratch({ "mine.json": JSON.stringify(table) })();
  const first = wmm(["campaign", "--model", "mine.json", "--format", "json"], { cwd });
  const { litmus, command } = first.json()[0].counterexample;
  const again = wmm(command.split(" ").slice(1), { cwd });
  expect([first.code, again.code]).toEqual([1, 1]);
  expect(again.stdout).toContain(litmus);
  expect(again.stdout).toContain("A memory order that gives it");
});
