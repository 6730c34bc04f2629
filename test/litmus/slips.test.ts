import { describe, expect, test } from "vitest";
import { parseLitmus } from "../../src/arch/litmus.js";
import { expectRefusal, expectState, holds, markIn, oneThread } from "./support.js";

const inC = (body: string, condition = ""): string =>
  `C T\n{ }\nP0(int* x, int* y) {\n${body}\n}\n${condition}`;
const asking = (condition: string): string => `WMM T\nP0;\nr1 = 1;\nr2 = 2;\nexists (${condition})`;

describe("a likely slip gets one warning, at its place", () => {
  test.each([
    ["WMM T\nP0 | P1;\nr1 = Ld a | ‸St b r1;\n | St c r1;", "nothing sets r1 in P1"],
    [oneThread("RISCV", "0:x7=x", "‸sw x5,0(x6)"), "nothing sets x6 in P0"],
    [oneThread("WMM", "A=1", "r1 = Ld ‸a"), "A and a are two locations"],
    ["WMM T\n‸A=1\nP0;\nr1 = Ld A;", "goes in braces"],
    [oneThread("WMM", "", "‸St 1 a"), "the address comes first"],
    ["WMM T\nP0 | P1;\nSt a 1 ‸// data | Commit;\n | r1 = Ld a;", "hides the rest of its row"],
    [oneThread("X86", "x=5", "MOV EAX,‸x"), 'write "[x]" for its value'],
    [asking("r1=1 /\\ r2=2 ‸=> r1=0"), "binds tighter"],
    [asking("r1=1 \\/ r2=2 ‸=> r1=0"), "binds tighter"],
    [asking("r1=1 ‸=> r2=2 \\/ r1=0"), "binds tighter"],
    [inC("int r ‸= x;"), "puts a pointer in an int"],
    [inC("*x ‸= y;"), "puts a pointer in an int"],
    [inC("if (x ‸== 1) *y = 1;"), "tests a pointer"],
    [inC("while (‸!x) {}"), "tests a pointer"],
    [inC("if (‸x) *y = 1;"), "tests a pointer"],
  ])("%j", (marked, message) => {
    expect(parseLitmus(marked.replace("‸", "")).warnings).toMatchObject([
      {
        message: expect.stringContaining(message) as string,
        place: markIn(marked),
      },
    ]);
  });

  test.each([
    oneThread("WMM", "0:r1=0", "St a r1; St 0 1"),
    oneThread("RISCV", "0:x6=x", "sw x5,0(x6)"),
    asking("(r1=1 /\\ r2=2) => r1=0"),
    asking("r1=1 /\\ (r2=2 => r1=0)"),
    inC("int* p = x; if (p && p != y && x != p) *p = 1;"),
  ])("but %j gets none", (text) => expect(parseLitmus(text).warnings).toEqual([]));

  test("and only the first ten of a kind do", () => {
    const code = Array.from({ length: 50 }, (_, index) => `St a r${index}`).join(";");
    expect(parseLitmus(oneThread("WMM", "", code)).warnings).toHaveLength(10);
  });
});

describe("a habit from another language", () => {
  test.each([
    ["r1==1 && r2==2", true],
    ["r1=1 AND r2=0", false],
    ["r1=0 || r2=2", true],
    ["r1=1 or r2=0 and r1=0", true],
    ["r1=0 || r2=2 && r1=0", false],
  ])("is understood in %s", (condition, expected) => expect(holds(asking(condition))).toBe(expected));

  test("is understood in herd's own x86 spellings", () => {
    expectState("X86", "0:EBX=x", "MOV (EBX),$2", "x=2");
    expectState(
      "X86_64",
      "",
      "cmpl $1,%eax; jgt A; incl %ebx; A: cmpl $1,%eax; jlt B; incl %ebx; B:",
      "0:rbx=1",
    );
  });

  test.each([
    [oneThread("WMM", "", "‸Ld r1, a"), '"r1 = Ld a"'],
    [oneThread("WMM", "", "‸r1 := Ld a"), 'not ":="'],
    [oneThread("WMM", "", "r1 = Ld ‸[a]"), "takes no brackets"],
    [oneThread("WMM", "", "if (r1 ‸= 1) exit"), '"=="'],
    [oneThread("WMM", "", "St a‸\nCommit"), "another operand"],
    [oneThread("WMM", "", "St a 1 ‸# one"), 'a comment is "//'],
    ["WMM T\nP0;\nSt a 1 ‸// one ;\nCommit;", "hides the rest of its row"],
    [oneThread("WMM", "", "St ‸а 1"), "U+0430"],
    [oneThread("WMM", "", "‸1: Commit"), "a label starts with a letter"],
    [oneThread("X86_64", "", "mov ‸qword ptr [x],1"), "AT&T's notation"],
    [oneThread("X86_64", "", "mov ‸[x],1"), "AT&T's notation"],
    [oneThread("X86", "", "movl (x),‸%eax"), "Intel's notation"],
    ["WMM My ‸test\nP0;\nSt a 1;", "one word"],
    ["WMM T\n{ a=1;‸\nP0;\nr1 = Ld a;", '"}" at the end of the initial state'],
    [inC("int r = *x‸\n*y = 1;"), 'expected ";"'],
    [inC("int r = 1 ‸<< 32;"), "0 to 31"],
    [inC("int r = 1; r ‸>>= -1;"), "0 to 31"],
    [inC("", "exists ‸(*x=1)"), 'without "*"'],
  ])("is named in %j", (marked, problem) => expectRefusal(marked, problem));
});
