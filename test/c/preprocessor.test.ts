import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { parseLitmus } from "../../src/arch/litmus.js";
import { Preprocessor } from "../../src/arch/c/preprocess/preprocess.js";
import { tokenise } from "../../src/arch/c/preprocess/tokens.js";
import { Source } from "../../src/text/source.js";
import { expectRefusal, refusalOf } from "../litmus/support.js";
import { scratch } from "../support/cli.js";
import { globalsOf } from "./support.js";

const expanded = (text: string): string =>
  new Preprocessor([], () => true)
    .run(tokenise(new Source(text, "t.c")))
    .map((token) => token.text)
    .join("");

test.each([
  ["#define A B + A\n#define B A\nA", "A+A"],
  ["#define f(x) [x]\nf + f(f(1)) f ((a, b))", "f+[[1]][(a,b)]"],
  ["#define f (x)\nf(1)", "(x)(1)"],
  ["#define f(a) a * g\n#define g(a) f(a)\nf(2)(9)", "2*9*g"],
  ['#define N 1\n#define s(x) #x\n#define t(x) s(x)\ns(N  +"q") t(N)', '"N +\\"q\\"""1"'],
  ["#define j(a, b, c) a ## b ## c;\nj(1, 2, 3) j(, x, ) j(p, , q) j(, , )", "123;x;pq;;"],
  ["#define N 1\n#define N2 7\n#define j(a) a ## 2\nj(N)", "7"],
  ["#define p(f, ...) g(f, ## __VA_ARGS__)\np(1) p(1, 2, 3)", "g(1)g(1,2,3)"],
  ["#define p(rest...) [rest]\n#define none() 0\np() p(1, 2) none()", "[][1,2]0"],
  ["#define A 1 \\\n + 2 /* a\nb */ + 3 // c\nA\n#undef A\nA __LINE__", "1+2+3A6"],
  ["#ifdef A\n#if )\n#error no\n#endif\ndon't\n#else\nyes\n#endif", "yes"],
  ["// a \\\nb\nc", "c"],
  ["INT8_MIN UINT32_MAX UINT64_C(2)", "(-127-1)4294967295U2UL"],
])("%j expands to %s", (text, result) => {
  expect(expanded(text)).toBe(result);
});

test.each([
  ["N > 2 && defined N && !defined(M)", 1],
  ["M", 2],
  ["-1 > 0u", 1],
  ["1 << 40 > 0", 1],
  ["N == 3 || 1 / 0", 1],
  ["N == 2", 2],
])("#if %s takes side %i", (condition, side) => {
  const source = `#define N 3\n#if ${condition}\nint a = 1;\n#elif N\nint a = 2;\n#else\nint a = 3;\n#endif\nint main() {}`;
  expect(globalsOf(source, "a")).toBe(`a=${side}`);
});

test("reports quote a macro's use, at its line", () => {
  const source = "C T\n{ }\n#define SET(p) *p = 1; \\\n  *p = 2\nP0(int* x) {\n  SET(/* it */ x);\n}";
  const { code } = parseLitmus(source).threads[0]!;
  expect(code.map(({ origin }) => [origin.text, origin.place?.line])).toEqual([
    ["SET( x)", 6],
    ["SET( x)", 6],
  ]);
});

test("a header of the user's own is read beside the file, and has its own places", () => {
  const path = scratch({
    "main.c": '#include "sub/a.h"\n#include "sub/a.h"\nint main() { set(); }',
    "sub/a.h": '#pragma once\n#include "b.h"\nvoid set() { x = 1; }',
    "sub/b.h": "\nint y;",
    "loop.c": '#include "loop.c"',
  });
  const refusal = (file: string) => refusalOf(() => parseLitmus(readFileSync(path(file)), path(file)));
  expect(refusal("main.c")).toMatchObject({ place: { file: path("sub/a.h"), line: 3, column: 14 } });
  expect(refusal("loop.c").problem).toContain("include itself");
});

test.each([
  ["#include ‸<stdatomc.h>", 'did you mean "stdatomic.h"?'],
  ['#include ‸"absent.h"', "there is no file absent.h"],
  ["#‸defin N", 'did you mean "define"?'],
  ["#‸error N is too large", "#error N is too large"],
  ["#‸pragma omp parallel", "not supported"],
  ["#‸if 1", "has no #endif"],
  ["#‸endif", "has no #if"],
  ["#if 1\n#else\n#‸elif 1\n#endif", "after #else"],
  ["#if 1 ‸2\n#endif", "the end of the condition"],
  ["#define f(a, b) a\nint x = ‸f(1);", "takes 2 arguments, not 1"],
  ["#define f(a) a\nint x = ‸f(1;", 'no closing ")"'],
  ["#define f(a) a ## +\nint x = ‸f(1);", "not one token"],
  ["#define BAD 1 + nothing\nint x = ‸BAD;", '"nothing" is not declared'],
  ["#define ID(a) a\nint x = ID(1 + ‸nothing);", '"nothing" is not declared'],
  [`#define D(a) a a a a a a a a\nD(D(D(‸${"D(".repeat(5)}x${")".repeat(8)}`, "limit of 1,000,000 tokens"],
])("refuses %j", (marked, problem) => {
  expectRefusal(marked, problem, "t.c");
});
