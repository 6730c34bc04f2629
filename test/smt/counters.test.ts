import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { check, encode, parseLitmus } from "../../src/index.js";
import { statesOf, wmmTest } from "../support/litmus.js";

const algorithm = (name) => parseLitmus(readFileSync(`litmus/algorithms/${name}.litmus`));

describe("atomics that feed each other", () => {
  const question = wmmTest(
    [
      "r1 = Swap a 1",
      "L: r2 = Cas a 0 2; if (r2 == 0) goto L; r3 = FetchAdd a 3",
      "St a 4",
      "r4 = Ld a; r5 = FetchAdd a (r4 + 5); r6 = Ld a",
    ],
    "r3=0, r4=0, r5=0, r6=0, m[a]=0",
  );

  test("need no bit-vectors, since a value passes through each load once", async () => {
    expect(await encode(question)).not.toContain("BitVec");
  });

  test.each(["wmm", "wmm-s"])("lose no value under %s", async (model) => {
    expect(await statesOf(question, { model })).toEqual(
      await statesOf(question, { model, engine: "machine" }),
    );
  });
});

test("the reason for a counter says that it sets thin air aside", async () => {
  const counter = wmmTest(Array(3).fill("r1 = FetchAdd c 1; r2 = FetchAdd c 1"), "m[c]=5");
  expect((await check(counter)).reason).toMatchObject({
    kind: "orderings",
    given: expect.stringContaining("thin air"),
  });
});

test("the reason for the thin-air test takes nothing as given", async () => {
  const { reason } = await check(wmmTest(["r1 = Ld a; St b r1", "r2 = Ld b; St a r2"], "r1=42, r2=42"));
  expect(reason.given).toBeUndefined();
  expect(reason.orderings.map(({ cell }) => cell)).toEqual(["Ld→St", "Ld→St"]);
});

test("the cycle shown for a spinlock hands the lock from one thread to the other", async () => {
  const [{ edges, events }] = (await check(algorithm("spinlock"))).reason.cycles;
  const handOver = edges.find(({ relation }) => relation === "rf");
  expect(events[handOver.from]).toMatchObject({ address: "lock", written: "0" });
  expect(events[handOver.to].thread).not.toBe(events[handOver.from].thread);
});

test("a witness goes round a loop only if the outcome needs it", async () => {
  const { witness } = await check(algorithm("spinlock-no-Commit"));
  expect(witness.events.filter(({ kind }) => kind === "Rmw")).toHaveLength(2);
  const looping = wmmTest(["St a 1", "L: r1 = Ld a; r2 = r2 + 1; if (r1 == 0) goto L"], "r2=3");
  expect((await check(looping)).witness.events).toHaveLength(4);
});
