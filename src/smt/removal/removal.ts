import {
  baseNodesOf,
  isRaceFlag,
  operandsOf,
  reachedFrom,
  type CatModel,
} from "../../models/cat/cat-model.js";
import type { Deadline } from "../../text/deadline.js";
import { Circuit, FALSE, not, TRUE, type Literal } from "../circuit/circuit.js";
import { solve } from "../z3/solver.js";
import type { Z3 } from "../z3/z3.js";
import { Derivations, type Change } from "./derivations.js";
import { forEachTriple, Sample, variables, type Base } from "./sample.js";
import { AnyExecution, DEPENDENCIES, type EventKinds } from "./well-formed.js";

/** What is taken out of an execution. */
export type Removal =
  // A load, a fence or a branch.
  | { readonly kind: "non-write" }
  // The write of an atomic that stores what it has read, with its sets. Its readers read the atomic's source instead.
  // If it is in `R` too, it stays as a load. Otherwise it is the second of a pair in `rmw`.
  | { readonly kind: "idle-write"; readonly sets: readonly string[] }
  // A load's annotation, so that it is in other sets.
  | { readonly kind: "annotation"; readonly sets: readonly string[]; readonly left: readonly string[] };

/** The events that every proof picks: a pair that breaks an axiom, and those around the removal. */
const [FROM, TO, REMOVED, SOURCE, PAIRED_LOAD] = [0, 1, 2, 3, 4];
const MOST_PICKS = 14;

/**
 * Proves, for executions of any size, that one which the model allows is still allowed after the removal, with the same
 * races. If it were not, a few events would show it: those by which some axiom gains a pair, or a race flag loses one.
 * Z3 finds that no such events exist. False means only that the proof failed.
 */
export function survivesRemoval(
  z3: Z3,
  model: CatModel,
  removal: Removal,
  events: EventKinds,
  deadline: Deadline,
): boolean {
  const { nodes, axioms } = model;
  const races = model.flags.filter((flag) => isRaceFlag(model, flag));
  const bases = baseNodesOf(nodes, [...axioms, ...races]);
  if (
    model.orders.length > 0 ||
    bases.some(({ name }) => name === "FW") ||
    axioms.some(({ negated }) => negated)
  )
    return false;
  const circuit = new Circuit(deadline);
  const execution = new AnyExecution(circuit, bases, events);
  const { base, same } = execution;
  const isWrite = removal.kind === "idle-write";
  const sets = setsAround(removal);
  const staysAsLoad = sets !== undefined;
  const onlyIn = (first: readonly string[] = [], second: readonly string[] = []): string[] =>
    first.filter((set) => !second.includes(set));
  const remains = (event: number): Literal => (staysAsLoad ? TRUE : not(same(event, REMOVED)));

  const before = new Sample(circuit, nodes, base, same);
  const after = new Sample(circuit, nodes, baseAfter(circuit, execution, removal, remains), same, remains);
  const derivations = new Derivations(circuit, nodes, execution, {
    before,
    after,
    remains,
    sets,
    gaining: isWrite ? ["rf"] : onlyIn(sets?.after, sets?.before),
    losing: [...DEPENDENCIES, ...(isWrite ? ["W", "rf", "co", "fr"] : onlyIn(sets?.before, sets?.after))],
  });
  const picked = !isWrite ? SOURCE : staysAsLoad ? PAIRED_LOAD : PAIRED_LOAD + 1;

  // A relation has no cycle exactly if some strict order contains it. The same order must do afterwards.
  const order = variables(circuit);
  const failures = axioms.map(({ test, node }, index) => {
    const gained = derivations.gained(node, FROM, test === "irreflexive" ? FROM : TO, picked);
    return test === "acyclic" ? circuit.and(gained, not(order(String(index), FROM, TO))) : gained;
  });
  // The races of the event itself are looked for with its round kept.
  const areOthers = circuit.and(not(same(FROM, REMOVED)), not(same(TO, REMOVED)));
  for (const { node } of races)
    failures.push(circuit.and(areOthers, derivations.lost(node, FROM, TO, picked)));
  // A closure is taken to gain nothing. By induction that is so if its operand gains nothing outside it.
  for (const id of reachedFrom(nodes, [...axioms, ...races])) {
    const node = nodes[id]!;
    if (node.operation !== "closure" && node.operation !== "recursive") continue;
    const gained = derivations.gained(operandsOf(node)[0]!, FROM, TO, picked);
    failures.push(circuit.and(gained, not(before.holds(id, FROM, TO))));
  }
  const size = Math.max(picked, derivations.picks);
  if (size > MOST_PICKS) return false;
  if (!isWrite && failures.every((failure) => failure === FALSE)) return true;

  requireAxioms(circuit, axioms, before, same, order, size);
  for (const fact of factsAbout(circuit, execution, removal, size)) circuit.require([fact]);
  if (isWrite) {
    // The write must come straight after its source, or else the last value at its address could change.
    const intrudes = circuit.and(base("co", SOURCE, FROM), base("co", FROM, REMOVED));
    failures.unshift(circuit.any([not(base("co", SOURCE, REMOVED)), base("rf", REMOVED, SOURCE), intrudes]));
  }
  after.close(size);
  before.close(size);
  execution.close(size);
  return solve(z3, circuit, (solver) => failures.every((failure) => !solver.check([failure])), false);
}

/** The picked events meet the axioms. For each `acyclic` one, `order` holds a strict order that contains its relation. */
function requireAxioms(
  circuit: Circuit,
  axioms: CatModel["axioms"],
  before: Sample,
  same: AnyExecution["same"],
  order: Base,
  size: number,
): void {
  axioms.forEach(({ test, node }, index) => {
    const precedes = (x: number, y: number): Literal => order(String(index), x, y);
    forEachTriple(size, (x, y, z) => {
      if (test === "acyclic") circuit.require([not(precedes(x, y)), not(precedes(y, z)), precedes(x, z)]);
      if (z > 0 || (test === "irreflexive" && x !== y)) return;
      circuit.require([not(before.holds(node, x, y)), ...(test === "acyclic" ? [precedes(x, y)] : [])]);
      if (test === "acyclic") circuit.require([not(precedes(x, y)), not(same(x, y))]);
    });
  });
}

/** What makes the event one that the removal is about. */
function factsAbout(circuit: Circuit, execution: AnyExecution, removal: Removal, size: number): Literal[] {
  const { base } = execution;
  const picks = Array.from({ length: size }, (_, event) => event);
  if (removal.kind === "non-write")
    return [not(base("W", REMOVED, REMOVED)), ...picks.map((event) => not(base("rmw", REMOVED, event)))];
  const isOfKind = execution.isOfKind(REMOVED, removal.sets);
  if (removal.kind === "annotation") return [isOfKind];
  const load = removal.sets.includes("R") ? REMOVED : PAIRED_LOAD;
  const ofAtomic = [isOfKind, base("rf", SOURCE, load), base("int", REMOVED, REMOVED)];
  if (load === REMOVED) return ofAtomic;
  const isBetween = (event: number): Literal =>
    circuit.all([base("W", event, event), base("po", load, event), base("po", event, REMOVED)]);
  return [...ofAtomic, base("rmw", load, REMOVED), ...picks.map((event) => not(isBetween(event)))];
}

/** For an event that stays. */
function setsAround(removal: Removal): Change["sets"] {
  if (removal.kind === "non-write" || !removal.sets.includes("R")) return undefined;
  const { sets } = removal;
  return {
    before: sets,
    after: removal.kind === "annotation" ? removal.left : sets.filter((set) => set !== "W"),
  };
}

function baseAfter(
  circuit: Circuit,
  { base, same }: AnyExecution,
  removal: Removal,
  remains: (event: number) => Literal,
): Base {
  const isCarried = variables(circuit);
  const isOther = (event: number): Literal => not(same(event, REMOVED));
  return (name, from, to) => {
    const held = circuit.all([remains(from), remains(to), base(name, from, to)]);
    // What is removed may have carried a dependency between two events that remain.
    if (DEPENDENCIES.includes(name)) return circuit.and(held, isCarried(name, from, to));
    if (removal.kind === "annotation" && removal.sets.includes(name) !== removal.left.includes(name))
      return removal.left.includes(name)
        ? circuit.or(held, not(isOther(from)))
        : circuit.and(held, isOther(from));
    if (removal.kind !== "idle-write") return held;
    if (name === "W" || name === "co") return circuit.all([held, isOther(from), isOther(to)]);
    if (name === "fr") return circuit.and(held, isOther(to));
    if (name !== "rf") return held;
    const isRedirected = circuit.and(same(from, SOURCE), base("rf", REMOVED, to));
    return circuit.or(circuit.and(held, isOther(from)), isRedirected);
  };
}
