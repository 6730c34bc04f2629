import { describe, expect, test } from "vitest";
import { check, loadModel, parseLitmus } from "../../src/index.js";
import { catModel, litmusText, riscvTest, wmmTest } from "../support/litmus.js";
import { aarch64Test, armTest, loadBuffering, messagePassing, storeBuffering } from "./support.js";

const armv8 = loadModel("armv8");
const verdictOf = async (litmus, model = armv8) => (await check(litmus, { model, explain: false })).verdict;

/** Each leaves 0 in W2, by a plain dependency on the read of y or by a pick. */
const PLAIN = "LDR W0,[X11]; EOR W2,W0,W0";
const PICK = "LDR W0,[X11]; CMP W0,#1; CSEL W2,WZR,WZR,EQ";
const [LOAD, STORE, LOAD_AT] = ["LDR W9,[X10]", "STR W1,[X10]", "LDR W9,[X10,W2,SXTW]"];

const MP = messagePassing(`${PLAIN}; ${LOAD_AT}`);

/** For each rule, a test that it alone forbids. */
const RULES = {
  "local-write-successor": loadBuffering(`${PLAIN}; STR W2,[X10]; ${STORE}`),
  "dob-address": MP,
  "dob-data": loadBuffering(`${PLAIN}; ADD W2,W2,#1; STR W2,[X10]`),
  "dob-control-write": loadBuffering(`${PLAIN}; CBNZ W2,L; L:; ${STORE}`),
  "dob-address-then-write": loadBuffering(`${PLAIN}; LDR W4,[X6,W2,SXTW]; ${STORE}`),
  "dob-control-isb": messagePassing(`${PLAIN}; CBNZ W2,L; L:; ISB; ${LOAD}`),
  "dob-address-then-isb": messagePassing(`${PLAIN}; LDR W4,[X6,W2,SXTW]; ISB; ${LOAD}`),
  "dob-address-successor": messagePassing(`${PLAIN}; STR W1,[X6,W2,SXTW]; LDAPR W4,[X6]; ${LOAD}`),
  "dob-data-successor": messagePassing(`${PLAIN}; STR W2,[X6]; LDAPR W4,[X6]; ${LOAD}`),
  "pob-write": loadBuffering(`${PICK}; ADD W2,W2,#1; STR W2,[X10]`),
  "pob-control-write": loadBuffering(`${PICK}; CBNZ W2,L; L:; ${STORE}`),
  "pob-address-then-write": loadBuffering(`${PICK}; LDR W4,[X6,W2,SXTW]; ${STORE}`),
  "pob-control-isb": messagePassing(`${PICK}; CBNZ W2,L; L:; ISB; ${LOAD}`),
  "pob-address-then-isb": messagePassing(`${PICK}; LDR W4,[X6,W2,SXTW]; ISB; ${LOAD}`),
  "aob-acquire-successor": messagePassing(`SWP W3,W0,[X11]; LDAPR W4,[X11]; ${LOAD}`),
  "bob-full": storeBuffering(`STR W1,[X11]; DMB ISH; ${LOAD}`),
  "bob-load": messagePassing(`LDR W0,[X11]; DMB ISHLD; ${LOAD}`),
  "bob-store": aarch64Test([`${STORE}; DMB ST; STR W1,[X11]`, `${PLAIN}; ${LOAD_AT}`], "1:X0=1 /\\ 1:X9=0"),
  "bob-acquire-release-atomic": storeBuffering(`SWPAL W1,W0,[X11]; ${LOAD}`),
  "bob-release-then-acquire": storeBuffering("STLR W1,[X11]; LDAR W9,[X10]"),
  "bob-acquire": messagePassing(`LDAPR W0,[X11]; ${LOAD}`),
  "bob-release": loadBuffering("LDR W0,[X11]; STLR W1,[X10]"),
  "commit-reconcile": wmmTest(
    ["St a 1; Commit; St c 1; Reconcile; r1 = Ld b", "St b 1; Fence; r2 = Ld a"],
    "r1=0, r2=0",
  ),
  "pick-locally-ordered-before": loadBuffering(`${PICK}; STR W2,[X6]; LDAPR W4,[X6]; ${STORE}`),
  "dsb-ordered-before": storeBuffering(`STR W1,[X11]; DSB ST; ${LOAD}`),
  "observed-by": MP,
  internal: aarch64Test([STORE, `LDR W0,[X10]; ${LOAD}`], "1:X0=1 /\\ 1:X9=0"),
  external: MP,
  atomicity: aarch64Test(["STADD W1,[X10]", "STADD W1,[X10]"], "x=1"),
};

test("every rule that the axioms name has a test", () => {
  const rules = [...armv8.text.matchAll(/^ {2}[ |] ([\w-]+)$| as ([\w-]+)$/gm)].map(
    ([, rule, axiom]) => rule ?? axiom,
  );
  expect(rules.filter((rule) => rule !== "locally-ordered-before").sort()).toEqual(Object.keys(RULES).sort());
});

async function expectNeeded(litmus, part, replacement) {
  const changed = armv8.text.replace(part, replacement);
  expect(changed).not.toBe(armv8.text);
  expect([await verdictOf(litmus), await verdictOf(litmus, catModel(changed))]).toEqual([
    "forbidden",
    "allowed",
  ]);
}

test.each(Object.entries(RULES))("a test is forbidden by %s alone", (rule, litmus) =>
  expectNeeded(litmus, new RegExp(`^(let ${rule} =).*|^.* as ${rule}$`, "m"), (_, start) =>
    start ? `${start} 0` : "",
  ),
);

test.each([
  [
    "addr | data | local-read-successor",
    "addr | data",
    messagePassing(`LDADD W1,W0,[X11]; LDR W4,[X11]; EOR W2,W4,W4; ${LOAD_AT}`),
  ],
  ["(pick-addr | pick-data); any-steps", "(pick-addr | pick-data)", RULES["pick-locally-ordered-before"]],
  [
    " | (data & amo); local-read-successor",
    "",
    loadBuffering(`STADD W1,[X11]; LDR W4,[X11]; DMB LD; ${STORE}`, "y=2"),
  ],
])("a test needs all of %s", (part, replacement, litmus) => expectNeeded(litmus, part, replacement));

test.each([
  ["a pick of a read's address", messagePassing(`${PICK}; ${LOAD_AT}`)],
  [
    "the side of a CSEL that is not chosen",
    loadBuffering("LDR W0,[X11]; CMP W1,#1; CSEL W2,W1,W0,EQ; STR W2,[X10]"),
  ],
  ["a CSEL before an independent write", loadBuffering(`${PICK}; ${STORE}`)],
  ["a branch before a read", messagePassing(`${PLAIN}; CBNZ W2,L; L:; ${LOAD}`)],
  ["an ISB by itself", messagePassing(`LDR W0,[X11]; ISB; ${LOAD}`)],
  ["DMB NSH", messagePassing(`LDR W0,[X11]; DMB NSH; ${LOAD}`)],
  ["DMB ST before a read", storeBuffering(`STR W1,[X11]; DMB ST; ${LOAD}`)],
  ["STLR before LDAPR", storeBuffering("STLR W1,[X11]; LDAPR W9,[X10]")],
  ["the write of SWPA", storeBuffering(`SWPA W1,W0,[X11]; ${LOAD}`)],
  [
    "an exclusive pair that acquires and releases",
    aarch64Test(
      ["STR W1,[X10]; DMB SY; LDR W9,[X11]", `LDAXR W0,[X11]; STLXR W4,W1,[X11]; ${LOAD}`],
      "0:X9=0 /\\ 1:X4=0 /\\ 1:X9=0",
    ),
  ],
  ["DMB LD after STADD", messagePassing(`STADD W1,[X11]; DMB LD; ${LOAD}`, "y=2")],
  ["SWPA into WZR", messagePassing(`SWPA W3,WZR,[X11]; ${LOAD}`, "y=2")],
  [
    "the status of STXR",
    messagePassing(
      `LDXR W0,[X11]; STXR W2,W0,[X11]; EOR W4,W2,W2; LDR W9,[X10,W4,SXTW]`,
      "1:X0=1 /\\ 1:X2=0",
    ),
  ],
  [
    "the result of a CAS that succeeds",
    messagePassing(`MOV W0,#1; CAS W0,W3,[X11]; EOR W2,W0,W0; ${LOAD_AT}`),
  ],
  ["the expected value of a CAS", messagePassing(`${PLAIN}; CAS W2,W1,[X6]; ${LOAD_AT}`)],
  ["a CASL that fails", loadBuffering(`LDR W0,[X11]; MOV W4,#5; CASL W4,W1,[X6]; DMB ST; ${STORE}`)],
  ["a read of an atomic's own result", messagePassing(`LDADD W1,W0,[X11]; LDR W4,[X11]; LDR W9,[X10]`)],
])("%s does not keep the order", async (_, litmus) => expect(await verdictOf(litmus)).toBe("allowed"));

test.each([
  ["the result of a CAS that fails", messagePassing(`MOV W0,#5; CAS W0,W3,[X11]; EOR W2,W0,W0; ${LOAD_AT}`)],
  [
    "a CAS whose two sources both follow the read",
    messagePassing(`LDR W0,[X11]; MOV W4,W0; CAS W4,W3,[X11]; EOR W2,W4,W4; LDR W9,[X10,W2,SXTW]`),
  ],
  ["the side of a CSEL that is chosen", messagePassing(`${PLAIN}; CMP W1,#1; CSEL W2,W2,W1,EQ; ${LOAD_AT}`)],
  [
    "a pick by CCMP before a write",
    loadBuffering(`LDR W0,[X11]; CMP W0,#1; CCMP W1,#1,#0,EQ; B.NE L; L:; ${STORE}`),
  ],
  ["a flag that TST clears", loadBuffering(`LDR W0,[X11]; TST W0,#1; B.CS L; L:; ${STORE}`)],
  [
    "an index that is written back",
    messagePassing(`${PLAIN}; ADD X4,X10,W2,SXTW; LDR W5,[X4,#8]!; LDR W9,[X4,#-8]`),
  ],
  ["a CASA that fails", messagePassing(`MOV W0,#5; CASA W0,W3,[X11]; ${LOAD}`)],
])("%s keeps the order", async (_, litmus) => expect(await verdictOf(litmus)).toBe("forbidden"));

test("an atomic between LDXR and STXR leaves the reservation", async () => {
  const code = "LDR W2,[X7]; LDXR W0,[X10]; CAS W2,W1,[X6]; SWP W1,W5,[X11]; STXR W4,W3,[X10]";
  expect(await verdictOf(aarch64Test([code], "0:X4=0 /\\ x=2"))).toBe("allowed");
  expect(await verdictOf(aarch64Test(["CAS W1,W1,[X10]; STXR W4,W3,[X10]"], "0:X4=0"))).toBe("forbidden");
});

describe("another notation under armv8", () => {
  const x86 = (fence) =>
    parseLitmus(
      litmusText(
        [`MOV [x],$1; ${fence}; MOV EAX,[y]`, "MOV [y],$1; MFENCE; MOV EAX,[x]"],
        "0:EAX=0 /\\ 1:EAX=0",
        { dialect: "X86" },
      ),
    );
  const mp = (first, second) =>
    wmmTest([`St a 1; ${first}; St b 1`, `r1 = Ld b; ${second}; r2 = Ld a`], "r1=1, r2=0");
  const sb = (code) => riscvTest([code, "sw t1,0(s2); fence rw,rw; lw a0,0(s1)"], "0:a0=0 /\\ 1:a0=0");
  const arm = (fence) =>
    armTest(
      ["STR R1,[R10]; DMB ISHST; STR R1,[R11]", `LDR R0,[R11]; ${fence}; LDR R9,[R10]`],
      "1:R0=1 /\\ 1:R9=0",
    );
  test.each([
    ["Commit and Reconcile", mp("Commit", "Reconcile"), "forbidden"],
    ["Reconcile between stores", mp("Reconcile", "Reconcile"), "allowed"],
    ["FenceSS between loads", mp("FenceSS", "FenceSS"), "allowed"],
    ["two additions", wmmTest(["r1 = FetchAdd a 1", "r2 = FetchAdd a 1"], "a=1"), "forbidden"],
    [
      "an atomic, which is no acquire",
      wmmTest(["St a 1; Fence; St b 1", "r1 = Swap b 2; r2 = Ld a"], "r1=1, r2=0"),
      "allowed",
    ],
    ["MFENCE", x86("MFENCE"), "forbidden"],
    ["SFENCE", x86("SFENCE"), "allowed"],
    ["fence.tso", sb("sw t1,0(s1); fence.tso; lw a0,0(s2)"), "allowed"],
    ["sw.rl and lw.aq", sb("sw.rl t1,0(s1); lw.aq a0,0(s2)"), "allowed"],
    ["sw.rl and lr.aq", sb("sw.rl t1,0(s1); lr.w.aq a0,0(s2)"), "forbidden"],
    ["ARMv7's DMB", arm("DMB"), "forbidden"],
    ["ARMv7's ISB", arm("ISB"), "allowed"],
  ])("%s", async (_, litmus, verdict) => expect(await verdictOf(litmus)).toBe(verdict));
});

test.each([
  ["swp4_sync", "allowed", "forbidden"],
  ["swp4_acq_rel", "forbidden", "forbidden"],
  ["swp4_rel", "forbidden", "allowed"],
  ["ldadd4_sync", "forbidden", "forbidden"],
])("a call of the helper %s as a release is %s, and as an acquire %s", async (helper, release, acquire) => {
  const call = `MOV W0,#1; MOV X1,X11; BL __aarch64_${helper}`;
  expect(
    await verdictOf(loadBuffering(`LDR W4,[X11]; MOV W0,#1; MOV X1,X10; BL __aarch64_${helper}`, "1:X4=1")),
  ).toBe(release);
  expect(await verdictOf(messagePassing(`${call}; ${LOAD}`))).toBe(acquire);
});

test("a model that works out dependencies from registers is refused, with a pointer to armv8", () => {
  expect(() => catModel("catdep\nacyclic po")).toThrow(/1:1: .*--model armv8/);
});
