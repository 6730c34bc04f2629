import { expect, test } from "vitest";
import { check, parseLitmus } from "../../src/index.js";

const program = (globals, main) => parseLitmus(`${globals}\nint main(void) { ${main} return 0; }`, "t.c");

test.each(["wmm", "ccm-ooo"])("a run of the %s machine names cells as the source does", async (machine) => {
  const queue = program(
    `struct { int head; int buf[2]; int *last; } q;
     void *put(void *arg) { q.buf[1] = 7; q.last = &q.buf[1]; return NULL; }`,
    "pthread_t t; pthread_create(&t, NULL, put, NULL); pthread_join(t, NULL); assert(q.buf[1] == 0);",
  );
  const shown = JSON.stringify((await check(queue, { machine })).trace.steps);
  expect(shown).toContain("q.buf[1]=7");
  expect(shown).toContain("q.last=q.buf[1]");
  expect(shown).not.toMatch(/q\+\d/);
});

test("__atomic_test_and_set gives a truth value, whatever the byte held", async () => {
  const flag = program("char flag = 2;", "assert(__atomic_test_and_set(&flag, __ATOMIC_SEQ_CST) == 1);");
  expect((await check(flag, { model: "rc11" })).verdict).toBe("forbidden");
});

test.each([
  ["assert(sizeof(int) == 4);", "assertions"],
  ["x = 1; assert(x == 1);", "assertions"],
  ["if (x) abort();", "assertions"],
  ["if (x) exit(1);", "assertions"],
  ["if (0) assert(0); if (!malloc(4)) exit(1);", "none"],
])("with no assertion left for a run, %j asks about: %s", async (main, quantifier) => {
  const settled = program("int x; void unused(void) { assert(x); }", main);
  for (const options of [{ model: "rc11" }, { machine: "wmm" }])
    expect(await check(settled, options)).toMatchObject({ verdict: "forbidden", quantifier });
});

test("a reason speaks of assertions where the program has no condition", async () => {
  const writer = `atomic_int x, y;
    void *put(void *arg) { x = 1; y = 1; return NULL; }`;
  const summaryOf = async (assertion) => {
    const main = `pthread_t t; pthread_create(&t, NULL, put, NULL); int b = y; int a = x; assert(${assertion});`;
    return (await check(program(writer, main), { model: "sc" })).reason.summary;
  };
  expect(await summaryOf("a >= b")).toMatch(/^A failed assertion is ruled out by/);
  expect(await summaryOf("a < 2")).toBe("No assertion fails, whichever stores the loads read.");
});
