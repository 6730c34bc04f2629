import { describe, expect, test } from "vitest";
import { parseLitmus } from "../../src/arch/litmus.js";
import { expectRefusal, expectState, stateOf } from "./support.js";

const warningsOf = (text: string) => parseLitmus(text).warnings.map(({ message }) => message);

describe("the header", () => {
  test("gives the name, the description and the expectations", () => {
    const text =
      'WMM <a>|"b" (Alias) "one (* \n"two" three"\nCom=Rf Fr\nExpect = wmm:Allowed, my/tso.json:forbidden (* why *)\nP0;';
    expect(parseLitmus(text)).toMatchObject({
      name: '<a>|"b"',
      description: 'one (* \n"two" three',
      expectations: [
        { model: "wmm", verdict: "allowed", place: { line: 4, column: 10 } },
        { model: "my/tso.json", verdict: "forbidden" },
      ],
      warnings: [],
    });
  });

  test.each([
    ["(* never closed", "never closed"],
    ["some words", "this text is ignored"],
    ["Expct=wmm:allowed", 'did you mean "Expect"?'],
  ])("skips %s before the initial state, with a warning", (line, warning) => {
    const text = `WMM T\n${line}\n{ a=1 }\nP0;\nr1 = Ld a; (* closed *)\nexists r1=1`;
    expect(stateOf(text)).toBe("0:r1=1");
    expect(warningsOf(text)).toEqual([expect.stringContaining(warning)]);
  });

  test("does not take a brace in a comment for the initial state", () => {
    expect(stateOf("WMM T\n(* { a=1 } *)\nP0;\nr1 = Ld a; (* { *)\nexists r1=1")).toBe("0:r1=0");
  });

  test.each([
    ["‸", "expected a title"],
    ["‸MIPS MP\n{}", "the dialects are WMM, RISCV, X86_64, X86"],
    ["‸X86-64 MP\n{}", 'did you mean "X86_64"?'],
    ["‸RISV MP\n{}", 'did you mean "RISCV"?'],
    ["WMM‸\nP0;", "expected the name of the test"],
    ['WMM T\n‸"open\nP0;', "no closing quote"],
    ["WMM T\n‸(* open\nP0;\nSt a 1; { }", "never closed"],
    ["WMM T\n‸St a 1;\nP0;", "expected an initial state in braces, or threads"],
    ["WMM T\n‸a=1;\nP0;", "expected an initial state in braces"],
    ["WMM T\n‸a=1\nP0;\nr1 = Ld a;", "expected an initial state in braces"],
    ["WMM T\nExpect=wmm:‸alowed\nP0;", 'did you mean "allowed"?'],
    ["WMM T\nExpect=‸allowed\nP0;", "expected a model and its verdict"],
    ["WMM T\nExpect=sc:allowed ‸sc:forbidden\nP0;", "already an expectation"],
  ])("refuses %j", expectRefusal);
});

describe("the initial state", () => {
  test.each([
    ["uint64_t x; x=-1; int *p = &x; [y]=p", "p=x x=18446744073709551615 y=p"],
    ["unsigned char c = -1, d = 2; long long e = -1", "c=255 d=2 e=-1"],
    ["int t[3] = {1, -2}", "t[0]=1 t[1]=-2 t[2]=0"],
    ["uint32_t 0:a0 = -1; P0:a1 = x+8; 0:%b=0x10", "0:x10=4294967295 0:x11=x+8 0:%b=16"],
  ])("{ %s } gives %s", (initial, state) => expectState("RISCV", initial, "nop", state));

  test("records declared widths", () => {
    expect([...parseLitmus("RISCV T\n{ short x; int *p; y=1 }\nP0;").declaredWidths.values()]).toEqual([
      2, 8,
    ]);
  });

  test("gives a bare register to the thread that uses it", () => {
    expect(stateOf("WMM T\n{ r2=4 }\nP0 | P1;\n | St a r2;\nexists a=4")).toBe("a=4");
    expect(stateOf("RISCV T\n{ %p=x; x=3 }\nP0 | P1;\n | lw t0,0(%p);\nexists t0=3")).toBe("1:x5=3");
  });

  test.each([
    ["x=1; ‸x=2", "already has another initial value"],
    ["int x; long ‸x", "already declared with another type"],
    ["‸uint46_t x", 'unknown type "uint46_t"; did you mean'],
    ["char ‸x = 256", "does not fit in 8 bits"],
    ["‸1:x5=1", "there is no thread P1"],
    ["0:‸y5=1", "expected a register of RISCV"],
    ["x=1 ‸y=2", 'expected ";" or "}"'],
    ["int t[1] = {1, ‸2}", "only 1 element"],
  ])("refuses { %s }", (initial, problem) => expectRefusal(`RISCV T\n{ ${initial} }\nP0;`, problem));
});

describe("the table", () => {
  test("takes nested comments that span rows, and no last semicolon", () => {
    const text = "WMM T\nP0 | P1;\nSt a 1 (* x | (* ; *)\n y ; *) | r1 = Ld a\nexists r1=1";
    expect(stateOf(text)).toBe("1:r1=1");
  });

  test.each([
    ["P0 | ‸P0;", "already a thread P0"],
    ["P0 | P1;\nSt a 1‸;", "this row has 1 of the 2 columns"],
    ["P0;\nSt a 1 ‸| St b 1;", "more columns"],
    ["P0;\nSt a 1‸\nSt b 1;", 'expected ";" at the end of the row'],
    ["P0;\nSt a 1; ‸(* open", "never closed"],
    ["P0;\nSt a 1;\n‸exist (a=1)", 'did you mean "exists"?'],
  ])("refuses %j", (program, problem) => expectRefusal(`WMM T\n${program}`, problem));
});

test("text after a description's closing quote is ignored with a warning, as in herd", () => {
  const { description, warnings } = parseLitmus('WMM T\n"Two stores" by Zoë\n{ }\nP0;\nSt a 1;');
  expect([description, warnings.map(({ place }) => place.column)]).toEqual(["Two stores", [14]]);
});
