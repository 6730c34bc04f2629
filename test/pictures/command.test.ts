import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { instance } from "@viz-js/viz";
import { beforeEach, describe, expect, it } from "vitest";
import type { CheckResult } from "../../src/questions/results.js";
import { dotOf } from "../../src/report/graph/dot.js";
import { figuresOf } from "../../src/report/graph/figures.js";
import { ROOT } from "../support/cli.js";
import { AWKWARD, AWKWARD_TEST, textsIn, workspace } from "./support.js";

let path, check;
beforeEach(() => void ({ path, check } = workspace()));
const read = (name: string): string => readFileSync(path(name), "utf8");

describe("check --graph and --html", () => {
  it("prints what check prints, and draws those very witnesses and cycles", () => {
    const args = ["@Peterson-no-Commit", "--model", "wmm,sc,pso", "--format", "json"];
    const { code, stdout } = check([...args, "--graph", "both.dot", "--html", "both.html"]);
    expect({ code, stdout }).toEqual({ code: 0, stdout: check(args).stdout });
    const results = stdout
      .trim()
      .split("\n")
      .map((line) => JSON.parse(line) as CheckResult);
    expect(read("both.dot")).toBe(dotOf(results.flatMap(figuresOf)));
  });

  it("reads standard input, and writes source that Graphviz draws as the SVG", async () => {
    for (const file of ["in.dot", "in.SVG"]) expect(check(["-", "--graph", file], AWKWARD_TEST).code).toBe(0);
    const textElements = (svg: string): string[] | null => svg.match(/<text.*/g);
    const drawn = (await instance()).renderString(read("in.dot"), { format: "svg", engine: "dot" });
    expect(textElements(drawn)).toEqual(textElements(read("in.SVG")));
    expect(textsIn(drawn)).toEqual(
      expect.arrayContaining([`${AWKWARD} under wmm: allowed`, "St b ((r1<2)&1)"]),
    );
  });

  it("draws the outcome that --outcome asks about, and keeps the exit code", () => {
    const { code } = check([
      "@MP",
      "--outcome",
      "r1=0",
      "--machine",
      "wmm",
      "--max-states",
      "1",
      "--graph",
      "no.svg",
    ]);
    expect(code).toBe(3);
    expect(textsIn(read("no.svg")).slice(0, 2)).toEqual([
      "MP on the wmm machine: unknown",
      "Outcome: 2:r1=0",
    ]);
  });

  it.each([
    [["@MP", "--graph", "bad.png"], "--graph takes a file name that ends in .svg or .dot"],
    [["@MP", "--html", "bad.litmus"], "--html takes a file name that ends in .html or .htm"],
    [["@MP", "@SB", "--graph", "bad.svg"], "--graph shows one test, but was given 2 tests"],
    [["absent.litmus", "--html", "bad.html"], "cannot read absent.litmus"],
  ])("refuses %j", (args, message) => {
    const { code, stdout, stderr } = check(args);
    expect({ code, stdout }).toEqual({ code: 2, stdout: "" });
    expect(stderr).toContain(message);
    expect(existsSync(path(args.at(-1)!))).toBe(false);
  });

  it("names a file that it cannot write", () => {
    const { code, stderr } = check(["@MP", "--graph", "absent/mp.svg"]);
    expect(code).toBe(2);
    expect(stderr).toContain("cannot write absent/mp.svg");
  });

  it.each(["MP", "MP+fences"])("drew the manual's picture of %s", (name) => {
    check([`@${name}`, "--graph", "manual.svg"]);
    expect(textsIn(read("manual.svg"))).toEqual(
      textsIn(readFileSync(join(ROOT, `docs/images/${name}.svg`), "utf8")),
    );
  });
});
