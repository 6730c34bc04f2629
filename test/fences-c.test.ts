import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { strengthenings } from "../src/arch/c/edit/strength.js";
import { check, compile, fences, loadModel, parseLitmus } from "../src/index.js";
import { stepsOnlyForbid } from "../src/models/cat/monotony.js";
import { hasProgram, ROOT, scratch, wmm } from "./support/cli.js";
import { catModel } from "./support/litmus.js";
import { stopAfterTrials } from "./support/repair.js";

const RC11 = loadModel("rc11");
const HAS_GCC = hasProgram("gcc");
const shipped = (name) => readFileSync(join(ROOT, "litmus/programs", `${name}.c`), "utf8");
const changesOf = ({ changes }) =>
  changes.map(({ line, after }) => `${line} ${after.replace("memory_order_", "")}`).join(", ");

/** The two threads are lines 7 and 8, after as many more as `above` has. */
const program = (first, second, above = "") => `#include <assert.h>
#include <pthread.h>
#include <stdatomic.h>
#define RLX memory_order_relaxed
int data, other; atomic_int x, y, z;
${above}
void *first(void *arg) { ${first} return 0; }
void *second(void *arg) { ${second} return 0; }
int main(void) { pthread_t a, b; pthread_create(&a, 0, first, 0); pthread_create(&b, 0, second, 0); }
`;
const PUBLISH = "data = 1; atomic_store_explicit(&x, 1, RLX);";
const CONSUME = "if (atomic_load_explicit(&x, RLX)) assert(data == 1);";

async function isCorrect(text, model = RC11, file = "test.c") {
  const { verdict, problems } = await check(parseLitmus(text, file), { model, explain: false });
  return verdict === "forbidden" && problems.length === 0;
}

/** What is printed must pass `check` and gcc. */
async function repaired(text, options = {}) {
  const { model = RC11, file = "test.c" } = options;
  const result = await fences(parseLitmus(text, file), { ...options, model });
  expect(result.status).toBe("repaired");
  expect(await isCorrect(result.litmus, model, file)).toBe(!result.problems);
  if (HAS_GCC && file.endsWith(".c")) {
    const flags = ["-xc", "-c", "-O1", "-o", scratch()("test.o"), "-Werror=invalid-memory-model", "-"];
    expect(spawnSync("gcc", flags, { input: result.litmus, encoding: "utf8" }).stderr).toBe("");
  }
  return result;
}

describe("under rc11", () => {
  test.each([
    ["ticket-lock", "24 release"],
    ["ring-buffer", "22 release"],
    ["chase-lev-deque", "31 seq_cst"],
  ])("the broken %s gets the order that the correct one has", async (name, expected) => {
    const result = await repaired(shipped(`${name}-broken`));
    expect(changesOf(result)).toBe(expected);
    expect(result.litmus.split("\n").slice(2)).toEqual(shipped(name).split("\n").slice(2));
    expect(result.litmus).toContain("// Expect=rc11:forbidden\n");
  });

  test.each([
    ["a shorthand is replaced where it is used", PUBLISH, CONSUME, "", "7 release, 8 acquire"],
    [
      "a helper that two threads call is one place",
      "data = 1; if (pass()) assert(other);",
      "other = 1; if (pass()) assert(data);",
      "int pass(void) { return atomic_fetch_add_explicit(&x, 1, RLX); }",
      "6 acq_rel",
    ],
    [
      "so is the body of a macro",
      "data = 1; SET(x); SET(y);",
      "if (GET(x)) assert(data); if (GET(y)) assert(data);",
      "#define SET(v) atomic_store_explicit(&v, 1, memory_order_relaxed)\n#define GET(v) atomic_load_explicit(&v, memory_order_relaxed)",
      "6 release, 7 acquire",
    ],
    [
      "an order that is passed on changes at the call",
      PUBLISH,
      "get(&y, memory_order_relaxed);\nif (get(&x, memory_order_relaxed)) assert(data);",
      "int get(atomic_int *p, memory_order order) { return atomic_load_explicit(p, order); }",
      "7 release, 9 acquire",
    ],
    [
      "a name for a load's and a store's order becomes what both may have",
      PUBLISH.replace("RLX", "ORDER"),
      CONSUME.replace("RLX", "ORDER"),
      "#define ORDER memory_order_relaxed",
      "6 seq_cst",
    ],
    [
      "gcc's functions keep gcc's names",
      "data = 1; __atomic_store_n(&other, 1, __ATOMIC_RELAXED);",
      "if (__atomic_load_n(&other, __ATOMIC_RELAXED)) assert(data);",
      "",
      "7 __ATOMIC_RELEASE, 8 __ATOMIC_ACQUIRE",
    ],
    [
      "the order for failure is no stronger than that for success",
      PUBLISH,
      "int e = 0; if (!atomic_compare_exchange_strong_explicit(&x, &e, 2, RLX, RLX)) assert(data);",
      "",
      "7 release, 8 acquire, 8 acquire",
    ],
    [
      "a race is removed although no assertion fails",
      PUBLISH,
      "if (atomic_load_explicit(&x, RLX)) other = data;",
      "",
      "7 release, 8 acquire",
    ],
    [
      "so is a bad address",
      "atomic_store_explicit(&p, &z, RLX); atomic_store_explicit(&x, 1, RLX);",
      "if (atomic_load_explicit(&x, RLX))\natomic_store_explicit(atomic_load_explicit(&p, RLX), 1, RLX);",
      "_Atomic(atomic_int *) p;",
      "7 release, 8 acquire",
    ],
    [
      "and a hang",
      "atomic_store_explicit(&x, 1, RLX); if (!atomic_load(&y)) while (!atomic_load_explicit(&z, RLX));",
      "atomic_store(&y, 1); if (atomic_load(&x)) atomic_store_explicit(&z, 1, RLX);",
      "",
      "7 seq_cst",
    ],
    [
      "a fence does what no order that is written can",
      "data = 1; __sync_lock_test_and_set(&other, 1);",
      "if (__atomic_load_n(&other, __ATOMIC_ACQUIRE)) assert(data);",
      "",
      "7 atomic_thread_fence(release);",
    ],
  ])("%s", async (_, first, second, above, expected) => {
    expect(changesOf(await repaired(program(first, second, above)))).toBe(expected);
  });

  test("a race that nothing synchronises is named, and does not hide one that orders remove", async () => {
    const result = await repaired(program(`other = 1; ${PUBLISH}`, `other = 2; ${CONSUME}`));
    expect(changesOf(result)).toBe("7 release, 8 acquire");
    expect(result.problems).toMatchObject([{ kind: "data-race", sites: [{ line: 7 }, { line: 8 }] }]);
    expect(result.summary).toMatch(/still there: 1 data race \(lines 7 and 8\).*must become atomic/);
  });

  test.each([
    ["a plain flag", "other = 1;", "if (other) x = 1;", "data-race"],
    ["an assertion that SC fails", "x = 1;", "assert(x);", "assertion"],
    ["an assertion that always fails", "x = 1;", "assert(x == 2);", "assertion"],
  ])("%s is beyond repair", async (_, first, second, kind) => {
    const result = await fences(parseLitmus(program(first, second), "test.c"), { model: RC11 });
    expect(result).toMatchObject({ status: "impossible", problems: [{ kind }] });
  });

  test("orders that are stronger than needed stay, unless they are to be weakened", async () => {
    const text = program(
      "data = 1; atomic_store(&x, 1);",
      "atomic_load(&y); if (atomic_load(&x)) assert(data);",
    );
    expect(await repaired(text)).toMatchObject({ litmus: text, changes: [] });
    const result = await repaired(text, { weaken: true });
    expect(changesOf(result)).toBe("7 release, 8 relaxed, 8 acquire");
    expect(result.litmus).toContain("atomic_store_explicit(&x, 1, memory_order_release);");
    await expect(fences(parseLitmus(text, "test.c"), { weaken: true })).rejects.toThrow("a hardware model");
  });

  test("an order in a header is named, and a fence stands in for it", async () => {
    const header = "static void set(void) { atomic_store_explicit(&x, 1, memory_order_relaxed); }\n";
    const path = scratch({ "set.h": header });
    const test = parseLitmus(program("data = 1; set();", CONSUME, '#include "set.h"'), path("test.c"));
    const result = await fences(test, { model: RC11 });
    expect(changesOf(result)).toBe("7 atomic_thread_fence(release);, 8 acquire");
    expect(result.warnings).toMatchObject([{ place: { file: path("set.h"), line: 1 } }]);
  });

  test("at a limit the best repair so far is given", async () => {
    stopAfterTrials(5);
    const result = await repaired(program(PUBLISH, CONSUME), { weaken: true });
    expect(result).toMatchObject({ fewest: false, summary: expect.stringContaining("The search stopped") });
  });

  test("the command prints the file with its own line ends, and the changes apart", () => {
    const text = program(PUBLISH, CONSUME, "// Expect=wmm:allowed\u00a0").replaceAll("\n", "\r\n");
    const path = scratch({ "mp.c": text });
    const { code, stdout, stderr } = wmm(["fences", "mp.c", "--model", "native"], { cwd: path() });
    expect(code).toBe(0);
    expect(stdout).toBe(
      text
        .replace("1, RLX", "1, memory_order_release")
        .replace("x, RLX", "x, memory_order_acquire")
        .replace(" Expect=wmm:allowed", ""),
    );
    expect(stderr).toMatch(
      /^It takes 2 changed memory orders.*\n {2}line 7, column \d+: RLX -> memory_order_release\n/,
    );
  });
});

describe("under a hardware model, a program gets fences in its source", () => {
  test("after a spin and not in it", async () => {
    const spin = "\n  while (!atomic_load_explicit(&x, RLX)) {\n  }\n  assert(data);\n";
    const { litmus, compiled } = await repaired(program(PUBLISH, spin), { model: "wmm" });
    expect(litmus).toContain("data = 1; atomic_thread_fence(memory_order_release); atomic_store");
    expect(litmus).toContain("  }\n  atomic_thread_fence(memory_order_acquire);\n  assert(data);");
    expect(compiled).toBe(true);
  });

  test("with braces where a body has none", async () => {
    const reader = "if (atomic_load_explicit(&x, RLX)) assert(data); else other = 1;";
    const { litmus } = await repaired(program(PUBLISH, reader), { model: "wmm" });
    expect(litmus).toContain("{ atomic_thread_fence(memory_order_acquire); assert(data); } else");
  });

  test("among macros, labels and cases", async () => {
    const writer =
      "TWICE(i) { data++; } switch (data) { case 2: atomic_store_explicit(&x, 1, RLX); default:; }";
    const reader = "again: if (!atomic_load_explicit(&x, RLX)) goto again; do assert(data == 2); while (0);";
    const text = program(writer, reader, "#define TWICE(i) for (int i = 0; i < 2; i++)");
    const { litmus, changes } = await repaired(text, { model: "wmm" });
    expect(changes).toHaveLength(2);
    expect(litmus).toMatch(/data\+\+; } .*_fence\(memory_order_release.*\n.*goto again; .*_fence/);
  });

  test("and a stronger order inside an expression", async () => {
    const reader = "assert(!atomic_load_explicit(&x, RLX) || data);";
    expect(changesOf(await repaired(program(PUBLISH, reader), { model: "wmm" }))).toBe(
      "7 release, 8 acquire",
    );
  });
});

test("a program is compiled with its assertions", async () => {
  const compiled = compile(parseLitmus(program(PUBLISH, CONSUME), "test.c"));
  expect(compiled).toMatch(/assert \(r\d+ == 1\)/);
  expect(await check(parseLitmus(compiled))).toMatchObject({ verdict: "allowed", quantifier: "assertions" });
});

describe("under a user's model of C", () => {
  const TEXT = readFileSync(join(ROOT, "encodings/rc11.cat"), "utf8");
  // Only a release synchronises, and seq_cst does not.
  const ODD = catModel(TEXT.replace("REL | ACQ_REL | SC", "REL"));

  test("it is derived whether a stronger order can allow more", () => {
    expect(stepsOnlyForbid(catModel(TEXT), strengthenings())).toBe(true);
    expect(stepsOnlyForbid(ODD, strengthenings())).toBe(false);
  });

  test("a repair is found that the strongest orders would miss", async () => {
    const result = await repaired(program(PUBLISH, CONSUME), { model: ODD });
    expect(result).toMatchObject({ fewest: true, problems: undefined });
    expect(changesOf(result)).toBe("7 release, 8 acquire");
  });
});

test("no fewer lines will do, and no changed order can be weakened, by trying every choice", async () => {
  const CHOICES = {
    load: ["relaxed", "acquire", "seq_cst"],
    store: ["relaxed", "release", "seq_cst"],
    exchange: ["relaxed", "acquire", "release", "acq_rel", "seq_cst"],
  };
  const BELOW = { acquire: ["relaxed"], release: ["relaxed"], acq_rel: ["acquire", "release", "relaxed"] };
  const isBelow = (weak, strong) => (strong === "seq_cst" ? weak !== strong : BELOW[strong]?.includes(weak));
  // Message passing, store buffering and 2+2W, in which any access may be an exchange.
  const SHAPES = [
    ["store store load load", "1:r2=1 /\\ 1:r3=0"],
    ["store load store load", "0:r1=0 /\\ 1:r3=0"],
    ["store store store store", "x=1 /\\ y=3"],
  ];
  const access = fc.tuple(fc.nat(3), fc.nat(5));
  let changed = 0;
  const property = fc.asyncProperty(
    fc.constantFrom(...SHAPES),
    fc.tuple(access, access, access, access),
    async ([shape, condition], drawn) => {
      const kinds = shape.split(" ").map((kind, index) => (drawn[index][0] === 0 ? "exchange" : kind));
      const textWith = (orders) => {
        const [a, b, c, d] = kinds.map((kind, index) => {
          const value = kind === "load" ? "" : `${index === 1 ? 1 : index + 1}, `;
          const call = `atomic_${kind}_explicit(${"xyyx"[index]}, ${value}memory_order_${orders[index]});`;
          return kind === "store" ? call : `int r${index} = ${call}`;
        });
        const head = "(atomic_int* x, atomic_int* y) {";
        return `C test\n{ }\nP0${head}\n${a}\n${b}\n}\nP1${head}\n${c}\n${d}\n}\nexists (${condition})\n`;
      };
      const willDo = (orders) => isCorrect(textWith(orders), RC11, "test.litmus");
      const written = kinds.map((kind, index) => CHOICES[kind][drawn[index][1]] ?? "relaxed");
      const result = await fences(parseLitmus(textWith(written)), { model: RC11 });
      if (!result.litmus) return expect(await willDo(Array(4).fill("seq_cst"))).toBe(false);
      const orders = result.litmus.match(/(?<=memory_order_)\w+/g);
      expect(result.litmus).toBe(textWith(orders));
      expect(await willDo(orders)).toBe(true);
      const touched = (choice) => choice.filter((order, index) => order !== written[index]).length;
      for (let bits = 0; bits < 16; bits++) {
        const choice = written.map((order, index) => (bits & (1 << index) ? "seq_cst" : order));
        if (touched(choice) === touched(orders) - 1) expect(await willDo(choice)).toBe(false);
      }
      for (const [index, order] of orders.entries()) {
        if (order === written[index]) continue;
        changed++;
        for (const weaker of CHOICES[kinds[index]].filter((it) => isBelow(it, order)))
          expect(await willDo(orders.with(index, weaker))).toBe(false);
      }
    },
  );
  await fc.assert(property, { seed: 13, numRuns: 40 });
  expect(changed).toBeGreaterThan(40);
});
