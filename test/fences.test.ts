import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { check, fences, loadModel, parseLitmus } from "../src/index.js";
import { ROOT, wmm } from "./support/cli.js";
import { litmusText, riscvTest, statesOf, wmmTest } from "./support/litmus.js";

const shipped = (name) => parseLitmus(readFileSync(join(ROOT, "litmus", `${name}.litmus`)));

test.each([
  ["paper/SB", "wmm", "Commit Reconcile Commit Reconcile"],
  ["paper/MP", "wmm", "Commit Reconcile"],
  ["paper/WRC-unfenced", "wmm", "Reconcile"],
  ["paper/IRIW-unfenced", "wmm", "Reconcile Reconcile"],
  ["paper/WRC-unfenced", "wmm-s", "Commit Reconcile"],
  ["paper/IRIW-unfenced", "wmm-s", "Commit Reconcile Commit Reconcile"],
  ["paper/SB", "tso", "Commit Commit"],
  ["paper/SB+Commits", "wmm", "Reconcile Reconcile"],
  ["paper/MP", "rvwmo", "FenceSS FenceLL"],
  ["paper/LB", "wmm", ""],
  ["algorithms/spinlock-no-Commit", "wmm", "Commit Commit"],
  ["c/C-MP+rlx", "wmm", "Commit Reconcile"],
])("%s under %s takes: %s", async (name, model, expected) => {
  const result = await fences(shipped(name), { model });
  expect(result.fences.map(({ fence }) => fence).join(" ")).toBe(expected);
  expect(await check(parseLitmus(result.litmus), { model })).toMatchObject({
    verdict: "forbidden",
    expected: "forbidden",
  });
});

test("one fence may serve both sides of a branch, and goes where a jump lands", async () => {
  const reader = "r1 = Ld b; if (r1 == 2) goto L; r3 = 1; L: r2 = Ld a";
  const { litmus } = await fences(wmmTest(["St a 1; Commit; St b 1; St b 2", reader], "r1!=0, r2=0"));
  expect(litmus.match(/Reconcile/g)).toHaveLength(1);
  expect(litmus).toContain("L: Reconcile");
});

test("a test keeps its dialect", async () => {
  const riscv = await fences(
    riscvTest(["sw t1,0(s1); sw t1,0(s2)", "L: lw a0,0(s2); beqz a0,L; lw a1,0(s1)"], "1:a1=0"),
  );
  expect(riscv).toMatchObject({
    bounded: false,
    litmus: expect.stringMatching(/^RISCV[^]*fence w,w[^]*fence r,r/),
  });
  const threads = ["movl $1,(x); movl (y),%eax", "movl $1,(y); movl (x),%eax"];
  const x86 = await fences(parseLitmus(litmusText(threads, "0:rax=0 /\\ 1:rax=0", { dialect: "X86_64" })), {
    model: "tso",
  });
  expect(x86.litmus).toMatch(/^X86_64[^]*mfence +\| mfence/);
});

test("it says when no placement will do", () => {
  expect(wmm(["fences", "@SB", "--outcome", "r1=1"])).toMatchObject({
    code: 0,
    stdout: expect.stringContaining("SC allows the outcome"),
  });
  expect(wmm(["fences", "@IRIW", "-m", "rc", "--format", "json"]).json()).toMatchObject([
    { status: "impossible" },
  ]);
});

test("no fewer fences leave only SC outcomes, by trying every placement on the machine", async () => {
  const thread = fc.array(fc.tuple(fc.boolean(), fc.nat(5)), { minLength: 2, maxLength: 3 });
  const GAPS = ["", "Commit", "Reconcile", "Commit; Reconcile", "Reconcile; Commit"];
  let repaired = 0;
  const property = fc.asyncProperty(
    fc.tuple(thread, thread),
    fc.constantFrom("tso", "pso", "wmm", "wmm-s"),
    async (drawn, name) => {
      let count = 0;
      // Mostly a then b in one thread, and b then a in the other.
      const code = drawn.map((ops, t) =>
        ops.map(([loads, die], index) => {
          const address = "ab"[(t + index + Number(die === 0)) % 2];
          return loads ? `r${++count} = Ld ${address}` : `St ${address} ${++count}`;
        }),
      );
      const condition = [...(code.join().match(/r\d/g) ?? []), "a", "b"]
        .map((observed) => `${observed}=0`)
        .join(", ");
      const withGaps = (gaps) => {
        const left = [...gaps];
        return wmmTest(
          code.map((cells) => cells.reduce((text, cell) => `${text}; ${left.shift()}; ${cell}`)),
          condition,
          "a=0; b=0;",
        );
      };
      let placements = [[]];
      for (let gap = 0; gap < count - 2; gap++)
        placements = placements.flatMap((gaps) => GAPS.map((fence) => [...gaps, fence]));
      const cost = (gaps) => gaps.join().match(/[CR]/g)?.length ?? 0;
      const bare = withGaps(placements[0]);
      const sc = await statesOf(bare, { machine: "sc" });
      let fewest;
      for (const gaps of placements.sort((first, second) => cost(first) - cost(second))) {
        if ((await statesOf(withGaps(gaps), { machine: name })).length === sc.length) fewest ??= cost(gaps);
        if (fewest !== undefined) break;
      }
      const result = await fences(bare, { model: loadModel(name), sc: true });
      expect(result.fences).toHaveLength(fewest);
      expect(await statesOf(parseLitmus(result.litmus), { machine: name })).toEqual(sc);
      if (fewest > 0) repaired++;
    },
  );
  await fc.assert(property, { seed: 10, numRuns: 120 });
  expect(repaired).toBeGreaterThan(20);
});
