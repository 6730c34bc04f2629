import { describe, expect, test } from "vitest";
import { check, loadModel, parseLitmus } from "../../src/index.js";
import { catModel, litmusText, riscvTest, wmmTest } from "../support/litmus.js";

// For each axiom of power and armv7, and each alternative in each rule, an outcome that nothing else forbids.
// The source's equations overlap, so some alternatives show only once those that imply them are gone too. A list names those.

const WRITER = "St a 1; FenceSS; St b 1";
const READER = "r1 = Ld b; r2 = Ld (a + r1 - r1)";
const mp = (writer, reader, more = "", ...others) =>
  wmmTest([writer, reader, ...others], `r1=1, r2=0${more}`);
const lb = (between) => wmmTest([`r1 = Ld a; ${between}`, "r2 = Ld b; St a r2"], "r1=1, r2=1");
const sb = (fence) => wmmTest([`St a 1; ${fence}; r1 = Ld b`, `St b 1; ${fence}; r2 = Ld a`], "r1=0, r2=0");
const ppc = (threads, condition) => {
  const init = threads.map((_, t) => `${t}:r5=a; ${t}:r6=b; ${t}:r7=1;`).join(" ");
  return parseLitmus(litmusText(threads, condition, { dialect: "PPC", init }));
};
const riscvMp = (writer, reader) => riscvTest([writer, reader], "1:a0=1 /\\ 1:a1=0");
const THEN_READS_A = "r2 = Ld (a + r4 - r4)";

const MP = mp(WRITER, READER);
const SB = sb("Fence");
const CO_RR = wmmTest(["St a 1", "r1 = Ld a; r2 = Ld a"], "r1=1, r2=0");
const LB_DATA = lb("St b (r1 - r1 + 1)");
const LB_CTRL = lb("if (r1 == 9) exit; St b 1");
const LB_ADDR_PO = lb("r3 = Ld (c + r1 - r1); St b 1");
const FORWARDED = mp(WRITER, `r1 = Ld b; St c r1; r4 = Ld c; ${THEN_READS_A}`);
const LOAD_FENCE = mp(WRITER, "r1 = Ld b; FenceLL; r2 = Ld a");
const DETOUR = mp(WRITER, `r1 = Ld b; St c r1; r4 = Ld c; ${THEN_READS_A}`, ", r4=2, c=2", "St c 2");
const RELEASE = riscvMp("sw t1,0(s1); sw.rl t1,0(s2)", "lw a0,0(s2); fence r,r; lw a1,0(s1)");
const wrc = (fence) => wmmTest(["St a 1", `r3 = Ld a; ${fence}; St b 1`, READER], "r3=1, r1=1, r2=0");
const twoPlusTwo = (fence) => wmmTest([`St a 1; ${fence}; St b 2`, `St b 1; ${fence}; St a 2`], "a=1, b=1");
const syncedReader = (first, second) => `r1 = Ld ${first}; Fence; r2 = Ld ${second}`;

const CO_WW = wmmTest(["St a 1; St a 2"], "a=1");
const STORE_AFTER_CO = wmmTest(["St a 1; Fence; r1 = Ld b", "St b 1; Fence; St a 2"], "r1=0, a=1");
const READ_AFTER_CO = wmmTest(["St a 2", syncedReader("a", "b"), "St b 1; Fence; St a 1"], "r1=2, r2=0, a=2");
const CTRL_DETOUR = mp(
  WRITER,
  `r1 = Ld b; if (r1 == 9) exit; St c 1; r4 = Ld c; ${THEN_READS_A}`,
  ", r4=2, c=2",
  "St c 2",
);
const ATOMICS_SWAP = ppc(
  ["r5 r6", "r6 r5"].map((order) =>
    order
      .split(" ")
      .map(
        (at, index) =>
          `li r2,${index + 1}; lwarx r1,r0,${at}; stwcx. r2,r0,${at}; bne L${at}; addi r3,r3,1; L${at}:`,
      )
      .join(";"),
  ),
  "0:r3=2 /\\ 1:r3=2 /\\ a=1 /\\ b=1",
);
const RDW = mp(
  WRITER,
  `r1 = Ld b; r3 = Ld (c + r1 - r1); r4 = Ld c; ${THEN_READS_A}`,
  ", r3=0, r4=1",
  "St c 1",
);

const SHARED = {
  "sc-per-location: po-loc": CO_RR,
  "sc-per-location: rf": CO_RR,
  "sc-per-location: fr": CO_RR,
  "sc-per-location: co": CO_WW,
  "propagation: prop": SB,
  "propagation: co": [STORE_AFTER_CO, "communication: coe"],
  "communication: coe": [STORE_AFTER_CO, "propagation: co"],
  "communication: rfe": [READ_AFTER_CO, "communication: coe; rfe"],
  "communication: coe; rfe": [READ_AFTER_CO, "communication: rfe"],
  "ii: ic; ci": [CTRL_DETOUR, "ci: cc; ci"],
  "ci: cc; ci": [CTRL_DETOUR, "ii: ic; ci"],
  "ic: ii": [LB_DATA, "cc0: dp"],
  "atomics-in-order: co": ATOMICS_SWAP,
  "atomics-in-order: [X]; po; [X]": ATOMICS_SWAP,
  "sc-per-location": CO_RR,
  "no-thin-air": LB_DATA,
  propagation: SB,
  atomicity: ppc(["lwarx r1,r0,r5; stwcx. r7,r0,r5", "li r1,2; stw r1,0(r5)"], "0:r1=0 /\\ a=1"),
  "atomics-in-order": ATOMICS_SWAP,
  "load-fence: between(R, LoadFence, M)": LOAD_FENCE,
  "load-fence: [R]; po?; [Acq | AcqRel]; po; [M]": riscvMp(
    "sw t1,0(s1); fence w,w; sw t1,0(s2)",
    "lw.aq a0,0(s2); lw a1,0(s1)",
  ),
  "read-different-writes": RDW,
  detour: DETOUR,
  "addr-po": LB_ADDR_PO,
  "dp: addr": MP,
  "dp: data": LB_DATA,
  "ii0: dp": MP,
  "ii0: read-different-writes": RDW,
  "ii0: rfi": FORWARDED,
  "ci0: load-fence": LOAD_FENCE,
  "ci0: detour": DETOUR,
  "cc0: dp": [LB_DATA, "ic: ii"],
  "cc0: ctrl; [M]": LB_CTRL,
  "cc0: addr-po": LB_ADDR_PO,
  "ii: ii0": MP,
  "ii: ci": LOAD_FENCE,
  "ii: ii; ii": FORWARDED,
  "ic: cc": LB_CTRL,
  "ci: ci0": LOAD_FENCE,
  "cc: cc0": LB_CTRL,
  "ppo: [R]; ii; [R]": MP,
  "ppo: [R]; ic; [W]": LB_DATA,
  "hb: ppo": MP,
  "hb: rfe": MP,
  "communication: fre": SB,
  "communication: fre; rfe": wmmTest(
    ["St a 1", syncedReader("a", "b"), "St b 1; Fence; r3 = Ld a"],
    "r1=1, r2=0, r3=0",
  ),
};

const ISA2 = (first, second) =>
  wmmTest([`St a 1; ${first}; St c 1`, `r3 = Ld c; ${second}`, READER], "r3=1, r1=1, r2=0");
const CTRL_ISYNC = ppc(
  ["stw r7,0(r5); sync; stw r7,0(r6)", "lwz r1,0(r6); cmpw r1,r1; beq L; L: isync; lwz r2,0(r5)"],
  "1:r1=1 /\\ 1:r2=0",
);

const CTRL_ISB = parseLitmus(
  litmusText(
    ["STR R7,[R5]; DMB; STR R7,[R6]", "LDR R1,[R6]; CMP R1,R1; BEQ L; L: ISB; LDR R2,[R5]"],
    "1:R1=1 /\\ 1:R2=0",
    {
      dialect: "ARM",
      init: "0:R5=a; 0:R6=b; 0:R7=1; 1:R5=a; 1:R6=b;",
    },
  ),
);

const OVERWRITTEN = wmmTest(["r1 = Ld a; St b r1; St b 2", "r2 = Ld b; St a (r2 - 1)"], "r1=1, r2=2");

/** These only join two chains at a load, which `hb` does as well, so no outcome shows them. */
const JOINED_BY_HB = ["ci: ci; ii", "ic: ii; ic", "cc: ci", "cc: ci; ic"];
const IMPLIED = { power: JOINED_BY_HB, armv7: [...JOINED_BY_HB, "ic: ic; cc", "cc: cc; cc"] };

const NEEDS = {
  power: {
    ...SHARED,
    "sync: between(M, Sync, M)": SB,
    "sync: commit-reconcile": sb("Commit; St c 1; Reconcile"),
    "sync: up-to(Release \\ W)": riscvTest(
      ["sw t1,0(s1); lw.rl a1,0(s2)", "sw t1,0(s2); lw.rl a1,0(s1)"],
      "0:a1=0 /\\ 1:a1=0",
    ),
    "lwsync: between(M, Lwsync, M)": wrc("Commit"),
    "lwsync: up-to(Release)": RELEASE,
    "lwfence: [R]; lwsync": mp(WRITER, "r1 = Ld b; Commit; r2 = Ld a"),
    "lwfence: lwsync; [W]": twoPlusTwo("Commit"),
    "lwfence: eieio": MP,
    observation: MP,
    "ic: ic; cc": [OVERWRITTEN, "cc: cc; cc", "ic: ii; ic"],
    "cc: cc; cc": [OVERWRITTEN, "ic: ic; cc", "ic: ii; ic"],
    eieio: MP,
    ffence: SB,
    "ctrl-isync": CTRL_ISYNC,
    "commit-reconcile": sb("Commit; St c 1; Reconcile"),
    "prop-base": wrc("Commit"),
    "store-propagation": MP,
    "full-propagation": SB,
    "fences: ffence": [wrc("Fence"), "prop: full-propagation"],
    "fences: lwfence": MP,
    "ci0: ctrl-isync": CTRL_ISYNC,
    "cc0: po-loc": wmmTest(
      ["r1 = Ld a; St a 2", "r2 = Ld a; St b r2", "r3 = Ld b; St a (r3 - 1)"],
      "r1=1, r2=2, r3=2",
    ),
    "hb: fences": ISA2("Commit", "Commit; St b 1"),
    "prop: store-propagation": MP,
    "prop: full-propagation": SB,
  },
  armv7: {
    ...SHARED,
    "dmb: between(M, Dmb, M)": SB,
    "dmb: release": RELEASE,
    "ffence: dmb": SB,
    observation: [MP, "propagation"],
    release: RELEASE,
    "dmb-st": MP,
    "ctrl-isb": CTRL_ISB,
    "ci0: ctrl-isb": CTRL_ISB,
    "hb: ffence": [lb("Fence; St b 1"), "propagation"],
    prop: SB,
    "ffence: dmb-st": MP,
  },
};

/** An axiom, or a rule that is a relation. */
const RULE = /^((?:let rec|let|and) ([a-z][\w-]*) = |acyclic |irreflexive |empty )(.*?)(?: as ([\w-]+))?$/gm;
const alternativesIn = (body) => body.split(/ \| (?![^([]*[)\]])/);

/** Each axiom, and of each rule or axiom its alternatives, or else the rule itself. */
function partsOf(text) {
  return [...text.matchAll(RULE)].flatMap(([, , rule, body, axiom]) => {
    const parts = alternativesIn(body).map((part) => `${rule ?? axiom}: ${part}`);
    return parts.length === 1 ? [rule ?? axiom] : [...(axiom ? [axiom] : []), ...parts];
  });
}

function without(text, dropped) {
  const mutated = text.replace(RULE, (_, head, rule, body, axiom) => {
    const name = rule ?? axiom;
    const kept = dropped.includes(name)
      ? []
      : alternativesIn(body).filter((part) => !dropped.includes(`${name}: ${part}`));
    return `${head}${kept.join(" | ") || "0"}${axiom ? ` as ${axiom}` : ""}`;
  });
  return catModel(mutated);
}

const verdictOf = async (litmus, model) => (await check(litmus, { model, explain: false })).verdict;

describe.each(Object.entries(NEEDS))("%s", (name, needs) => {
  const shipped = loadModel(name);

  test.each(Object.entries(needs))("needs %s", async (part, need) => {
    const [litmus, ...alsoDropped] = [need].flat();
    expect(
      await verdictOf(litmus, alsoDropped.length > 0 ? without(shipped.text, alsoDropped) : shipped),
    ).toBe("forbidden");
    expect(await verdictOf(litmus, without(shipped.text, [part, ...alsoDropped]))).toBe("allowed");
  });

  test("has no part that is missing here", () => {
    expect([...Object.keys(needs), ...IMPLIED[name]].sort()).toEqual(partsOf(shipped.text).sort());
  });
});

// F is forbidden and A allowed: store buffering, two stores, load buffering, two loads, WRC and IRIW.
const SHAPES = [
  [["St a; Ld b", "St b; Ld a"], [0, 0]],
  [["St a; St b", "Ld b; full; Ld a"], [1, 0]],
  [["Ld a; St b", "Ld b; St a"], [1, 1]],
  [["St a; full; St b", "Ld b; Ld a"], [1, 0]],
  [["St a", "Ld a; St b", "Ld b; full; Ld a"], [1, 1, 0]],
  [["St a", "St b", "Ld a; Ld b", "Ld b; Ld a"], [1, 0, 1, 0]],
]; // prettier-ignore

const DIALECTS = {
  WMM: {
    St: (at) => `St ${at} 1`,
    Ld: (at, n) => `r${n} = Ld ${at}`,
    full: "Fence",
    register: (n) => `r${n}`,
  },
  PPC: {
    St: (at) => `li r9,${at}; li r8,1; stw r8,0(r9)`,
    Ld: (at, n) => `li r9,${at}; lwz r${n},0(r9)`,
    full: "sync",
    register: (n) => `r${n}`,
  },
  RISCV: {
    St: (at) => `li t0,${at}; li t1,1; sw t1,0(t0)`,
    Ld: (at, n) => `li t0,${at}; lw a${n},0(t0)`,
    full: "fence rw,rw",
    register: (n) => `a${n}`,
  },
  X86: {
    St: (at) => `MOV [${at}],$1`,
    Ld: (at, n) => `MOV ${n ? "EBX" : "EAX"},[${at}]`,
    full: "MFENCE",
    register: (n) => (n ? "EBX" : "EAX"),
  },
};

function fenced([threads, values], dialect, fence) {
  const { full, register, ...write } = DIALECTS[dialect];
  const reads = [];
  const columns = threads.map((code, thread) =>
    code
      .split("; ")
      .map((step, _, steps) => {
        const [kind, at] = step.split(" ");
        const number = steps.slice(0, steps.indexOf(step)).filter((it) => it.startsWith("Ld")).length;
        if (kind === "Ld") reads.push(`${thread}:${register(number)}=${values[reads.length]}`);
        return kind === "full" ? full : write[kind](at, number);
      })
      .join(code.includes("full") ? ";" : `; ${fence};`),
  );
  return parseLitmus(litmusText(columns, reads.join(" /\\ "), { dialect }));
}

test.each([
  ["PPC", "sync", { power: "FFFFFF", armv7: "FFFFFF", wmm: "FFFFFF", "wmm-s": "FFFFFF", rvwmo: "FFFFFF" }],
  [
    "PPC",
    "lwsync",
    { power: "AFFFFA", armv7: "FFFFFF", wmm: "AFFFFF", "wmm-s": "AFFFFA", rvwmo: "AFFFFF", tso: "AFFFFF" },
  ],
  ["PPC", "eieio", { power: "AFAAAA", armv7: "AFAAAA", wmm: "AFFAFA", rvwmo: "AFAAAA" }],
  ["PPC", "isync", { power: "AAAAAA", armv7: "AAFFAA", wmm: "AAFFFF", "wmm-s": "AAFFAA", rvwmo: "AAFFFF" }],
  ["WMM", "Commit", { power: "AFFFFA", armv7: "FFFFFF" }],
  ["WMM", "Reconcile", { power: "AAFFAA", armv7: "AAFFAA" }],
  ["WMM", "Commit; Reconcile", { power: "FFFFFF" }],
  ["WMM", "FenceLS", { power: "AAFFAA", armv7: "AAFFAA" }],
  ["RISCV", "fence w,r", { power: "FFFFFF", armv7: "FFFFFF" }],
  ["RISCV", "fence rw,r", { power: "FFFFFF", armv7: "FFFFFF" }],
  ["RISCV", "fence w,rw", { power: "FFFFFF", armv7: "FFFFFF" }],
  ["RISCV", "fence.tso", { power: "AFFFFA", armv7: "FFFFFF" }],
  ["RISCV", "fence.i", { power: "AAAAAA", armv7: "AAAAAA" }],
  ["X86", "MFENCE", { power: "FFFFFF", armv7: "FFFFFF" }],
  ["X86", "SFENCE", { power: "AFAAAA", armv7: "AFAAAA" }],
  ["X86", "LFENCE", { power: "AAFFAA", armv7: "AAFFAA" }],
])("%s's %s orders what it should", async (dialect, fence, expected) => {
  const found = {};
  for (const name of Object.keys(expected)) {
    const model = loadModel(name);
    found[name] = "";
    for (const shape of SHAPES)
      found[name] += (await verdictOf(fenced(shape, dialect, fence), model))[0].toUpperCase();
  }
  expect(found).toEqual(expected);
});
