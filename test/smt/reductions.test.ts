import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { check, loadModel, outcomes, parseLitmus } from "../../src/index.js";
import { anyTable } from "../support/brute-force.js";
import { catModel, wmmTest } from "../support/litmus.js";
import { randomLitmus } from "../support/programs.js";

// Each shortcut of the encoding against the plain encoding, which these mocks bring back.

const state = vi.hoisted(() => ({ plain: "", uses: 0, steps: { grounds: Infinity, cases: Infinity } }));

vi.mock("../../src/smt/program/counters.js", async (original) => {
  const real = await original();
  const stateTotals = (encoding) => {
    if (state.plain !== "totals") real.stateTotals(encoding);
    if (encoding.circuit.doubts.length > 0) state.uses++;
  };
  return { stateTotals };
});
vi.mock("../../src/smt/program/unobserved.js", async (original) => {
  const real = await original();
  return {
    ...real,
    unobservedLoads: (unfolding) => (state.plain === "sources" ? new Set() : real.unobservedLoads(unfolding)),
  };
});
vi.mock("../../src/smt/model/cat/closures.js", async (original) => {
  const real = await original();
  const closureOrMore = (...args) =>
    real[state.plain === "closures" ? "exactClosure" : "closureOrMore"](...args);
  return { ...real, closureOrMore };
});
vi.mock("../../src/smt/circuit/acyclicity.js", async (original) => {
  const real = await original();
  return { ...real, requireAcyclic: (...args) => state.plain !== "dense" && real.requireAcyclic(...args) };
});
vi.mock("../../src/smt/program/retries.js", async (original) => {
  const real = await original();
  class Retries extends real.Retries {
    constructor(circuit, code, unroll) {
      super(circuit, code, state.plain === "retries" ? 0 : unroll);
    }
    rulesOut(writes) {
      const never = super.rulesOut(writes);
      if (never) state.uses++;
      return never;
    }
  }
  return { Retries };
});
vi.mock("../../src/smt/explain/budget.js", async (original) => {
  const { MOST_STEPS } = await original();
  return { MOST_STEPS: Object.assign(state.steps, MOST_STEPS) };
});

async function expectSameOutcomes(plain, program, model, unroll) {
  const listing = async (switchedOff) => {
    state.plain = switchedOff;
    const {
      states,
      bounded,
      flags,
      limit,
      loops,
      problems = [],
    } = await outcomes(program, { model, unroll }).finally(() => (state.plain = ""));
    return { states, bounded, flags, limit, loops, problems: problems.map(({ kind }) => kind) };
  };
  expect(await listing("")).toEqual(await listing(plain));
}

const shipped = (...names) => fc.constantFrom(...names).map((name) => loadModel(name));
const programs = randomLitmus();

test("stating a counter's total loses no outcome, also where the model loses additions", async () => {
  const addition = fc.constantFrom(
    "r1 = FetchAdd c 1",
    "r1 = FetchAdd c 1",
    "r1 = FetchAdd c -2",
    "r1 = Ld c; r2 = Cas c r1 (r1 + 1)",
    "r2 = Cas c 1 (r1 + 3)",
    "r1 = FetchAdd (c + (r1 & 1)) 1",
  );
  const threads = fc.array(fc.tuple(addition, addition, addition), { minLength: 2, maxLength: 2 });
  const lossy = ["acyclic po | rf", "acyclic po | rf | co"].map((text) => catModel(text));
  const models = fc.oneof(shipped("wmm", "wmm-s"), fc.constantFrom(...lossy));
  state.uses = 0;
  const property = fc.asyncProperty(threads, models, (code, model) =>
    expectSameOutcomes(
      "totals",
      wmmTest(
        code.map((it) => it.join("; ")),
        "m[c]=0",
      ),
      model,
    ),
  );
  await fc.assert(property, { seed: 1, numRuns: 40 });
  expect(state.uses).toBeGreaterThan(20);
});

test("numbering the rounds of a retry from the end changes no outcome, bound or hang", async () => {
  const retry = fc
    .tuple(
      fc.constantFrom("r1 = Ld c", "r1 = Ld d", "r1 = r2"),
      fc.constantFrom(
        "St d r1",
        "r3 = r3 + 1",
        "St d 1; Commit",
        "r3 = r3 + 1; if (r1 == 2) exit",
        "St d 2; if (r1 == 1) goto L",
      ),
      fc.constantFrom("r2 = Cas c r1 (r1 + 1)", "r2 = Cas c 0 2", "r2 = Cas c r1 0"),
      fc.constantFrom(
        "if (r2 != r1) goto L",
        "if (r2 != 0) goto L",
        "if (r2 == r1) goto E; goto L; E: St d 3",
      ),
    )
    .map((parts) => `r3 = 0; L: ${parts.join("; ")}`);
  const other = fc.oneof(
    retry,
    fc.constantFrom(
      "St c 1; St c 2; St c 0; r2 = Ld d",
      "r1 = FetchAdd c 1; W: r2 = Ld d; if (r2 == 0) goto W",
    ),
  );
  state.uses = 0;
  const property = fc.asyncProperty(
    retry,
    other,
    shipped("wmm", "tso", "rvwmo"),
    fc.integer({ min: 1, max: 2 }),
    (first, second, model, unroll) =>
      expectSameOutcomes(
        "retries",
        wmmTest([first, second], "0:r1=0, 0:r2=0, 0:r3=0, 1:r2=0, m[c]=0, m[d]=0", "d=0;"),
        model,
        unroll,
      ),
  );
  await fc.assert(property, { seed: 5, numRuns: 50 });
  expect(state.uses).toBeGreaterThan(10);
});

test("leaving out the sources of unobserved loads changes no outcome, under any table", async () => {
  const fewerObserved = fc
    .tuple(programs, fc.nat(2))
    .map(([text, thread]) =>
      text.replace(/^locations.*/m, (line) => line.replaceAll(new RegExp(`${thread}:\\w+;`, "g"), "")),
    );
  const tables = fc.oneof(
    shipped("wmm", "tso", "rmo"),
    anyTable.filter(({ order }) => order.Ld.St === true),
  );
  const property = fc.asyncProperty(fewerObserved, tables, (text, table) =>
    expectSameOutcomes("sources", parseLitmus(text), table),
  );
  await fc.assert(property, { seed: 2, numRuns: 60 });
});

test("a closure with room for more pairs changes no outcome or flag, on either side of a negation", async () => {
  const models = [
    "let hb = (po | rf)+\nirreflexive hb; (co | fr)?\nflag ~empty ((W * R) & loc & ext) \\ hb as unordered",
    "acyclic po | rf\nlet hb = (po | rfe)+\nempty ([W \\ IW]; co; [W]) \\ hb\nflag ~empty hb & fre^-1 as stale",
    "acyclic po | rf\nlet eco = (rf | co | fr)+\nirreflexive po; eco\n~empty eco & ext",
  ].map((text) => catModel(text));
  const property = fc.asyncProperty(
    programs,
    fc.oneof(shipped("wmm-s"), fc.constantFrom(...models)),
    (text, model) => expectSameOutcomes("closures", parseLitmus(text), model),
  );
  await fc.assert(property, { seed: 3, numRuns: 40 });
});

test("ruling out cycles as they turn up changes no outcome", async () => {
  const property = fc.asyncProperty(programs, shipped("wmm", "sc", "rvwmo", "wmm-s"), (text, model) =>
    expectSameOutcomes("dense", parseLitmus(text), model),
  );
  await fc.assert(property, { seed: 4, numRuns: 40 });
});

test.each([
  ["wmm", "orderings"],
  ["wmm-s", "axioms"],
])(
  "under %s, a reason that runs out of steps lists nothing, and still has an example",
  async (model, kind) => {
    const lock = "L: r1 = Swap l 1; if (r1 != 0) goto L; Reconcile; r2 = Ld c; St c (r2 + 1); Commit; St l 0";
    const question = wmmTest([lock, lock], "m[c]=1");
    const reasonWithin = async (steps) => {
      const usual = { ...state.steps };
      Object.assign(state.steps, steps);
      return (await check(question, { model }).finally(() => Object.assign(state.steps, usual))).reason;
    };
    const unlisted = await reasonWithin({ grounds: 1, cases: 1 });
    expect(unlisted).toMatchObject({
      kind,
      exhaustive: false,
      summary: expect.stringContaining("cut short"),
    });
    expect([unlisted[kind], unlisted.cycles.length]).toEqual([undefined, 1]);
    const uncovered = await reasonWithin({ cases: 1 });
    expect([uncovered.exhaustive, uncovered.cycles.length]).toEqual([false, 1]);
    expect(await reasonWithin({})).toMatchObject({ [kind]: uncovered[kind], exhaustive: true });
  },
);
