import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { check, parseLitmus } from "../../src/index.js";
import { expectRefusal } from "../litmus/support.js";
import { ROOT } from "../support/cli.js";

const RELAXED = "memory_order_relaxed";
const program = (globals: string, worker: string, main: string): string =>
  `${globals}\nvoid *worker(void *arg) { ${worker} return NULL; }\nint main(void) {\npthread_t t[3];\n${main}\n}`;
const create = (index: number | string, argument = "NULL", routine = "worker"): string =>
  `pthread_create(&t[${index}], NULL, ${routine}, ${argument});`;
const EACH = "for (int i = 0; i < 3; i++)";
const eventsOf = (source: string): number[] =>
  parseLitmus(source, "t.c").threads.map(({ code }) => code.filter((step) => "address" in step).length);

async function problemsOf(source: string, model = "rc11"): Promise<string[]> {
  const {
    problems = [],
    verdict,
    bounded,
  } = await check(parseLitmus(source, "t.c"), { model, explain: false });
  expect(problems.length > 0 || verdict !== "unknown").toBe(true);
  expect(bounded).toBe(false);
  return problems.map(({ kind }) => kind).sort();
}

describe("main's set-up", () => {
  test.each([
    [
      "int a[3], n = 3;",
      "a[(long)arg]++;",
      `${EACH} a[i] = i; for (long i = 0; i < n; i++) ${create("i", "(void *)i")}`,
      [0, 2, 2, 2],
    ],
    [
      "atomic_int x;",
      "x = *(int *)arg;",
      `int ids[3]; ${EACH} { ids[i] = i; ${create("i", "&ids[i]")} }`,
      [0, 1, 1, 1],
    ],
    [
      "int *_Atomic p, a;",
      "*p = *(int *)arg;",
      `int ids[3]; p = &a; ${EACH} { ids[i] = i; ${create("i", "&ids[i]")} }`,
      [0, 2, 2, 2],
    ],
    [
      "int *p;",
      "*p = 1;",
      `p = malloc(4); if (pthread_create(t, 0, worker, 0)) return 1; pthread_join(*t, 0);`,
      [0, 1],
    ],
    ["int a;", "a++;", `${create(0)} pthread_join(t[0], NULL); ${create(1)}`, [2, 3, 3]],
  ])("with %j, %j and %j leaves %j accesses", (globals, worker, main, counts) => {
    expect(eventsOf(program(globals, worker, main))).toEqual(counts);
  });

  test("gives the threads of one function the same code", () => {
    const source = program("atomic_int x;", "x += (long)arg;", `${EACH} ${create("i", "(void *)(long)i")}`);
    const [, first, second] = parseLitmus(source, "t.c").threads;
    expect(second!.code).toEqual(first!.code);
    expect([first, second].map((thread) => [...thread!.registers.values()])).toEqual([[0n], [1n]]);
  });

  test("keeps what it has done to a static local, which the threads share", async () => {
    const globals = "int next(void) { static int n = 5; return n++; }";
    expect(await problemsOf(program(globals, "assert(next() == 6);", `next(); ${create(0)}`))).toEqual([]);
  });
});

test.each([
  [
    "a store after the creation",
    "int a;",
    "assert(a == 0);",
    `${create(0)} a = 1;`,
    ["assertion", "data-race"],
  ],
  [
    "a load after the creation",
    "int a;",
    "a = 1;",
    `${create(0)} assert(a == 0);`,
    ["assertion", "data-race"],
  ],
  [
    "a loop counter that is passed by address",
    "",
    "int v = *(int *)arg; assert(v < 9);",
    `int i = 0; ${create(0, "&i")} i++;`,
    ["data-race"],
  ],
  [
    "an object that is published later without a release",
    "int a, *_Atomic p;",
    `int *q = atomic_load_explicit(&p, ${RELAXED}); if (q) *q = 2;`,
    `${create(0)} a = 1; atomic_store_explicit(&p, &a, ${RELAXED});`,
    ["data-race"],
  ],
  [
    "an object that a later thread publishes without a release",
    `int a, *_Atomic p; void *late(void *arg) { atomic_store_explicit(&p, arg, ${RELAXED}); return 0; }`,
    `int *q = atomic_load_explicit(&p, ${RELAXED}); if (q) *q = 2;`,
    `${create(0)} a = 1; ${create(1, "&a", "late")}`,
    ["data-race"],
  ],
  [
    "a thread that is not joined",
    "int a;",
    "a = 1;",
    `${create(0)} ${create(1)} pthread_join(t[0], NULL);`,
    ["data-race"],
  ],
  [
    "a cell that a thread reaches before it changes its index",
    "int a[2]; _Thread_local int i;",
    "a[i] = 1; i = 1;",
    `${create(0)} a[0] = 2;`,
    ["data-race"],
  ],
  [
    "blocks from one malloc, each of which one thread shares with main",
    "struct job { int id, done; };",
    "struct job *job = arg; job->done = job->id;",
    `${EACH} { struct job *job = malloc(sizeof *job); job->id = i; ${create("i", "job")} if (i == 2) assert(job->done != 1); }`,
    ["data-race"],
  ],
  ["set-up through null", "int *p;", "", `*p = 1; ${create(0)}`, ["bad-address"]],
  ["set-up beyond an array", "int a[2];", "", `${EACH} a[i] = 1; ${create(0)}`, ["bad-address"]],
  ["an assertion in the set-up", "", "", `${EACH} assert(i < 2); ${create(0)}`, ["assertion"]],
  [
    "a mutex that is never unlocked",
    "pthread_mutex_t m;",
    "pthread_mutex_lock(&m);",
    `${create(0)} ${create(1)}`,
    ["hang"],
  ],
  [
    "a write under a read lock",
    "pthread_rwlock_t l = PTHREAD_RWLOCK_INITIALIZER; int a;",
    "pthread_rwlock_rdlock(&l); a++; pthread_rwlock_unlock(&l);",
    `${create(0)} ${create(1)}`,
    ["data-race"],
  ],
  [
    "a semaphore that lets two in, and never a third",
    "sem_t s; int a;",
    "sem_wait(&s); a++;",
    `sem_init(&s, 0, 2); ${EACH} ${create("i")}`,
    ["data-race", "hang"],
  ],
])("finds what is wrong with %s", async (_, globals, worker, main, kinds) => {
  expect(await problemsOf(program(globals, worker, main))).toEqual(kinds);
});

describe.each(["rc11", "wmm", "rmo"])("under %s", (model) => {
  test.each([
    ["a join", "int a;", "a++;", `${EACH} { ${create("i")} pthread_join(t[i], NULL); assert(a == i + 1); }`],
    [
      "a result",
      "",
      "return (void *)((long)arg + 1);",
      `void *r; ${create(0, "(void *)4")} pthread_join(t[0], &r); assert((long)r == 5);`,
    ],
    [
      "an argument that only a run can tell",
      "long a;",
      "assert((long)arg == a); a++;",
      `${create(0)} pthread_join(t[0], NULL); ${create(1, "(void *)a")}`,
    ],
    [
      "a main that waits between creations",
      "atomic_int x; int a;",
      "if (arg) assert(a == 2); else { a = 1; x = 1; }",
      `${create(0)} while (!x); a++; ${create(1, "&a")}`,
    ],
    [
      "a call on the right of a compound assignment",
      "atomic_int x; int a; int wait(void) { while (!x); return 1; }",
      "if (arg) { a = 1; x = 1; } else { a += wait(); assert(a == 2); }",
      `${create(0)} ${create(1, "&a")}`,
    ],
    [
      "a mutex",
      "pthread_mutex_t m; int a;",
      "pthread_mutex_lock(&m); a++; pthread_mutex_unlock(&m);",
      `${create(0)} ${create(1)} pthread_join(t[0], NULL); pthread_join(t[1], NULL); assert(a == 2);`,
    ],
    [
      "a spinlock",
      "pthread_spinlock_t l; int a;",
      "pthread_spin_lock(&l); assert(a++ == 0); a--; pthread_spin_unlock(&l);",
      `pthread_spin_init(&l, PTHREAD_PROCESS_PRIVATE); ${create(0)} ${create(1)}`,
    ],
    [
      "a lock of readers and writers",
      "pthread_rwlock_t l; int a;",
      "if (arg) { pthread_rwlock_wrlock(&l); a = 1; a = 0; } else { pthread_rwlock_rdlock(&l); assert(!a); } pthread_rwlock_unlock(&l);",
      `${create(0)} ${create(1)} ${create(2, "&a")}`,
    ],
    [
      "a semaphore",
      "sem_t s; int a;",
      "if (arg) { a = 1; sem_post(&s); } else { sem_wait(&s); assert(a); assert(sem_trywait(&s) == -1); }",
      `sem_init(&s, 0, 0); ${create(0)} ${create(1, "&a")}`,
    ],
    [
      "a barrier",
      "pthread_barrier_t b; int a[2];",
      "a[(long)arg] = 1; pthread_barrier_wait(&b); assert(a[!arg]); pthread_barrier_wait(&b); a[(long)arg] = 0;",
      `pthread_barrier_init(&b, NULL, 2); ${create(0)} ${create(1, "(void *)1")}`,
    ],
    [
      "an assumption",
      "atomic_int x; int a;",
      "if (arg) { a = 1; x = 1; } else { __VERIFIER_assume(x); assert(a); }",
      `${create(0)} ${create(1, "&a")} pthread_join(t[0], NULL); assert(a);`,
    ],
  ])("%s orders what it should", async (_, globals, worker, main) => {
    expect(await problemsOf(program(globals, worker, main), model)).toEqual([]);
  });
});

test.each([
  [`${create(0)} ‸if (x) ${create(1)}`, "must not depend on what threads do"],
  [`${create(0)} ${create(1)} ‸pthread_join(t[x], NULL);`, "must not depend on what threads do"],
  [`${create(0)} if (x) return 0; ‸${create(1)}`, "no fixed number of threads"],
  ["‸pthread_join(t[0], NULL);", "has not been created"],
  [`${create(0)} pthread_join(t[0], NULL); ‸pthread_join(t[0], NULL);`, "joined already"],
  [`‸${create(0, "NULL", "NULL")}`, "must start in a function"],
  [`for (;;) ‸${create(0)}`, "limit of 2048 threads"],
  ["pthread_create(t, ‸&x, worker, NULL);", "NULL as attributes"],
])("refuses %s", (main, problem) => {
  expectRefusal(program("atomic_int x;", "x = 1;", main), problem, "t.c");
});

test("a witness names cells as the source does", async () => {
  const globals = "struct node { int t[2]; struct node *next; } nodes[2];";
  const source = program(globals, "nodes[0].next = &nodes[1]; nodes[1].t[1] = 1; abort();", create(0));
  const { problems } = await check(parseLitmus(source, "t.c"), { model: "rc11" });
  expect(problems![0]!.witness.events.map(({ address, written }) => `${address}=${written}`)).toEqual([
    "nodes[0].next=nodes[1]",
    "nodes[1].t[1]=1",
  ]);
});

const PROGRAMS = join(ROOT, "litmus", "programs");

test.each(readdirSync(PROGRAMS))("%s meets its Expect line, for any number of rounds", async (file) => {
  const litmus = parseLitmus(readFileSync(join(PROGRAMS, file)), file);
  const isBroken = file.endsWith("-broken.c");
  expect(litmus.warnings).toEqual([]);
  expect(litmus.expectations.map(({ model }) => model)).toEqual(["rc11", "wmm"]);
  for (const { model, verdict } of litmus.expectations) {
    const result = await check(litmus, { model, explain: false });
    expect([result.verdict, verdict], model).toEqual(Array(2).fill(isBroken ? "allowed" : "forbidden"));
    if (!isBroken) expect([result.problems ?? [], result.bounded], model).toEqual([[], false]);
  }
});

describe("a thread whose argument only a run knows", () => {
  const first = "void *first(void *arg) { flag = 1; return &a; }";

  test("may access what main writes after creating it", async () => {
    const main = `${create(0, "NULL", "first")} ${create(1, "flag ? &a : &b")} a = 1; b = 1; pthread_join(t[1], NULL);`;
    const source = program(`atomic_int flag; int a, b; ${first}`, "assert(*(int *)arg == 1);", main);
    expect(await problemsOf(source)).toEqual(["assertion", "data-race"]);
  });

  test("may write what main reads after joining it", async () => {
    const main = `void *r; ${create(0, "NULL", "first")} pthread_join(t[0], &r); ${create(1, "r")} pthread_join(t[1], NULL); assert(a == 1);`;
    expect(await problemsOf(program(`atomic_int flag; int a; ${first}`, "*(int *)arg = 1;", main))).toEqual(
      [],
    );
  });
});

test("a pthread_t is not overwritten ahead of a load that is left for the run", () => {
  const start = "pthread_create(&own, NULL, worker, NULL);";
  const main = `${start} pthread_t old = own; if (flag) assert(pthread_equal(own, old)); pthread_join(own, NULL); ${start} pthread_join(own, NULL);`;
  const source = program("atomic_int flag; pthread_t own;", "flag = 1;", main);
  expect(() => parseLitmus(source, "t.c")).toThrow(/which thread this joins/);
});
