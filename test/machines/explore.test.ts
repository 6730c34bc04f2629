import { describe, expect, it } from "vitest";
import { parseLitmus } from "../../src/arch/litmus.js";
import { ALWAYS_SEARCHED_STATES } from "../../src/machines/search/explore.js";
import { MemoryBudget } from "../../src/machines/common/limits.js";
import { Deadline } from "../../src/text/deadline.js";
import { InputError, LimitError } from "../../src/text/errors.js";
import { litmus, MP_COMMIT, riscv, run, SB, spell, states, WRC } from "./support.js";

describe.each([{ plain: false }, { plain: true }])("with plain: $plain", (mode) => {
  it("reports a run that the loop bound cuts off, and gives it no state", () => {
    const program = litmus(["St a 1", "L: r1 = Ld a; r2 = r2 + 1; if (r1 == 0) goto L"], "1:r2");
    expect(run(program, "wmm", mode).bounded).toBe(true);
    expect(states(program, "wmm", mode)).toEqual(["1", "2", "3"]);
  });

  it("is not bounded by a loop that ends in time", () => {
    const program = litmus(["L: r1 = r1 + 1; if (r1 < 3) goto L"], "0:r1");
    expect(run(program, "sc", mode).bounded).toBe(false);
    expect(run(program, "sc", { ...mode, unroll: 1 })).toMatchObject({ bounded: true, outcomes: [] });
  });

  it("filters on a register that it does not list", () => {
    const program = parseLitmus(
      "WMM F\nP0 | P1;\nSt a 1 | r1 = Ld b;\nSt b 1 | r2 = Ld a;\nfilter (1:r1=1)\nexists (1:r2=0)",
    );
    expect(states(program, "tso", mode)).toEqual(["1"]);
    expect(states(program, "pso", mode)).toEqual(["0", "1"]);
  });

  it("refuses mixed-size accesses", () => {
    const program = riscv(["sw x5,0(x1)", "lb x7,1(x1)"], "1:x7");
    expect(() => run(program, "wmm", mode)).toThrow(/mixed-size/);
  });

  it("refuses an undefined result only on a machine that reaches it", () => {
    const program = litmus(["St a 1; St b 1", "r1 = Ld b; r2 = Ld a; r3 = 1 / (1 + r2 - r1)"], "1:r1");
    expect(states(program, "tso", mode)).toEqual(["0", "1"]);
    expect(() => run(program, "pso", mode)).toThrow(InputError);
  });

  it("does not compute a compare-and-swap's new value for a stale value that it cannot replace", () => {
    const program = litmus(
      ["St a 1; Commit; St b 1", "r1 = Ld b; if (r1 == 0) exit; r2 = Cas a 0 (1 / r9)"],
      "1:r2",
    );
    expect(states(program, "wmm", mode)).toEqual(["0", "1"]);
  });

  it("counts the paper's rules", () => {
    const rules = Object.keys(run(WRC, "wmm-s", mode).ruleCounts).sort();
    expect(rules).toEqual(["WMM-Ld", "WMM-Rec", "WMM-S-Copy", "WMM-S-DeqSb", "WMM-St"]);
  });
});

describe("limits", () => {
  it("names the limit of states", () => {
    expect(() => run(WRC, "wmm", { maxStates: 3 })).toThrow(
      new LimitError("the machine reached its limit of 3 states"),
    );
  });

  it("stops at the deadline", () => {
    expect(() => run(SB, "wmm", { deadline: new Deadline(0) })).toThrow(LimitError);
  });

  it("stops when the memory in use passes the budget", () => {
    const budget = new MemoryBudget(2 ** 20, "states");
    budget.take(2 ** 20);
    budget.release(8);
    budget.take(8);
    expect(() => budget.take(1)).toThrow("the machine reached its limit of 1 MiB for states");
  });
});

describe("stopAt", () => {
  it("returns only the outcomes that satisfy it, after a whole search of a small program", () => {
    const { outcomes, statesVisited } = run(MP_COMMIT, "wmm", {
      stopAt: (final) => final(MP_COMMIT.observed[0]!) === 1n,
    });
    expect(outcomes.map(({ state }) => spell(MP_COMMIT, state)).sort()).toEqual(["10", "11"]);
    expect(statesVisited).toBe(run(MP_COMMIT, "wmm").statesVisited);
  });

  const ring = Array.from({ length: 20 }, (_, t) => `St v${t} 1; r1 = Ld v${(t + 1) % 20}`);
  const observed = ring.map((_, t) => `${t}:r1`).join(" ");
  const options = { stopAt: () => true, maxStates: 2 * ALWAYS_SEARCHED_STATES };

  it("ends a large search early", () => {
    expect(run(litmus(ring, observed), "wmm", options).outcomes).not.toHaveLength(0);
  });

  it("goes on while a loop might still reach its bound", () => {
    const program = litmus([...ring, "L: if (r1 != 0) goto L"], observed);
    expect(() => run(program, "wmm", options)).toThrow(LimitError);
  });

  it("may not read what the search does not track", () => {
    const other = { kind: "register", thread: 0, register: "r9", name: "0:r9" } as const;
    expect(() => run(SB, "wmm", { stopAt: (final) => final(other) === 0n })).toThrow("does not observe 0:r9");
  });
});
