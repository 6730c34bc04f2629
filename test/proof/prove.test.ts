import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { loadModel } from "../../src/index.js";
import { proofScripts } from "../../src/questions/prove.js";
import { hasProgram, scratch, wmm } from "../support/cli.js";

test.each(["sc", "tso", "pso", "wmm", "wmm-s"])(
  "the axioms and the machine of %s are proved alike",
  (model) => {
    const run = wmm(["prove", model, "--format", "json", "--jobs", model === "wmm" ? "2" : "1"]);
    const [{ status, obligations, enabled }] = run.json();
    expect([...obligations, ...enabled].filter(({ holds }) => holds !== true)).toEqual([]);
    expect([status, run.code]).toEqual(["proved", 0]);
    const names = obligations.map(({ name }) => name);
    expect(new Set(names).size).toBe(names.length);
    expect(names).toContain("soundness: the end has axiom source");
    expect(names).toContain("completeness: the algorithm is never stuck");
    expect(enabled.map(({ name }) => name)).toContain("soundness: Rmw");
  },
);

test("a weaker table is proved sound, and what is open is shown as no refutation", () => {
  const tso = JSON.parse(readFileSync("encodings/tso.json", "utf8"));
  const path = scratch({ "mine.json": JSON.stringify({ ...tso, fences: { other: [] } }) });
  const { code, stdout } = wmm([
    "prove",
    path("mine.json"),
    "--machine",
    "sc",
    "--emit",
    path("new/scripts"),
  ]);
  expect(code).toBe(1);
  expect(stdout).toMatch(/soundness +proved .*\n +completeness +unproved/);
  expect(stdout).toContain("A smallest counterexample to induction");
  expect(stdout).toMatch(/no refutation[^]*wmm campaign --model .*mine.json --machine sc\n$/);

  const files = readdirSync(path("new/scripts"));
  const read = (part) =>
    readFileSync(path(`new/scripts/${files.find((file) => file.includes(part))}`), "utf8");
  expect(read("the-end-has-axiom-Ld-Val")).toMatch(
    /^; The axioms of tso[^]*axiom Ld-Val[^]*\(check-sat\)\n$/,
  );
});

test.skipIf(!hasProgram("z3"))("another Z3 confirms the scripts, and a model's name stays a comment", () => {
  const model = { ...loadModel("sc"), name: "mine\n(assert false)\r(assert false)" };
  const scripts = proofScripts(model, { machine: "sc" }).map(({ script }) => script);
  const answers = (input) => spawnSync("z3", ["-in"], { input, encoding: "utf8" }).stdout;
  expect(answers(scripts.join("(reset)\n"))).toBe("unsat\n".repeat(scripts.length));
  expect(answers(`${scripts[0].split("; suppose that")[0]}(check-sat)`)).toBe("sat\n");
});

test("a table that reads other fences unlike the machine is not proved", () => {
  const { code, stdout } = wmm([
    "prove",
    "tso",
    "--machine",
    "sc",
    "--timeout",
    "0.000000001",
    "--jobs",
    "1",
  ]);
  expect(stdout).toContain("fence w,r: the table reads it as Commit, and the machine as nothing");
  expect(code).toBe(1);
});

test.each(["1", "2"])("with %s job(s), a time-out is unknown, never proved, and costs no worker", (jobs) => {
  const run = wmm(["prove", "sc", "--timeout", "0.000000001", "--format", "json", "--jobs", jobs]);
  const [{ status, obligations }] = run.json();
  expect([status, run.code]).toEqual(["unknown", 3]);
  expect(new Set(obligations.map(({ why }) => why))).toEqual(new Set(["timed out after 1e-9 s"]));
});

test.each([
  [["alpha"], "alpha has no machine of its own: name one of"],
  [["wmm", "--machine", "ccm-ooo"], "ccm-ooo has no formulas"],
  [["rvwmo"], "a proof needs a table or wmm-s"],
  [["sc", "--emit", ""], "--emit takes the name of a folder"],
  [["sc", "--emit", "package.json/scripts"], "cannot write package.json/scripts"],
])("prove %j is refused", (args, problem) => {
  expect(wmm(["prove", ...args])).toMatchObject({
    code: 2,
    stdout: "",
    stderr: expect.stringContaining(problem),
  });
});

test("a user's cat file does not borrow the proof of wmm-s by its name", () => {
  const path = scratch({ "wmm-s.cat": "acyclic po as nothing" });
  expect(wmm(["prove", path("wmm-s.cat")]).code).toBe(2);
});
