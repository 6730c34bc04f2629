import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { withOutcome } from "../../src/arch/litmus.js";
import { outcomes, parseLitmus } from "../../src/index.js";
import { stateOfProgram } from "../litmus/support.js";
import { hasProgram, scratch } from "../support/cli.js";
import { PRINTED } from "./random-c-frame.js";
import { randomProgram } from "./random-c.js";

const withGcc = test.runIf(hasProgram("gcc"));
const FIRST_SEED = Number(process.env.WMM_C_SEED ?? 1);
const COUNT = Number(process.env.WMM_C_PROGRAMS ?? 60);
const seeds = (count: number) => Array.from({ length: count }, (_, index) => FIRST_SEED + index);

function printedUnderGcc(source: string): string[] {
  const path = scratch({ "random.c": source });
  execFileSync("gcc", ["-std=gnu11", "-fwrapv", "-w", "-o", path("random"), path("random.c")]);
  return execFileSync(path("random"), { encoding: "utf8" }).trim().split("\n").sort();
}

function read(source: string, inThread: boolean) {
  const program = parseLitmus(`${inThread ? "#define IN_THREAD" : ""}${source}`, "random.c");
  return { ...program, ...withOutcome(program, PRINTED.map((cell) => `${cell}=0`).join()) };
}

// In `main` the work is done while the file is read; in a thread it is lowered and run.
withGcc.each(seeds(COUNT))("random program %i ends as it does under gcc", (seed) => {
  const program = randomProgram(seed, 14);
  const expected = printedUnderGcc(program);
  for (const inThread of [false, true])
    expect(stateOfProgram(read(program, inThread)).split(" ").sort(), `in a thread: ${inThread}`).toEqual(
      expected,
    );
});

withGcc.each(seeds(8))("the engines agree with gcc on short program %i", async (seed) => {
  const program = randomProgram(seed, 3);
  const expected = printedUnderGcc(program);
  for (const options of [{ model: "sc" }, { machine: "sc" }]) {
    const { states } = await outcomes(read(program, true), { ...options, unroll: 30 });
    expect(
      states.map((state) =>
        Object.entries(state)
          .map((entry) => entry.join("="))
          .sort(),
      ),
    ).toEqual([expected]);
  }
});
