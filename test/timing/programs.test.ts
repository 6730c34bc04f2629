import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { withOutcome } from "../../src/arch/litmus.js";
import { outcomes, parseLitmus } from "../../src/index.js";
import { CORE_NAMES, coreNamed } from "../../src/timing/cores.js";
import { PRINTED } from "../c/random-c-frame.js";
import { randomProgram } from "../c/random-c.js";
import { stateOfProgram } from "../litmus/support.js";
import { tests } from "../support/catalogue.js";
import { ROOT } from "../support/cli.js";
import { cProgram, CRAMPED, PAPER, run, times } from "./support.js";

const shipped = (path) => readFileSync(join(ROOT, path), "utf8");

test.each(tests.map((one) => [one.name, one]))(
  "%s ends only as each core's model allows",
  async (_, program) => {
    for (const core of ["sc-pf", "tso", "wmm", "alpha"]) {
      const allowed = await outcomes(program, {
        model: coreNamed(core).model,
      });
      const { states, limit } = run(program, core, { runs: 25 });
      expect(limit).toBeUndefined();
      if (!allowed.bounded)
        expect(allowed.states).toEqual(expect.arrayContaining(states.map(({ state }) => state)));
    }
  },
);

test.each(times(24, (seed) => seed + 1))("random C program %i computes what the checker does", (seed) => {
  const source = randomProgram(seed, 14);
  const observing = (program) => ({
    ...program,
    ...withOutcome(program, PRINTED.map((cell) => `${cell}=0`).join()),
  });
  const expected = stateOfProgram(observing(parseLitmus(source, "random.c")))
    .split(" ")
    .sort();
  const program = observing(cProgram(`${seed % 2 ? "#define IN_THREAD" : ""}${source}`));
  const { states } = run(program, CORE_NAMES[seed % 6], {
    config: seed % 4 ? {} : CRAMPED,
  });
  expect(
    states.map(({ state }) =>
      Object.entries(state)
        .map((cell) => cell.join("="))
        .sort(),
    ),
  ).toEqual([expected]);
});

test.each(["ticket-lock", "mcs-lock", "ring-buffer", "treiber-stack", "chase-lev-deque", "seqlock"])(
  "%s works on every core",
  (name) => {
    const program = cProgram(shipped(`litmus/programs/${name}.c`));
    for (const core of CORE_NAMES) {
      const { problems, limit, states } = run(program, core, { runs: 15 });
      expect([problems, limit, states.length]).toEqual([[], undefined, 1]);
    }
  },
);

test("a broken program fails on WMM's core, and not on TSO's", () => {
  const program = cProgram(shipped("litmus/programs/ticket-lock-broken.c"));
  expect(run(program, "wmm", { runs: 300 }).problems).toMatchObject([
    {
      kind: "assertion",
      sites: [{ thread: 0, instruction: expect.stringContaining("assert(counter") }],
    },
  ]);
  expect(run(program, "tso", { runs: 300 }).problems).toEqual([]);
});

describe("C", () => {
  test("leaves main's work and loads of constants to the run", () => {
    const program = cProgram(
      "int a[1000], k = 2; int main(void) { for (int i = 0; i < 1000; i++) a[i] = k; assert(a[999] == 2); }",
    );
    expect(run(program, "alpha")).toMatchObject({
      problems: [],
      earlyCommit: { stores: 1000 },
    });
    expect(program.threads[0].code.filter(({ kind }) => kind === "load")).toHaveLength(2);
    expect(program.warnings).toEqual([]);
  });

  const counted = (setUp) =>
    cProgram(`int n = 2; atomic_int done; void *f(void *p) { done++; return 0; }
      int main(void) { pthread_t t[4]; ${setUp}
        for (int i = 0; i < n; i++) pthread_create(&t[i], 0, f, 0);
        for (int i = 0; i < n; i++) pthread_join(t[i], 0);
        assert(done == n); }`);

  test("finds its threads by a variable, and says if that takes the set-up out of the run", () => {
    const [plain, computed] = [counted(""), counted("n = 3;")];
    expect(
      [plain, computed].map((program) => [
        program.threads.length,
        program.warnings.length,
        run(program).problems,
      ]),
    ).toEqual([
      [3, 0, []],
      [4, 1, []],
    ]);
  });

  test.each(["a[i] = 1", "int *p = 0; if (i == 3) p = a; a[0] = *p"])(
    "reports the bad address in %s",
    (statement) => {
      const { problems } = run(cProgram(`int a[4], i = 4;\nint main(void) { ${statement}; }`));
      expect(problems).toMatchObject([{ kind: "bad-address", sites: [{ line: 2 }] }]);
    },
  );

  test("times a set-up that goes through pointers", () => {
    const program = counted("static int *p; p = malloc(400); for (int i = 0; i < 100; i++) p[i] = i;");
    expect(program.warnings).toEqual([]);
    expect(run(program, "alpha").earlyCommit.stores).toBeGreaterThan(100);
  });

  test("sets and copies large arrays", () => {
    const source = `short a[10002], b[10002]; int main(void) { memset(a, 1, 2 * 10001); memcpy(b + 1, a, 2 * 10001);
      assert(a[0] == 257 && a[10000] == 257 && a[10001] == 0 && b[0] == 0 && b[1] == 257 && b[10001] == 257); }`;
    expect(run(cProgram(source))).toMatchObject({ problems: [], states: [{ count: 1 }] });
  });

  test("does not count a run that breaks an assumption", () => {
    expect(run(cProgram("int x; int main(void) { __VERIFIER_assume(x); assert(0); }"))).toMatchObject({
      discarded: 1,
      problems: [],
      states: [],
    });
  });

  test("keeps apart the blocks that a loop allocates", () => {
    const list = `struct node { struct node *next; long value; }; struct node *head;
      int main(void) {
        for (long i = 1; i <= 200; i++) { struct node *n = malloc(sizeof *n); n->value = i; n->next = head; head = n; }
        long sum = 0; for (struct node *n = head; n; n = n->next) sum += n->value;
        assert(sum == 20100); }`;
    expect(run(cProgram(list))).toMatchObject({
      problems: [],
      states: [{ count: 1 }],
    });
  });
});

describe.each([
  ["radix", "KEYS 512; BITS 4", "place + 1", "place + (place != 100)"],
  ["lu_cb", "M 32; N 32; STEPS 4", "if (row > k && column > k)", "if (row > k && column > k + 1)"],
  ["lu_ncb", "M 48; N 32; STEPS 2", "row[k].value * scale", "row[k].value"],
  ["fft", "LOG_WIDE 4", "even - odd + PRIME", "odd - even + PRIME"],
  ["ocean", "INNER 16; SWEEPS 3", "cell[-SIDE] +", "cell[SIDE] +"],
])("the workload %s", (name, sizes, right, wrong) => {
  const path = join(ROOT, `workloads/${name}.c`);
  const source = shipped(`workloads/${name}.c`).replace('#include "lu.h"', () => shipped("workloads/lu.h"));
  const small = (text) =>
    cProgram(
      sizes
        .split("; ")
        .map((size) => `#define ${size}\n`)
        .join("") + text,
      path,
    );

  test("has eight threads, and more data than all their private caches hold", () => {
    const { threads, extents, warnings } = cProgram(source, path);
    expect([threads.length, warnings]).toEqual([8, []]);
    expect([...extents.values()].reduce((sum, bytes) => sum + bytes)).toBeGreaterThan(
      8 * (PAPER.l1.bytes + PAPER.l2.bytes),
    );
  });

  test("passes its own check at a small size, with small caches", () => {
    const program = small(source);
    const config = {
      "l1.bytes": 512,
      "l2.bytes": 1024,
      "l3.bytes": 8192,
      "memory.latency": 20,
    };
    for (const core of ["sc", "tso-pf", "wmm", "alpha"])
      expect(run(program, core, { config }), core).toMatchObject({
        problems: [],
        states: [{ count: 1 }],
      });
  });

  test("fails it with a slip", () => {
    expect(source).toContain(right);
    expect(run(small(source.replace(right, wrong))).problems).toMatchObject([{ kind: "assertion" }]);
  });
});
