import { describe, expect, test } from "vitest";
import { printLitmus } from "../../src/arch/litmus.js";
import { parseLitmus } from "../../src/index.js";
import { expectRefusal, expectState, meaningOf, oneThread, stateOf } from "../litmus/support.js";

const computes = (initial, code, state) => expectState("AArch64", initial, code, state);
const MIN = "-9223372036854775808";

test.each([
  ["0:X1=-1", "ADD W0,W1,#2; ADD X2,X1,W0,UXTW #2; MOV W3,W1; ADD X3,X3,#1", "0:X0=1 0:X2=3 0:X3=4294967296"],
  [
    "0:X1=0x80",
    "SUB X0,XZR,W1,SXTB; EON X2,X1,X1,LSR #1; BIC W3,W1,W1,ROR #1",
    "0:X0=128 0:X2=-193 0:X3=128",
  ],
  ["", "MOVZ X0,#1,LSL #32; MOVK X0,#2; MOVN W1,#0; mov w2, 7", "0:X0=4294967298 0:X1=-1 0:X2=7"],
  ["0:X1=-8; 0:X2=33", "ASR W0,W1,W2; LSR W3,W1,#28; ROR W4,W2,#1", "0:X0=-4 0:X3=15 0:X4=-2147483632"],
  [
    "0:X1=-7; 0:X2=2",
    "SDIV W0,W1,W2; UDIV X3,X1,XZR; MSUB W4,W0,W2,W1; UMULL X5,W1,W2",
    "0:X0=-3 0:X3=0 0:X4=-1 0:X5=8589934578",
  ],
  [
    "0:X1=0xf0",
    "SBFX X0,X1,#4,#4; UBFIZ W2,W1,#8,#5; BFI W1,W1,#4,#2; CLZ W3,W1; REV W4,W2",
    "0:X0=-1 0:X1=192 0:X2=4096 0:X3=24 0:X4=1048576",
  ],
  ["0:X1=-1", "ADDS X0,X1,#1; ADC X2,XZR,XZR; SUBS X3,X0,#1; SBC X4,XZR,XZR", "0:X2=1 0:X4=-1"],
  [
    "0:X1=5",
    "CMP W1,#5; CSINC W0,W1,W1,NE; CSETM X2,EQ; CNEG W3,W1,EQ; CINC W4,W1,NE",
    "0:X0=6 0:X2=-1 0:X3=-5 0:X4=5",
  ],
  ["0:X1=5", "CMP W1,#4; CCMP W1,#5,#0,EQ; CSET W0,EQ; CCMP W1,#5,#0,NE; CSET W2,EQ", "0:X0=0 0:X2=1"],
  ["0:X1=4", "TBZ W1,#2,1f; MOV W0,#1; 1: CBNZ W2,1f; MOV W2,#2; 1: RET; MOV W0,#3", "0:X0=1 0:X2=2"],
])("with %s, %s gives %s", computes);

// After each comparison, the conditions that hold.
test.each([
  ["CMP W0,W1", "1", "1", "eq cs pl vc ls ge le"],
  ["CMP W0,W1", "0", "1", "ne cc mi vc ls lt le"],
  ["CMP W0,W1", "0x80000000", "1", "ne cs pl vs hi lt le"],
  ["CMP X0,X1", "0x80000000", "1", "ne cs pl vc hi ge gt"],
  ["CMN X0,X1", MIN, MIN, "eq cs pl vs ls lt le"],
  ["CMN W0,W1", "0x7fffffff", "1", "ne cc mi vs ls ge gt"],
  ["TST W0,W1", "-1", "0x80000000", "ne cc mi vc ls lt le"],
])("%s of %s and %s", (comparison, first, second, holding) => {
  const holds = (condition) =>
    stateOf(
      oneThread("AArch64", `0:X0=${first}; 0:X1=${second}`, `${comparison}; CSET W2,${condition}`, "0:X2=0"),
    ) === "0:X2=1";
  expect("eq ne cs cc mi pl vs vc hi ls ge lt gt le".split(" ").filter(holds).join(" ")).toBe(holding);
});

describe("accesses", () => {
  const ARRAY = "int t[4]={1,2,3,-4}; 0:X1=t; 0:X2=2";
  test.each([
    [ARRAY, "LDR W0,[X1,W2,SXTW #2]; LDRSW X3,[X1,#12]; LDR W4,[X1,X2,LSL #1]", "0:X0=3 0:X3=-4 0:X4=2"],
    [ARRAY, "LDR W0,[X1,#4]!; LDR W3,[X1],#4; STR W0,[X1],#-8", "0:X0=2 0:X1=t 0:X3=2 t[2]=2"],
    [ARRAY, "STP W2,WZR,[X1,#8]; LDP W1,W0,[X1,#4]", "0:X0=2 0:X1=2 t[3]=0"],
    [
      "0:X1=x; 0:X2=0x180",
      "STRB W2,[X1]; LDRB W0,[X1]; LDRSB W3,[X1]; ADD X3,X3,#0",
      "0:X0=128 0:X3=4294967168",
    ],
    ["x=6; 0:X1=x; 0:X2=3", "LDCLR W2,W0,[X1]; STSET W2,[X1]; LDEORAL W2,W2,[X1]", "0:X0=6 0:X2=7 x=4"],
    ["x=1; 0:X1=x; 0:X2=-1", "LDSMAX W2,W0,[X1]; LDUMAX W2,W3,[X1]", "0:X0=1 0:X3=1 x=-1"],
    ["x=1; 0:X1=x; 0:X2=5", "CAS W0,W2,[X1]; MOV W3,W0; CAS W3,W2,[X1]", "0:X0=1 0:X3=1 x=5"],
    ["0:X1=x; 0:X2=5", "LDAXR W0,[X1]; STLXR W3,W2,[X1,#0]", "0:X3=0 x=5"],
  ])("with %s, %s gives %s", computes);
});

describe("what compilers emit", () => {
  test.each([
    ["x=3", "adrp x8, x; add x9, x8, :lo12:x; ldar w0, [x9]; ldr w1, [x8, #:lo12:x]", "0:X0=3 0:X1=3"],
    ["x=3", "adrp x0, :got:x; ldr x0, [x0, #:got_lo12:x]; ldr w0, [x0]; ldr x1, =x", "0:X0=3 0:X1=x"],
    [
      "x=3; 0:X1=x",
      ".cfi_startproc; stp x29, x30, [sp, -16]!; mov w0, 2; bl __aarch64_ldadd4_acq_rel; ldp x29, x30, [sp], 16; ret",
      "0:X0=3 x=5",
    ],
    ["x=3; 0:X2=x", "mov w0, 3; mov w1, 9; b __aarch64_cas4_relax; mov w0, 0", "0:X0=3 x=9"],
    ["0:X1=x", "prfm pstl1strm, [x1]; .L2:; cmp w0, 0; bne .L2; yield; mov w0, 1", "0:X0=1"],
  ])("with %s, %s gives %s", computes);

  test("each thread has a stack of its own", () => {
    const { threads } = parseLitmus("AArch64 T\n{}\nP0|P1;\nstr w0,[sp]|str w0,[sp];");
    expect(new Set(threads.map(({ registers }) => registers.get("SP"))).size).toBe(2);
  });
});

test.each([
  ["STXR W2,W2,[X1]", 1],
  ["STLXRB W1,W2,[X1]", 1],
  ["STXR W3,W2,[X1]", 0],
  ["STXR WZR,WZR,[X1]", 0],
])("%s gets %i warnings that its status is also an operand", (code, count) => {
  const { warnings } = parseLitmus(oneThread("AArch64", "0:X1=x", `LDXR W0,[X1]; ${code}`));
  expect(warnings.filter(({ message }) => message.includes("unpredictable"))).toHaveLength(count);
});

test("a test is printed so that it reads back as itself", () => {
  const code =
    "1: WFE; LDAXR W0,[X1]; CLREX; CMP W0,#1; B.NE 1b; CSEL W2,W0,WZR,EQ; STR W2,[SP,#-4]!; TBZ W2,#0,L; DMB ISHST; L:";
  const program = parseLitmus(oneThread("AArch64", "0:X1=x", code, "0:X2=0"));
  expect(meaningOf(parseLitmus(printLitmus(program)))).toEqual(meaningOf(program));
});

test.each([
  ["‸TLBI VAAE1IS,X1", "page tables"],
  ["‸IC IVAU,X1", "instruction fetch"],
  ["L: ADR X0,‸L", "instruction fetch"],
  ["‸STG X0,[X1]", "MTE"],
  ["LDR ‸Q0,[X1]", "vector"],
  ["‸LD1 {V0.4S},[X1]", "vector"],
  ["‸CASP X0,X1,X2,X3,[X4]", "mixed-size"],
  ["BL ‸memcpy", 'a call of "memcpy"'],
  ["LDR W0,[X1,‸W2]", "needs an extension"],
  ["LDR W0,[‸W1]", "expected an X register"],
  ["ADD W0,‸X1,#1", "expected a W register"],
  ["LDAR W0,[X1,‸#4]", "takes no offset"],
  ["LDR ‸X1,[X1],#8", "unpredictable"],
  ["LSL W0,W0,‸#32", "from 0 to 31"],
  ["DMB ‸ISHT", "an option"],
  [".p2align 2‸\nSTR W0,[X1]", '";" at the end of the row'],
  [".cfi_startproc‸\nSTR W0,[X1]", '";" at the end of the row'],
  ["PRFM PSTL1STRM,[X1]‸\nSTR W0,[X1]", '";" at the end of the row'],
  ["‸LDARR W0,[X1]", 'did you mean "ldar'],
])("%s is refused", (code, problem) => expectRefusal(`AArch64 T\n{}\nP0;\n${code};`, problem));

test.each([
  ["[‸PTE(x)]=(valid:0)", "page tables"],
  ["0:X1=‸pte_x", "page tables"],
  ["0:X1=x‸:green", "MTE"],
  ['0:X1=‸instr:"NOP"', "instruction fetch"],
  ["0:X1‸=P0:L0", "instruction fetch"],
])("an initial state with %s is refused", (entry, problem) =>
  expectRefusal(`AArch64 T\n{ ${entry}; }\nP0;\nNOP;`, problem),
);
