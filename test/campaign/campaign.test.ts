import { describe, expect, test } from "vitest";
import { failedConstruction } from "../../src/campaign/trials/constructions.js";
import { shapesOf, sketchesOf } from "../../src/campaign/programs/enumerate.js";
import { sketchAt, sketches } from "../../src/campaign/programs/generate.js";
import { hashOf } from "../../src/campaign/programs/hash.js";
import { locationsOf, sizeOf } from "../../src/program/sketch.js";
import { addTally, distinctPrograms, emptyTally } from "../../src/campaign/state/tally.js";
import { list, machineSide, solverSide } from "../../src/campaign/trials/trial.js";
import { writeWmm } from "../../src/arch/wmm/write-sketch.js";
import { campaign, check, compare, loadModel, parseLitmus } from "../../src/index.js";
import { WMM } from "../../src/machines/catalogue.js";
import { limitsFrom } from "../../src/questions/options.js";
import { loadZ3 } from "../../src/smt/z3/z3.js";
import { permutations } from "../support/brute-force.js";
import { scratch, wmm } from "../support/cli.js";
import { wmmTest, wmmWith } from "../support/litmus.js";

const sample = (size, count) =>
  Array.from({ length: count }, (_, index) => sketchAt(sketches(size), 1, index));

test.each(["sc", "tso", "pso", "wmm", "wmm-s"])(
  "the %s axioms and machine agree in a campaign",
  async (model) => {
    const result = await campaign({ model, seed: 7, count: 120 });
    expect(result).toMatchObject({ status: "agree", programs: 120, unanswered: 0 });
    expect(result.distinct).toBeGreaterThan(110);
    expect([result.nonSc > 0, result.nonWmm > 0]).toEqual([model !== "sc", model === "wmm-s"]);
    expect(result.constructions).toBe(model === "wmm" ? result.outcomes : 0);
    expect(Object.keys(result.rules)).toContain(
      model === "sc" ? "SC-Ld" : model === "wmm-s" ? "WMM-S-Copy" : `${model.toUpperCase()}-DeqSb`,
    );
  },
);

test("a construction that fails is noticed", async () => {
  const program = wmmTest(["r1 = Ld a; Commit; Commit", "St a 1"], "r1=1");
  const [z3, limits, table] = [await loadZ3(), limitsFrom({}), loadModel("wmm")];
  const sides = {
    axioms: list(z3, solverSide(table), program, limits),
    machine: list(z3, machineSide(WMM), program, limits),
  };
  expect(failedConstruction(program, table, sides, 2)).toBeUndefined();
  for (const { witness } of sides.axioms.outcomes.values()) witness.execution.memoryOrder.reverse();
  expect(failedConstruction(program, table, sides, 2).problem).toContain("completeness");

  const mp = wmmTest(["St a 1; St b 1", "r1 = Ld b; r2 = Ld a"], "r1=1, r2=0");
  const weak = {
    axioms: list(z3, solverSide(table), mp, limits),
    machine: list(z3, machineSide(WMM), mp, limits),
  };
  expect(failedConstruction(mp, { ...table, order: loadModel("sc").order }, weak, 2).problem).toMatch(
    /soundness.*Inst-Order/,
  );
});

test("a program that hits a limit is counted apart, and never as agreement", async () => {
  const result = await campaign({ seed: 1, count: 30, maxStates: 40 });
  expect(result).toMatchObject({ status: "incomplete", finished: true, programs: 30 });
  expect(result.unanswered).toBeGreaterThan(0);
  expect(result.unansweredCases[0].why).toContain("limit");
});

test("a disagreement gives exit code 1 and a command that repeats it", () => {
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

describe("random programs", () => {
  test("cover the whole instruction set", () => {
    const drawn = sample({ threads: 4, instructions: 12, addresses: 3 }, 300);
    expect(new Set(drawn.map(({ length }) => length))).toEqual(new Set([2, 3, 4]));
    const text = drawn.map((sketch) => writeWmm(sketch).body).join("\n");
    for (const form of [
      /Commit/,
      /Reconcile/,
      /Swap/,
      /FetchAdd/,
      /Cas/,
      /goto/,
      /exit/,
      /Ld \(\w \+ \(r/,
      /St \w \(r\d+ \+/,
    ])
      expect(text).toMatch(form);
  });

  test.each([
    { threads: 2, instructions: 3, addresses: 1 },
    { threads: 3, instructions: 7, addresses: 2 },
    { threads: 6, instructions: 30, addresses: 5 },
  ])("reach %j and stay within it", (size) => {
    const drawn = sample(size, 300);
    const most = (measure) => Math.max(...drawn.map(measure));
    expect({
      threads: most(({ length }) => length),
      instructions: most(sizeOf),
      addresses: most((sketch) => locationsOf(sketch).length),
    }).toEqual(size);
  });
});

describe("the enumeration", () => {
  const canonical = (threads) =>
    permutations(threads)
      .map((order) => {
        const seen = [];
        const text = order.map((ops) => ops.join(" ")).join("|");
        return text.replace(/\d/g, (address) =>
          seen.includes(address) ? seen.indexOf(address) : seen.push(address) - 1,
        );
      })
      .sort()[0];

  test.each([1, 2, 3, 4])("has each program of %i instructions once", (size) => {
    const alphabet = [
      "Commit",
      "Reconcile",
      ...["Ld", "St"].flatMap((kind) => Array.from({ length: size }, (_, address) => kind + address)),
    ];
    let all = [[]];
    for (let step = 0; step < size; step++) {
      all = all.flatMap((threads) =>
        alphabet.flatMap((op) => [
          [...threads, [op]],
          ...(step > 0 ? [threads.with(-1, [...threads.at(-1), op])] : []),
        ]),
      );
    }
    const enumerated = shapesOf(size)
      .flatMap(sketchesOf)
      .map((sketch) => canonical(sketch.map((ops) => ops.map(({ kind, location = "" }) => kind + location))));
    expect(enumerated.sort()).toEqual([...new Set(all.map(canonical))].sort());
  });

  test("is what an exhaustive campaign runs, and says", async () => {
    const programs = [1, 2, 3].flatMap(shapesOf).flatMap(sketchesOf).length;
    const coverage = expect.stringMatching(/^every straight-line program of up to 3 instructions/);
    expect(await campaign({ exhaustive: 3, jobs: 1 })).toMatchObject({
      status: "agree",
      programs,
      distinct: programs,
      coverage,
    });
  });
});

test("distinct programs are counted in bounded memory, in any grouping", () => {
  const tallyOf = (group) => {
    const total = emptyTally();
    for (let start = 0; start < 450_000; start += group) {
      const hashes = Array.from({ length: group }, (_, index) => hashOf(String((start + index) % 300_000)));
      addTally(total, { ...emptyTally(), sample: { level: 0, hashes } });
    }
    expect(total.sample.hashes.length).toBeLessThan(200_000);
    return distinctPrograms(total);
  };
  const { count, exact } = tallyOf(100);
  expect([exact, Math.abs(count - 300_000) < 3000, tallyOf(9000).count]).toEqual([false, true, count]);
});

describe("compare", () => {
  test.each([
    ["sc", "tso", 4, "tso"],
    ["tso", "pso", 4, "pso"],
    ["wmm", "alpha", 4, "alpha"],
    ["wmm", "pso", 5, "wmm"],
    ["wmm", "wmm-s", 5, "wmm-s"],
    ["wmm", "rvwmo", 4, "rvwmo"],
  ])("%s and %s differ within %i instructions", async (first, second, most, allowedBy) => {
    const { counterexample } = await compare(first, second, { jobs: 1 });
    expect(counterexample.allowedBy).toBe(allowedBy);
    expect([4, most]).toContain(counterexample.instructions);
    const verdict = async (model) => (await check(parseLitmus(counterexample.litmus), { model })).verdict;
    expect([await verdict(allowedBy), await verdict(counterexample.forbiddenBy)]).toEqual([
      "allowed",
      "forbidden",
    ]);
  });

  test("finds a difference that takes a dependency", async () => {
    const { counterexample } = await compare(wmmWith("Ld", "St", "same-address"), "alpha-handbook", {
      max: 4,
      jobs: 1,
    });
    expect(counterexample).toMatchObject({ allowedBy: "variant", instructions: 4 });
  });

  test("says when there is none up to a size", async () => {
    expect(await compare("sc", "tso", { max: 3 })).toMatchObject({
      status: "agree",
      coverage: expect.stringContaining("up to 3 instructions"),
    });
  });
});
