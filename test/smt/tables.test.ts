import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { check, loadModel, outcomes, parseLitmus } from "../../src/index.js";
import { anyTable, smallEvents, statesByMemoryOrder, textOf } from "../support/brute-force.js";
import { riscvTest, statesOf, wmmTest, wmmWith } from "../support/litmus.js";

const orderOf = (table, events) => (x, y) => {
  const cell = table.order[events[x].kind][events[y].kind];
  return cell === true || (cell.includes("same-address") && events[x].address === events[y].address);
};

test("any table gives the states that trying every memory order gives", async () => {
  const property = fc.asyncProperty(smallEvents, anyTable, async (events, model) => {
    expect(await statesOf(parseLitmus(textOf(events)), { model })).toEqual(
      statesByMemoryOrder(events, orderOf(model, events)),
    );
  });
  await fc.assert(property, { seed: 1, numRuns: 150 });
});

test("the orderings of a reason suffice, and none can be left out", async () => {
  let explained = 0;
  const property = fc.asyncProperty(
    smallEvents,
    fc.constantFrom("sc", "tso", "wmm"),
    fc.nat(),
    async (events, name, pick) => {
      const order = orderOf(loadModel(name), events);
      const allowed = statesByMemoryOrder(events, order);
      const forbidden = statesByMemoryOrder(events, () => false).filter((state) => !allowed.includes(state));
      fc.pre(forbidden.length > 0);
      const state = forbidden[pick % forbidden.length];
      const { reason } = await check(parseLitmus(textOf(events, state.replaceAll(" ", ", "))), {
        model: name,
      });
      const pairs = reason.orderings.map(({ from, to }) =>
        [from, to].map(({ label }) => Number(label.slice(1))),
      );
      const allows = (kept) =>
        statesByMemoryOrder(events, (x, y) => kept.some(([from, to]) => from === x && to === y)).includes(
          state,
        );

      expect(pairs.every(([x, y]) => order(x, y))).toBe(true);
      expect(reason.orderings.map(({ cell }) => cell)).toEqual(
        pairs.map(([x, y]) => `${events[x].kind}→${events[y].kind}`),
      );
      expect(allows(pairs)).toBe(false);
      pairs.forEach((_, index) => expect(allows(pairs.toSpliced(index, 1))).toBe(true));
      for (const { edges } of reason.cycles)
        edges.forEach(({ from }, index) => expect(from).toBe(edges.at(index - 1).to));
      explained++;
    },
  );
  await fc.assert(property, { seed: 2, numRuns: 80 });
  expect(explained).toBe(80);
});

describe("thin air", () => {
  const model = wmmWith("Ld", "St", "same-address");
  const copies = ["r1 = Ld b; St a r1", "r2 = Ld a; St b r2"];

  test.each(["42", "-7", "a"])("a table without a dependency rule admits %s", async (value) => {
    const { witness } = await check(wmmTest(copies, `r1=${value}, r2=${value}`), { model });
    expect(witness.state).toEqual({ "0:r1": value, "1:r2": value });
  });

  test("but only values that justify themselves", async () => {
    const tripled = wmmTest(["r1 = Ld b; St a (r1 * 3)", "r2 = Ld a; St b (r2 - 10)"], "r1!=0, r2=15");
    expect((await check(tripled, { model })).witness.state).toEqual({ "0:r1": "5", "1:r2": "15" });
    expect((await check(wmmTest(copies, "r1=42, r2=43"), { model })).verdict).toBe("forbidden");
  });

  test("listing stops at a limit and says so", async () => {
    const result = await outcomes(wmmTest(copies, "r1=42"), { model });
    expect(result).toMatchObject({
      verdict: "unknown",
      holds: null,
      limit: expect.stringContaining("thin air"),
    });
  });

  test.each([
    ["forwarding", ["r1 = Ld b; St c r1; r3 = Ld c; St a r3", "r2 = Ld a; St b r2"]],
    ["a branch", ["r1 = Ld b; if (r1 != 42) exit; St a 42", "r2 = Ld a; St b r2"]],
    ["a dependency that cancels", ["r1 = Ld b; St a (42 + (r1 ^ r1))", "r2 = Ld a; St b r2"]],
  ])("a dependency rule stops it going through %s", async (_, threads) => {
    const question = wmmTest(threads, "r1=42, r2=42");
    expect((await check(question, { model })).verdict).toBe("allowed");
    for (const name of ["alpha", "rmo"])
      expect((await check(question, { model: name })).verdict).toBe("forbidden");
  });

  test("x0 carries no dependency", async () => {
    const verdict = async (register) => {
      const threads = [
        `lw a0,0(s1); xor ${register},a0,a0; add t1,t1,${register}; sw t1,0(s2)`,
        "lw a0,0(s2); sw a0,0(s1)",
      ];
      return (await check(riscvTest(threads, "0:a0=1"), { model: "alpha" })).verdict;
    };
    expect([await verdict("a1"), await verdict("x0")]).toEqual(["forbidden", "allowed"]);
  });
});

describe("reasons that need no ordering", () => {
  const reasonOf = async (question) => (await check(question)).reason;

  test("a value that no store supplies", async () => {
    expect(await reasonOf(wmmTest(["St a 1", "r1 = Ld a"], "r1=7"))).toEqual({
      kind: "value",
      summary: 'No store can supply the value for 1:r1=7: "r1 = Ld a" in P1 can only read 0 or 1.',
    });
  });

  test.each([
    ["Ld-Val", ["fr", "po"], wmmTest(["St a 1; r1 = Ld a"], "r1=0")],
    ["Ld-Val", ["fr", "fr"], wmmTest(["r1 = Swap a 1", "r2 = Swap a 2"], "r1=0, r2=0")],
    [
      "atomicity",
      ["co", "fr", "reservation"],
      riscvTest(["lr.w a0,(s1); sc.w a1,t1,(s1)", "sw t2,0(s1)"], "0:a0=0 /\\ 0:a1=0 /\\ x=1"),
    ],
  ])("%s: %j", async (axiom, relations, question) => {
    const { orderings, cycles } = await reasonOf(question);
    expect(orderings).toEqual([]);
    expect(cycles.map((cycle) => [cycle.axiom, cycle.edges.map(({ relation }) => relation).sort()])).toEqual([
      [axiom, relations],
    ]);
  });
});

describe("fences across notations", () => {
  const verdicts = async (threads, condition, models) =>
    Promise.all(
      models.map(
        async (model) => (await check(wmmTest(threads, condition), { model, explain: false })).verdict[0],
      ),
    );
  const mp = (first, second) => [`St a 1; ${first}; St b 1`, `r1 = Ld b; ${second}; r2 = Ld a`];
  const sb = (fence) => [`St a 1; ${fence}; r1 = Ld b`, `St b 1; ${fence}; r2 = Ld a`];
  const models = ["tso", "pso", "wmm", "alpha", "rmo"];

  test.each([
    [mp("FenceSS", "FenceLL"), "r1=1, r2=0", "fffff"],
    [mp("FenceLL", "FenceLL"), "r1=1, r2=0", "faafa"],
    [mp("FenceSS", "FenceSS"), "r1=1, r2=0", "ffaaa"],
    [sb("FenceSS"), "r1=0, r2=0", "afaaa"],
    [sb("FenceSL"), "r1=0, r2=0", "fffff"],
    [sb("Reconcile; Commit"), "r1=0, r2=0", "ffafa"],
  ])("%j", async (threads, condition, expected) => {
    expect((await verdicts(threads, condition, models)).join("")).toBe(expected);
  });
});
