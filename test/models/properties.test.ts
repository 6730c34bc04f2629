import { describe, expect, test } from "vitest";
import { findInputs, readTest } from "../../src/cli/inputs.js";
import { check, loadModel } from "../../src/index.js";
import { tableJson } from "../../src/models/table/table-file.js";
import { propertiesOf } from "../../src/questions/properties/properties.js";
import { scratch } from "../support/cli.js";

const cellsOf = ({ storeAtomicity, reorderings, ordersDependentLoads, perLocationSc, thinAir }) => [
  storeAtomicity,
  ...Object.values(reorderings),
  ordersDependentLoads,
  perLocationSc,
  thinAir,
];

/** Atomicity; St-Ld, St-St, Ld-Ld and Ld-St; dependent loads in order, per-location SC and thin air. */
async function rowOf(model) {
  const [atomicity, ...rest] = cellsOf(await propertiesOf(model));
  const letters = rest.map(({ value }) => (value === null ? "?" : value ? "y" : "n")).join("");
  return `${atomicity.value} ${letters.slice(0, 4)} ${letters.slice(4)}`;
}

test.each([
  ["sc", "single-copy nnnn yyn"],
  ["tso", "multi-copy ynnn yyn"],
  ["pso", "multi-copy yynn yyn"],
  ["rmo", "multi-copy yyyy ynn"],
  ["alpha", "multi-copy yyyy nyn"],
  ["alpha-handbook", "atomic yyyy nyn"],
  ["rc", "non-atomic yyyy ynn"],
  ["power", "non-atomic yyyy yyn"],
  ["wmm", "multi-copy yyyn nyn"],
  ["wmm-s", "non-atomic yyyn nyn"],
  ["rc11", "non-atomic yyyn nyn"],
])("%s is %s", async (name, row) => expect(await rowOf(loadModel(name))).toBe(row));

describe("a user's model", () => {
  const table = (base, row, cells) => {
    const json = structuredClone(tableJson(loadModel(base)));
    Object.assign(json.order[row], cells);
    return loadModel(scratch({ "mine.json": JSON.stringify(json) })("mine.json"));
  };
  const cat = (text) => loadModel(scratch({ "mine.cat": `"mine"\n${text}` })("mine.cat"));
  const COHERENT = "acyclic po-loc | rf | co | fr\n";

  test.each([
    // IBM 370: a load waits for its own thread's store.
    ["single-copy ynnn yyn", () => table("tso", "St", { Ld: "same-address" })],
    ["multi-copy yyyn yyn", () => table("wmm", "Ld", { Ld: ["same-address", "dependency"] })],
    ["multi-copy yyyy nyy", () => table("wmm", "Ld", { St: "same-address" })],
    ["multi-copy yyyn nnn", () => table("wmm", "Ld", { Ld: false })],
    // No fence means anything to this one.
    ["atomic yynn yyn", () => cat(`${COHERENT}acyclic (po & (R * M)) | rfe | co | fr`)],
    // Only POWER's does to this one.
    ["multi-copy yyyy yyy", () => cat(`${COHERENT}acyclic addr | fencerel(SYNC) | rfe | co | fr`)],
    ["null ???? ???", () => cat("empty W")],
  ])("is %s", async (row, model) => expect(await rowOf(model())).toBe(row));
});

test.each(["wmm", "rc11"])(
  "the tests that are named for %s can be run, with the same verdicts",
  async (model) => {
    for (const { tests } of cellsOf(await propertiesOf(loadModel(model)))) {
      expect(tests.length).toBeGreaterThan(0);
      for (const { test: name, verdict } of tests) {
        const [input] = await findInputs([name]);
        expect((await check(readTest(input), { model, explain: false })).verdict, name).toBe(verdict);
      }
    }
  },
);
