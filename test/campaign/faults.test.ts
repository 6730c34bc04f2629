import { afterEach, expect, test, vi } from "vitest";
import { casesOf } from "../../src/campaign/programs/cases.js";
import { shrunk } from "../../src/campaign/trials/counterexample.js";
import { runCases } from "../../src/campaign/run/job.js";
import { machineSide } from "../../src/campaign/trials/trial.js";
import { equivalence } from "../../src/campaign/trials/trials.js";
import { campaign, check, compare, loadModel, parseLitmus } from "../../src/index.js";
import { SC } from "../../src/machines/catalogue.js";
import { wmmWithout } from "../machines/broken-machines.js";
import { campaignText } from "../../src/report/campaign-text.js";
import { styleFor } from "../../src/report/style.js";
import { Z3 } from "../../src/smt/z3/z3.js";
import { campaignOn } from "./support.js";

const planted = vi.hoisted(() => ({ spoil: undefined }));
vi.mock("../../src/smt/model/query.js", async (original) => {
  const real = await original();
  const encodeQuery = (...args) => {
    const query = real.encodeQuery(...args);
    const executionOf = (solver) => {
      const execution = query.executionOf(solver);
      planted.spoil?.(execution);
      return execution;
    };
    return { ...query, executionOf };
  };
  return { ...real, encodeQuery };
});
afterEach(() => {
  planted.spoil = undefined;
  vi.restoreAllMocks();
});

const forgetSources = ({ readsFrom }) => readsFrom.forEach((_, load) => readsFrom.set(load, null));
const runCase = async (prepared, limits, index) => (await runCases(prepared, limits, [index]).next()).value;
const hang = () => {
  for (;;);
};

test.each([
  ["a campaign", () => campaign({ seed: 1, count: 50 })],
  ["an exhaustive campaign", () => campaign({ exhaustive: 2 })],
  ["a claim", () => campaign({ claim: "conservative-fences", seed: 1, count: 50 })],
  ["compare", () => compare("wmm", "wmm", { max: 3 })],
])("in %s, a witness that fails its check is a counterexample, and is shrunk", async (_, run) => {
  planted.spoil = forgetSources;
  const result = await run();
  expect(result).toMatchObject({ status: "disagree", unanswered: 0 });
  const { litmus, problem } = result.counterexample;
  expect(problem).toMatch(/^a witness for .*wmm.* fails its check: ./);
  const code = parseLitmus(litmus).threads.flatMap(({ code }) => code);
  expect(code.filter(({ kind }) => kind !== "fence")).toHaveLength(2);
  expect(campaignText(result, styleFor(false))).toContain(`on which ${problem}`);
});

test("a witness that fails only once is still reported", async () => {
  planted.spoil = (execution) => {
    execution.events[0].kind = "Fence";
    planted.spoil = undefined;
  };
  expect(await campaign({ seed: 1, count: 5 })).toMatchObject({ status: "disagree", programs: 1 });
});

test.each(["side", "reference"])(
  "a run of the %s that breaks its own model's axioms is a counterexample, though both allow its outcome",
  async (role) => {
    const broken = wmmWithout("load-drops-staler");
    const [own, twin] = ["wmm", "twin"].map((value) =>
      machineSide(Object.create(broken, { name: { value } })),
    );
    const trial = {
      ...equivalence(loadModel("wmm"), broken),
      ...(role === "side" ? { sides: [own], reference: twin } : { sides: [twin], reference: own }),
    };
    const { status, unanswered, counterexample } = await campaignOn(trial, 1, 200);
    expect([status, unanswered, counterexample.instructions]).toEqual(["disagree", 0, 3]);
    expect(counterexample.problem).toMatch(/^a run of the wmm machine fails its check: ./);
    expect(counterexample.evidence.trace.steps.length).toBeGreaterThan(0);
    expect((await check(parseLitmus(counterexample.litmus))).verdict).toBe("forbidden");
  },
);

test.each([
  ["traps", () => new WebAssembly.Instance(new WebAssembly.Module(TRAP)), "Z3 failed"],
  ["never returns", hang, "timed out after 3 s"],
])("after Z3 %s, the case's other programs get a new one", async (_, fault, why) => {
  const spy = vi.spyOn(Z3.prototype, "check").mockImplementationOnce(fault);
  const cases = casesOf({ kind: "exhaustive", smallest: 3, largest: 3 });
  const index = [...Array(cases.count).keys()].find((at) => cases.at(at).length > 2);
  const trial = equivalence(loadModel("sc"), SC);
  const { tally } = await runCase({ trial, cases }, { unroll: 2, timeout: 3 }, index);
  expect(tally).toMatchObject({ programs: cases.at(index).length, unansweredCases: [{ index, why }] });
  const [spoilt, ...later] = spy.mock.contexts;
  expect([later.length > 0, later.includes(spoilt)]).toEqual([true, false]);
});

test("of programs that share a watchdog, only the one that never ends is unanswered", async () => {
  const prepare = (program) => (program.threads.length === 2 ? hang() : program);
  const reference = { ...machineSide({ name: "modelless", reduced: SC.reduced.bind(SC) }), prepare };
  const trial = { ...equivalence(loadModel("sc"), SC), reference };
  const cases = { count: 8, at: (index) => [Array(index === 6 ? 2 : 1).fill([{ kind: "St", location: 0 }])] };
  const unanswered = [];
  for await (const { tally } of runCases({ trial, cases }, { unroll: 2, timeout: 2 }, Array(8).keys()))
    unanswered.push(tally.unansweredCases);
  expect(unanswered).toHaveLength(8);
  expect(unanswered.flat()).toEqual([{ index: 6, why: "timed out after 2 s" }]);
});

/** A module whose start function is `unreachable`. */
const TRAP = Buffer.from("0061736d01000000010401600000030201000801000a05010300000b", "hex");

test("a counterexample outlives time-outs in its shrinking and in its evidence", async () => {
  const trial = equivalence(loadModel("tso"), SC);
  const sb = [0, 1].map((location) => [
    { kind: "St", location },
    { kind: "Ld", location: 1 - location },
  ]);
  const prepared = { trial, cases: { count: 1, at: () => [sb] } };
  const stretch = await runCase(prepared, { unroll: 2, timeout: 60 }, 0);
  const slow = { ...trial, reference: machineSide({ name: "sc", reduced: hang }) };
  const plan = { programs: { kind: "random" }, limits: { unroll: 2, timeout: 0.02 } };
  planted.spoil = hang;
  expect(await shrunk({ ...prepared, trial: slow }, plan, stretch)).toMatchObject({
    litmus: stretch.difference.litmus,
    evidence: { verdict: "unknown", limit: "timed out after 0.02 s" },
  });
});
