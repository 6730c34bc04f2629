import { describe, expect, test } from "vitest";
import { parseLitmus } from "../../src/arch/litmus.js";
import { registersIn } from "../../src/program/expression.js";
import { codeOf, expectRefusal, expectState, oneThread, stateOf } from "./support.js";

describe("the WMM notation", () => {
  test.each([
    ["1 + 2 * 3 - 4", "3"],
    ["10 - 3 - 2", "5"],
    ["-7 / 2 + -7 % 2", "-4"],
    ["1 << 2 + 1", "8"],
    ["-16 >> 2", "-4"],
    ["6 & 3 == 3", "0"],
    ["1 | 6 ^ 3 & 2", "5"],
    ["1 < 2 == 2 >= 2", "1"],
    ["!5 + ~0 - -r2", "2"],
    ["0 || 2 && 3", "1"],
    ["r2 || 1 / 0", "1"],
    ["0 ? 1 : r2 ? 2 : 3", "2"],
    ["0x7fffffffffffffff + 0b1", "-9223372036854775808"],
    ["ltu(1, -1) + shru(-1, 63) + sext8(255) + zext8(-1)", "256"],
    ["a + r2 - 1", "a+2"],
    ["a + r3 - r3", "a"],
    ["r3 + a - r3", "a"],
  ])("%s is %s", (expression, value) => {
    expectState("WMM", "0:r2=3; 0:r3=b", `r1 = ${expression}`, `0:r1=${value}`);
  });

  test.each([
    ["St a b; r1 = Ld a; St (r1 + 8) -1", "0:r1=b a=b b+8=-1"],
    ["r1 = Swap a 7", "0:r1=5 a=7"],
    ["r1 = FetchAdd a -2", "0:r1=5 a=3"],
    ["r1 = Cas a 5 6", "0:r1=5 a=6"],
    ["r1 = Cas a 4 6", "0:r1=5 a=5"],
    ["r1 = Ld a; if (r1 != 1) exit; St a 0", "a=5"],
    ["L:; r1 = r1 + 1; if (r1 < 3) goto L; goto End; St a 0; End:", "0:r1=3 a=5"],
  ])("%s ends with %s", (code, state) => expectState("WMM", "a=5", code, state));

  test("fences", () => {
    const code = codeOf("WMM", "Commit; Reconcile; Fence; FenceLL; FenceLS; FenceSL; FenceSS; FenceAS");
    expect(code.map((instruction) => instruction.kind === "fence" && instruction.fence).join(" ")).toBe(
      "Commit Reconcile rw,rw r,r r,w w,r w,w rw,w",
    );
  });

  test("a false dependency stays a dependency", () => {
    const [load] = codeOf("WMM", "r2 = Ld (a + r1 - r1)");
    expect(load!.kind === "load" && registersIn(load!.address)).toEqual(["r1", "r1"]);
  });

  test("a bar is an operator only where no cell can start", () => {
    const text = "WMM T\nP0 | P1 | P2;\nr1 = 1 | 2 || r3 = (4 | r3) | r3;\nlocations [r1; r3]";
    expect(stateOf(text)).toBe("0:r1=3 2:r3=4");
  });

  test("an origin has the label, the place, and the text without comments", () => {
    const { threads } = parseLitmus("WMM T\nP1 | P2;\n | I2:  St (* | ; *) a\t1 (* c *);", "t.litmus");
    expect(threads.map(({ number }) => number)).toEqual([1, 2]);
    expect(threads[1]!.code[0]!.origin).toMatchObject({
      text: "St a 1",
      label: "I2",
      place: { line: 3, column: 9 },
    });
  });

  test.each([
    ["‸Comit", 'unknown instruction "Comit"; did you mean "Commit"?'],
    ["r1 = ‸Lod a", 'did you mean "Ld"?'],
    ["r1 = Ld a ‸+ 1", "needs parentheses"],
    ["St a ‸", "expected a register, a location, a number"],
    ["r1 = Ld a; ‸a = 1", '"a" is not a register'],
    ["Loop: goto ‸Lop", 'P0 has no label Lop; did you mean "Loop"?'],
    ["L: Commit; ‸L: Commit", "already has a label L"],
    ["if (r1) ‸St a 1", 'expected "goto" or "exit"'],
    ["St a ‸18446744073709551616", "does not fit in 64 bits"],
    ["St a ‸12x", "is not a number"],
  ])("refuses %s", (code, problem) => expectRefusal(oneThread("WMM", "", code), problem));
});
