import { describe, expect, test } from "vitest";
import { check, encode, fences, outcomes, parseLitmus } from "../../src/index.js";
import { checkText } from "../../src/report/result-text.js";
import { styleFor } from "../../src/report/style.js";
import { catModel, litmusText, riscvTest, wmmTest, wmmWith } from "../support/litmus.js";

const x86 = (fence, dialect = "X86_64") =>
  dialect === "X86"
    ? parseLitmus(litmusText([`MOV [x],$1; ${fence}`], "x=1", { dialect }))
    : parseLitmus(
        litmusText(
          [`movl $1,(x); ${fence}; movl (y),%eax`, `movl $1,(y); ${fence}; movl (x),%eax`],
          "0:rax=0 /\\ 1:rax=0",
          { dialect },
        ),
      );
const riscv = (fence) =>
  riscvTest(
    [`sw t1,0(s1); ${fence}; lw a0,0(s2)`, `sw t1,0(s2); ${fence}; lw a0,0(s1)`],
    "0:a0=0 /\\ 1:a0=0",
  );
const paper = (fence) =>
  wmmTest([`St a 1; ${fence}; r1 = Ld b`, `St b 1; ${fence}; r2 = Ld a`], "r1=0, r2=0");
const c = (order) => {
  const thread = (number, mine, other) => `P${number}(atomic_int* x, atomic_int* y) {
    atomic_store_explicit(${mine}, 1, memory_order_${order});
    int r = atomic_load_explicit(${other}, memory_order_${order}); }`;
  return parseLitmus(`C SB\n{}\n${thread(0, "x", "y")}\n${thread(1, "y", "x")}\nexists (0:r=0 /\\ 1:r=0)`);
};

const TSO = 'include "cos.cat" let kept = (po & M * M) \\ W * R';
const tsoWith = (fenced) => catModel(`${TSO} acyclic kept | ${fenced} | rfe | co | fr`);
const ONLY_MFENCE = tsoWith("(try fencerel(MFENCE) with 0)");

test.each([
  ["RISC-V", riscv("fence.i"), "X EX AMO Acq Sc Fence.i no-loc"],
  ["x86-64", x86("mfence"), "X EX AMO MFENCE NT no-loc"],
  ["x86", x86("MFENCE", "X86"), "X EX AMO MFENCE no-loc"],
  ["C", c("relaxed"), "EX AMO A RMW SC LS"],
  ["the paper's notation", paper("Commit"), "X EX AMO A RMW Acq Sc Fence.i MFENCE NT Commit no-loc"],
])("try sees only the names that herd has on %s", async (_, litmus, expected) => {
  const names = "X EX AMO A RMW SC LS Acq Sc Fence.i MFENCE NT Commit no-loc co".split(" ");
  const flags = names.map(
    (name) => `let it = ${name} flag ~empty try (let f x = M in f(it)) with {} as ${name}`,
  );
  const result = await check(litmus, { model: catModel(flags.join("\n")), asSource: true });
  expect(result.flags.join(" ")).toBe(expected);
});

test.each([
  ["EX", "lr.w a0,0(s1); sc.w a1,t1,0(s1)", "EX X lxsx"],
  ["AMO", "amoswap.w a0,t1,(s1); li a1,0", "X AMO"],
  ["B", "bne a1,x0,L0; L0: li a1,0", "B"],
])("%s holds what it does in herd", async (_, code, expected) => {
  const model = catModel(
    ["EX", "X", "AMO", "amo", "lxsx", "B", "A"].map((it) => `flag ~empty ${it} as ${it}`).join(" "),
  );
  expect((await check(riscvTest([code], "0:a1=0"), { model })).flags.join(" ")).toBe(expected);
});

test("an exchange has its store in AMO, and never reads that store, whatever the model", async () => {
  const exchange = parseLitmus(
    litmusText(["xchgl %eax,(x)"], "0:rax=1", { dialect: "X86_64", init: "0:rax=1;" }),
  );
  expect(
    await check(exchange, { model: catModel("flag ~empty AMO as some flag ~empty AMO & R as load") }),
  ).toMatchObject({ verdict: "forbidden", flags: ["some"] });
});

test.each([
  [x86("mfence"), ONLY_MFENCE, "forbidden"],
  [paper("Fence"), ONLY_MFENCE, "forbidden"],
  [riscv("fence rw,rw"), ONLY_MFENCE, "allowed"],
  [riscv("fence rw,rw"), tsoWith("fencerel(MFENCE)"), "allowed"],
  [x86("mfence"), tsoWith("fencerel(Fence.rw.rw)"), "allowed"],
  ...["rvwmo", "rvwmo-zalasr", "wmm-s", "rc", "alpha-handbook"].flatMap((model) => [
    [x86("mfence"), model, "forbidden"],
    [x86("sfence"), model, "allowed"],
  ]),
])(
  "a fence is in its own architecture's sets only, which the shipped models name: %#",
  async (litmus, model, verdict) => {
    expect((await check(litmus, { model, explain: false })).verdict).toBe(verdict);
  },
);

test("a model that only tries C's names judges C as source, and any other test too", async () => {
  const model = tsoWith("(try [SC]; po; [SC] with 0)");
  expect(await check(c("seq_cst"), { model })).toMatchObject({ verdict: "forbidden", compiled: undefined });
  expect((await check(riscv("nop"), { model })).verdict).toBe("allowed");
});

describe("a C test", () => {
  const storeBuffer = catModel("acyclic po \\ W * R | rfe | co | fr");

  test.each([{ model: storeBuffer }, { model: "tso" }, { machine: "wmm" }])(
    "is compiled unless asSource: %#",
    async (options) => {
      const result = await check(c("seq_cst"), options);
      expect(result).toMatchObject({ verdict: "forbidden", compiled: true, warnings: undefined });
      expect(checkText(result, styleFor(false))).toContain("was compiled");
      for (const question of [check, outcomes]) {
        expect(await question(c("seq_cst"), { ...options, asSource: true })).toMatchObject({
          verdict: "allowed",
          compiled: undefined,
          warnings: [{ message: expect.stringContaining("memory_order_seq_cst") }],
        });
      }
    },
  );

  test("is said to be compiled by fences and encode too", async () => {
    expect((await fences(c("relaxed"))).compiled).toBe(true);
    expect(await encode(c("relaxed"))).toContain("was compiled");
    expect(await encode(c("relaxed"), { asSource: true })).not.toContain("was compiled");
  });
});

describe("a warning that the model never looks at a fence or annotation", () => {
  const annotated = riscvTest(["sw.rl t1,0(s1); lw.aq a0,0(s2)"], "0:a0=0");
  const coherent = catModel("acyclic po-loc | rf | co | fr acyclic po | rf");
  const idleCommit = wmmWith("St", "Commit", false);

  test.each([
    [riscv("fence rw,rw"), ONLY_MFENCE, '"fence rw,rw"'],
    [c("seq_cst"), ONLY_MFENCE, "Commit ["],
    [paper("Commit; Reconcile"), ONLY_MFENCE, '"Commit" and "Reconcile"'],
    [riscv("fence r,r"), coherent, '"fence r,r"'],
    [annotated, coherent, '"sw.rl t1,0(s1)" and "lw.aq a0,0(s2)"'],
    [paper("Commit"), idleCommit, '"Commit"'],
    [x86("sfence"), { ...wmmWith("Ld", "St", true), fences: { "w,w": [] } }, '"sfence"'],
  ])("is given: %#", async (litmus, model, named) => {
    const [{ message, place }, ...others] = (await outcomes(litmus, { model })).warnings;
    expect([message, place.line > 0, others]).toEqual([expect.stringContaining(named), true, []]);
  });

  test.each([
    [riscv("fence r,r"), ONLY_MFENCE],
    [annotated, ONLY_MFENCE],
    [paper("Reconcile; Commit"), ONLY_MFENCE],
    [paper("Commit; Reconcile"), wmmWith("Commit", "St", false)],
    [riscv("fence.i"), coherent],
    [riscv("fence r,w"), coherent],
    [riscv("fence rw,rw"), catModel("acyclic [M]; po; [M] | rf | co | fr")],
    [riscv("fence rw,rw"), tsoWith("fencerel(F)")],
    [riscv("fence rw,rw"), tsoWith("po; [~M]; po")],
    [c("seq_cst"), "rc11"],
  ])("is not given where the model needs no more: %#", async (litmus, model) => {
    expect((await outcomes(litmus, { model })).warnings).toBeUndefined();
  });

  test.each("sc tso pso wmm wmm-s alpha alpha-handbook rmo rc rvwmo".split(" "))(
    "is never given under %s",
    async (model) => {
      const sides = ["r", "w", "rw"];
      const all = sides.flatMap((before) => sides.map((after) => `fence ${before},${after}`));
      for (const litmus of [
        riscv([...all, "fence.tso", "fence.i"].join(";")),
        annotated,
        x86("mfence; lfence; sfence"),
        paper("Commit; Reconcile"),
      ])
        expect((await check(litmus, { model, explain: false })).warnings).toBeUndefined();
    },
  );
});
