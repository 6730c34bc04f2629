import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { check, outcomes } from "../../src/index.js";
import { applyOperator } from "../../src/program/operators.js";
import { addressValue, extend, locationOf, numberValue } from "../../src/program/value.js";
import { Circuit, FALSE, not, TRUE } from "../../src/smt/circuit/circuit.js";
import { solve } from "../../src/smt/z3/solver.js";
import { hasValue } from "../../src/smt/program/symbolic-value.js";
import { applyToWide, extendWide } from "../../src/smt/program/wide-value.js";
import { loadZ3 } from "../../src/smt/z3/z3.js";
import { Deadline } from "../../src/text/deadline.js";
import { riscvTest, statesOf, wmmTest } from "../support/litmus.js";

const OPERATORS = "add sub mul div divu rem remu and or xor shl shr shru eq ne lt le gt ge ltu geu".split(
  " ",
);
const bits = fc.oneof(
  fc.constantFrom(0n, 1n, -1n, 63n, 64n, -(2n ** 63n)),
  fc.bigInt(-(2n ** 63n), 2n ** 63n),
);
const value = fc.oneof(
  bits.map(numberValue),
  fc.tuple(fc.nat(1), fc.bigInt(-1n, 1n)).map(([name, offset]) => addressValue(name, offset)),
);
const wide = (known) => ({
  bits: { kind: "constant", value: numberValue(known) },
  locations: new Map([0, 1].map((location) => [location, locationOf(known) === location ? TRUE : FALSE])),
});

async function mustGive(expected, compute) {
  const circuit = new Circuit(new Deadline());
  const { value, fails } = compute(circuit);
  const isRight =
    expected === undefined ? fails : circuit.and(not(fails), hasValue(circuit, value, expected));
  expect(solve(await loadZ3(), circuit, (solver) => solver.check([not(isRight)]), false)).toBe(false);
}

test.each(OPERATORS)("%s on bit-vectors is what it is on values", async (operator) => {
  const property = fc.asyncProperty(value, value, (left, right) =>
    mustGive(applyOperator(operator, left, right), (circuit) =>
      applyToWide(circuit, operator, wide(left), wide(right)),
    ),
  );
  await fc.assert(property, { seed: 3, numRuns: 60 });
});

test("and so is extension", async () => {
  const property = fc.asyncProperty(value, fc.constantFrom(1, 2, 4), fc.boolean(), (operand, width, signed) =>
    mustGive(extend(operand, width, signed), (circuit) => extendWide(circuit, wide(operand), width, signed)),
  );
  await fc.assert(property, { seed: 4, numRuns: 60 });
});

describe.each(["smt", "machine"])("on the %s engine", (engine) => {
  test("values wrap, and addresses print by name", async () => {
    const question = wmmTest(
      ["St p (a + 100); r1 = Ld p; St r1 (9223372036854775807 + 1); r2 = Ld (a + 100)"],
      "r1=0, r2=0, m[a+100]=0",
    );
    expect(await statesOf(question, { engine })).toEqual([
      "0:r1=a+100 0:r2=-9223372036854775808 a+100=-9223372036854775808",
    ]);
  });

  test("no offset reaches another name, and no number is an address", async () => {
    const offsets = [8, 4096, 2 ** 20, 2 ** 32]
      .map((offset) => `St (a + ${offset}) 1; St ${offset} 2`)
      .join(";");
    expect(await statesOf(wmmTest([`${offsets}; r1 = Ld b`], "r1=0", "a=0; b=0;"), { engine })).toEqual([
      "0:r1=0",
    ]);
  });

  test("a counter with more values than can be listed in advance", async () => {
    const thread = "r1 = Ld a; St a (r1 * 3 + 1); r2 = Ld a; St a (r2 * 5 + 2); r3 = Ld a; St a (r3 * 7 + 3)";
    const verdict = async (value) =>
      (await check(wmmTest([thread, thread], `a=${value}`), { engine, explain: false })).verdict;
    expect([await verdict(52 * 105 + 52), await verdict(52), await verdict(53)]).toEqual([
      "allowed",
      "allowed",
      "forbidden",
    ]);
  });

  test("a backward jump is taken at most --unroll times", async () => {
    const counting = wmmTest(["L: r1 = r1 + 1; r2 = Ld a; if (r2 == 0) goto L", "St a 1"], "0:r1=0");
    const counts = async (unroll) =>
      (await outcomes(counting, { engine, unroll })).states.map((state) => state["0:r1"]);
    expect([await counts(0), await counts(undefined), await counts(3)]).toEqual([
      ["1"],
      ["1", "2", "3"],
      ["1", "2", "3", "4"],
    ]);
  });

  test("a loop that ends within the bound is not reported as bounded", async () => {
    const twice = wmmTest(["L: r1 = r1 + 1; St a r1; if (r1 < 3) goto L"], "a=3");
    expect(await check(twice, { engine })).toMatchObject({ verdict: "allowed", bounded: false });
    expect(await check(twice, { engine, unroll: 1 })).toMatchObject({ verdict: "unknown", bounded: true });
  });

  test("only a fault that some run reaches is refused", async () => {
    await expect(check(wmmTest(["r1 = Ld a; r2 = 6 / r1", "St a 2"], "r2=3"), { engine })).rejects.toThrow(
      /:5:2: "r2 = 6 \/ r1" has no defined result/,
    );
    const guarded = wmmTest(["r1 = Ld a; if (r1 == 0) exit; r2 = 6 / r1", "St a 2"], "r2=3");
    expect((await check(guarded, { engine })).verdict).toBe("allowed");
  });

  test.each([
    ["sd t1,0(s1)", "lw a0,0(s1)"],
    ["sd t1,0(s1)", "lw a0,4(s1)"],
    ["sw t1,0(s1)", "lw a0,2(s1)"],
  ])("%s with %s is mixed-size", async (store, load) => {
    await expect(check(riscvTest([store, load], "1:a0=1"), { engine })).rejects.toThrow("mixed-size");
  });

  test("neighbouring words are not", async () => {
    expect(await statesOf(riscvTest(["sw t1,0(s1)", "lw a0,4(s1)"], "1:a0=1"), { engine })).toEqual([
      "1:x10=0",
    ]);
  });
});
