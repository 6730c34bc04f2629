import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { ROOT, scratch, wmm } from "../support/cli.js";
import { litmusText } from "../support/litmus.js";

const MP = litmusText(["St a 1; St b 1", "r1 = Ld b; r2 = Ld a"], "r1=1, r2=0", { name: "MP" });
const WMM_TABLE = readFileSync(join(ROOT, "encodings/wmm.json"), "utf8");

test("check gives one JSON object for each file and model, in order", () => {
  const path = scratch({ "b.litmus": MP, "a.litmus": MP, "notes.txt": "" });
  const { code, json } = wmm(["check", path(), "-", "--model", "tso,wmm", "--format", "json"], { input: MP });
  expect(code).toBe(0);
  const files = [path("a.litmus"), path("b.litmus"), "-"];
  expect(json().map(({ file, model, verdict }) => [file, model, verdict])).toEqual(
    files.flatMap((file) => [
      [file, "tso", "forbidden"],
      [file, "wmm", "allowed"],
    ]),
  );
  const [forbidden, allowed] = json();
  expect(forbidden).toMatchObject({ test: "MP", engine: "smt", holds: false, bounded: false });
  expect(forbidden.reason.orderings.map(({ cell }) => cell)).toEqual(["St→St", "Ld→Ld"]);
  expect(allowed.witness.events).toMatchObject([
    { id: 0, thread: 0, kind: "St", address: "a", written: "1" },
    { id: 1, thread: 0, kind: "St", address: "b", written: "1" },
    { id: 2, thread: 1, kind: "Ld", address: "b", read: "1" },
    { id: 3, thread: 1, kind: "Ld", address: "a", read: "0" },
  ]);
  expect(allowed.witness.readsFrom).toEqual([
    { load: 2, store: 1 },
    { load: 3, store: null },
  ]);
  expect(allowed.witness.memoryOrder.toSorted()).toEqual([0, 1, 2, 3]);
});

test.each([
  ["exists (r1=1, r2=0)", "allowed", true, "Allowed", "Ok", "Sometimes 1 3"],
  ["~exists (r1=1, r2=0)", "allowed", false, "Forbidden", "No", "Sometimes 1 3"],
  ["forall (r1=0 \\/ r1=1 \\/ r2=0)", "forbidden", true, "Required", "Ok", "Always 4 0"],
])("%s", (condition, verdict, holds, kind, ok, observation) => {
  const input = MP.replace(/exists.*/, condition);
  expect(wmm(["check", "-", "--format", "json"], { input }).json()).toMatchObject([{ verdict, holds }]);
  const log = wmm(["outcomes", "-", "--format", "herd", "--engine", "machine"], { input }).stdout.split("\n");
  expect(log.slice(0, 7)).toEqual([
    `Test MP ${kind}`,
    "States 4",
    ...["0; 1:r2=0", "0; 1:r2=1", "1; 1:r2=0", "1; 1:r2=1"].map((rest) => `1:r1=${rest};`),
    ok,
  ]);
  expect(log).toContain(`Observation MP ${observation}`);
});

test("several tests print as a matrix, and a failed Expect gives exit code 1", () => {
  const path = scratch({ "wrong.litmus": MP.replace("\n", "\nExpect=sc:allowed wmm:allowed\n") });
  const { code, stdout } = wmm(["check", "@SB", path("wrong.litmus"), "-m", "sc,wmm"]);
  expect(code).toBe(1);
  expect(stdout).toMatch(
    /^Test +sc +wmm\nSB +forbidden +allowed\nMP +forbidden \(expected allowed\) +allowed\n\n2 tests, 3 of 4 expectations met/,
  );
});

test("a machine's witness is a trace with its buffers", () => {
  for (const flag of [["--engine", "machine"], ["--trace"]]) {
    const { stdout } = wmm(["check", "@MP+Commit", ...flag]);
    expect(stdout).toMatch(/WMM-St[^]*P1\.sb \[a=1\][^]*WMM-DeqSb[^]*P2\.ib \[a=0[^]*reads a=0 from ib/);
  }
});

test("a table printed as JSON is a model file", () => {
  const path = scratch({ "mine.json": wmm(["models", "alpha", "--format", "json"]).stdout });
  expect(
    wmm(["check", "@LB", "@SB+Commits", "-m", path("mine.json"), "--format", "json"])
      .json()
      .map(({ verdict }) => verdict),
  ).toEqual(["allowed", "forbidden"]);
});

describe("bad input gives its place and cause, and exit code 2", () => {
  test.each([
    [["check", "syntax.litmus"], /^syntax.litmus:4:\d+: error: .*\n.*St a \(1.*\n +\^\n$/],
    [
      ["check", "unknown.litmus"],
      /^unknown.litmus:4:2: error: unknown instruction "Sto"; did you mean "St"\?/,
    ],
    [["check", "good.litmus", "-m", "wnm"], /unknown model "wnm".*did you mean "wmm"/],
    [
      ["check", "good.litmus", "-m", "bad.json"],
      /^bad.json:5:26: error: order.Ld.Ld: unknown condition "same"/,
    ],
    [["check", "good.litmus", "--outcome", "r9=1"], /^--outcome:1:1: error: /],
    [["check", "absent.litmus"], /cannot read absent.litmus: no such file/],
    [["check", "@MP+fence"], /did you mean "MP\+fences"/],
    [["check", "good.litmus", "--timeout", "soon"], /--timeout takes a number/],
    [["check", "good.litmus", "--unroll", "-1"], /--unroll takes a whole number/],
    [["check", "good.litmus", "--engine", "machine", "-m", "rmo"], /rmo has no machine/],
    [
      ["check", "good.litmus", "--engine", "machine", "-m", "copy.json"],
      /a model file \(wmm\) has no machine/,
    ],
    [["check", "good.litmus", "--modle", "sc"], /Unknown argument: modle/],
    [["check", "good.litmus", "--graph", "mp.svg", "--format", "herd"], /cannot go with --graph/],
    [["check", "good.litmus", "--graph", "-"], /ends in \.svg or \.dot, not "-"/],
    [["chekc"], /Did you mean check\?/],
    [[], /name a command/],
    [["campaign", "--claim", "lock"], /did you mean "locks"/],
    [["campaign", "--claim", "locks", "-m", "sc"], /locks names its own models/],
    [["campaign", "--exhaustive", "1", "--first", "4"], /--first takes an index below 4/],
    [["campaign", "-m", "rc11", "--machine", "sc"], /rc11 .* cannot judge a generated program/],
    [["compare", "wmm", "rc11"], /rc11 .* cannot judge a generated program/],
    [["campaign", "-m", "alpha"], /name one with --machine/],
    [["campaign", "--duration", "long"], /not a time/],
  ])("%j", (args, message) => {
    const path = scratch({
      "good.litmus": MP,
      "syntax.litmus": MP.replace("St a 1", "St a (1"),
      "unknown.litmus": MP.replace("St a 1", "Sto a 1"),
      "bad.json": WMM_TABLE.replace("same-address", "same"),
      "copy.json": WMM_TABLE,
    });
    const { code, stdout, stderr } = wmm(args, { cwd: path() });
    expect({ code, stdout, stderr }).toEqual({ code: 2, stdout: "", stderr: expect.stringMatching(message) });
    expect(stderr).not.toMatch(/^\s+at /m);
  });

  test("and does not stop the other files", () => {
    const { code, json } = wmm(["check", "-", "@SB", "--format", "json", "--machine", "tso"], {
      input: "MIPS x\n",
    });
    expect(code).toBe(2);
    expect(json()).toMatchObject([
      { file: "-", error: expect.stringMatching(/^-:1:1: .*WMM, RISCV/) },
      { verdict: "allowed" },
    ]);
  });
});
