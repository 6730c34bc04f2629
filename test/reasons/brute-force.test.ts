import fc from "fast-check";
import { expect, test } from "vitest";
import { verifyReason } from "../../src/execution/reasons/verify-reason.js";
import { check, loadModel, parseLitmus } from "../../src/index.js";
import { pair } from "../../src/arch/pairing.js";
import { limitsFrom } from "../../src/questions/options.js";
import { explain } from "../../src/smt/explain/explain.js";
import { withZ3 } from "../../src/smt/z3/z3.js";
import { anyTable } from "../support/brute-force.js";
import { catModel, litmusText } from "../support/litmus.js";
import { audit, candidatesOf, fitsMemoryOrder, isAcyclic, isCoherent } from "./audit.js";

const instruction = fc.oneof(
  {
    weight: 6,
    arbitrary: fc.record({
      kind: fc.constantFrom("Ld", "St", "Ld", "St", "Swap"),
      address: fc.constantFrom("a", "b"),
    }),
  },
  { weight: 1, arbitrary: fc.record({ kind: fc.constantFrom("Commit", "Reconcile") }) },
);
const anyEvents = fc
  .array(fc.array(instruction, { minLength: 2, maxLength: 3 }), { minLength: 2, maxLength: 2 })
  .map((threads) => threads.flatMap((code, thread) => code.map((event) => ({ ...event, thread }))));

/** A disjunction of parts of forbidden states. Leaving names out makes for several cases. */
const anyPicks = fc.array(fc.tuple(fc.nat(), fc.nat(255)), { minLength: 1, maxLength: 3 });

function question(events, picks, isAllowed) {
  const all = candidatesOf(events);
  const allowed = all.filter(isAllowed);
  const matches = (terms) => (candidate) => terms.every(([name, value]) => candidate.final[name] === value);
  const isForbidden = (terms) => !allowed.some(matches(terms));
  const statesOf = (candidates) => candidates.map(({ final }) => Object.entries(final)).filter(isForbidden);
  // Most forbidden states are incoherent, and those alone would make for dull reasons.
  const pools = [statesOf(all.filter(isCoherent)), statesOf(all)];
  fc.pre(pools[picks[0][0] % 8 === 0 ? 1 : 0].length > 0 && allowed.length > 0);
  const disjuncts = picks.map(([pick, dropped], position) => {
    const states = (position === 0 && pools.find(({ length }) => length > 0)) || pools[1];
    const state = states[pick % states.length];
    return state.reduce((terms, term, index) => {
      const fewer = terms.filter((other) => other !== term);
      return (dropped >> index) % 4 > 0 && isForbidden(fewer) ? fewer : terms;
    }, state);
  });
  const cell = ({ kind, address }, id) =>
    `I${id}: ${{ Ld: `r${id} = Ld ${address}`, St: `St ${address} ${id + 1}`, Swap: `r${id} = Swap ${address} ${id + 1}` }[kind] ?? kind}`;
  const threads = [0, 1].map((thread) =>
    events.flatMap((event, id) => (event.thread === thread ? cell(event, id) : [])).join(";"),
  );
  const condition = disjuncts
    .map((terms) => `(${terms.map((term) => term.join("=")).join(" /\\ ")})`)
    .join(" \\/ ");
  return {
    litmus: parseLitmus(litmusText(threads, condition, { init: "a=0; b=0;" })),
    candidates: all.filter((candidate) => disjuncts.some((terms) => matches(terms)(candidate))),
  };
}

/** The reason with each one cycle taken out, and then with each one edge, under the key that holds those. */
function mutantsOf(reason, edges) {
  return [
    ...(reason.exhaustive ? reason.cycles.map((_, index) => reason.cycles.toSpliced(index, 1)) : []),
    ...reason.cycles.flatMap((cycle, index) =>
      cycle[edges].map((_, edge) =>
        reason.cycles.with(index, { ...cycle, [edges]: cycle[edges].toSpliced(edge, 1) }),
      ),
    ),
  ].map((cycles) => ({ ...reason, cycles }));
}

/** The brute force accepts the reason and rejects its mutants, and so does the product's own check. */
async function examine({ litmus, candidates }, model, groundsOf, meaning, seen) {
  const { verdict, reason, confirmed } = await check(litmus, { model });
  expect(verdict).toBe("forbidden");
  const flawOf = (it) => audit(it, groundsOf(it), candidates, meaning);
  expect(flawOf(reason)).toBeUndefined();
  for (const mutant of mutantsOf(reason, "edges")) expect(flawOf(mutant)).toMatch(/open|cover/);
  seen.exhaustive += Number(reason.exhaustive);
  seen.several += Number(reason.cycles.length > 2);
  seen.grounds += Number(groundsOf(reason).length > 1);
  if (!confirmed) return;

  const program = pair(litmus, model).program;
  let found;
  await withZ3((z3) => explain(z3, program, model, limitsFrom({}), (better) => (found = better)));
  const withoutGround = found.grounds.map((_, index) => ({
    ...found,
    grounds: found.grounds.toSpliced(index, 1),
  }));
  for (const mutant of [...mutantsOf(found, "steps"), ...withoutGround])
    expect(() => verifyReason(program, model, mutant, 2)).toThrow("the reason fails its check");
  seen.confirmed++;
}

const RUNS = 150;

function expectVariety({ exhaustive, several, grounds, confirmed }) {
  expect(Math.min(exhaustive, confirmed)).toBeGreaterThan(0.7 * RUNS);
  expect(Math.min(several, grounds)).toBeGreaterThan(10);
}

test("under a table, a reason covers every candidate and is minimal, and loses that with any part", async () => {
  const seen = { exhaustive: 0, several: 0, grounds: 0, confirmed: 0 };
  const tables = fc.oneof(
    anyTable,
    fc.constantFrom("sc", "tso", "wmm").map((name) => loadModel(name)),
  );
  const property = fc.asyncProperty(anyEvents, tables, anyPicks, async (events, table, picks) => {
    const classes = (id) => (events[id].kind === "Swap" ? ["Ld", "St"] : [events[id].kind]);
    const cellsFor = (x, y) =>
      classes(x).flatMap((row) =>
        classes(y).flatMap((column) => {
          const cell = table.order[row][column];
          return cell === true || (cell.length > 0 && events[x].address === events[y].address)
            ? `${row}→${column}`
            : [];
        }),
      );
    const ids = [...events.keys()];
    const kept = ids.flatMap((x) =>
      ids
        .filter((y) => x < y && events[x].thread === events[y].thread && cellsFor(x, y).length > 0)
        .map((y) => [x, y]),
    );
    const groundsOf = ({ orderings }) =>
      orderings.map(({ from, to, cell }) => {
        const [x, y] = [from, to].map(({ label }) => Number(label.slice(1)));
        expect(cellsFor(x, y)).toContain(cell);
        return [x, y];
      });
    const meaning = {
      meets: fitsMemoryOrder,
      hasEdge: (candidate, { from, to, relation, cell }, pairs) =>
        cell
          ? pairs.some(([x, y]) => x === from && y === to) && cellsFor(from, to).includes(cell)
          : candidate[relation](from, to),
      // The edges alone must be enough: a candidate that had them and met the orderings would show otherwise.
      breaks: () => true,
    };
    const asked = question(events, picks, (candidate) => fitsMemoryOrder(candidate, kept));
    await examine(asked, table, groundsOf, meaning, seen);
  });
  await fc.assert(property, { seed: 3, numRuns: RUNS, endOnFailure: true });
  expectVariety(seen);
});

/** Program order, as each name in the cat file narrows it. */
const ORDERS = {
  local: ["po & loc", ({ loc }, x, y) => loc(x, y)],
  after: [
    "[R]; po; [M]",
    ({ events }, x, y) => /Ld|Swap/.test(events[x].kind) && events[y].address !== undefined,
  ],
  stores: ["[W]; po; [W]", ({ events }, x, y) => [x, y].every((id) => /St|Swap/.test(events[id].kind))],
  fenced: ["po; [F]; po", ({ events }, x, y) => events.slice(x + 1, y).some(({ address }) => !address)],
  all: ["[M]; po; [M]", ({ events }, x, y) => [x, y].every((id) => events[id].address !== undefined)],
};
const relationOf = (candidate, name) => {
  if (name === "rfe")
    return (x, y) => candidate.rf(x, y) && candidate.events[x].thread !== candidate.events[y].thread;
  return ORDERS[name] ? (x, y) => candidate.po(x, y) && ORDERS[name][1](candidate, x, y) : candidate[name];
};
const anyAxiom = fc.record({
  parts: fc
    .tuple(
      fc.subarray(Object.keys(ORDERS), { minLength: 1, maxLength: 2 }),
      fc.constantFrom(
        ["rf"],
        ["rf", "co"],
        ["rf", "fr"],
        ["co", "fr"],
        ["rfe", "co", "fr"],
        ["rf", "co", "fr"],
      ),
    )
    .map((lists) => lists.flat()),
  form: fc.constantFrom("acyclic %", "irreflexive (%)+", "irreflexive let rec ob = % | ob; ob in ob"),
});

test("so does a reason under a cat model", async () => {
  const seen = { exhaustive: 0, several: 0, grounds: 0, confirmed: 0 };
  const models = fc.array(anyAxiom, { minLength: 2, maxLength: 4 });
  const property = fc.asyncProperty(anyEvents, models, anyPicks, async (events, axioms, picks) => {
    const text = [
      ...Object.entries(ORDERS).map(([name, [definition]]) => `let ${name} = ${definition}`),
      ...axioms.map(({ parts, form }, index) => `${form.replace("%", parts.join(" | "))} as axiom${index}`),
    ].join("\n");
    const holds = (candidate, name) =>
      isAcyclic(candidate.ids, ...axioms[name.at(-1)].parts.map((part) => relationOf(candidate, part)));
    const meaning = {
      meets: (candidate, names) => names.every((name) => holds(candidate, name)),
      hasEdge: (candidate, { from, to, relation }) =>
        relationOf(candidate, relation.replace(/^po-loc.*/, "local"))(from, to),
      breaks: (candidate, { axiom }, names) => names.includes(axiom) && !holds(candidate, axiom),
    };
    const names = axioms.map((_, index) => `axiom${index}`);
    const asked = question(events, picks, (candidate) => meaning.meets(candidate, names));
    await examine(asked, catModel(text), (reason) => reason.axioms, meaning, seen);
  });
  await fc.assert(property, { seed: 4, numRuns: RUNS, endOnFailure: true });
  expectVariety(seen);
});
