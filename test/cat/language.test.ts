import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { InvalidExecution } from "../../src/execution/replay.js";
import { verifyExecution } from "../../src/execution/verify.js";
import { check, loadModel, parseLitmus } from "../../src/index.js";
import { addressValue } from "../../src/program/value.js";
import { permutations, smallEvents, stateText, textOf } from "../support/brute-force.js";
import { scratch } from "../support/cli.js";
import { catModel, litmusText, statesOf, wmmTest } from "../support/litmus.js";

const MP = wmmTest(["St a 1; St b 1", "r1 = Ld b; r2 = Ld a"], "r1=1, r2=0");
const verdictOf = async (text, litmus = MP) => (await check(litmus, { model: catModel(text) })).verdict;

describe("each of these says that po and communication have no cycle", () => {
  test.each([
    "acyclic po | rf | co | fr",
    'X86 SC include "cos.cat" acyclic po ∪ rf ∪ co ∪ rf^−1; co show po, rf as shown unshow po',
    "irreflexive (po | rf | co | fr)+ // a comment\n# and another",
    "empty (po | rf | fr)+ & id",
    "let com = rf | fr in irreflexive (po | com); (po | com)*",
    "let rec hb = po | rf | fr | hb; hb\nirreflexive hb",
    "let rec a = po | b; po and b = a; (rf | fr) | b; b irreflexive b",
    "let union(x, y) = x | y let twice f = fun x -> f(f(x)) let add r = union(r, fr) acyclic twice add (po | rf)",
    "acyclic (try nothing with po) | (let r = rf in r) | begin fr end",
    "acyclic po & W * W | [R]; po; [R] | ~(~rf) | fr \\ 0",
    "let rec After = range([IW]; co; po) | range([After]; (rf | po)) empty [After & R]; fr; [domain(po; [After])]",
    "~empty _ empty {} acyclic po | rfe | fre (* nested (* comments *) too *)",
  ])("%s", async (text) => {
    expect(await verdictOf(text)).toBe("forbidden");
    expect(await verdictOf(text, wmmTest(["St a 1; St b 1", "r1 = Ld b; r2 = Ld a"], "r1=1, r2=1"))).toBe(
      "allowed",
    );
  });
});

test.each([
  ["a closure", "let hb = (rf | po)+"],
  ["a recursive definition", "let rec hb = rf | po | hb; hb"],
  ["one that could support itself", "let rec hb = rf | hb | hb; po | po; hb"],
])("%s under a difference is the least fixed point", async (_, definition) => {
  // Every load must follow the first store, which a larger hb could pretend.
  const model = catModel(`${definition}\nempty ((W \\ IW) & domain(po)) * R \\ hb`);
  expect(await statesOf(MP, { model })).toEqual(["1:r1=1 1:r2=0", "1:r1=1 1:r2=1"]);
});

describe("a fault is refused by name, with its place", () => {
  test.each([
    ["acyclic po | rff", /test.cat:1:14: "rff" is not defined; did you mean "rf/],
    ["acyclic po | W", /:1:12: expected a relation, but found a set/],
    ["let x = po\nacylic x acyclic x", /:2:1: .*did you mean "acyclic"/],
    ["assert empty po", /:1:1: "assert" is part of cat that wmm does not support/],
    ["empty match po with || {} -> 0 || pair ++ rest -> rest end", /:1:7: "match" .* taking it apart/],
    ["empty match {po, rf} with || {} -> 0 || first ++ _ -> first end", /:1:7: .* depends on the order/],
    ["with r from {po, rf}", /:1:13: "with … from" is supported for linearisations/],
    ["forall r in linearisations(W, 0) do empty r end", /:1:13: .* only "with … from" can take/],
    ["empty try (if rf = 0 then nothing else po) with 0", /:1:27: "nothing" is not defined/],
    ["empty try iico_data with 0", /"iico_data" is a name of herd's/],
    ["let x = aligned empty try x with 0", /"aligned" is a name of herd's/],
    ['let co0 = co0 | po include "cos.cat"', /:1:20: .* is built in, .* definition of "co0"/],
    ["let rec f x = f x empty f po", /limit of 512/],
    ["procedure rec p(r) = call p(r) end call p(po)", /limit of 512/],
    ["let rec r = po \\ r empty r", /:1:9: "r" is defined through its own negation/],
    ["let f(x, y) = x acyclic f(po)", /takes 2 arguments, but is given 1/],
    ['\ninclude "absent.cat"', /:2:1: cannot read absent.cat/],
    ["acyclic (po", /:1:12: expected "\)"/],
    ["(* acyclic po", /:1:1: this comment is never closed/],
    ["", /no definition and no axiom/],
    [`acyclic ${"(".repeat(5000)}po`, /limit of 256/],
    ["let w f = f f acyclic w w", /limit/],
    [
      `let f0 x = x ${Array.from({ length: 40 }, (_, n) => `let f${n + 1} x = f${n}(f${n}(x))`).join(" ")} acyclic f40(po)`,
      /limit/,
    ],
  ])("%#", (text, message) => {
    expect(() => catModel(text)).toThrow(message);
  });
});

test("includes are found beside the file, and may be circular", async () => {
  const path = scratch({
    "main.cat": 'include "a.cat" include "a.cat" acyclic kept | rf | fr',
    "a.cat": 'include "main.cat" let kept = po',
  });
  expect((await check(MP, { model: loadModel(path("main.cat")) })).verdict).toBe("forbidden");
});

test("a file that is included again sees the definitions made since", async () => {
  const path = scratch({
    "main.cat": 'let kept = 0 include "order.cat" let kept = po include "order.cat"',
    "order.cat": "acyclic kept | rf | fr",
  });
  expect((await check(MP, { model: loadModel(path("main.cat")) })).verdict).toBe("forbidden");
});

test("includes that double at each level meet a limit", () => {
  const twice = (level) => [`${level}.cat`, `include "${level + 1}.cat" `.repeat(2)];
  const path = scratch({
    ...Object.fromEntries([...Array(40).keys()].map(twice)),
    "40.cat": "let a = 0",
  });
  expect(() => loadModel(path("0.cat"))).toThrow(/more includes than the limit of 256/);
});

test("cos.cat defines co and fr anew", async () => {
  expect(await verdictOf('let fr = 0 include "cos.cat" acyclic po | rf | fr')).toBe("forbidden");
});

test.each([
  ["cos-opt.cat", ["forbidden", "forbidden", "forbidden", "forbidden"]],
  ["cosllh.cat", ["forbidden", "allowed", "allowed", "forbidden"]],
  ["cos-ok-opt.cat", ["allowed", "allowed", "allowed", "forbidden"]],
  ["cos.cat", ["allowed", "allowed", "allowed", "allowed"]],
])("%s brings the coherence that it has in herd", async (file, verdicts) => {
  const incoherent = [
    wmmTest(["St a 1; St a 2"], "a=1"),
    wmmTest(["r1 = Ld a; St a 1"], "r1=1"),
    wmmTest(["St a 1", "r1 = Ld a; r2 = Ld a"], "r1=1, r2=0"),
    wmmTest(["St a 1", "r1 = Swap a 2"], "r1=1, a=1"),
  ];
  for (const [index, litmus] of incoherent.entries())
    expect(await verdictOf(`include "${file}"`, litmus)).toBe(verdicts[index]);
});

test("a flag is raised by an allowed execution, and forbids nothing", async () => {
  const flags = "flag ~acyclic po | rf | fr as non-sc flag ~empty rmw as atomics";
  expect(await check(MP, { model: catModel(flags) })).toMatchObject({
    verdict: "allowed",
    flags: ["non-sc"],
  });
  expect((await check(MP, { model: catModel(`${flags} acyclic po | rf | fr`) })).flags).toBeUndefined();
});

test("a locked x86 instruction is a pair in rmw, as in herd", async () => {
  const increments = parseLitmus(
    litmusText(["lock incl (x)", "lock incl (x)"], "x=1", { dialect: "X86_64" }),
  );
  const coherent = "acyclic po-loc | rf | co | fr";
  expect([
    await verdictOf(coherent, increments),
    await verdictOf(`${coherent} empty rmw & (fre; coe)`, increments),
    await verdictOf("empty AMO ~empty amo empty lxsx", increments),
  ]).toEqual(["allowed", "forbidden", "allowed"]);
});

test.each([
  [
    "let kept = po acyclic po-loc | rf | co | fr as coherence acyclic kept | rf | fr as order",
    ["po", "rf", "po", "fr"],
  ],
  [
    "let ww = [W]; po let rr = [R]; po let rec ob = ww | rr | rfe | fre | ob; ob irreflexive ob as order",
    ["ww", "rf", "rr", "fr"],
  ],
])("a reason names the axiom and gives its cycle: %#", async (text, relations) => {
  const { reason } = await check(MP, { model: catModel(text) });
  expect(reason).toMatchObject({ kind: "axioms", axioms: ["order"], exhaustive: true });
  expect(reason.cycles.map(({ edges }) => edges.map(({ relation }) => relation))).toEqual([relations]);
});

const { relation } = fc.letrec((tie) => ({
  set: fc.oneof(
    { maxDepth: 2 },
    fc.constantFrom("R", "W", "M", "F", "IW", "FW", "_", "~W"),
    fc.tuple(fc.constantFrom("domain", "range"), tie("relation")).map(([end, of]) => `${end}(${of})`),
  ),
  relation: fc.oneof(
    { maxDepth: 4, depthIdentifier: "relation" },
    fc.constantFrom("po", "po-loc", "rf", "rfe", "co", "fr", "loc", "int", "ext", "(rf | co | fr)"),
    {
      weight: 4,
      arbitrary: fc
        .tuple(tie("relation"), fc.constantFrom("|", "|", "|", ";", ";", "&", "\\"), tie("relation"))
        .map((parts) => `(${parts.join(" ")})`),
    },
    fc.tuple(tie("relation"), fc.constantFrom("+", "*", "?", "^-1")).map((parts) => `(${parts.join("")})`),
    fc.tuple(tie("set"), tie("relation")).map(([set, rest]) => `([${set}]; ${rest})`),
    fc
      .tuple(tie("relation"), tie("relation"))
      .map(([base, step]) => `(let rec r = ${base} | r; ${step} in r)`),
    fc.tuple(tie("set"), tie("set")).map(([from, to]) => `(~(${from} * ${to}) & po)`),
  ),
}));
const axiom = fc
  .tuple(
    fc.constantFrom("acyclic", "acyclic", "irreflexive", "empty fr &", "~empty rfe &", "~acyclic"),
    relation,
  )
  .map((parts) => parts.join(" "));

/** Every choice of sources and of coherence order, judged by the direct evaluator. */
function statesByEvaluation(program, sketch, model) {
  const cell = (name) => addressValue("ab".indexOf(name));
  const storesTo = (name) =>
    [...sketch.keys()].filter((id) => sketch[id].kind === "St" && sketch[id].address === name);
  const loads = [...sketch.keys()].filter((id) => sketch[id].kind === "Ld");
  const choices = loads.reduce(
    (all, load) =>
      all.flatMap((chosen) =>
        [null, ...storesTo(sketch[load].address)].map((store) => [...chosen, [load, store]]),
      ),
    [[]],
  );
  const states = new Set();
  for (const readsFrom of choices.map((chosen) => new Map(chosen))) {
    const events = sketch.map((event, id) => ({
      ...event,
      address: event.address && cell(event.address),
      read: event.kind === "Ld" ? BigInt((readsFrom.get(id) ?? -1) + 1) : undefined,
      written: event.kind === "St" ? BigInt(id + 1) : undefined,
    }));
    for (const [a, b] of permutations(storesTo("a")).flatMap((first) =>
      permutations(storesTo("b")).map((second) => [first, second]),
    )) {
      try {
        verifyExecution(
          program,
          model,
          {
            events,
            failures: [],
            readsFrom,
            coherence: new Map([
              [cell("a"), a],
              [cell("b"), b],
            ]),
          },
          0,
        );
        states.add(
          stateText(
            sketch,
            (load) => readsFrom.get(load) ?? undefined,
            (name) => ({ a, b })[name].at(-1),
          ),
        );
      } catch (error) {
        if (!(error instanceof InvalidExecution)) throw error;
      }
    }
  }
  return [...states].sort();
}

test("the encoding of any model has the executions that its evaluation accepts", async () => {
  let partial = 0;
  const property = fc.asyncProperty(
    smallEvents,
    fc.array(axiom, { minLength: 1, maxLength: 2 }),
    async (events, axioms) => {
      const [program, model] = [parseLitmus(textOf(events)), catModel(axioms.join("\n"))];
      const expected = statesByEvaluation(program, events, model);
      expect(await statesOf(program, { model })).toEqual(expected);
      const lost = statesByEvaluation(program, events, catModel("let none = 0")).find(
        (state) => !expected.includes(state),
      );
      if (lost === undefined) return;
      expect((await check(program, { model, outcome: lost.replaceAll(" ", ", ") })).reason.kind).toBe(
        "axioms",
      );
      if (expected.length > 0) partial++;
    },
  );
  await fc.assert(property, { seed: 9, numRuns: 250 });
  expect(partial).toBeGreaterThan(25);
});
