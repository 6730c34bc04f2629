import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { check, fences, parseLitmus } from "../src/index.js";
import { cheapestSufficient } from "../src/repair/hitting-set.js";
import { litmusText, riscvTest, wmmTest } from "./support/litmus.js";

const column = (litmus, thread) =>
  litmus
    .split("\n")
    .filter((line) => line.endsWith(";") && line.includes("|"))
    .map((line) => line.slice(0, -1).split("|")[thread].trim())
    .filter(Boolean)
    .slice(1)
    .join("; ");
const withoutCondition = (threads) => parseLitmus(litmusText(threads, "").replace(/exists.*/, ""));

describe("of equally few fences, those outside loops are preferred", () => {
  const WRITER = "St a 1; Commit; St b 1";

  test.each([
    ["after a spin", "L: r1 = Ld b; if (r1 == 0) goto L; r2 = Ld a", "goto L; Reconcile; r2 = Ld a"],
    [
      "above a label",
      "r1 = Ld b; L: r2 = Ld a; r4 = Ld b; if (r4 == 0) goto L",
      "r1 = Ld b; Reconcile; L: r2",
    ],
    [
      "between two loops",
      "L: r1 = Ld b; if (r1 == 0) goto L; M: r2 = Ld a; r4 = Ld b; if (r4 == 0) goto M",
      "goto L; Reconcile; M: r2 = Ld a",
    ],
    [
      "in the outer of two loops",
      "L: r3 = 0; M: r1 = Ld b; if (r1 == 0) goto M; N: r2 = Ld a; r4 = Ld b; if (r4 == 0) goto N; if (r4 == 2) goto L",
      "goto M; Reconcile; N: r2 = Ld a",
    ],
  ])("%s", async (_, reader, expected) => {
    const result = await fences(wmmTest([WRITER, reader], "r1=1, r2=0"));
    expect(result).toMatchObject({ fences: { length: 1 }, fewest: true, bounded: false });
    expect(column(result.litmus, 1)).toMatch(expected);
  });

  test("in assembly", async () => {
    const reader = "L: lw a0,0(s2); beqz a0,L; M: lw a1,0(s1); lw a2,0(s2); beqz a2,M";
    const test = riscvTest(["sw t1,0(s1); fence w,w; sw t1,0(s2)", reader], "1:a1=0");
    const { litmus } = await fences(test, { model: "rvwmo" });
    expect(column(litmus, 1)).toContain("beqz a0,L; fence r,r; M:; lw a1");
  });

  test("but one inside a loop beats two outside", async () => {
    const reader =
      "r1 = Ld b; if (r1 == 2) goto L; r5 = Ld b; r1 = r5; L: r2 = Ld a; r4 = Ld c; if (r4 != 0) goto L";
    const { litmus } = await fences(wmmTest([`${WRITER}; St b 2`, reader], "r1!=0, r2=0"));
    expect(litmus.match(/Reconcile/g)).toHaveLength(1);
    expect(litmus).toContain("L: Reconcile");
  });
});

describe("a hang", () => {
  // Each thread must see the other's flag, or else be seen and woken.
  const SLEEPER = "St asleep 1; r1 = Ld work; if (r1 == 1) exit; L: r2 = Ld bell; if (r2 == 0) goto L";
  const WAKER = "St work 1; r3 = Ld asleep; if (r3 == 0) exit; St bell 1";
  const STUCK = "r4 = Ld work; if (r4 == 0) exit; M: r5 = Ld never; if (r5 == 0) goto M";
  const hangsIn = async (litmus) => (await check(parseLitmus(litmus), { model: "tso" })).problems;

  test("that comes from a lost wake-up is removed, with no condition to ask for it", async () => {
    const result = await fences(withoutCondition([SLEEPER, WAKER]), { model: "tso" });
    expect(result).toMatchObject({ status: "repaired", fences: { length: 2 }, problems: undefined });
    expect(result.summary).toBe("It takes 2 fences to remove every hang under tso.");
    expect(await hangsIn(result.litmus)).toEqual([]);
  });

  test("that SC has too is named, and does not hide one that fences remove", async () => {
    const result = await fences(withoutCondition([SLEEPER, WAKER, STUCK]), { model: "tso" });
    expect(result).toMatchObject({
      status: "repaired",
      fences: { length: 2 },
      summary: expect.stringContaining("Beyond repair by ordering, and still there: 1 hang (line 7)"),
      problems: [{ kind: "hang", sites: [{ thread: 2 }] }],
    });
  });

  test("that is all there is to repair makes the repair impossible", async () => {
    const result = await fences(withoutCondition(["St work 1", STUCK]));
    expect(result).toMatchObject({ status: "impossible", problems: [{ kind: "hang" }] });
  });

  test("in every run is named, although nothing was checked", async () => {
    const result = await fences(wmmTest(["St a 1", "L: r1 = Ld b; if (r1 == 0) goto L"], "a=0"));
    expect(result).toMatchObject({ status: "unknown", problems: [{ kind: "hang" }] });
  });
});

describe("an assertion in the paper's notation", () => {
  const asserting = withoutCondition(["St a 1; St b 1", "r1 = Ld b; r2 = Ld a; assert (r1 <= r2)"]);

  test("is the question, and is printed again", async () => {
    expect(await check(asserting)).toMatchObject({ verdict: "allowed", quantifier: "assertions" });
    const { litmus, summary } = await fences(asserting);
    expect(summary).toBe("It takes 2 fences to make the assertions hold under wmm.");
    expect(column(litmus, 1)).toBe("r1 = Ld b; Reconcile; r2 = Ld a; assert (r1 <= r2)");
  });

  test("needs parentheses, and leaves its name free", async () => {
    expect(() => withoutCondition(["assert r1"])).toThrow("a condition in parentheses");
    expect((await check(wmmTest(["St assert 1; r1 = Ld assert"], "r1=1"))).verdict).toBe("allowed");
  });
});

test("the search finds a cheapest set, whatever the prices", () => {
  const ITEMS = [...Array(8).keys()];
  const needs = fc.array(fc.subarray(ITEMS, { minLength: 1, maxLength: 4 }), { maxLength: 7 });
  const weights = fc.array(fc.nat(3), { minLength: 8, maxLength: 8 });
  const property = fc.property(needs, weights, (sets, weight) => {
    const groupOf = (item) => item >> 1;
    const costOf = (chosen) =>
      100 * new Set(chosen.map(groupOf)).size + chosen.reduce((sum, item) => sum + weight[item], 0);
    const misses = (chosen) => (set) => !set.some((item) => chosen.includes(item));
    const failure = (chosen) => {
      const missed = sets.find(misses(chosen));
      return missed && ((other) => misses(other)(missed));
    };
    const all = Array.from({ length: 256 }, (_, bits) => ITEMS.filter((item) => bits & (1 << item)));
    const found = cheapestSufficient(ITEMS, failure, { costOf, groupOf }, () => {});
    expect(failure(found)).toBeUndefined();
    expect(costOf(found)).toBe(Math.min(...all.filter((chosen) => !failure(chosen)).map(costOf)));
  });
  fc.assert(property, { seed: 13, numRuns: 300 });
});
