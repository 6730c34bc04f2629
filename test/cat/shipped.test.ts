import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { check, loadModel } from "../../src/index.js";
import { ROOT } from "../support/cli.js";
import { catModel, riscvTest, wmmTest } from "../support/litmus.js";

// For each axiom and each rule of each shipped cat model, an outcome that nothing else in the model forbids.

const WRITER = "sw t1,0(s1); fence w,w; sw t1,0(s2)";
const READER = "lw a0,0(s2); fence r,r; lw a1,0(s1)";
const mpReader = (code) => riscvTest([WRITER, code], "1:a0=1 /\\ 1:a1=0");
const mpWriter = (code) => riscvTest([code, READER], "1:a0=1 /\\ 1:a1=0");
const lb = (between) =>
  riscvTest([`lw a0,0(s1); ${between}`, "lw a0,0(s2); fence r,w; sw t1,0(s1)"], "0:a0=1 /\\ 1:a0=1");
const sb = (thread) => riscvTest([thread("s1", "s2"), thread("s2", "s1")], "0:a1=0 /\\ 1:a1=0");
const DEPENDENT = "xor a2,a0,a0";

const OWN_STORE = riscvTest(["sw t1,0(s1); lw a0,0(s1)"], "0:a0=0");
const BROKEN_PAIR = riscvTest(["lr.w a0,(s1); sc.w a1,t1,(s1)", "sw t2,0(s1)"], "0:a0=0 /\\ 0:a1=0 /\\ x=1");
const STORES_SWAP = riscvTest(["sw t1,0(s1); sw t2,0(s1)"], "x=1");
const LOADS_SWAP = riscvTest(["sw t1,0(s1)", "lw a0,0(s1); lw a1,0(s1)"], "1:a0=1 /\\ 1:a1=0");
const FENCED_MP = mpReader(READER);
const ACQUIRE = mpReader("lw.aq a0,0(s2); lw a1,0(s1)");
const RELEASE = mpWriter("sw t1,0(s1); sw.rl t1,0(s2)");
const FENCED_SB = wmmTest(
  ["St a 1; Commit; St c 1; Reconcile; r1 = Ld b", "St b 1; Fence; r2 = Ld a"],
  "r1=0, r2=0",
);
const THIN_AIR = wmmTest(["r1 = Ld b; St a r1", "r2 = Ld a; St b r2"], "r1=42");

const NEEDS = {
  rvwmo: {
    "load-value": OWN_STORE,
    "global-memory-order": FENCED_MP,
    atomicity: BROKEN_PAIR,
    "rule1-store-to-same-address": STORES_SWAP,
    "rule2-loads-of-different-stores": LOADS_SWAP,
    "rule3-load-of-own-atomic": riscvTest(
      [
        `lr.w a3,(s1); sc.w a4,t1,(s1); lw a0,0(s1); ${DEPENDENT}; add a2,a2,s2; lw a1,0(a2)`,
        "sw t1,0(s2); fence w,r; lw a1,0(s1)",
      ],
      "0:a4=0 /\\ 0:a1=0 /\\ 1:a1=0",
    ),
    "rule4-fence": FENCED_MP,
    "rule5-acquire": ACQUIRE,
    "rule6-release": RELEASE,
    "rule7-both-RCsc": sb((own, other) => `amoswap.w.rl x0,t1,(${own}); lr.w.aq a1,(${other})`),
    // A store-conditional succeeds only at its reserved address, so rule 1 implies rule 8. It shows without that.
    "rule8-paired": [riscvTest(["lr.w a0,(s1); sc.w a1,t1,(s1)"], "0:a0=1"), "rule1-store-to-same-address"],
    "rule9-address": mpReader(`lw a0,0(s2); ${DEPENDENT}; add a2,a2,s1; lw a1,0(a2)`),
    "rule10-data": lb(`${DEPENDENT}; addi a2,a2,1; sw a2,0(s2)`),
    "rule11-control": lb("beqz a0,L; L: sw t1,0(s2)"),
    "rule12-forwarded-dependency": mpReader(
      "lw a0,0(s2); sw a0,0(s3); lw a3,0(s3); xor a2,a3,a3; add a2,a2,s1; lw a1,0(a2)",
    ),
    "rule13-store-after-address": lb(`${DEPENDENT}; add a2,a2,s3; lw a3,0(a2); sw t1,0(s2)`),
    "commit-reconcile": FENCED_SB,
  },
  "wmm-s": {
    "per-location-sc": LOADS_SWAP,
    causality: lb("sw t1,0(s2)"),
    "memory-order": FENCED_MP,
    atomicity: BROKEN_PAIR,
    "after-commit": FENCED_MP,
    "at-commit": sb((own, other) => `sw t1,0(${own}); fence rw,rw; lw a1,0(${other})`),
    "after-atomic": mpWriter("amoswap.w x0,t1,(s1); sw t1,0(s2)"),
    "reconciled-by-release": sb((own, other) => `sw t1,0(${own}); lw.rl a1,(${other})`),
  },
  "alpha-handbook": {
    "load-value": OWN_STORE,
    "memory-order": FENCED_MP,
    "no-thin-air": THIN_AIR,
    atomicity: BROKEN_PAIR,
    "load-then-same-address": LOADS_SWAP,
    "stores-to-same-address": STORES_SWAP,
    "memory-barrier": FENCED_MP,
    "write-barrier": FENCED_MP,
    acquire: ACQUIRE,
    release: RELEASE,
  },
  rc: {
    coherence: STORES_SWAP,
    "performed-order": FENCED_MP,
    atomicity: BROKEN_PAIR,
    dependency: THIN_AIR,
    "load-then-store-to-same-address": lb(`${DEPENDENT}; add a2,a2,s2; lw a3,0(a2); sw t1,0(s2)`),
    fence: FENCED_MP,
    "commit-reconcile": FENCED_SB,
    acquire: ACQUIRE,
    release: RELEASE,
  },
};

describe("rvwmo-zalasr", () => {
  const verdicts = (litmus, models) =>
    Promise.all(models.map(async (model) => (await check(litmus, { model })).verdict));

  test.each([
    ["sw.rl t1,", "lw.aq a1,", "allowed", "forbidden"],
    ["sw.rl t1,", "lr.w.aq a1,", "allowed", "forbidden"],
    ["amoswap.w.rl x0,t1,", "lw.aq a1,", "allowed", "forbidden"],
    ["sw.rl t1,", "lw a1,", "allowed", "allowed"],
    ["sw t1,", "lw.aq a1,", "allowed", "allowed"],
  ])("%s then %s is %s by rvwmo and %s with Zalasr", async (store, load, ...expected) => {
    const litmus = sb((own, other) => `${store}(${own}); ${load}(${other})`);
    expect(await verdicts(litmus, [loadModel("rvwmo"), loadModel("rvwmo-zalasr")])).toEqual(expected);
  });

  test("has a text that is the whole model, and a file that works by its path", async () => {
    const { text } = loadModel("rvwmo-zalasr");
    expect(text).toContain("let rule7-both-RCsc");
    const litmus = sb((own, other) => `sw.rl t1,(${own}); lw.aq a1,(${other})`);
    const models = [catModel(text), loadModel(join(ROOT, "encodings/rvwmo-zalasr.cat"))];
    expect(await verdicts(litmus, models)).toEqual(["forbidden", "forbidden"]);
  });
});

/** The model without the axiom of that name, or with the last use of the rule of that name made empty. */
function without(text, names) {
  const isAxiom = (name) => text.includes(` as ${name}\n`);
  const emptied = (rest, name) =>
    rest.replace(new RegExp(`^([^]*[ (])${name}(?![\\w-])`), (_, before) => `${before}0`);
  const model = catModel(
    names
      .filter((name) => !isAxiom(name))
      .reduce(emptied, text)
      .replace(/^irreflexive|^acyclic|^empty/gm, (test, at, all) =>
        names.some((name) => all.slice(at, all.indexOf("\n", at)).endsWith(` as ${name}`))
          ? `flag ${test}`
          : test,
      ),
  );
  return { ...model, flags: [] };
}

describe.each(Object.entries(NEEDS))("%s", (name, needs) => {
  const { text, axioms } = loadModel(name);

  test.each(Object.entries(needs))("needs %s", async (part, need) => {
    const [litmus, ...alsoDropped] = [need].flat();
    const verdict = async (dropped) => (await check(litmus, { model: without(text, dropped) })).verdict;
    expect([await verdict(alsoDropped), await verdict([part, ...alsoDropped])]).toEqual([
      "forbidden",
      "allowed",
    ]);
  });

  test("has no axiom or listed rule that is missing here", () => {
    const listed = [...text.matchAll(/^ {2}[| ] ([\w-]+)$/gm)].map((match) => match[1]);
    expect(Object.keys(needs)).toEqual(
      expect.arrayContaining([...axioms.map((axiom) => axiom.name), ...listed]),
    );
  });
});
