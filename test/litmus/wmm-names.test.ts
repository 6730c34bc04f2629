import { describe, expect, test } from "vitest";
import { parseLitmus, printLitmus } from "../../src/arch/litmus.js";
import { check, fences, outcomes, parseLitmus as parseTest } from "../../src/index.js";
import { expectRefusal, expectState, holds, meaningOf, oneThread, stateOf } from "./support.js";

describe("a named register", () => {
  test.each([
    ["h=b; b=7", "head = Ld h; value = Ld head", "0:head=b 0:value=7"],
    ["0:n=0", "L: n = n + 1; if (n < 3) goto L", "0:n=3"],
    ["x=4", "X = Ld x; R2 = X | X + 1; old = Swap x R2", "0:r2=5 0:X=4 0:old=4 x=5"],
    ["int8_t 0:low", "low = 255", "0:low=-1"],
  ])("{ %s } %s ends with %s", (initial, code, state) => expectState("WMM", initial, code, state));

  test("belongs to its thread", () => {
    expect(stateOf("WMM T\nP0 | P1;\nn = 1 | n = 2;\nn = n | 4 | St a n;\nlocations [0:n; 1:n; a]")).toBe(
      "0:n=5 1:n=2 a=2",
    );
  });

  test("needs no thread in a condition if only one has it", () => {
    expect(holds("WMM T\nP0 | P1;\nSt a 1 | m = Ld a;\nexists (m=1, m[a]=m, 1:m=1)")).toBe(true);
  });

  test.each([
    ["WMM T\n{ x=0; }\nP0;\n‸x = 1;", '"x" is not a register, since the test uses it as a location'],
    ["WMM T\nP0;\n‸x = Ld x;", "memory is written by St"],
    ["WMM T\nP3;\n‸n = n + 1;", 'as in "{ 3:n=0; }"'],
    ["WMM T\nP0 | P1;\nx = 1 | r1 = Ld ‸x;", '"x" is a register of P0, and P1 has not set one'],
    ["WMM T\nP0 | P1;\nr1 = Ld x | ‸x = 1;", "the test uses it as a location"],
    ["WMM T\n{ x=1; ‸0:x=2; }\nP0;\nCommit;", "the test uses it as a location"],
    ["WMM T\nP0;\n‸swap = Ld a;", '"swap" is a keyword'],
    ["WMM T\nP0;\n‸final = Ld a;", '"final" is a keyword'],
    ["WMM T\nP0;\nhead = Ld a;\nexists (‸0:haed=0)", 'did you mean "head"?'],
    ["WMM T\nP0 | P1;\nn = 1 | n = 2;\nexists (‸n=1)", "n is ambiguous"],
  ])("is refused in %j", expectRefusal);
});

describe("an element", () => {
  test.each([
    [
      "long t[3] = {4, 5, 6}",
      "r1 = 2; r2 = Ld t[r1]; r3 = Ld t[r1 - 1]; r4 = Ld t[0]",
      "0:r2=6 0:r3=5 0:r4=4",
    ],
    ["int t[2]", "i = 1; St t[i] 7; r1 = Ld (t + 4)", "0:r1=7 t[1]=7"],
    ["char t[4]", "i = 1; FetchAdd t[i | 2] 3; Cas t[1] 0 9", "t[1]=9 t[3]=3"],
    ["short t[2]", "i = 1; St p &t[i]; end = &t[2]", "0:end=t+4 p=t+2"],
  ])("{ %s } %s ends with %s", (initial, code, state) => expectState("WMM", initial, code, state));

  test.each([
    ["r1 = Ld ‸t[2]", "t has no element 2"],
    ["r1 = Ld ‸t[-1]", "t has no element -1"],
    ["r1 = &‸t[3]", "t has no element 3"],
    ["r1 = Ld ‸t[i]", "this index is a location's address"],
    ["r1 = Ld ‸a[0]", "a is not an array"],
    ["p = t; r1 = Ld ‸p[1]", "p is a register, and only an array has elements"],
    ["r1 = ‸t[0]", "an element is no value"],
    ["St a ‸t[0]", "an element is no value"],
    ["‸t[0] = 1", "an element is written by St"],
    ["r1 = Ld t[0 ‸", 'expected "]"'],
  ])("is refused in %s", (code, problem) => expectRefusal(oneThread("WMM", "int t[2]", code), problem));
});

const QUEUE = `WMM queue
{ int buf[2]; 0:slot=1; }
 P0              | P1                  ;
 St buf[slot] 7  | head = Ld h         ;
 St h slot       | item = Ld buf[head] ;
 St p &buf[slot] | St buf[0] item      ;
exists (1:head=1 /\\ 1:item=0)`;

test("both are printed as they were written", () => {
  const program = parseLitmus(QUEUE);
  const text = printLitmus(program);
  for (const { origin } of program.threads.flatMap(({ code }) => code)) expect(text).toContain(origin.text);
  expect(meaningOf(parseLitmus(text))).toEqual(meaningOf(program));
});

test("an index is an address dependency, and both engines follow it", async () => {
  const queue = parseTest(QUEUE.replace("St h slot       |", "FenceSS | ;\nSt h slot |"));
  expect((await check(queue, { model: "rmo" })).verdict).toBe("forbidden");
  const { states, verdict } = await outcomes(queue);
  expect(verdict).toBe("allowed");
  expect((await outcomes(queue, { engine: "machine" })).states).toEqual(states);
});

test("a repaired test keeps them", async () => {
  const { litmus } = (await fences(parseTest(QUEUE))) as { litmus: string };
  expect(litmus).toContain("item = Ld buf[head]");
  expect((await check(parseTest(litmus))).verdict).toBe("forbidden");
});
