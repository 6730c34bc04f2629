import { describe, expect, test } from "vitest";
import { CORE_NAMES } from "../../src/timing/cores.js";
import { riscvTest } from "../support/litmus.js";
import { run, statesIn, threads, times } from "./support.js";

const showing = (program, runs = 150) =>
  CORE_NAMES.filter((core) => run(program, core, { runs }).states.some(({ matches }) => matches)).join();

describe("the cores that show", () => {
  test.each([
    ["SB", ["St a 1; r1 = Ld b", "St b 1; r2 = Ld a"], "r1=0, r2=0", "tso,tso-pf,wmm,alpha"],
    ["SB with Commits", ["St a 1; Commit; r1 = Ld b", "St b 1; Commit; r2 = Ld a"], "r1=0, r2=0", "wmm"],
    ["SB with full fences", ["St a 1; Fence; r1 = Ld b", "St b 1; Fence; r2 = Ld a"], "r1=0, r2=0", ""],
    ["MP", ["St a 1; St b 1", "r1 = Ld b; r2 = Ld a"], "r1=1, r2=0", "wmm,alpha"],
    [
      "MP past a branch",
      ["St a 1; FenceSS; St b 1", "r1 = Ld b; if (r1 == 0) exit; r2 = Ld a"],
      "r1=1, r2=0",
      "wmm,alpha",
    ],
    ["MP with fences", ["St a 1; FenceSS; St b 1", "r1 = Ld b; FenceLL; r2 = Ld a"], "r1=1, r2=0", ""],
    ["LB", ["r1 = Ld a; St b 1", "r2 = Ld b; St a 1"], "r1=1, r2=1", "alpha"],
    [
      "LB with dependencies",
      ["r1 = Ld a; St b (1 + r1 - r1)", "r2 = Ld b; if (r2 == 0) exit; St a 1"],
      "r1=1, r2=1",
      "",
    ],
  ])("%s", (_, code, outcome, cores) => expect(showing(threads(code, outcome), 300)).toBe(cores));
});

describe("the commit slot", () => {
  const sum = ({ active, stalls }) => Object.values(stalls).reduce((all, more) => all + more, active);
  const MIXED = threads([
    "St a 1; r1 = Ld b; r2 = Ld (c + r1 - r1); r3 = Ld c; Fence; St b 2",
    "r4 = Ld c; r5 = Ld a; r6 = FetchAdd b 1; St c 1",
    "St c 2",
  ]);

  test.each(CORE_NAMES)("of %s counts each cycle once", (core) => {
    for (const runs of [undefined, 1, 30]) {
      const result = run(MIXED, core, { runs });
      expect([result, ...result.threads].map(sum)).toEqual(times(4, () => result.cycles));
      expect(Object.values(result.stalls).every(Number.isInteger)).toBe(true);
    }
  });

  test("is empty while the front end fills, and then waits for a load", () => {
    expect(run(threads(["r1 = Ld a"]))).toMatchObject({
      ...{ cycles: 147, instructions: 1, active: 1 },
      stalls: {
        empty: 8,
        exe: 138,
        pendSt: 0,
        flushLS: 0,
        flushInv: 0,
        flushRep: 0,
      },
    });
  });

  test("waits for stores at a load only in SC, and at a Commit in the others", () => {
    const waiting = (code) =>
      CORE_NAMES.filter((core) => run(threads([code]), core).stalls.pendSt > 100).join();
    expect(waiting("St a 1; r1 = Ld a")).toBe("sc,sc-pf");
    expect(waiting("St a 1; Commit")).toBe("tso,tso-pf,wmm,alpha");
    expect(waiting("St a 1; r1 = Swap b 1")).toBe("sc,sc-pf,tso,tso-pf");
  });

  const flushing = (code, stall, config) =>
    CORE_NAMES.filter((core) => run(threads(code), core, { config }).stalls[stall] > 0).join();

  test("flushes for an older store in every core, and for an older load where loads are not watched", () => {
    expect(flushing(["r1 = Ld b; St (r1 + a) 1; r2 = Ld a"], "flushLS")).toBe(CORE_NAMES.join());
    expect(flushing(["r1 = Ld b; r2 = Ld (r1 + a); r3 = Ld a"], "flushLS")).toBe("wmm,alpha");
  });

  test("flushes for a lost line only in SC and TSO", () => {
    // With this front end, the refill outlasts the loads before the one that is killed.
    const config = { "core.frontEnd.latency": 400 };
    const early = "r1 = Ld b; r1 = Ld (r1 + c); r1 = Ld (r1 + d); r2 = Ld a";
    const evicting = times(4, (way) => `r3 = Ld (a + ${8192 * (way + 1)})`);
    expect(flushing([early, "r4 = Ld e; St (r4 + a) 1"], "flushInv", config)).toBe("sc,sc-pf,tso,tso-pf");
    expect(flushing([[early, evicting]], "flushRep", config)).toBe("sc,sc-pf,tso,tso-pf");
    expect(flushing([[early, evicting]], "flushInv", config)).toBe("");
  });

  test("learns that a load depends on a store", () => {
    const loop = "L: r1 = r1 + 1; St (a + r1 * 3 * 0) r1; r2 = Ld a; if (r1 < 200) goto L";
    const result = run(threads([loop], "r2=200"));
    expect([result.killedLoads, statesIn(result)]).toEqual([1, ["200"]]);
  });
});

describe("stores that miss", () => {
  const misses = (core, stride = 64) => {
    const stores = (count) => threads([times(count, (index) => `St (a + ${stride * index}) 1`)]);
    return (run(stores(16), core).cycles - run(stores(8), core).cycles) / 8;
  };

  test("go one by one in SC and TSO, unless they are prefetched", () => {
    expect(CORE_NAMES.filter((core) => misses(core) > 130)).toEqual(["sc", "tso"]);
    expect(CORE_NAMES.filter((core) => misses(core) <= 1)).toEqual(["sc-pf", "tso-pf", "wmm", "alpha"]);
  });

  test("merge in WMM and Alpha, and so leave room in the queue", () => {
    const program = threads([[times(60, (index) => `St (a + ${index}) 1`), "r1 = Ld b"]]);
    expect(CORE_NAMES.filter((core) => run(program, core).cycles < 250)).toEqual(["wmm", "alpha"]);
  });
});

test("Alpha commits a store early only if nothing can squash it", () => {
  const early = (code) => run(threads([code]), "alpha").earlyCommit;
  expect(early("r1 = Ld a; St b 1")).toEqual({
    stores: 1,
    early: 1,
    cycles: 137,
    meanCycles: 137,
  });
  for (const between of ["if (r1 == 1) exit", "FenceSS", "r2 = Ld b", "assert (r1 == 0)"])
    expect(early(`r1 = Ld a; ${between}; St b 1`).cycles, between).toBeLessThan(3);
  // It waits for the address of the second load, and not for its value.
  expect(early("r1 = Ld a; r2 = Ld (r1 + c); St b 1").cycles).toBeOneOf([136, 137, 138]);
  // It passes a store that waits for its value, unless it has that address or depends on a load of it.
  expect(early("r1 = Ld a; St c r1; St b 1").cycles).toBeGreaterThan(130);
  for (const rest of ["St c 1", "St c 1; r2 = Ld c; St b r2"])
    expect(early(`r1 = Ld a; St c r1; ${rest}`).cycles, rest).toBeLessThan(6);
  expect(run(threads(["r1 = Ld a; St b 1"]), "wmm").earlyCommit).toBeUndefined();
});

describe("a fence", () => {
  const fences = (code, core) =>
    run(threads([code]), core).fences.map(({ fence, stallCycles }) => `${fence} ${stallCycles}`);

  test("is charged with the cycles for which it waits or stalls a load", () => {
    expect(fences("St a 1; Commit", "wmm")).toEqual([
      `Commit ${run(threads(["St a 1; Commit"])).stalls.pendSt}`,
    ]);
    expect(fences("r1 = Ld a; Reconcile; r2 = Ld b", "wmm")).toEqual(["Reconcile 137"]);
    expect(fences("r1 = Ld a; Reconcile; St b 1; r2 = Ld b", "wmm")).toEqual(["Reconcile 0"]);
    expect(fences("r1 = Ld a; Commit; r2 = Ld b", "wmm")).toEqual(["Commit 0"]);
  });

  test.each([
    ["Fence", ["", "Commit", "Commit,Reconcile", "MB"]],
    ["FenceSS", ["", "", "Commit", "WMB"]],
    ["FenceLL", ["", "", "Reconcile", "MB"]],
    ["FenceLS", ["", "", "", "MB"]],
    ["Reconcile", ["", "", "Reconcile", "MB"]],
  ])("%s becomes the core's own", (written, expected) => {
    const names = (core) =>
      run(threads([written]), core)
        .fences.map(({ fence }) => fence)
        .join();
    expect(["sc", "tso", "wmm", "alpha"].map(names)).toEqual(expected);
  });
});

describe.each(CORE_NAMES)("on %s", (core) => {
  test("no atomic addition is lost", () => {
    const adding = "L: r1 = FetchAdd a 1; r2 = r2 + 1; if (r2 < 10) goto L";
    expect(statesIn(run(threads([adding, adding, adding], "a=30"), core, { runs: 5 }))).toEqual(["30"]);
  });

  test("loops of load-reserved and store-conditional all get through", () => {
    const adding = (thread) =>
      `li t4,8; L${thread}: lr.w t0,0(s1); addi t0,t0,1; fence rw,rw; sc.w t3,t0,0(s1); bnez t3,L${thread}; addi t4,t4,-1; bnez t4,L${thread}`;
    const program = riscvTest(times(4, adding), "x=32");
    for (const runs of [undefined, 5]) expect(statesIn(run(program, core, { runs }))).toEqual(["32"]);
  });

  test("a store-conditional fails without its own reservation", () => {
    const program = riscvTest(
      ["lr.w t0,0(s1); sc.w a0,t1,0(s1); sc.w a1,t2,0(s1); lr.w t0,0(s1); sc.w a2,t2,0(s2)"],
      "0:a0=0, 0:a1=1, 0:a2=1, x=1, y=0",
    );
    expect(run(program, core).states).toMatchObject([{ matches: true }]);
  });
});

describe("a run", () => {
  test("is the same for the same seed, and another for another", () => {
    const program = threads(["St a 1; r1 = Ld b", "St b 1; r2 = Ld a"], "r1=0, r2=0");
    const [first, again, other] = [5, 5, 6].map((seed) => run(program, "tso", { runs: 50, seed }));
    expect(again).toEqual(first);
    expect(other.cycles).not.toBe(first.cycles);
    expect(first.states.reduce((sum, { count }) => sum + count, 0)).toBe(50);
  });

  test("that spins for ever is a hang, also if it stores what is there", () => {
    for (const loop of [
      "L: r1 = Ld a; if (r1 == 0) goto L",
      "L: St b 0; r1 = Swap c 1; goto L",
      "L: goto L",
    ]) {
      const { problems, states } = run(threads(["St d 1", loop]));
      expect([states, problems]).toMatchObject([[], [{ kind: "hang", count: 1, sites: [{ thread: 1 }] }]]);
    }
  });

  test("that spins for long is none", () => {
    const slow = "L: r2 = r2 + 1; if (r2 < 40000) goto L; St a 1";
    const { problems, states } = run(threads([slow, "M: r1 = Ld a; if (r1 == 0) goto M"], "r1=1"));
    expect([problems, states]).toMatchObject([[], [{ matches: true }]]);
  });

  test("that never repeats itself meets the limit on cycles", () => {
    const result = run(threads(["L: r1 = r1 + 1; goto L"]), "wmm", {
      maxCycles: 20_000,
      runs: 3,
    });
    expect(result).toMatchObject({
      runs: 1,
      states: [],
      limit: expect.stringContaining("20,000 cycles"),
    });
  });

  test("is refused for an undefined result, but not on a path that it only guessed", () => {
    expect(() => run(threads(["r1 = Ld a; r2 = 1 / r1"]))).toThrow(/"r2 = 1 \/ r1" has no defined result/);
    const guessed =
      "r1 = Ld a; if (r1 == 0) exit; r2 = 1 / r0; r3 = Ld (a * 2); St (a * 2) 1; assert (r1 == 1)";
    expect(run(threads([guessed])).states).toHaveLength(1);
    expect(statesIn(run(threads(["r1 = Ld a; r2 = (r1 ? 1 / r1 : 7)"], "r2=7")))).toEqual(["7"]);
  });

  test("is refused for mixed sizes", () => {
    expect(() => run(riscvTest(["sd t1,0(s1)", "lw t0,4(s1)"], "1:t0=0"))).toThrow(/mixed-size/);
  });

  test("reaches cells that have no name, and keeps them apart", () => {
    const program = threads(
      [
        "St 0 1; St (a - 1) 2; St (a + 100000000000000) 3; r1 = Ld 0; r2 = Ld (a - 1); r3 = Ld (a + 100000000000000); r4 = Ld a",
      ],
      "r1=1, r2=2, r3=3, r4=0",
    );
    expect(statesIn(run(program, "wmm", { runs: 20 }))).toEqual(["1 2 3 0"]);
  });
});
