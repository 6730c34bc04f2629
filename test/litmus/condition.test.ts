import { describe, expect, test } from "vitest";
import { formatProposition } from "../../src/litmus/print-condition.js";
import { parseLitmus, withOutcome } from "../../src/arch/litmus.js";
import type { Program } from "../../src/program/program.js";
import { expectRefusal, holds, refusalOf, stateOf } from "./support.js";

const PROGRAM = "WMM T\n{ flag=0 }\nP1 | P2;\nr1 = Ld a | r2 = Ld b;\nr3 = 1 | r3 = 2;\nr10 = 1 |;\n";

const printed = ({ condition, locations }: Program) =>
  `${condition.quantifier} ${formatProposition(condition.proposition, locations, "herd")}`;
const observed = (program: Program) => program.observed.map(({ name }) => name).join(" ");

describe("conditions", () => {
  test.each([
    ["", "forall true"],
    ["final (P1:r1 == 0x10);\nwith tso: ~exists;\n<< show 0 >>", "exists 1:r1=16"],
    ["~ exists r1=-1, m[a]=b+100", "~exists 1:r1=-1 /\\ [a]=b+100"],
    ["forall r1 = r2 = a = 1", "forall 1:r1=1 /\\ 2:r2=1 /\\ [a]=1"],
    ["exists r1=r2 \\/ [a]=[b] \\/ m[0]=a", "exists 1:r1=2:r2 \\/ [a]=[b] \\/ [0]=a"],
    ["exists not a=1 /\\ ~(b!=1 \\/ false)", "exists not ([a]=1) /\\ not (not ([b]=1) \\/ false)"],
    ["exists a=1 /\\ a=2 => b=1", "exists [a]=1 /\\ (not ([a]=2) \\/ [b]=1)"],
  ])("%j is %s", (clauses, condition) => {
    expect(printed(parseLitmus(PROGRAM + clauses))).toBe(condition);
  });

  test("what is observed comes in herd's order, and leaves out the filter", () => {
    const clauses = "locations [b; m[a+100]; r2;]\nfilter flag=0\nexists a=0 /\\ r10=0 /\\ 1:r3=0 /\\ b=0";
    expect(observed(parseLitmus(PROGRAM + clauses))).toBe("1:r3 1:r10 2:r2 a a+100 b");
  });

  test.each([
    ["exists ‸falg=1", 'mentions "falg"; did you mean "flag"?'],
    ["exists r1=‸c", 'mentions "c"'],
    ["exists ‸r3=1", "r3 is ambiguous: it is in P1, P2"],
    ["exists ‸r7=1", "no thread has a register r7"],
    ["exists ‸1:r2=1", 'did you mean "2:r2"?'],
    ["exists ‸0:r1=1", "there is no thread P0; the test has P1, P2"],
    ["exists (a=1‸", "but the input ends here"],
    ["exists a=1 ‸b=1", "or the end of the test"],
    ["exists a=1 ‸forall a=1", "only one condition"],
    ["exists a=‸-9223372036854775809", "does not fit in 64 bits"],
  ])("refuses %s", (clauses, problem) => expectRefusal(PROGRAM + clauses, problem));

  test("an unused register of an instruction set gets a warning, since public tests have them", () => {
    const { warnings } = parseLitmus("RISCV T\nP0;\nli x5,1;\nexists 0:x6=0");
    expect(warnings).toMatchObject([
      { message: expect.stringContaining("mentions x6"), place: { line: 4, column: 8 } },
    ]);
  });
});

describe("types", () => {
  const riscv = (declared: string, code: string) =>
    `RISCV T\n{ ${declared}; 0:a0=x }\nP0;\n${code};\nexists `;
  const word = "li t0,-1; sw t0,0(a0); lw t1,0(a0)";

  test.each([
    [riscv("", word) + "x=0xffffffff /\\ 0:t1=0xffffffff /\\ x=-1", "0:x6=-1 x=-1"],
    [riscv("uint32_t x; uint64_t 0:t1", word) + "x=-1 /\\ 0:t1=-1", "0:x6=18446744073709551615 x=4294967295"],
    [riscv("uint64_t x", word) + "x=0xffffffff", "x=4294967295"],
    [riscv("", "li t0,0x100000001; sd t0,0(a0)") + "x!=1 /\\ 0:t0!=1", "0:x5=4294967297 x=4294967297"],
    [riscv("0:a1=y", `${word}; sd a0,0(a1)`) + "x=0xffffffff /\\ y=x", "x=-1 y=x"],
    ["X86_64 T\nP0;\nmovl $-1,%eax;\nexists 0:eax=-1 /\\ 0:RAX=4294967295", "0:rax=-1"],
    ["X86_64 T\nP0;\nmovq $0x100000101,%rax;\nexists 0:eax=257 /\\ 0:al=1", "0:al=1 0:eax=257"],
    ["X86 T\nP0;\nMOV EAX,$-1;\nexists P0:eax=4294967295", "0:EAX=-1"],
  ])("%j holds, with %s", (text, state) => {
    expect(holds(text)).toBe(true);
    expect(stateOf(text)).toBe(state);
  });

  test("a constant too large for its type is never equal, and says so", () => {
    const text = riscv("uint8_t x", "nop") + "x=256";
    expect(holds(text)).toBe(false);
    expect(parseLitmus(text).warnings[0]!.message).toBe("x holds 8 bits, so it never equals 256");
  });
});

describe("withOutcome", () => {
  const program = parseLitmus(
    "RISCV T\nExpect=wmm:allowed\n{ 0:a0=x; uint32_t 0:a2; uint8_t y }\nP0;\nlw a1,0(a0);\nforall x=1",
  );

  test("replaces the condition, keeps what was observed, and drops the expectations", () => {
    const asked = withOutcome(program, "a1=2, 0:a2=-1, y=-1");
    expect(printed(asked)).toBe("exists 0:x11=2 /\\ 0:x12=4294967295 /\\ [y]=255");
    expect(observed(asked)).toBe("0:x11 0:x12 x y");
    expect(asked).toMatchObject({ expectations: [], warnings: [] });
  });

  test("takes a quantifier", () => {
    expect(printed(withOutcome(program, "~exists (x=0)"))).toBe("~exists [x]=0");
  });

  test("places an error in the option", () => {
    expect(refusalOf(() => withOutcome(program, "x=1 /\\ z=1")).message).toMatch(/^--outcome:1:8: neither/);
  });
});
