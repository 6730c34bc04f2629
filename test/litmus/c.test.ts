import { describe, expect, test } from "vitest";
import { parseLitmus, withOutcome } from "../../src/arch/litmus.js";
import { expectRefusal, holds, stateOf } from "./support.js";

function oneFunction(body: string, final = "", initial = "x = 5; y = 7; p = y;"): string {
  return `C T\n{ ${initial} }\nP0(atomic_int* x, int* y, int** p) {\n${body}\n}\n${final}`;
}

const RELAXED = "memory_order_relaxed";

describe("a C thread", () => {
  test.each([
    ["int a = 2 + 3 * 4 - -1, b = a / 2 % 4, c = ~a & 0xff | 1 << 8;", "0:a=15 0:b=3 0:c=496"],
    ["int a = -7 / 2, b = -7 % 2, c = -8 >> 1, d = !5 + (1 < 2 == 1);", "0:a=-3 0:b=-1 0:c=-4 0:d=1"],
    [
      "int a = 2147483647 + 1, b = a < 0, c = a - 1, d = (int)-2147483648 / -1 < 0;",
      "0:a=-2147483648 0:b=1 0:c=2147483647 0:d=1",
    ],
    ["int a = 1; int b = a++, c = ++a, d = a--; a <<= 2;", "0:a=8 0:b=1 0:c=3 0:d=3"],
    ["int a, b; a = b = *y = 3;", "0:a=3 0:b=3 y=3"],
    ["int a = (*y = 2, *y + 1), b = a ? a++, a : 0; if (a = 0, b) b++;", "0:a=0 0:b=5 y=2"],
    ["int a = (*y)++; *y += (*y == 8) * 2;", "0:a=7 y=10"],
    ["int a = 0 && (*y = 1), b = 2 || (*y = 2), c = 3 && 4;", "0:a=0 0:b=1 0:c=1 y=7"],
    ["int a = 1 && (*y = 4), b = 0 || atomic_exchange(x, 0);", "0:a=1 0:b=1 x=0 y=4"],
    ["int a = *y ? atomic_load(x) : (*y = 0), b = a ? 0 ? 1 : 2 : 3;", "0:a=5 0:b=2 y=7"],
    ["int* q = *p; *q = **p + 1; int a = q == y;", "0:a=1 0:q=y y=8"],
    ["int a = 1; { int a = 2; *y = a; } int b = a;", "0:a=1 0:b=1 y=2"],
    ["int a = 1; { int a = *y; int b = a; *y = a + b; }", "0:a=1 y=14"],
    ["if (*y == 0) { int a = 1; } else { int a = 2; }", "0:a=2"],
    ["int a = 0; if (1) if (0) a = 1; else a = 2;", "0:a=2"],
    ["int r2 = 1, r10 = 2, R2 = 3;", "0:R2=3 0:r10=2 0:r2=1"],
    ["int n = 0; while (*y > 4) { *y -= 1; n++; }", "0:n=3 y=4"],
    ["int next_t = 1, filter, p1; next_t++; filter = 3; p1 = 4;", "0:filter=3 0:next_t=2 0:p1=4"],
    ["int n = 0; do n++; while (n > 5);", "0:n=1"],
    [
      "int n = 0; for (int i = 0; i < 9; i++) { if (i == 1) continue; if (i == 4) break; n += i; }",
      "0:i=4 0:n=5",
    ],
    ["for (;;) { while (1) break; *y = 1; return; } *y = 2;", "y=1"],
    ["int a = atomic_fetch_add(x, 2147483647), b = atomic_load(x) < 0;", "0:a=5 0:b=1 x=-2147483644"],
    [`int a = atomic_fetch_sub_explicit(x, 7, ${RELAXED}); (void)atomic_fetch_and(x, 13);`, "0:a=5 x=12"],
    ["atomic_fetch_or(x, 3); atomic_fetch_xor(x, 9); atomic_store(y, atomic_load(x));", "x=14 y=14"],
    ["int a = atomic_compare_exchange_strong(x, y, 9);", "0:a=0 x=5 y=5"],
    ["*y = 5; int a = atomic_compare_exchange_weak(x, y, 9);", "0:a=1 x=9 y=5"],
    ["int e = 0; while (!atomic_compare_exchange_strong(x, &e, e * 2)) {}", "0:e=5 x=10"],
  ])("%s ends with %s", (body, state) => {
    expect(stateOf(oneFunction(body, `locations [${state.replace(/=\S+/g, ";")}]`))).toBe(state);
  });

  // The values are gcc's on x86-64. `*y` is 7, and `n` is -1.
  test.each([
    ["-0x80000000 < 0", 0],
    ["-2147483648 < 0", 1],
    ["-2147483648 - 1 < 0", 1],
    ["-020000000000 < 0", 0],
    ["-0b10000000000000000000000000000000 < 0", 0],
    ["-0x80000000L < 0", 1],
    ["-0x8000000000000000 < 0", 0],
    ["017 + 0b101 + 0XaU + 1llu", 31],
    ["n < 1u", 0],
    ["n < 1L", 1],
    ["-1L < 1u", 1],
    ["n > 1ul", 1],
    ["!(n <= 1ul)", 1],
    ["n == 0xffffffff", 1],
    ["n == 4294967295", 0],
    ["n / 2u", 2147483647],
    ["n % 10u", 5],
    ["n / 3ul >> 32", 1431655765],
    ["n % 1000ull", 615],
    ["n >> 1u", -1],
    ["0x80000000 >> 31", 1],
    ["~0ul >> 60", 15],
    ["1L << 40 >> 38", 4],
    ["(1 << 31L) < 0", 1],
    ["~0u + 1 == 0", 1],
    ["~0u + 1L == 0", 0],
    ["-(*y + 0u) > 0", 1],
    ["(n < 0u) - 1 < 0", 1],
    ["(n ? n : 0u) > 0", 1],
    ["(n ? -*y : 0u) / 2", 2147483644],
    ["(n ? n : 0L) > 0", 0],
    ["0x100000000 && 1", 1],
    ["(int)0x100000000 || 0", 0],
    ["(unsigned)n >> 28", 15],
    ["(long unsigned int)n >> 63", 1],
    ["(char)200 + (uint8_t)n", 199],
    ["(unsigned short)n > n", 1],
    ["(_Bool)0x100000000", 1],
    ["(n = 0x100000005) == 5", 1],
    ["(*y = 4294967295) < 0", 1],
    ["n /= 2u", 2147483647],
    ["(n %= 0x100000000) < 0", 1],
    ["(*y -= 8u) < 0", 1],
    ["atomic_exchange(x, 0xffffffff) && atomic_load(x) < 0", 1],
    ["atomic_fetch_or(x, 0x180000000) && atomic_load(x) == -2147483643", 1],
  ])("works out %s as %i", (expression, value) => {
    expect(stateOf(oneFunction(`int n = -1; int a = ${expression};`, "locations [0:a]"))).toBe(
      `0:a=${value}`,
    );
  });

  test("may fail a weak compare-exchange for no reason, but not a strong one", () => {
    const attempt = (kind: string): string =>
      oneFunction(`int e = 5, a = atomic_compare_exchange_${kind}(x, &e, 9);`, "locations [0:a; 0:e; x]");
    expect(stateOf(attempt("weak"), true)).toBe("0:a=0 0:e=5 x=5");
    expect(stateOf(attempt("strong"), true)).toBe("0:a=1 0:e=5 x=9");
  });

  test("keeps each statement's own text and line", () => {
    const { code } = parseLitmus(oneFunction("if ((*y) /* set */ == 1)\n  atomic_store(x,\n    1);"))
      .threads[0]!;
    expect(code.map(({ kind, origin }) => [kind, origin.text, origin.place?.line])).toEqual([
      ["load", "if ((*y) == 1)", 4],
      ["jump", "if ((*y) == 1)", 4],
      ["store", "atomic_store(x, 1)", 5],
    ]);
  });
});

describe("a C test", () => {
  test("reads its initial state and its condition as int", () => {
    expect(
      holds(
        oneFunction(
          "int a = *y;",
          "exists (a=-1 /\\ 0:a=4294967295 /\\ [x]=2)",
          "[y] = 0xffffffff; int x = 2;",
        ),
      ),
    ).toBe(true);
  });

  test("can be asked about another local", () => {
    const program = withOutcome(parseLitmus(oneFunction("int Seen = *y;")), "Seen=7");
    expect(program.observed.map(({ name }) => name)).toEqual(["0:Seen"]);
  });

  test.each([
    [
      "*x = 1; *x = 2;",
      ["as in herd, a plain access to an atomic_int is non-atomic, where C makes it seq_cst"],
    ],
    ["int a = atomic_load(x) + *y; a += a; *y = *y + 1; (*y)++; a = (a = 1, a) && a++;", []],
    ...["*y + (*y = 1);", "*y = (*y)++;", "*y += (*y = 1);"].map((body): [string, string[]] => [
      body,
      ["this changes a location and uses it again, and C does not say in which order"],
    ]),
    ...["int a; a++ + a;", "int e; e + atomic_compare_exchange_weak(x, &e, 1);"].map(
      (body): [string, string[]] => [
        body,
        [
          "this changes a local and uses it again, and C does not say in which order; only one order is considered",
        ],
      ],
    ),
    ["int a = 07 + 010;", ["010 is octal, so it is 8; herd reads it as decimal"]],
    ["*y = atomic_load(x); int a = *y && *y; **p += 1;", []],
  ])("warns about %s as it should", (body, messages) => {
    expect(parseLitmus(oneFunction(body)).warnings.map(({ message }) => message)).toEqual(messages);
  });

  test.each([
    ["int a = ‸READ_ONCE(*y);", '"READ_ONCE" is not supported'],
    ["‸mtx_lock(y);", '"mtx_lock" is not supported'],
    ["‸atomic_stor(x, 1);", 'did you mean "atomic_store"?'],
    ["atomic_load_explicit(x, ‸memory_order_aquire);", 'did you mean "memory_order_acquire"?'],
    ["atomic_load_explicit(x, ‸memory_order_release);", "C does not allow release here"],
    ["atomic_store_explicit(x, 1, ‸memory_order_acquire);", "C does not allow acquire here"],
    [
      `atomic_compare_exchange_weak_explicit(x, y, 1, ${RELAXED}, ‸memory_order_acq_rel);`,
      "does not allow acq_rel",
    ],
    [`atomic_load(x‸, ${RELAXED});`, "needs atomic_load_explicit"],
    ["atomic_load_explicit(x‸);", "a memory order"],
    ["int a = ‸atomic_store(x, 1);", "gives no value"],
    ["atomic_load(&‸x);", 'needs no "&"'],
    ["int count = 0; ‸cuont = 1;", 'did you mean "count"?'],
    ["{ int a = 1; } *y = ‸a;", '"a" is neither a parameter'],
    ["int a; int ‸a;", "already declared"],
    ["int a, b; (a, b) ‸= 1;", "can be assigned to"],
    ["y ‸= 1;", "can be assigned to"],
    ["int a = 0; ‸*a = 1;", "expected a pointer"],
    ["int a = y ‸* 2;", "arithmetic on a pointer"],
    ["int a = ‸9223372036854775808;", "does not fit in a long"],
    ["int a = ‸0x10000000000000000;", "does not fit in 64 bits"],
    ["int a = ‸019;", "octal"],
    ["int a = ‸1lL;", "is not a number"],
    ["int a = ‸1uu;", "is not a number"],
    ["int a = ‸1.5;", "floating-point"],
    ["int a = ‸1e3;", "floating-point"],
    ["int a = 1u ‸<< 32;", "a shift of an int by 0 to 31"],
    ["int a = 1 ‸<< 32L;", "a shift of an int by 0 to 31"],
    ["int a = 1L ‸>> -1;", "a shift of a long by 0 to 63"],
    ["int a = (‸double)1;", 'the type "double" is not supported'],
    ["int a = *‸(char*)y;", "type punning"],
    ["goto ‸end;", 'there is no label "end"'],
    ["‸break;", "outside any loop"],
    ["if (1) ‸int a = 1;", "needs braces"],
    ["*y = 1‸\nint a = 2;", 'expected ";"'],
    ["‸(* a comment *)", "inside a thread, a comment is"],
  ])("refuses %s", (body, problem) => {
    expectRefusal(oneFunction(body), problem);
  });

  test.each([
    ["C T\nP0(int ‸x) {}", "a parameter points to a shared location"],
    ["C T\nP0(‸spinlock_t* x) {}", 'the type "spinlock_t" is not supported'],
    ["C T\nP0() {}\n‸P0() {}", "already a thread P0"],
    ["C T\nP0(int* x) { *x = 1;‸\nP1(int* x) {}", 'expected "}"'],
    ["C T\nP0() {}\n‸exsits (true)", 'did you mean "exists"?'],
    ["C T\n{ long x = 1; }\nP0(int* ‸x) {}", "elsewhere x has another type"],
    ["C T\n{ int* x[2]; }\nP0(int** ‸x) {}", "elsewhere x has another type"],
    ["C T\n{ x = 1; }\nint ‸x;\nP0() {}", "already in the initial state"],
    ["C T\n{ ‸0:a = 1; }\nP0() { int a; }", "where it is declared"],
    ["C T\nP0() { int seen; }\nexists (‸0:Seen=0)", 'did you mean "seen"?'],
    ["C T\nP0(int* flag) {}\nexists (‸flga=0)", 'did you mean "flag"?'],
  ])("refuses %j", expectRefusal);
});
