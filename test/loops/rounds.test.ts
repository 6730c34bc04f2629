import { describe, expect, test } from "vitest";
import { check, encode, parseLitmus } from "../../src/index.js";
import { shippedModelNames } from "../../src/models/load.js";
import { catModel, litmusText, riscvTest, statesOf, wmmTest, wmmWith } from "../support/litmus.js";

const x86Test = (threads, condition) => parseLitmus(litmusText(threads, condition, { dialect: "X86_64" }));
const cTest = (bodies, condition) =>
  parseLitmus(
    `C test\n{ }\n${bodies.map((body, t) => `P${t}(atomic_int* x, atomic_int* y, int* d) {\n${body}\n}`).join("\n")}\nexists (${condition})`,
  );
const twice = (code) => [code, code];
const statusesOf = ({ loops }) => [...new Set(loops.map(({ status }) => status))].sort().join(" ");
const ask = (program, options) => check(program, { explain: false, ...options });

const CRITICAL = "Reconcile; r8 = Ld c; St c (r8 + 1); Commit; St l 0";
const TAS = wmmTest(twice(`L: r1 = Swap l 1; if (r1 != 0) goto L; ${CRITICAL}`), "c!=2");
const load = (order) => `atomic_load_explicit(x, memory_order_${order})`;
const cas = (value, failure = "relaxed") =>
  `atomic_compare_exchange_weak_explicit(x, &e, ${value}, memory_order_acq_rel, memory_order_${failure})`;

describe.each([
  [
    "a spin",
    wmmTest(["St a 1; Commit; St f 1", "L: r1 = Ld f; if (r1 == 0) goto L; Reconcile; r2 = Ld a"], "1:r2=0"),
  ],
  [
    "a spin that counts rounds which nothing reads",
    wmmTest(["St f 1", "L: r2 = r2 + 1; r1 = Ld f; if (r1 == 0) goto L"], "1:r1=0"),
  ],
  ["test-and-set", TAS],
  ["compare-and-swap", wmmTest(twice("L: r1 = Ld c; r2 = Cas c r1 (r1 + 1); if (r2 != r1) goto L"), "c!=2")],
  ["LR/SC", riscvTest(twice("L: lr.w a0,0(s1); addi a0,a0,1; sc.w a1,a0,0(s1); bnez a1,L"), "not (x=2)")],
  [
    "cmpxchg",
    x86Test(twice("movl (c),%eax; L: movl %eax,%edx; incl %edx; lock cmpxchgl %edx,(c); jne L"), "not (c=2)"),
  ],
  [
    "a compare-exchange that updates what it expects",
    cTest(twice(`int e = ${load("relaxed")}; while (!${cas("e + 1")}) { }`), "x!=2"),
  ],
  [
    "one whose new value is kept up to date",
    cTest(twice(`int e = ${load("relaxed")}; int n = e + 1; while (!${cas("n")}) n = e + 1;`), "x!=2"),
  ],
  [
    "a spin whose first load stands before it",
    cTest(
      ["atomic_store(x, 1);", `int v = ${load("relaxed")}; while (v == 0) v = ${load("acquire")};`],
      "1:v=0",
    ),
  ],
])("%s", (_, program) => {
  test.each([{ model: "native" }, { model: "wmm-s" }, { machine: "wmm" }, { machine: "wmm-s" }])(
    "is forbidden for any number of rounds by %j",
    async (options) => {
      const result = await ask(program, { ...options, unroll: 0 });
      expect([result.verdict, result.bounded, statusesOf(result), result.problems]).toEqual([
        "forbidden",
        false,
        "dropped",
        [],
      ]);
      expect(await statesOf(program, options)).toEqual(
        await statesOf(program, { ...options, keepRounds: true }),
      );
    },
  );
});

test.each(["ccm-ooo", "fm-ooo"])("%s drops rounds too", async (machine) => {
  const spin = wmmTest(["St f 1", "L: r1 = Ld f; if (r1 == 0) goto L"], "1:r1=0");
  expect(await ask(spin, { machine })).toMatchObject({ verdict: "forbidden", bounded: false });
});

/** The proof about an idle write does not go through for these, so they keep the bound. */
const UNSHOWN = ["power", "armv7", "armv8"];

test.each(shippedModelNames())("%s drops a round with an idle write where that is shown", async (model) => {
  const lock = cTest(twice(`while (atomic_exchange(x, 1)) { } *d += 1; atomic_store(x, 0);`), "d=3");
  expect(await ask(lock, { model })).toMatchObject({
    verdict: "forbidden",
    bounded: UNSHOWN.includes(model),
  });
});

test("--keep-rounds gives the bounded answer", async () => {
  expect(await ask(TAS, { keepRounds: true })).toMatchObject({ verdict: "forbidden", bounded: true });
});

describe.each([{}, { engine: "machine" }])("a round that leaves a trace is kept by %j", (options) => {
  test.each([
    ["an observed register", "L: r2 = r2 + 1; r1 = Ld f; if (r1 == 0) goto L", "1:r2=3", /change r2/],
    [
      "a register that is stored later",
      "L: r2 = r2 + 1; r1 = Ld f; if (r1 == 0) goto L; St a r2",
      "a=3",
      /change r2/,
    ],
    ["a store", "L: r1 = Ld f; if (r1 != 0) exit; St a 1; goto L", "a=1", /write memory in "St a 1"/],
    [
      "an atomic that changes the value",
      "L: r2 = FetchAdd a 1; r1 = Ld f; if (r1 == 0) goto L",
      "a=3",
      /FetchAdd/,
    ],
  ])("%s", async (_, code, outcome, why) => {
    const result = await ask(wmmTest(["St f 1", code], outcome), options);
    expect([result.verdict, result.bounded, result.loops[0].why]).toEqual([
      "allowed",
      true,
      expect.stringMatching(why),
    ]);
  });

  test("a swap that finds another value than its own", async () => {
    const result = await ask(
      wmmTest(
        ["r1 = Ld l; St l 0", "L: r2 = Swap l 1; if (r2 != 0) goto L"],
        "0:r1=1 /\\ 1:r2=0 /\\ l=1",
        "l=2;",
      ),
      options,
    );
    expect([result.verdict, result.bounded]).toEqual(["allowed", false]);
  });

  test("a failed compare-exchange whose new value is stale", async () => {
    const stale = cTest(twice(`int e = ${load("relaxed")}; int n = e + 1; while (!${cas("n")}) { }`), "x=1");
    expect((await ask(stale, options)).verdict).toBe("allowed");
  });
});

test("the load before a loop does not stand in for a weaker read", async () => {
  const program = cTest(
    [
      "*d = 1; atomic_store(x, 1);",
      `int v = ${load("acquire")}; while (v == 0) v = ${load("relaxed")}; int r = *d;`,
    ],
    "1:r=0",
  );
  for (const model of ["rc11", "wmm"]) expect((await ask(program, { model })).verdict).toBe("allowed");
});

test("a register that gets the same value from elsewhere has lost its dependency", async () => {
  // After a failed round, the address of the last load no longer depends on the first.
  const code =
    "lw a0,0(s2); xor a1,a0,a0; L: lw a2,0(s3); bnez a2,Go; li a1,0; j L; Go: add a1,a1,s1; lw a3,0(a1)";
  const program = riscvTest(["sw t1,0(s1); fence w,w; sw t1,0(s2); sw t1,0(s3)", code], "1:a0=1 /\\ 1:a3=0");
  for (const model of ["rvwmo", "rmo"]) expect((await ask(program, { model })).verdict).toBe("allowed");
});

test("a round may leave a trace only because of a store after its loop", async () => {
  const waiting = [
    "L: r1 = Ld a; r2 = r2 | r1; r3 = Ld c; if (r3 == 0) goto L; St b 1",
    "r4 = Ld b; St a r4; Commit; St a 0",
    "St c 1",
  ];
  expect((await ask(wmmTest(waiting, "0:r2=1 /\\ 0:r1=0"), { model: "rvwmo" })).verdict).toBe("allowed");
});

test("so such a loop is bounded, though no run that is cut off reaches the bound", async () => {
  const summing = "L: lw a0,0(s1); add a1,a1,a0; lw a2,0(s3); beqz a2,L; sw t1,0(s2)";
  const program = riscvTest([summing, "sw t1,0(s3); lw a0,0(s2); sw a0,0(s1)"], "0:a1=4");
  expect(await ask(program, { model: "rvwmo" })).toMatchObject({ verdict: "forbidden", bounded: true });
  expect((await ask(program, { model: "rvwmo", unroll: 3 })).verdict).toBe("allowed");
});

describe("a loop whose branch reads what a store after it leads to", () => {
  const threads = [
    "L: r1 = Ld a; r2 = r2 + 1; St c 1; if (r1 == 1) goto L; St b 1",
    "r4 = Ld b; if (r4 == 0) exit; St a 1; St a 0",
  ];
  const late = wmmTest(threads, "0:r2=5");
  const dependent = wmmTest([threads[0].replace("St c 1", "St c r1"), threads[1]], "0:r2=5");
  const conditional = parseLitmus(
    litmusText(
      [
        "L: LDR R1,[R5]; ADD R2,R2,#1; STR R8,[R7]; MOV R3,#0; CMP R1,#1; MOVEQ R3,#1; CMP R3,#1; BEQ L; STR R8,[R6]",
        "LDR R4,[R6]; CMP R4,#0; BEQ E; STR R8,[R5]; STR R9,[R5]; E:",
      ],
      "0:R2=5",
      { dialect: "ARM", init: [0, 1].map((t) => `${t}:R5=a; ${t}:R6=b; ${t}:R7=c; ${t}:R8=1;`).join(" ") },
    ),
  );
  const picking = parseLitmus(
    litmusText(
      [
        "L: LDR W1,[X5]; ADD W2,W2,#1; STR W1,[X7]; CMP W1,#1; CSEL W3,W8,WZR,EQ; CBNZ W3,L; STR W8,[X6]",
        "LDR W4,[X6]; CBZ W4,E; STR W8,[X5]; STR W9,[X5]; E:",
      ],
      "0:X2=5",
      {
        dialect: "AArch64",
        init: [0, 1].map((t) => `${t}:X5=a; ${t}:X6=b; ${t}:X7=c; ${t}:X8=1;`).join(" "),
      },
    ),
  );
  const FLOWS = "acyclic po-loc | rf | co | fr acyclic addr | data | rf";

  test.each([
    ["a table has no rule for dependencies", late, wmmWith("Ld", "St", "same-address")],
    ["a cat model has none for branches", dependent, catModel(FLOWS)],
    ["a conditional instruction breaks the dependency", conditional, "armv7"],
    ["it does so under a table", conditional, "rmo"],
    ["a cat model ignores the pick of a select", picking, catModel(`${FLOWS} | ctrl`)],
  ])("is bounded where %s", async (_, program, model) => {
    expect(await ask(program, { model })).toMatchObject({ verdict: "forbidden", bounded: true });
    expect((await ask(program, { model, unroll: 4 })).verdict).toBe("allowed");
  });

  test("ends where the model keeps a store behind a branch", async () => {
    // Under rc it is so too, but is not shown.
    const hardware = shippedModelNames().filter((name) => name !== "rc11" && name !== "rc");
    for (const model of hardware)
      expect(await ask(late, { model }), model).toMatchObject({ verdict: "forbidden", bounded: false });
  });

  test("ends under a user's cat file if each store depends on each load before it", async () => {
    expect(await ask(dependent, { model: catModel(`${FLOWS} | ctrl`) })).toMatchObject({
      verdict: "forbidden",
      bounded: false,
    });
  });
});

test("the first load stands in for no read after a round that has written, by whichever jump", async () => {
  const code =
    "r1 = Ld x; L: if (r1 != 0) exit; r2 = Ld y; if (r2 != 0) goto R; St y 1; goto L; R: r1 = Ld x; goto L";
  for (const engine of ["smt", "machine"])
    expect((await ask(wmmTest([code, "St x 1"], "y=1"), { engine })).verdict).toBe("allowed");
});

test("a register that is set back to its constant has no dependency to lose", async () => {
  const lock = `int e = 0; while (!${cas("1")}) e = 0; atomic_store(x, 0);`;
  expect((await ask(cTest(twice(lock), "x=1"), { model: "rvwmo" })).bounded).toBe(false);
});

describe("what the model does not show is not assumed", () => {
  test("a cat model in which a load parts two neighbours", async () => {
    const neighbours = catModel(String.raw`include "cos.cat"
      acyclic po-loc | rf | co | fr
      acyclic ([M]; (po \ (po; [M]; po)); [M]) & ((W * R) | (R * R) | (R * W) | (W * W)) \ loc | rfe | co | fr`);
    const result = await ask(wmmTest(["St f 1", "L: r1 = Ld f; if (r1 == 0) goto L"], "1:r1=0"), {
      model: neighbours,
    });
    expect([result.bounded, result.loops[0].why]).toEqual([true, expect.stringMatching(/not shown/)]);
  });

  test.each([
    ["has no atomicity", catModel('include "cos.cat"\nacyclic po | rf')],
    [
      "lets a store be read only once",
      catModel(String.raw`include "cos.cat" acyclic po | rf | co | fr empty (rf^-1; rf) \ id`),
    ],
    [
      "forbids reading a plain store of another thread",
      catModel(String.raw`include "cos.cat" acyclic po | rf | co | fr empty [W \ R \ IW]; rfe; [R \ W]`),
    ],
    ["lets stores to one address pass each other", wmmWith("St", "St", false)],
  ])("an atomic's idle write, where the model %s", async (_, model) => {
    expect(await ask(TAS, { model })).toMatchObject({ bounded: true });
  });

  test("an idle write that a later load may take early, under rmo", async () => {
    const peeking = wmmTest(twice(`L: r1 = Swap l 1; r2 = Ld l; if (r1 != 0) goto L; ${CRITICAL}`), "c!=2");
    expect([
      (await ask(TAS, { model: "rmo" })).bounded,
      (await ask(peeking, { model: "rmo" })).bounded,
    ]).toEqual([false, true]);
  });
});

describe("a counted loop", () => {
  const counting = (rounds) =>
    cTest([`for (int i = 0; i < ${rounds}; i++) atomic_fetch_add(x, 1);`], `x=${rounds}`);

  test.each([{ model: "rc11" }, { engine: "machine" }])("runs to its end by %j", async (options) => {
    const result = await ask(counting(7), options);
    expect([result.verdict, result.bounded, statusesOf(result)]).toEqual(["allowed", false, "counted"]);
    expect(result.witness.events.filter(({ kind }) => kind === "Rmw").map(({ round }) => round)).toEqual([
      1, 2, 3, 4, 5, 6, 7,
    ]);
  });

  test("obeys --unroll", async () => {
    expect((await ask(counting(7), { unroll: 2 })).verdict).toBe("unknown");
  });

  test.each([
    [
      "nested, with an inner count that follows the outer",
      "L: r2 = 0; M: r9 = FetchAdd a 1; r2 = r2 + 1; if (r2 <= r1) goto M; r1 = r1 + 1; if (r1 < 4) goto L",
      10,
    ],
    ["entered at its test", "goto T; L: r9 = FetchAdd a 1; r1 = r1 + 1; T: if (r1 < 5) goto L", 5],
    ["with two ways back", "L: r1 = r1 + 1; if (r1 & 1) goto L; r9 = FetchAdd a 1; if (r1 < 8) goto L", 4],
    [
      "whose counter is cleared by xor",
      "r1 = Ld b; r1 = r1 ^ r1; L: r9 = FetchAdd a 1; r1 = r1 + 1; if (r1 < 4) goto L",
      4,
    ],
    [
      "that memory could end sooner",
      "L: r9 = FetchAdd a 1; if (r9 == 77) exit; r1 = r1 + 1; if (r1 < 6) goto L",
      6,
    ],
    [
      "around a spin",
      "L: r3 = Ld b; if (r3 != 0) goto L; r9 = FetchAdd a 1; r1 = r1 + 1; if (r1 < 4) goto L",
      4,
    ],
  ])("%s", async (_, code, total) => {
    for (const engine of ["smt", "machine"]) {
      const result = await ask(wmmTest([code], `a=${total}`), { engine });
      expect([result.verdict, result.bounded]).toEqual(["allowed", false]);
    }
  });

  test("keeps the operands of different rounds in order", async () => {
    const body = `int s = 0; for (int i = 0; i < 2; i++) s = 4 * s + (${load("relaxed")} + atomic_load(y));`;
    expect(await statesOf(cTest(["atomic_store(x, 1);", body], "1:s=4"), { model: "rc11" })).toEqual([
      "1:s=0",
      "1:s=1",
      "1:s=5",
    ]);
  });

  test("that never ends is left to the bound", async () => {
    expect((await ask(wmmTest(["L: r1 = r1 + 2; if (r1 != 1) goto L"], "0:r1=1"))).verdict).toBe("unknown");
  });

  test("is whole in the script of encode", async () => {
    expect(await encode(counting(4), { model: "rc11" })).toMatch(/e3 +P0/);
  });
});

// The exchange rewrites the 1 that it has read. The next round may load that 1 from it, before the exchange has read.
test.each([
  [
    "AArch64",
    "X",
    "STR W2,[X4]; DMB SY; STR W2,[X3]",
    "L: LDR W5,[X3]; EOR W6,W5,W5; LDR W7,[X4,W6,SXTW]; CMP W5,W7; B.GT E; SWP W2,W1,[X3]; CBNZ W1,L; E:",
  ],
  [
    "ARM",
    "R",
    "STR R2,[R4]; DMB; STR R2,[R3]",
    "L: LDR R5,[R3]; EOR R6,R5,R5; LDR R7,[R6,R4]; CMP R5,R7; BGT E; LDREX R1,[R3]; STREX R8,R2,[R3]; CMP R1,#0; BNE L; E:",
  ],
  [
    "PPC",
    "r",
    "stw r2,0(r4); sync; stw r2,0(r3)",
    "L: lwz r5,0(r3); xor r6,r5,r5; lwzx r7,r6,r4; cmpw r5,r7; bgt E; lwarx r1,0,r3; stwcx. r2,0,r3; cmpwi r1,0; bne L; E:",
  ],
])(
  "in %s, an outcome may need the round of an exchange that changes nothing",
  async (dialect, r, writer, reader) => {
    const init = [0, 1].map((t) => `${t}:${r}2=1; ${t}:${r}3=l; ${t}:${r}4=x;`).join(" ");
    const program = parseLitmus(litmusText([writer, reader], `1:${r}5=1 /\\ 1:${r}7=0`, { dialect, init }));
    expect((await ask(program, { model: "native", unroll: 0 })).verdict).toBe("forbidden");
    expect((await ask(program, { model: "native", unroll: 1 })).verdict).toBe("allowed");
  },
);
