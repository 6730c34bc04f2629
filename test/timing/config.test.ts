// Small programs measure each number of the configuration, once as the paper has it and once changed.
import { describe, expect, test } from "vitest";
import { loadConfig } from "../../src/timing/config.js";
import { scratch } from "../support/cli.js";
import { configWith, PAPER, run, threads, times } from "./support.js";

const cycles = (code, config, core = "wmm", init = "") =>
  run(threads(code, "true", init), core, { config }).cycles;

/** The cycles that each further step of one thread costs. */
const costOf = (program, config, [few, many] = [24, 48], core) =>
  (cycles([program(many)], config, core) - cycles([program(few)], config, core)) / (many - few);

const line = (index) => `(a + ${64 * index})`;
/** Memory holds 0, so each load waits for the one before it. */
const chase = (lines) => lines.map((index) => `r1 = Ld (r1 + ${line(index)})`);
const around = (count, stride) => (steps) => chase(times(steps, (step) => (step % count) * stride));
const ROUNDS = (count) => [2 * count, 3 * count];

test("the configuration is the paper's two figures", () => {
  const upgrades = { upgrades: 32, downgrades: 8 };
  expect(PAPER).toMatchObject({
    ...{ cores: 8, gigahertz: 2, lineBytes: 64, memory: { latency: 120, requests: 24 } },
    l3: { bytes: 4 * 2 ** 20, banks: 8, ways: 16, requests: 32, tag: 3, data: 10, distance: 5 },
    l2: { bytes: 128 * 1024, ways: 8, tag: 2, data: 6, ...upgrades },
    l1: { bytes: 32 * 1024, ways: 4, tag: 1, data: 2, ...upgrades },
    core: {
      ...{ frontEnd: { width: 2, latency: 7 }, rob: { entries: 128, issueWidth: 2, commitWidth: 2 } },
      units: {
        alu: { count: 2 },
        fpu: { count: 1 },
        branch: { count: 1 },
        load: { count: 1 },
        store: { count: 1 },
      },
      ...{ stationEntries: 32, loadQueue: 32, storeQueue: 24 },
    },
  });
});

describe.each([
  ["the paper's latencies", {}],
  [
    "other latencies",
    {
      "l1.tag": 2,
      "l1.data": 5,
      "l2.tag": 7,
      "l2.data": 11,
      "l3.tag": 13,
      "l3.data": 17,
      "l3.distance": 19,
      "memory.latency": 201,
    },
  ],
])("with %s", (_, changes) => {
  const { l1, l2, l3, memory } = configWith(changes);
  const toL2 = l1.tag + l2.tag + l1.data;
  const toL3 = toL2 + 2 * l3.distance + l3.tag;

  test("a load that hits in the L1", () => expect(costOf(around(1, 0), changes)).toBe(l1.tag + l1.data));
  test("one that hits in the L2", () =>
    expect(costOf(around(5, 128), changes, ROUNDS(5))).toBe(toL2 + l2.data));
  test("one that hits in the L3", () =>
    expect(costOf(around(9, 256), changes, ROUNDS(9))).toBe(toL3 + l3.data));
  test("one from memory", () => expect(costOf(around(99, 1), changes)).toBe(toL3 + memory.latency));

  test("one from another core's L1", () => {
    const writer = times(12, (index) => `St ${line(index)} 0`);
    const reader = (steps) => [chase(times(4, (index) => 50 + index)), around(12, 1)(steps)];
    const cost = (cycles([writer, reader(12)], changes) - cycles([writer, reader(4)], changes)) / 8;
    expect(cost).toBe(toL3 + 2 * l3.distance + l2.tag + l1.tag + l1.data);
  });
});

describe("a cache holds", () => {
  const LATENCY = { l1: 3, l2: 11, l3: 28, memory: 138 };
  const cost = (count, stride, config = {}) => costOf(around(count, stride), config, ROUNDS(count));

  test.each([
    ["l1", "l2", 4, 128],
    ["l2", "l3", 8, 256],
    ["l3", "memory", 16, 4096],
  ])("as many lines of a set as %s has ways, and replaces the least recent", (level, next, ways, sets) => {
    expect([cost(ways, sets), cost(ways + 1, sets)]).toEqual([LATENCY[level], LATENCY[next]]);
    // So there are no fewer sets than that, and no more.
    expect(cost(2 * ways, sets / 2)).toBe(LATENCY[level]);
  });

  test("as many bytes as it is given", () => {
    const config = { "l1.bytes": 1024, "l1.ways": 2 };
    expect([cost(16, 1, config), cost(24, 1, config)]).toEqual([LATENCY.l1, LATENCY.l2]);
  });

  test.each([64, 128])("lines of %i bytes", (lineBytes) => {
    const after = (offset) => cycles([`r1 = Ld a; r2 = Ld (r1 + (a + ${offset}))`], { lineBytes });
    expect(after(lineBytes) - after(lineBytes - 1)).toBe(LATENCY.memory - LATENCY.l1);
  });
});

describe("the pipeline", () => {
  const WIDE = { "core.frontEnd.width": 8, "core.rob.issueWidth": 8, "core.rob.commitWidth": 8 };
  const each = (instruction) => (steps) => times(steps, instruction);
  const sums = each((index) => `r${index + 1} = r0 + 1`);

  test.each([7, 12])("has a front end of %i cycles, which a wrong guess costs again", (latency) => {
    const config = { "core.frontEnd.latency": latency };
    // Then one cycle each to enter the ROB, to execute and to commit.
    expect(cycles(["r1 = 1"], config)).toBe(latency + 3);
    expect(
      costOf(
        each((index) => `if (r0 == 0) goto L${index}; r1 = 1; L${index}: r2 = 1`),
        config,
      ),
    ).toBe(latency + 2);
  });

  test.each(["core.frontEnd.width", "core.rob.issueWidth", "core.rob.commitWidth", "core.units.alu.count"])(
    "is as wide as %s",
    (key) => {
      const others = { ...WIDE, "core.units.alu.count": 8 };
      expect(costOf(sums, {})).toBe(1 / 2);
      for (const width of [1, 2, 3, 4]) expect(costOf(sums, { ...others, [key]: width })).toBe(1 / width);
    },
  );

  test.each([
    ["fpu", (index) => `r${index + 1} = r0 * 3`],
    ["branch", () => "if (r0 == 1) exit"],
  ])("has one %s unit, or as many as it is given", (unit, instruction) => {
    expect(costOf(each(instruction), WIDE)).toBe(1);
    expect(costOf(each(instruction), { ...WIDE, [`core.units.${unit}.count`]: 3 })).toBe(1 / 3);
  });

  test("issues one load a cycle, and one store", () => {
    const warm = (instruction) => (steps) => ["St a 0; Commit; Reconcile", times(steps, instruction)];
    expect(
      costOf(
        warm((index) => `r${index + 1} = Ld a`),
        WIDE,
      ),
    ).toBe(1);
    expect(
      costOf(
        warm(() => "St a 1"),
        WIDE,
        [48, 72],
      ),
    ).toBe(1);
  });

  test.each([
    ["alu", "r1 = r1 + 1", 1],
    ["fpu", "r1 = r1 * 3", 4],
  ])("gives the %s its latency", (unit, instruction, latency) => {
    expect(
      costOf(
        each(() => instruction),
        {},
      ),
    ).toBe(latency);
    expect(
      costOf(
        each(() => instruction),
        { [`core.units.${unit}.latency`]: 6 },
      ),
    ).toBe(6);
  });

  test("resolves a branch after the latency of its unit", () => {
    const wrong = ["if (r0 == 0) goto L; r1 = 1; L: r2 = 1"];
    expect(cycles(wrong, { "core.units.branch.latency": 5 }) - cycles(wrong, {})).toBe(4);
  });

  test("predicts a bias by its counters, and a pattern by its history", () => {
    const wrong = (condition, config) =>
      run(threads([`L: r1 = r1 + 1; if (${condition}) goto M; r2 = 1; M: if (r1 < 600) goto L`]), "wmm", {
        config,
      }).mispredictions;
    expect(wrong("r1 > 0", { "core.historyBits": 0 })).toBeLessThan(5);
    expect(wrong("r1 % 3 == 0", {})).toBeLessThan(20);
    expect(wrong("r1 % 3 == 0", { "core.historyBits": 0 })).toBeGreaterThan(150);
  });
});

describe("there is room for", () => {
  const SLOW = { "memory.latency": 5000 };
  /** Whether all the misses of some threads overlap. */
  const overlap = (code, config, core) => cycles(code, { ...SLOW, ...config }, core) < 10_000;
  const fitsExactly = (room, program, config = {}, core) =>
    expect([room, room + 1].map((count) => overlap(program(count), config, core))).toEqual([true, false]);
  const ROOMY = {
    "memory.requests": 99,
    "l1.upgrades": 99,
    "l2.upgrades": 99,
    "l3.requests": 99,
    "core.loadQueue": 99,
  };
  const without = (key) => Object.fromEntries(Object.entries(ROOMY).filter(([other]) => other !== key));
  const loads = (stride) => (count) => [times(count, (index) => `r1 = Ld ${line(index * stride)}`)];

  test.each([
    ["memory.requests", 24, 1],
    ["l1.upgrades", 32, 1],
    ["l2.upgrades", 32, 1],
    ["l3.requests", 32, 8],
    ["core.loadQueue", 32, 1],
  ])("%s: %i misses", (key, room, stride) => {
    fitsExactly(room, loads(stride), without(key));
    fitsExactly(5, loads(stride), { ...ROOMY, [key]: 5 });
  });

  test.each([8, 2])("a request in each of %i banks", (banks) =>
    fitsExactly(banks, loads(1), { "l3.requests": 1, "l3.banks": banks }),
  );

  test.each([128, 20])("%i instructions in the ROB", (entries) =>
    fitsExactly(entries, (count) => [["r1 = Ld a", times(count - 2, () => "r2 = 1"), "r3 = Ld b"]], {
      "core.rob.entries": entries,
    }),
  );

  test.each([32, 5])("%i waiting instructions for each unit", (stationEntries) => {
    const waiting = (instruction) => (count) => [["r1 = Ld a", times(count, () => instruction), "r3 = Ld b"]];
    const config = { "core.stationEntries": stationEntries };
    fitsExactly(stationEntries, waiting("r2 = r1 * 3"), config);
    fitsExactly(2 * stationEntries, waiting("r2 = r1 + 3"), config);
  });

  test.each([24, 5])("%i stores, committed or not", (storeQueue) => {
    const stores = (count) => times(count, (index) => `St ${line(index)} 1`);
    const config = { ...ROOMY, "core.storeQueue": storeQueue };
    fitsExactly(storeQueue, (count) => [stores(count)], config);
    fitsExactly(storeQueue, (count) => [["r1 = Ld b", stores(count)]], config, "tso-pf");
  });

  test.each([
    ["l1.downgrades", "l2.downgrades"],
    ["l2.downgrades", "l1.downgrades"],
  ])("%s", (key, other) => {
    // The writer's lines are dirty, so that each downgrade takes the L1's slow data stage.
    const time = (count, config) => {
      const reader = ["r1 = Ld b", times(count, (index) => `r2 = Ld (r1 + ${line(index)})`)];
      const writer = times(count, (index) => `St ${line(index)} 1`);
      return cycles([writer, reader], { "l1.data": 1000, [other]: 99, ...config });
    };
    const waits = (count, config = {}) => time(count, config) > time(1, config) + 500;
    expect([waits(8), waits(9), waits(3, { [key]: 3 }), waits(4, { [key]: 3 })]).toEqual([
      false,
      true,
      false,
      true,
    ]);
  });
});

test("the clock gives the simulated time", () => {
  expect(run(threads(["r1 = 1"])).seconds).toBe(10 / 2e9);
});

test.each([
  [{ "l1.ways": 0 }, /:\d+:\d+: l1\.ways: expected a whole number from 1 to 1,024/],
  [{ "l2.bytes": 1000 }, /:\d+:\d+: l2\.bytes: expected a multiple of 512/],
  [{ lineBytes: 48 }, /lineBytes: expected a power of two/],
  [{ memory: { latncy: 1, requests: 1 } }, /unknown key "latncy".*latency/],
  [{ memory: { requests: 1 } }, /memory: "latency" is missing/],
])("a configuration with %j is refused", (changes, message) => {
  const file = scratch({ "mine.json": JSON.stringify(configWith(changes), null, 2) })("mine.json");
  expect(() => loadConfig(file)).toThrow(message);
});
