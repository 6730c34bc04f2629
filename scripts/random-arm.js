// Random AArch64 and ARM tests, for scripts/arm-beside-herd.js. They use only forms that herd7 7.57 gets right:
// it takes EON for EOR, and inverts the GE of a CSET wrongly.
import { assemblyTest, pickerOf, words } from "./random.js";

const CONDITIONS = words("EQ NE CS CC MI PL VS VC HI LS GE LT GT LE");
const EDGES = [
  0n,
  1n,
  2n,
  -1n,
  -2n,
  0x7fffffffn,
  0x80000000n,
  0xffffffffn,
  2n ** 63n - 1n,
  -(2n ** 63n),
  0x1234567890an,
];

function file(dialect, name, initial, threads, observed) {
  return assemblyTest(
    dialect,
    name,
    initial,
    threads,
    `locations [${observed.join("; ")};]\nexists (true)\n`,
  );
}

/** One thread that computes on values near the edges of both sizes. */
export function randomArithmetic(name, random) {
  const pick = pickerOf(random);
  const code = Array.from({ length: 10 }, () => {
    const [size, bits] = pick([["W", 32], ["X", 64]]); // prettier-ignore
    const r = () => `${size}${random(6)}`;
    const cell = `[X${size === "W" ? 6 : 7}]`;
    const shift = () => pick(["", `,${pick(words("LSL LSR ASR"))} #${random(bits)}`]);
    const select = () => `${pick(words("CSEL CSINC CSINV CSNEG"))} ${r()},${r()},${r()},${pick(CONDITIONS)}`;
    return pick([
      () => [`${pick(words("ADD SUB AND ORR EOR BIC ORN"))} ${r()},${r()},${r()}${shift()}`],
      () => [`${pick(words("ADDS SUBS ANDS BICS"))} ${r()},${r()},${r()}`, select()],
      () => [
        `CMP ${r()},${pick([r(), `#${random(3)}`])}`,
        select(),
        `CSINC ${r()},${size}ZR,${size}ZR,${pick(CONDITIONS)}`,
      ],
      () => [
        `${pick(words("ADD SUB"))} ${r()},${r()},W${random(6)},${pick(words("UXTB UXTH SXTB SXTH UXTW SXTW"))}`,
      ],
      () => [`${pick(words("LSL LSR"))} ${r()},${r()},#${random(bits)}`],
      () => [`${pick(words("MOVZ MOVK"))} ${r()},#${random(0x10000)},LSL #${16 * random(bits / 16)}`],
      () => [`${pick(words("RBIT REV REV16 ABS"))} ${r()},${r()}`],
      () => [`UBFM ${r()},${r()},#${random(bits - 1)},#${random(bits - 1)}`],
      () => [
        `${pick(words("SMADDL UMADDL SMSUBL UMSUBL"))} X${random(6)},W${random(6)},W${random(6)},X${random(6)}`,
      ],
      () => [
        `${pick(words("SWP CAS LDADD LDEOR LDSET LDCLR LDUMAX LDUMIN"))} ${r()},${r()},${cell}`,
        `LDR ${r()},${cell}`,
      ],
    ])();
  }).flat();
  const registers = [0, 1, 2, 3, 4, 5].map((number) => `0:X${number}`);
  const initial = registers.map((register) => `int64_t ${register}=${pick(EDGES)};`).join(" ");
  return file("AArch64", name, `${initial} uint32_t x; int64_t y; 0:X6=x; 0:X7=y;`, [code], registers);
}

/**
 * Each link takes the value in register 0 and leaves one there, by way of the thread's own locations or its flags.
 * Register 1 holds 1, and each end makes an access to x that may depend on register 0.
 */
const CHAINS = {
  AArch64: ({ pick, cell, label }) => {
    const order = () => pick(["", "", "", "A", "L", "AL"]);
    const zero = "EOR W2,W0,W0";
    const load = () => `${pick(words("LDR LDR LDR LDR LDAR LDAPR"))} W0,${cell}`;
    return {
      first: [["LDR W0,[X11]"], ["LDR W0,[X11]"], ["LDR W0,[X11]"], [`LDADD${order()} WZR,W0,[X11]`], [`MOV W0,#1`, `CAS${order()} W0,W1,[X11]`], [`SWP${order()} W1,W0,[X11]`], ["STADD W1,[X11]", "LDR W0,[X11]"], ["LDADD W1,W3,[X11]", "LDR W0,[X11]"]],
      links: [
        ["CMP W0,#1", `CSEL W0,${pick(["W1,WZR", "W0,W1", "W1,W0"])},${pick(["EQ", "NE"])}`],
        ["CMP W0,#1", "CSEL W0,W1,WZR,EQ"],
        [`STR W0,${cell}`, load()],
        [zero, `LDR W0,${cell.replace("]", ",W2,SXTW]")}`],
        [zero, `STR W1,${cell.replace("]", ",W2,SXTW]")}`, load()],
        [zero, `CAS${order()} W2,W1,${cell}`, pick(["MOV W0,W2", load()])],
        [`MOV W3,#${pick([0, 0, 2])}`, `CAS${order()} W3,W0,${cell}`, pick(["MOV W0,W3", load()])],
        [`${pick(["SWP", "LDADD"])}${order()} W0,${pick(["W3", "WZR"])},${cell}`, pick(["MOV W0,W3", load()])],
        [`LDXR W3,${cell}`, `STXR W4,W0,${cell}`, pick(["MOV W0,W4", load()])],
        [`CBNZ W0,${label}`, `${label}:`, ...pick([[], ["ISB"]])],
        [pick(["ISB", "DMB LD", "DMB ST", "DSB ST", "DSB LD", "DMB NSH"])],
      ],
      loads: [["LDR W9,[X10]"], [zero, "LDR W9,[X10,W2,SXTW]"], [zero, "LDR W9,[X10,W2,SXTW]"]],
      stores: [["STR W1,[X10]"], [zero, "STR W1,[X10,W2,SXTW]"], [zero, "ADD W2,W2,#1", "STR W2,[X10]"]],
      writes: [`${pick(["STR", "STLR"])} W1,[X11]`, `SWP${order()} W1,${pick(["W0", "WZR"])},[X11]`],
      partner: (first, second) => [first, "DMB SY", second].map((text) => text.replace(/\bR(?=[159],)/, "W").replace("[R", "[X")),
    };
  },
  ARM: ({ pick, cell, label }) => {
    const [zero, own, condition] = ["EOR R2,R0,R0", cell.replace("X", "R"), pick(["EQ", "NE"])];
    return {
      first: [["LDR R0,[R11]"], ["LDREX R0,[R11]"]],
      links: [
        ["CMP R0,#1", `MOV${condition} R0,${pick(["#1", "R1"])}`],
        ["CMP R0,#1", `LDR${condition} R0,${own}`],
        ["SUBS R3,R0,#1", `STR${condition} R1,${own}`, `LDR R0,${own}`],
        [`STR R0,${own}`, `LDR R0,${own}`],
        [zero, `LDR R0,${own.replace("]", ",R2]")}`],
        [`LDREX R3,${own}`, `STREX R4,R0,${own}`, pick(["MOV R0,R4", `LDR R0,${own}`])],
        ["CMP R0,#0", `B${condition} ${label}`, `${label}:`, ...pick([[], ["ISB"]])],
        [pick(["ISB", "DMB ST", "DSB ST"])],
      ],
      loads: [["LDR R9,[R10]"], [zero, "LDR R9,[R10,R2]"], ["CMP R0,R0", "LDREQ R9,[R10]"]],
      stores: [["STR R1,[R10]"], [zero, "STR R1,[R10,R2]"], [zero, "ADD R2,R2,#1", "STR R2,[R10]"], ["CMP R0,R0", "STREQ R1,[R10]"]],
      writes: ["STR R1,[R11]"],
      partner: (first, second) => [first, "DMB", second],
    };
  },
}; // prettier-ignore

/** P1 accesses y and then x, with a random chain between them. The fenced P0 shows whether the two keep their order. */
export function randomChain(dialect, name, random) {
  const pick = pickerOf(random);
  const partsAt = (index) => CHAINS[dialect]({ pick, cell: pick(["[X6]", "[X7]"]), label: `L${index}` });
  const { first, writes, loads, stores, partner } = partsAt(0);
  const [reads, thenReads, prefix] = [random(6) > 0, random(2) > 0, dialect === "ARM" ? "R" : "X"];
  const start = reads ? pick(first) : [pick(writes)];
  const chain = Array.from({ length: 1 + random(3) }, (_, index) => pick(partsAt(index).links)).flat();
  const kept = `MOV ${dialect === "ARM" ? "R8,R0" : "W8,W0"}`;
  const threads = [
    partner(`${thenReads ? "STR R1" : "LDR R9"},[R10]`, `${reads ? "STR R1" : "LDR R5"},[R11]`),
    [...start, kept, ...chain, ...pick(thenReads ? loads : stores)],
  ];
  const initial = [0, 1].flatMap((thread) =>
    ["1=1", "10=x", "11=y", "6=a", "7=b"].map((entry) => `${thread}:${prefix}${entry};`),
  );
  return file(dialect, name, initial.join(" "), threads, [
    `0:${prefix}5`,
    `0:${prefix}9`,
    `1:${prefix}8`,
    `1:${prefix}9`,
    "y",
  ]);
}
