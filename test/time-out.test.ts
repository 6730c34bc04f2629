import { expect, test } from "vitest";
import { answerFile } from "../src/cli/answer-file.js";
import { check, encode, fences, LimitError, outcomes, parseLitmus } from "../src/index.js";
import { Deadline } from "../src/text/deadline.js";
import { wmm } from "./support/cli.js";
import { catModel, ENDLESS, litmusText, wmmTest } from "./support/litmus.js";

// How closely a time-out holds is for the benchmark. Here work that would take hours has to end at all.

const HARD = parseLitmus(ENDLESS);
const model = catModel("acyclic po-loc | rf | co | fr");
const EASY = wmmTest(["St a 1", "r1 = Ld a"], "r1=1");

test("a deadline stops work that never looks at it, and passes on other errors", () => {
  const spin = () => {
    for (;;);
  };
  expect(() => new Deadline(0.05).enforce(spin)).toThrow(LimitError);
  expect(() => new Deadline(60).enforce(() => JSON.parse("{"))).toThrow(SyntaxError);
  expect(new Deadline(1e9).enforce(() => 7)).toBe(7);
});

test("a query that is stopped inside Z3 spoils none that wait for it", async () => {
  const options = { model, timeout: 0.5 };
  const results = await Promise.all([
    check(HARD, options),
    check(EASY),
    outcomes(HARD, options),
    check(EASY),
  ]);
  expect(results.map(({ verdict, limit }) => limit ?? verdict)).toEqual(
    Array(2).fill(["timed out after 0.5 s", "allowed"]).flat(),
  );
  expect(await fences(HARD, options)).toMatchObject({
    status: "unknown",
    summary: expect.stringContaining("timed out"),
  });
  await expect(encode(HARD, { model, timeout: 1e-6 })).rejects.toThrow("timed out");
});

test("the time allowed has no say in the answer", async () => {
  const counter = wmmTest(Array(2).fill("r1 = Ld c; L: r2 = Cas c r1 (r1 + 1); if (r2 != r1) goto L"), "c=2");
  const [first, ...others] = await Promise.all(
    [100, 1e4, Infinity].map((timeout) => check(counter, { timeout })),
  );
  expect(others).toEqual([first, first]);
});

test("in text the verdict is shown before the reason is there", async () => {
  const shown = [];
  const batch = {
    ...{ question: "check", format: "text", columns: [{ name: "sc", options: { model: "sc" } }] },
    ...{ knownModels: [], colour: {} },
  };
  const content = Buffer.from(litmusText(["St a 1; r1 = Ld b", "St b 1; r2 = Ld a"], "r1=0, r2=0"));
  const rest = await answerFile(
    batch,
    { file: "-", content },
    { show: async ({ output }) => void shown.push(output) },
  );
  expect(shown.join("")).toBe("\ntest under sc: forbidden\nOutcome: 0:r1=0 /\\ 1:r2=0\n");
  expect(rest.output).toMatch(/^\nThe outcome is ruled out/);
});

test.each(["smt", "machine"])("--no-reason gives the verdict alone, on the %s engine", (engine) => {
  const args = ["check", "@MP+fences", "--no-reason", "--engine", engine];
  expect(wmm(args).stdout).toMatch(/^MP\+fences .*: forbidden\nOutcome: .*\n$/);
  expect(wmm([...args, "--format", "json"]).json()[0]).not.toHaveProperty("reason");
});
