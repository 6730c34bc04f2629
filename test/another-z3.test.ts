import { spawnSync } from "node:child_process";
import { describe, expect, test } from "vitest";
import { check, encode, parseLitmus } from "../src/index.js";
import { models, tests } from "./support/catalogue.js";
import { hasProgram } from "./support/cli.js";

describe.skipIf(!hasProgram("z3"))("another Z3", () => {
  test.each([...models.keys()])("gives the same verdicts on the scripts for %s", async (name) => {
    const asked = tests.filter(({ dialect }) => name !== "rc11" || dialect === "C");
    const model = models.get(name);
    const scripts = await Promise.all(asked.map((litmus) => encode(litmus, { model })));
    expect(scripts.every((script) => script.endsWith("(check-sat)\n"))).toBe(true);
    const answers = spawnSync("z3", ["-in"], { input: scripts.join("(reset)\n"), encoding: "utf8" })
      .stdout.trim()
      .split("\n");
    const results = await Promise.all(asked.map((litmus) => check(litmus, { model, explain: false })));
    expect(answers).toEqual(results.map(({ verdict }) => (verdict === "allowed" ? "sat" : "unsat")));
  });

  test("takes a user's text in a script as a comment", async () => {
    const hostile =
      'WMM x|)(assert_false)<script>"\n"one\n(assert false)\r(assert false) | ; \\"\n{ }\nP0;\nSt a 1;\nexists (a=1)';
    const script = await encode(parseLitmus(hostile));
    expect(script).toContain("; (assert false)");
    expect(spawnSync("z3", ["-in"], { input: script, encoding: "utf8" }).stdout).toBe("sat\n");
  });
});
