import { describe, expect, test } from "vitest";
import { shapesOf, sketchesOf } from "../../src/campaign/programs/enumerate.js";
import { sketchAt, sketches } from "../../src/campaign/programs/generate.js";
import { locationsOf, sizeOf } from "../../src/program/sketch.js";
import { writeWmm } from "../../src/arch/wmm/write-sketch.js";
import { campaign } from "../../src/index.js";
import { permutations } from "../support/brute-force.js";

const sample = (size, count) =>
  Array.from({ length: count }, (_, index) => sketchAt(sketches(size), 1, index));

describe("random programs", () => {
  test("cover the whole instruction set", () => {
    const drawn = sample({ threads: 4, instructions: 12, addresses: 3 }, 300);
    expect(new Set(drawn.map(({ length }) => length))).toEqual(new Set([2, 3, 4]));
    const text = drawn.map((sketch) => writeWmm(sketch).body).join("\n");
    for (const form of [
      /Commit/,
      /Reconcile/,
      /Swap/,
      /FetchAdd/,
      /Cas/,
      /goto/,
      /exit/,
      /Ld \(\w \+ \(r/,
      /St \w \(r\d+ \+/,
    ])
      expect(text).toMatch(form);
  });

  test.each([
    { threads: 2, instructions: 3, addresses: 1 },
    { threads: 3, instructions: 7, addresses: 2 },
    { threads: 6, instructions: 30, addresses: 5 },
  ])("reach %j and stay within it", (size) => {
    const drawn = sample(size, 300);
    const most = (measure) => Math.max(...drawn.map(measure));
    expect({
      threads: most(({ length }) => length),
      instructions: most(sizeOf),
      addresses: most((sketch) => locationsOf(sketch).length),
    }).toEqual(size);
  });
});

describe("the enumeration", () => {
  const canonical = (threads) =>
    permutations(threads)
      .map((order) => {
        const seen = [];
        const text = order.map((ops) => ops.join(" ")).join("|");
        return text.replace(/\d/g, (address) =>
          seen.includes(address) ? seen.indexOf(address) : seen.push(address) - 1,
        );
      })
      .sort()[0];

  test.each([1, 2, 3, 4])("has each program of %i instructions once", (size) => {
    const alphabet = [
      "Commit",
      "Reconcile",
      ...["Ld", "St"].flatMap((kind) => Array.from({ length: size }, (_, address) => kind + address)),
    ];
    let all = [[]];
    for (let step = 0; step < size; step++) {
      all = all.flatMap((threads) =>
        alphabet.flatMap((op) => [
          [...threads, [op]],
          ...(step > 0 ? [threads.with(-1, [...threads.at(-1), op])] : []),
        ]),
      );
    }
    const enumerated = shapesOf(size)
      .flatMap(sketchesOf)
      .map((sketch) => canonical(sketch.map((ops) => ops.map(({ kind, location = "" }) => kind + location))));
    expect(enumerated.sort()).toEqual([...new Set(all.map(canonical))].sort());
  });

  test("is what an exhaustive campaign runs, and says", async () => {
    const programs = [1, 2, 3].flatMap(shapesOf).flatMap(sketchesOf).length;
    const coverage = expect.stringMatching(/^every straight-line program of up to 3 instructions/);
    expect(await campaign({ exhaustive: 3, jobs: 1 })).toMatchObject({
      status: "agree",
      programs,
      distinct: programs,
      coverage,
    });
  });
});
