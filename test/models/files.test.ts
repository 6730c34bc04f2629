import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { InputError, loadModel } from "../../src/index.js";
import { fromPortable } from "../../src/arch/models.js";
import { toPortable } from "../../src/models/portable.js";
import { fencesFor } from "../../src/models/table/table.js";
import { catModel } from "../support/litmus.js";
import { parseTable } from "../../src/models/table/table-file.js";
import { Source } from "../../src/text/source.js";
import { ROOT, scratch } from "../support/cli.js";

const shipped = (file) => readFileSync(join(ROOT, "encodings", file), "utf8");
const readers = {
  "wmm.json": (content, warn = () => {}) => parseTable(new Source(content, "m.json"), warn),
  "rvwmo.cat": (content) => catModel(content, { file: "m.cat" }),
};
const [WMM, readTable] = [shipped("wmm.json"), readers["wmm.json"]];

describe("a malformed table gives its place and cause", () => {
  test.each([
    [
      '"same-address"',
      '"same-adress"',
      /m.json:5:26: order.Ld.Ld: unknown condition "same-adress".*did you mean "same-address"/,
    ],
    ['"Commit":    {', '"Comit":    {', /m.json:8:5: order: unknown row "Comit".*did you mean "Commit"/],
    ['"Reconcile": false, ', "", /m.json:6:5: order.St: "Reconcile" is missing/],
    [
      '"Reconcile": false',
      '"Reconcile": "dependency"',
      /m.json:6:\d+: order.St.Reconcile: a fence's cell is true or false/,
    ],
    ['"St": true,', '"St": 1,', /m.json:5:48: order.Ld.St: a cell is true, false/],
    ['"St": true,', '"St": true, "St": false,', /m.json:5:54: the key "St" stands here twice/],
    ['"wmm",', '"wmm"', /m.json:3:3: not valid JSON: comma expected/],
    ['"wmm"', "“wmm”", /m.json:2:11: not valid JSON: strings take straight double quotes/],
    [WMM, "[]", /m.json:1:1: a table is an object/],
    [WMM, "[".repeat(100_000), /limit of 256/],
  ])("%#", (from, to, message) => {
    expect(() => readTable(WMM.replace(from, to))).toThrow(message);
  });

  test("and a key that has no effect gets a warning", () => {
    const warnings = [];
    readTable(WMM.replace("{", '{ "fenses": {},'), (warning) => warnings.push(warning.message));
    expect(warnings).toEqual(['the key "fenses" has no effect; did you mean "fences"?']);
  });
});

test.each([
  ["w,r", "Commit Reconcile", "Commit", "Commit"],
  ["w,rw", "Commit Reconcile", "Commit", "Commit"],
  ["rw,r", "Commit Reconcile", "Commit", "Commit"],
  ["rw,rw", "Commit Reconcile", "Commit", "Commit"],
  ["w,w", "Commit", "", "Commit"],
  ["rw,w", "Commit", "", "Commit"],
  ["r,r", "Reconcile", "", ""],
  ["r,rw", "Reconcile", "", ""],
  ["r,w", "", "", ""],
  ["tso", "Reconcile Commit", "", "Commit"],
])("fence %s becomes the weakest fences of wmm, tso and pso", (fence, ...expected) => {
  expect(["wmm", "tso", "pso"].map((name) => fencesFor(loadModel(name), fence).join(" "))).toEqual(expected);
});

describe.each(Object.keys(readers))("%s", (file) => {
  const [read, text] = [readers[file], shipped(file)];
  const meaning = (content) => ({ ...read(content), text: undefined });

  test.each([
    ["CRLF", text.replaceAll("\n", "\r\n")],
    ["a byte-order mark", Buffer.from(`\ufeff${text}`)],
    ["UTF-16", Buffer.from(`\ufeff${text}`, "utf16le")],
    ["UTF-16, big end first", Buffer.from(`\ufeff${text}`, "utf16le").swap16()],
    ["Latin-1 in a comment above", Buffer.from(`// Müller\n\n${text}`, "latin1")],
    ["tabs and non-breaking spaces", text.replaceAll("\n  ", "\n\t\u00a0")],
  ])("means the same with %s", (_, content) => {
    expect(meaning(content)).toEqual(meaning(text));
  });

  test("gives a model or a located error, however it is damaged", () => {
    const piece = fc.constantFrom(
      ...'( ) (* *) [ ] { } " ; | \\ ~ * + ? ^-1 = , : 0 _ let rec and in fun -> try with true null po é'.split(
        " ",
      ),
      "",
    );
    const edit = fc.tuple(fc.nat(text.length), fc.nat(30), piece);
    const ends = new Set();
    const property = fc.property(fc.array(edit, { minLength: 1, maxLength: 3 }), (edits) => {
      const damaged = edits.reduce(
        (so, [at, cut, put]) => `${so.slice(0, at)} ${put} ${so.slice(at + cut)}`,
        text,
      );
      try {
        ends.add(read(damaged).kind);
      } catch (error) {
        expect(error).toBeInstanceOf(InputError);
        expect(error.place.line).toBeGreaterThan(0);
        ends.add("error");
      }
    });
    fc.assert(property, { seed: 8, numRuns: 600 });
    expect(ends.size).toBe(2);
  });
});

test("a portable model carries its included files, and reads none", () => {
  const path = scratch({
    "main.cat": 'include "part.cat"\nacyclic kept | rf | co | fr',
    "part.cat": "let kept = po",
  });
  const model = loadModel(path("main.cat"));
  expect(fromPortable(toPortable(model)).nodes).toEqual(model.nodes);
  const reachesOut = { kind: "cat", name: "m", text: `include "${path("part.cat")}"`, included: [] };
  expect(() => fromPortable(reachesOut)).toThrow("came without");
  expect(() => fromPortable({ kind: "shipped", name: path("main.cat") })).toThrow("not a shipped model");
});
