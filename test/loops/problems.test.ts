import { describe, expect, test } from "vitest";
import { pair } from "../../src/arch/pairing.js";
import { check, loadModel, outcomes, parseLitmus } from "../../src/index.js";
import { askingForFailure } from "../../src/questions/problems.js";
import { svgOf } from "../../src/report/graph/svg.js";
import { findWitness } from "../../src/smt/search.js";
import { withZ3 } from "../../src/smt/z3/z3.js";
import { Deadline } from "../../src/text/deadline.js";
import { dotOf } from "../../src/report/graph/dot.js";
import { figuresOf } from "../../src/report/graph/figures.js";
import { checkText } from "../../src/report/result-text.js";
import { styleFor } from "../../src/report/style.js";
import { wmm } from "../support/cli.js";
import { litmusText, riscvTest, wmmTest, wmmWith } from "../support/litmus.js";

/** Thread `t` starts on line 4 + 3t. */
const cText = (bodies, condition = "") =>
  `C test\n{ }\n${bodies.map((body, t) => `P${t}(atomic_int* x, atomic_int* y, int* d, int** p) {\n${body}\n}`).join("\n")}\n${condition}`;
const cTest = (...parts) => parseLitmus(cText(...parts));
const sitesOf = ({ problems }) =>
  problems.map(({ kind, sites }) =>
    [kind, ...sites.map(({ thread, line }) => `${thread}:${line}`)].join(" "),
  );
const relaxed = (name) => `atomic_load_explicit(${name}, memory_order_relaxed)`;
const publish = (order) => `*d = 1; atomic_store_explicit(x, 1, memory_order_${order});`;

describe.each([{}, { model: "wmm-s" }, { engine: "machine" }, { machine: "ccm-ooo" }])("by %j", (options) => {
  test("two threads that wait for each other hang, though other runs end", async () => {
    const thread = (own, other) =>
      `St ${own} 1; Fence; L: r1 = Ld ${other}; if (r1 != 0) goto L; St ${own} 0`;
    const result = await check(wmmTest([thread("a", "b"), thread("b", "a")], "a=1"), options);
    expect([result.verdict, sitesOf(result)]).toEqual(["forbidden", ["hang 0:7 1:7"]]);
  });

  test("a wake-up that is overwritten is lost", async () => {
    const result = await check(
      wmmTest(["St f 1", "St f 0; L: r1 = Ld f; if (r1 == 0) goto L"], "1:r1=1"),
      options,
    );
    expect([result.verdict, sitesOf(result)]).toEqual(["allowed", ["hang 1:6"]]);
  });

  test("a stale read is no hang", async () => {
    expect(
      (await check(wmmTest(["St f 1", "L: r1 = Ld f; if (r1 == 0) goto L"], "1:r1=1"), options)).problems,
    ).toEqual([]);
  });

  test("a store-conditional that fails for no reason is no hang", async () => {
    const program = riscvTest(["L: lr.w a0,0(s1); sc.w a1,t1,0(s1); bnez a1,L"], "x=1");
    expect(await check(program, options)).toMatchObject({ verdict: "allowed", problems: [] });
  });

  test("a lock that is never released leaves no verdict, and hangs all that wait", async () => {
    const result = await check(
      wmmTest(new Array(3).fill("L: r1 = Swap l 1; if (r1 != 0) goto L"), "l=0"),
      options,
    );
    expect([result.verdict, result.problems[0].sites.length]).toEqual(["unknown", 2]);
  });

  test("an assertion is the question where there is no condition", async () => {
    const reader = "while (!atomic_load_explicit(x, memory_order_acquire)) { } assert(*d == 1);";
    const [broken, correct] = [
      await check(cTest([publish("relaxed"), reader]), options),
      await check(cTest([publish("release"), reader]), options),
    ];
    expect([broken.verdict, broken.holds, sitesOf(broken)]).toEqual(["allowed", false, ["assertion 1:7"]]);
    expect([correct.verdict, correct.holds, correct.problems]).toEqual(["forbidden", true, []]);
    expect(correct.reason.kind).not.toBe("unexplained");
  });

  test("an assertion fails though the others then wait for ever", async () => {
    const result = await check(
      cTest(["assert(*d == 1); atomic_store(x, 1);", "while (!atomic_load(x)) { }"]),
      options,
    );
    expect([result.verdict, sitesOf(result)]).toEqual(["allowed", ["assertion 0:4"]]);
  });

  test("a run that fails an assertion has no final state", async () => {
    const program = cTest(
      ["atomic_store(x, 1);", "int r = atomic_load(x); assert(r == 1);"],
      "exists (1:r=0)",
    );
    const result = await outcomes(program, options);
    expect([result.states, sitesOf(result)]).toEqual([[{ "1:r": "1" }], ["assertion 1:7"]]);
  });

  test.each([
    [
      "null",
      cTest(["atomic_store(p, d);", "int* q = atomic_load(p); int r = *q;"], "exists (1:r=0)"),
      ["bad-address 1:7"],
    ],
    [
      "null that is tested for",
      cTest(["atomic_store(p, d);", "int* q = atomic_load(p); int r = q ? *q : 0;"], "exists (1:r=0)"),
      [],
    ],
    [
      "the end of an array",
      wmmTest(["St i 2", "r1 = Ld i; St (buf + 8 * r1) 5"], "i=2", "int64_t buf[2];"),
      ["bad-address 1:5"],
    ],
    ["its start", wmmTest(["St (buf - 8) 5"], "buf[0]=0", "int64_t buf[2];"), ["bad-address 0:4"]],
    ["its last element", wmmTest(["St i 1", "r1 = Ld i; St (buf + 8 * r1) 5"], "i=1", "int64_t buf[2];"), []],
    ["the paper's cells, which are everywhere", wmmTest(["St (a + 100) 1; r1 = Ld 0"], "0:r1=0"), []],
  ])("bad addresses: %s", async (_, program, expected) => {
    expect(sitesOf(await check(program, options))).toEqual(expected);
  });
});

test("an address that may be anything is out of bounds", async () => {
  const threads = ["r1 = Ld a; St b r1; r2 = Ld (buf + r1)", "r3 = Ld b; St a r3"];
  const table = wmmWith("Ld", "St", false);
  expect(sitesOf(await check(wmmTest(threads, "0:r1=0", "int64_t buf[2];"), { model: table }))).toEqual([
    "bad-address 0:6",
  ]);
});

describe("a data race", () => {
  const ask = (bodies) => check(cTest(bodies, "exists (y=0)"), { model: "rc11" });

  test("names both accesses, in a witness", async () => {
    const { problems, flags } = await ask([publish("relaxed"), `if (${relaxed("x")}) *d = 2;`]);
    const [{ kind, sites, witness }] = problems;
    expect([kind, flags]).toEqual(["data-race", ["undefined:data-race"]]);
    expect(sites.map(({ event }) => witness.events[event])).toMatchObject([
      { thread: 0, address: "d" },
      { thread: 1, address: "d" },
    ]);
  });

  test("is found in a round that is dropped, with an access that only follows the loop's end", async () => {
    const waiter = `while (!${relaxed("x")}) { int peek = *d; } atomic_store_explicit(y, 1, memory_order_relaxed);`;
    const result = await ask([
      `atomic_store_explicit(x, 1, memory_order_relaxed); if (${relaxed("y")}) *d = 1;`,
      waiter,
    ]);
    expect([result.bounded, sitesOf(result), result.flags]).toEqual([
      false,
      ["data-race 0:4 1:7"],
      ["undefined:data-race"],
    ]);
  });

  test("is found in such a round beside as many other rounds as the bound allows", async () => {
    const consumer = `int got = 0; while (got < 2) { if (${relaxed("x")}) got++; else { int peek = *d; } } atomic_store_explicit(y, 1, memory_order_relaxed);`;
    const result = await ask([
      `atomic_store_explicit(x, 1, memory_order_relaxed); if (${relaxed("y")}) *d = 1;`,
      consumer,
    ]);
    expect(sitesOf(result)).toEqual(["data-race 0:4 1:7"]);
  });

  test("is found in a thread that never ends", async () => {
    expect(sitesOf(await ask(["*d = 1;", `*d = 2; while (!${relaxed("x")}) { }`]))).toEqual([
      "data-race 0:4 1:7",
      "hang 1:7",
    ]);
  });

  test("is not found where the accesses are ordered", async () => {
    expect((await ask([publish("release"), "while (!atomic_load(x)) { } *d = 2;"])).problems).toEqual([]);
  });
});

test("text and pictures show each problem at its place", async () => {
  const result = await check(cTest(["*d = 1;", `*d = 2; while (!${relaxed("x")}) { }`], "exists (d=1)"), {
    model: "rc11",
  });
  const text = checkText(result, styleFor(false));
  expect(text).toMatch(/Data race on d: "\*d = 1" in P0, line 4 and "\*d = 2" in P1, line 7\./);
  expect(text).toMatch(/Hang: "while .*" in P1, line 7 can wait for ever\./);
  const [, race, hang] = figuresOf(result);
  const bold = ({ diagram }) =>
    diagram.boxes.filter(({ emphasis }) => emphasis === "cycle").map(({ effect }) => effect);
  expect([bold(race), bold(hang)]).toEqual([["writes d=1", "writes d=2"], ["waits for ever"]]);
  expect(dotOf([race, hang])).toContain("waits for ever");
});

test("a program without a condition can be drawn", async () => {
  const result = await check(cTest(["*d = 1; assert(*d == 1);", "*d = 2;"]), { model: "rc11" });
  expect(await svgOf(figuresOf(result), new Deadline())).toContain("Data race on d");
});

test("an assertion fails in the script of encode though the bound cuts off another thread", async () => {
  const program = cTest([
    "assert(*d == 1); atomic_store(x, 1);",
    "while (!atomic_load(x)) atomic_fetch_add(y, 1);",
  ]);
  const asked = askingForFailure(pair(program, loadModel("wmm")).program, 2);
  const limits = { unroll: 2, deadline: new Deadline() };
  expect((await withZ3((z3) => findWitness(z3, asked, loadModel("wmm"), limits))).witnesses).toHaveLength(1);
});

test.each([
  ["a failed assertion", cText(["assert(*d);"]), 1, 1],
  ["a hang", litmusText(["St f 1", "St f 0; L: r1 = Ld f; if (r1 == 0) goto L"], "f=1"), 0, 1],
  ["a bounded verdict", litmusText(["St f 1", "L: St a 1; r1 = Ld f; if (r1 == 0) goto L"], "f=0"), 0, 1],
  ["a settled loop", litmusText(["St f 1", "L: r1 = Ld f; if (r1 == 0) goto L"], "f=0"), 0, 0],
])("the exit code for %s, without and with --strict", (_, input, plain, strict) => {
  expect([[], ["--strict"]].map((flags) => wmm(["check", "-", ...flags], { input }).code)).toEqual([
    plain,
    strict,
  ]);
});
