import { expect, test } from "vitest";
import { printLitmus } from "../../src/arch/litmus.js";
import { parseLitmus } from "../../src/index.js";
import { expectRefusal, expectState, meaningOf, oneThread } from "../litmus/support.js";

const ARRAY = "int t[4]={1,2,3,-4}; 0:R1=t; 0:R2=2";

test.each([
  [
    "0:R1=0x7fffffff",
    "ADDS R0,R1,#1; MOVVS R2,#1; MOVLT R3,#1; RSB R4,R2,#0; ADD R4,R4",
    "0:R0=-2147483648 0:R2=1 0:R3=0 0:R4=-2",
  ],
  ["0:R1=3", "LSRS R0,R1,#1; ADC R2,R0,R0; CMP R1,#4; SBC R3,R1,R0", "0:R0=1 0:R2=3 0:R3=1"],
  // A logical instruction leaves V, so the sign decides LT together with the earlier overflow.
  [
    "0:R1=0x80000000",
    "CMP R1,#1; ANDS R0,R1,R1; MOVLT R2,#1; MOVGE R3,#1; MOVCS R4,#1",
    "0:R2=0 0:R3=1 0:R4=1",
  ],
  [
    "0:R1=1; 0:R2=32",
    "LSL R0,R1,R2; MOV R3,R1,ROR #1; MOVW R4,#1; MOVT R4,#2",
    "0:R0=0 0:R3=-2147483648 0:R4=131073",
  ],
  [
    "0:R1=1",
    "CMP R1,#1; CMPEQ R1,#2; MOVEQ R0,#1; BHI L; ADDLS R2,R1,#1; L: BXNE LR; MOV R0,#5",
    "0:R0=0 0:R2=2",
  ],
  [ARRAY, "LDR R0,[R1,R2,LSL #2]!; LDR R3,[R1,-R2,LSL #1]; STR R0,[R1],#-8", "0:R0=3 0:R1=t 0:R3=2"],
  [ARRAY, "LDRD R4,R5,[R1,#8]; LDMIB R1,{R0,R1}", "0:R0=2 0:R1=3 0:R4=3 0:R5=-4"],
  ["%p=x; 0:R2=0x180", "STRB R2,[%p]; LDRB R0,[%p]; LDRSB R3,[R4,%p]", "0:R0=128 0:R3=-128"],
  ["0:R1=x; 0:R2=5", "LDREX R0,[R1]; TEQ R0,#0; STREXEQ R3,R2,[R1]; STRNE R0,[R1]", "0:R3=0 x=5"],
  [
    "x=3; 0:R4=7",
    "push {r4, lr}; movw r4, #:lower16:x; movt r4, #:upper16:x; ldr.w r0, [r4]; pop {r4, pc}; mov r0, #0",
    "0:R0=3 0:R4=7",
  ],
  [
    "0:R1=10; 0:R2=0x18080",
    "sxtab r0,r1,r2; uxtab r3,r1,r2; sxtah r4,r1,r2; uxtah r5,r1,r2,ror #16",
    "0:R0=-118 0:R3=138 0:R4=-32630 0:R5=11",
  ],
  ["", "str lr, [sp, #-4]!; mov r0, #1; ldr pc, [sp], #4; mov r0, #2", "0:R0=1"],
  ["", "cmp r0, #1; ldreq pc, [sp], #4; mov r0, #1; ldrne pc, [sp], #4; mov r0, #2", "0:R0=1"],
  ["x=3", "ldr ip, =x; ldr r0, [r12]; cmp r0, #3; ite eq; moveq r1, #1; movne r1, #2 @ a comment", "0:R1=1"],
])("with %s, %s gives %s", (initial, code, state) => expectState("ARM", initial, code, state));

test.each([
  ["it eq; DMB; streq r0,[r1]", "DMB; it eq; streq r0,[r1]"],
  [
    "ITT NE; ldrne r0,[r1]; ISB; DMB ST; strne r0,[r1]",
    "it ne; ldrne r0,[r1]; ISB; DMB ST; it ne; strne r0,[r1]",
  ],
  ["itet ge; nopge; DMB; noplt; nopge; DMB", "it ge; nopge; DMB; ite lt; noplt; nopge; DMB"],
  ["itt eq; dmbeq; nopeq; DMB", "itt eq; dmbeq; nopeq; DMB"],
])("a barrier without a condition is kept out of the block in %s", (code, expected) => {
  const printed = printLitmus(parseLitmus(oneThread("ARM", "0:R1=x", code)));
  expect(
    printed
      .match(/(?<=^ ).*?(?= *;$)/gm)
      .slice(1)
      .join("; "),
  ).toBe(expected);
});

test("a test is printed so that it reads back as itself", () => {
  const code = "L: LDREX R0,[R1]; TEQ R0,#0; WFENE; MOVEQ R2,R0; STREXEQ R3,R2,[R1]; BNE L; DMB";
  const program = parseLitmus(oneThread("ARM", "0:R1=x", code, "0:R2=0"));
  expect(meaningOf(parseLitmus(printLitmus(program)))).toEqual(meaningOf(program));
});

test.each([
  ["ARM", "CMP R0,#1; BXEQ LR; BX LR", "0:R0=0"],
  ["AArch64", "RET X30; b __aarch64_swp4_relax", "0:X0=0"],
  ["PPC", "cmpwi 7,3,0; beqlr 7", "0:r3=0"],
])("in %s, the operand of a return is not printed as a label", (dialect, code, condition) => {
  expect(printLitmus(parseLitmus(oneThread(dialect, "", code, condition)))).not.toMatch(/^ *\w+: *;/m);
});

test.each([
  ["‸MCR p15,0,R0,c7,c10,5", "system registers"],
  ["‸VLDR D0,[R1]", "vector"],
  ["‸LDREXD R0,R1,[R2]", "mixed-size"],
  ["‸BLNE f", "a call"],
  ["MOV ‸PC,R0", "an indirect jump"],
  ["LDR ‸PC,[SP],#8", "an indirect jump"],
  ["IT EQ‸\nSTREQ R0,[R1]", '";" at the end of the row'],
  ["LDR R0,‸.L3", '"=x"'],
  ["STREX R0,R0,‸[R1]", "unpredictable"],
  ["‸LSLS R0,R0,R1;\nBCS L;\nL:", "may leave undefined"],
])("%s is refused", (code, problem) => expectRefusal(`ARM T\n{}\nP0;\n${code};`, problem));
