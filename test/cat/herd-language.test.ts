import { describe, expect, test } from "vitest";
import { check, loadModel } from "../../src/index.js";
import { scratch } from "../support/cli.js";
import { catModel, wmmTest } from "../support/litmus.js";

const MP = wmmTest(["St a 1; St b 1", "r1 = Ld b; r2 = Ld a"], "r1=1, r2=0");

/** Whether `kept`, as the text defines it, has program order. */
async function keepsOrder(text, variants) {
  const model = catModel(`"test" include "cos.cat" ${text} acyclic kept | rf | fr`, { variants });
  return (await check(MP, { model, explain: false })).verdict === "forbidden";
}

describe("kept is po", () => {
  test.each([
    "let unused = nothing | (po | W) let rec odd = po \\ odd let kept = po",
    "let kept = let unused = nothing in po",
    "let kept = try po | W with po",
    "let kept = try 0 | emptyset with po",
    "let kept = try {} | po with 0",
    "let f(x, y) = 0 let kept = try f(po) with po",
    "let kept = try W(R) with po",
    "let broken = nothing let kept = try broken with po",
    "let kept = try fail() with po",
    "let kept = po & _",
    "let kept = po & ~{}",
    "let kept, other = po, 0",
    "let (other, kept) = (0, po)",
    "enum Kind = 'weak || 'strong let of k = match k with 'weak -> 0 || 'strong -> po end let kept = of 'strong",
    "enum Kind = 'weak || 'strong let kept = match 'strong with || 'weak -> 0 || _ -> po end",
    "enum Kind = 'weak || 'strong match 'strong with 'weak -> let kept = 0 || _ -> let kept = po end",
    "enum Kind = 'z || 'a let kept = match Kind with {} -> 0 || k ++ _ -> if k = 'a then po else 0 end",
    "enum Kind = 'z || 'a let kept = if 'a in ~{'z} then po else 0",
    "enum Kind = 'z || 'a let kept = try match 'a with 'z -> 0 end with po",
    "let rec unite all = match all with {} -> 0 || r ++ rest -> r | unite rest end " +
      "let kept = unite (map (fun S -> [S]; po) (R ++ {W}))",
    "let kept = match F with || {} -> po || fence ++ rest -> 0 end",
    "let kept = match rf with || pair ++ rest -> po || {} -> 0 end",
    "let kept = if rfe = rf then po else 0",
    "let kept = if M subset R then 0 else po",
    "let kept = [if rf = 0 then {} else M]; po",
    "let rec step r = r; po and kept = po | step kept",
  ])("%s", async (text) => expect(await keepsOrder(text)).toBe(true));
});

describe("kept is empty", () => {
  test.each([
    "let kept = match R with || {} -> po || load ++ rest -> 0 end",
    "let kept = if rf subset int then po else 0",
    "let kept = try {}; nothing with po",
    "let kept = try 0 with po",
  ])("%s", async (text) => expect(await keepsOrder(text)).toBe(false));
});

test.each([
  ['"a"', ["a"], true],
  ['"A"', ["a"], true],
  ['variant "a"', ["b"], false],
  ['not "a"', [], true],
  ['"a" && "b"', ["a"], false],
  ['"a" || "b" && "c"', ["a"], true],
  ['("a" || "b") && "c"', ["a"], false],
])("if %s with the variants %j is %s", async (condition, variants, holds) => {
  expect(await keepsOrder(`let kept = if ${condition} then po else 0`, variants)).toBe(holds);
  expect(await keepsOrder(`if ${condition} let kept = po else let kept = 0 end`, variants)).toBe(holds);
});

test("a branch that is not taken includes nothing", async () => {
  expect(await keepsOrder('let kept = po if "a" include "absent.cat" end')).toBe(true);
});

test.each([
  ["procedure sc(r) = acyclic r | rf | fr end call sc(po) as mine", "mine"],
  ["forall r in {0, po} do acyclic r | rf | fr as each end", "each"],
  ["let rec hb = po | rf | fr | hb; hb when irreflexive hb as growing", "growing"],
  ["call inclusion(po; rf; po, ~(fr^-1)) as visible", "visible"],
])("%s", async (text, axiom) => {
  expect((await check(MP, { model: catModel(text) })).reason.axioms).toEqual([axiom]);
});

test("a misspelt axiom, which laziness would hide, and a variant that no if names get a warning", () => {
  const path = scratch({ "m.cat": 'let tried = nothing let x = try tried with po\nacylic x\nif "a" end' });
  const warnings = [];
  loadModel(path("m.cat"), (warning) => warnings.push(warning), { variants: ["A", "b"] });
  expect(warnings).toMatchObject([
    { message: expect.stringMatching(/never used.*did you mean "acyclic"/), place: { line: 2 } },
    { message: 'the variant "b" has no effect on m' },
  ]);
});
