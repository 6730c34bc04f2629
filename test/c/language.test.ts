import { describe, expect, test } from "vitest";
import { parseLitmus, withOutcome } from "../../src/arch/litmus.js";
import { expectRefusal, refusalOf, stateOf } from "../litmus/support.js";
import { globalsOf, inThread } from "./support.js";

// Most of the language is compared with gcc, in against-gcc.test.ts.

const workerOf = (source: string) => parseLitmus(source, "t.c").threads[1]!.code;
const accessesOf = (source: string): string =>
  workerOf(source)
    .flatMap((step) => ("address" in step ? `${step.kind}:${step.tags!.at(-1)}` : []))
    .join(" ");

const ITEM = "struct item { int v; long w[2]; } it = { 3 }; long *p = &it.w[1];";

test.each([
  ["int *p[2]; int (*q)[2];", "int t[2][2] = {1, 2, 3, 4}; q = t; p[1] = q[1]; a = p[1][1];", 4],
  ["int t[5] = { [1 ... 3] = 7 };", "a = t[3] + t[4];", 7],
  ['char s[] = "a\\tb" "c";', 'a = sizeof s + s[1] + "xyz"[2];', 136],
  ["struct n { struct n *next; int v; } n = { &n, 3 };", "a = n.next->next->v;", 3],
  ["struct s { char c; _Alignas(64) int v; } __attribute__((aligned(128)));", "a = sizeof(struct s);", 128],
  ["extern int late; int get(void) { return late; } int late = 6;", "a = get();", 6],
  ["typedef enum { false, true } bool;", "bool b = 2; a = b;", 2],
  ["typedef int t;", "{ long t = 3; a = t * sizeof t; }", 24],
  ["unsigned u = -2;", "a = *(int *)(void *)&u < 0; *(int *)&u = -1; a += 2 * (u == 4294967295);", 3],
  ["struct b { int v; }; struct d { struct b b; long w; } d = { 1, 2 };", "a = ((struct b *)&d)->v;", 1],
  ["", "int *p[2]; for (int i = 0; i < 2; i++) *(p[i] = malloc(4)) = i + 1; a = *p[0] * 10 + *p[1];", 12],
  ["", "for (int i = 0; i < 3; i++) { switch (i) { case 0: continue; case 1: break; } a++; }", 2],
  ["int t[2];", "for (int i = 0; i < 2; i++) t[i] = 4; a = t[1];", 4],
  ["", "switch (5) { case 1 ... 4: a = 1; break; case 5 ... 9: a = 2; }", 2],
  ["void stop(void) { pthread_exit(NULL); }", "a = 1; stop(); a = 2;", 1],
  [
    "pthread_mutex_t m = PTHREAD_MUTEX_INITIALIZER;",
    "pthread_mutex_lock(&m); a = pthread_mutex_trylock(&m);",
    16,
  ],
  ["", 'printf("%d", a++); __asm__ volatile("pause" ::: "memory"); sched_yield();', 1],
  ["int t[2], u[2] = { 3, 4 }, *p = t;", "int *q = memcpy(p, u, sizeof u); a = t[0] * 10 + q[1];", 34],
  ["int t[2], u[2] = { 3, 4 }, *_Atomic p = t;", "memmove(p, u, sizeof u); a = t[1];", 4],
  ["int set(void) { a = 10; return 1; }", "a += 2 * set();", 12],
  ["struct q { long n; int t[]; };", "struct q *q = malloc(sizeof *q + 12); q->t[2] = 6; a = q->t[2];", 6],
  ["int k = 0 ?: 5, n = 1;", "a = (n++ ?: 9) * 100 + n * 10 + (n - 2 ?: k);", 125],
  ["int n = -1, *p;", "a = ((n ?: 0u) > 0) + sizeof(1 ?: 1L) + *(p ?: &n);", 8],
  [ITEM, "a = ((struct item *)((char *)p - offsetof(struct item, w[1])))->v;", 3],
  [ITEM, "a = ((struct item *)(void *)((char *)&it.w - (size_t)&((struct item *)0)->w))->v;", 3],
  [ITEM, "void *q = p; a = ((struct item *)(q - offsetof(struct item, w[1])))->v;", 3],
  ["struct s { int v; } t[2] = { 4, 5 };", "a = ((struct s *)(&t[1] - 1))->v;", 4],
  [
    "int set(void) { a = 10; return 1; } const struct { int (*f)(void); } ops = { set };",
    "a += ops.f();",
    11,
  ],
  [
    "int f(int n) { return 2 * n; } int twice(int (*g)(int)) { return g ? (*g)(g(1)) : 0; }",
    "a = twice(f);",
    4,
  ],
  ["void set(void) { a++; } void maybe(void (*g)(void)) { if (g) g(); }", "maybe(NULL); maybe(set);", 1],
  ["union u { int i; }; float unused(float f) { return f * 1.5; }", "a = 1;", 1],
])("with %j, %j gives %i", (globals, body, value) => {
  expect(globalsOf(inThread(`int a; ${globals}`, body), "a")).toBe(`a=${value}`);
});

test.each([
  ["x = 1; x++; x *= 2; a = x;", "store:SC rmw:SC rmw:SC load:SC store:NA"],
  ["atomic_init(&x, 1);", "store:NA"],
  ["set(&x, memory_order_release); set(&x, WEAK);", "store:REL store:RLX"],
  ["int v, w[2]; get(&v); get(&w[1]); a = v + w[1];", "load:ACQ load:ACQ store:NA"],
  ["int e = 0, *p = &e; atomic_compare_exchange_strong(&x, p, 1); a = e;", "rmw:SC store:NA"],
  ["int v = 1; shared = &v;", "store:NA store:NA"],
])("in a .c file, %s makes the accesses %s", (body, accesses) => {
  const globals = `atomic_int x; int a, *shared; enum { WEAK = memory_order_relaxed };
    void set(atomic_int *p, memory_order o) { if (o == memory_order_acquire) get(0); atomic_store_explicit(p, 1, o); }
    void get(int *out) { *out = atomic_load_explicit(&x, memory_order_acquire); }`;
  expect(accessesOf(inThread(globals, body))).toBe(accesses);
});

test.each([
  ["s.t[x] = 1;", 1],
  ["s.t[2] = 1;", 1],
  ["grid[x][x] = 1;", 1],
  ["s.t[1] = 1; p = &s.t[2]; grid[x][0] = 1;", 0],
])("%s has %i checks of an index that the engines could not make", (body, count) => {
  const code = workerOf(inThread("struct { int t[2], next; } s; int grid[2][2], *p; atomic_int x;", body));
  expect(code.filter((step) => step.kind === "stop" && step.cause === "bad-address")).toHaveLength(count);
});

test("an access knows where its memory orders are written", () => {
  const source = inThread(
    "atomic_int x;\n#define ORDER memory_order_relaxed\n#define GET atomic_load(&x)",
    "int e; atomic_compare_exchange_strong_explicit(&x, &e, 1, memory_order_acq_rel, ORDER); atomic_load(&x); x = 1; GET;",
  );
  const found = workerOf(source).flatMap(({ origin: { orders }, ...step }) => {
    if (!("address" in step)) return [];
    const { call, arguments: given } = orders!;
    const text = ({ from, to }) => source.slice(from, to);
    const name = call ? text(call.name) + source[call.closingParenthesis] : "";
    return [
      [name, ...given.map((one) => (one.kind === "implicit" ? one.kind : `${one.kind} ${text(one.span)}`))],
    ];
  });
  expect(found).toEqual([
    ["atomic_compare_exchange_strong_explicit)", "written memory_order_acq_rel", "indirect ORDER"],
    ["atomic_load)", "implicit"],
    ["", "implicit"],
    ["", "implicit"],
  ]);
});

test("calls beside each other stay whole, and get a warning", () => {
  const source = inThread("atomic_int x; int a; int next(void) { return x++; }", "a = next() - next();");
  expect(workerOf(source).filter(({ sequencing }) => sequencing)).toEqual([]);
  expect(parseLitmus(source, "t.c").warnings).toMatchObject([
    { message: expect.stringContaining("left to right") },
  ]);
});

test.each([
  ["‸union { int i; } u;", "", "a union is not supported"],
  ["struct { int ‸b : 1; } s;", "", "a bit-field is not supported"],
  ["‸float f;", "", 'the type "float" is not supported'],
  ["_Atomic ‸struct { int a; } s;", "", "an _Atomic struct"],
  ["‸pthread_cond_t c;", "", 'the type "pthread_cond_t" is not supported'],
  ["struct __attribute__((‸packed)) s { int a; };", "", 'the attribute "packed"'],
  ["int f(int n) { return n ? ‸f(n - 1) : 0; }", "f(1);", "recursion is not supported"],
  ["void f(void) {} void (*p)(void) = f;", "‸p();", "function pointer"],
  ["void f(void) {} void g(void) {} int n;", "void (*p)(void) = f; if (n) p = g; ‸p();", "function pointer"],
  ["void f(int n) {}", "‸f();", "takes 1 argument, not 0"],
  ["int f(void);", "‸f();", "neither built in nor defined"],
  ["extern int e;", "‸e = 1;", "not defined in this file"],
  ["extern int e; int *p = &‸e; int e;", "", "not defined above this use"],
  ["long l;", "*‸(int *)&l = 1;", "type punning"],
  [ITEM, "((struct item *)(‸(char *)p - 12))->v = 1;", "type punning"],
  [ITEM, "((struct item *)(‸(char *)p - 24))->v = 1;", "type punning"],
  [ITEM, "((struct item *)(‸(char *)&it.v - 8))->v = 1;", "type punning"],
  ["long l;", "void *p = &l; int *q ‸= p;", "type punning"],
  ["long l; void *p;", "p = &l; *‸(short *)p = 1;", "type punning"],
  ["long l; int t[2];", "‸memcpy(t, &l, 8);", "type punning"],
  ["struct { int a; } s;", "s.‸b = 1;", 'no member "b"'],
  ["struct { int a; } s;", "s‸->a = 1;", 'it needs "."'],
  ["int n; int t[‸n];", "", "must be a constant"],
  ["int n; int ‸m = n;", "", "must be a constant"],
  ["int t[1] = { 1, ‸2 };", "", "too many values"],
  ["const int c = 1;", "c ‸= 2;", "const"],
  ["atomic_int x; memory_order o;", "atomic_load_explicit(&x, ‸o);", "expected a memory order"],
  ["‸_Static_assert(sizeof(int) == 2);", "", "fails"],
  ["", '‸asm("mfence");', "assembly is not supported"],
  ["", "switch (1) { case 1: ‸case 1:; }", "has this case already"],
  ["", "pthread_t t; ‸pthread_create(&t, NULL, worker, NULL);", "only supported in the main"],
  ["struct s { int a; } ‸int b;", "", 'is a ";" missing?'],
  ["", `int a = ${"(".repeat(257)}‸${"(".repeat(9)}1${")".repeat(266)};`, "nested deeper"],
])("refuses %j with %j", (globals, body, problem) => {
  expectRefusal(inThread(globals, body), problem, "t.c");
});

test("functions that double each other's size meet a limit", () => {
  const functions = Array.from({ length: 40 }, (_, n) => `void f${n + 1}() { f${n}(); f${n}(); }`);
  const source = inThread(`int a; void f0() { a++; } ${functions.join(" ")}`, "f40();");
  expect(refusalOf(() => parseLitmus(source, "t.c")).problem).toContain("limit");
});

test("a condition names the parts of globals, and a thread's locals", () => {
  const source = inThread(
    "struct { unsigned t[2]; struct { void *p; }; } s[2];",
    "long n = 1L << 40; s[1].t[1]--; s[0].p = &s[1];",
  );
  expect(globalsOf(source, "s[1].t[1]", "1:n")).toBe("1:n=1099511627776 s[1].t[1]=4294967295");
  const problemOf = (outcome: string) =>
    refusalOf(() => withOutcome(parseLitmus(source, "t.c"), outcome)).problem;
  expect(["s[0]=0", "s[2].p=0", "s[0].q=0"].map(problemOf)).toEqual([
    "s[0] is a whole struct; name one cell of it",
    "s has no element 2",
    's[0] has no member "q"; did you mean "t"?',
  ]);
});

test.each([
  ["0:mine=1", 'no local "mine" of P0'],
  ["mine=1", 'no variable "mine"'],
  ["1:inner=1", 'no local "inner" of P1'],
])("%s is refused with the rule for what a condition sees", (outcome, subject) => {
  const source = inThread("void f(void) { int inner = 1; }", "f();").replace("pthread_t", "int mine = 1; $&");
  const { problem } = refusalOf(() => withOutcome(parseLitmus(source, "t.c"), outcome));
  expect(problem).toContain(`${subject} can be named here: a condition sees`);
});

describe("a C litmus test", () => {
  test.each([
    '"Text"\n#include <stdatomic.h>\n#define N \\\n 2\n{ x = 1; }\nP0(int* x) { *x = N; }',
    "#define N 2\nP0(int* x) { *x = N; }",
    "struct s { int a[2]; };\nP0(int* x) { *x = sizeof(struct s) / 4; }",
    "int two(void)\n{ return 2; }\nP0(int* x) { *x = two(); }",
  ])("may start with %j", (text) => {
    expect(stateOf(`C T\n${text}\nlocations [x]`)).toBe("x=2");
    expect(parseLitmus(`C T\n${text}`).warnings).toEqual([]);
  });

  test("has arrays, structs, functions and macros", () => {
    const text = `C T
{ int t[2] = { 1, 2 }; u = 4294967295; long l = 5000000000; }
#define LAST 1
struct pair { int a, b[2]; };
(* It's a comment. *)
int sum(int *row) { return row[0] + row[LAST]; }
P0(int* t, struct pair* p, unsigned* u, long* l) { p->b[LAST] = sum(t); unsigned half = *u / 2 + 1; (*l)++; }
static int count;
P1(int* t) { assert(t[0] == 1); t[1] = ++count; }
locations [p.b[1]; 0:half; t[1]; l; count]`;
    expect(stateOf(text)).toBe("0:half=2147483648 count=1 l=5000000001 p.b[1]=3 t[1]=1");
  });
});
