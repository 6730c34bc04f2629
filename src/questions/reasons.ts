import type { Event } from "../execution/execution.js";
import type {
  Cases,
  Cycle,
  HopelessStore,
  Premises,
  Reason as FoundReason,
  ValueReason,
} from "../execution/reasons/reason.js";
import type { KeptBy } from "../execution/table-axioms.js";
import { formatProposition } from "../litmus/print-condition.js";
import { formatObserved } from "../program/condition.js";
import type { Program } from "../program/program.js";
import { listed, plural } from "../text/words.js";
import type { CellView, CycleEdge, OrderingView, Reason, Result } from "./results.js";
import { siteOf, viewExecution } from "./views.js";

type Quantifier = Result["quantifier"];

/** What a witness shows, and a reason rules out. */
export function subjectOf({ quantifier }: Pick<Result, "quantifier">): string {
  if (quantifier === "assertions") return "a failed assertion";
  return quantifier === "forall" ? "a counterexample" : "the outcome";
}

export function whatAWitnessDoes(quantifier: Quantifier): string {
  return quantifier === "assertions" ? "fails an assertion" : "has the outcome";
}

/** `quantifier` says what the user asked, which `program` may put in other terms. */
export function viewReason(
  program: Program,
  reason: FoundReason,
  unroll: number,
  quantifier: Quantifier,
): Reason {
  const given = premisesOf(program, reason, unroll).join(" ");
  return { ...viewGrounds(program, reason, quantifier), ...(given && { given }) };
}

/** A sentence for each thing that narrows the executions that the reason speaks of. */
function premisesOf({ filter, locations, threads }: Program, reason: FoundReason, unroll: number): string[] {
  const cases = reason.kind === "value" ? undefined : reason;
  const cycleless = cases?.cycles.filter(({ steps }) => steps.length === 0).map(({ axiom }) => axiom) ?? [];
  return [
    reason.noThinAir &&
      `The model lets no value come out of thin air${reason.noThinAir === "anywhere" ? "" : " by way of a single address"}, which this reason takes as given.`,
    reason.withinBound && `It is about the runs that end within --unroll ${unroll}.`,
    threads.some(({ code }) => code.some((at) => at.kind === "stop" && at.cause === "wait")) &&
      "It leaves out failed rounds that leave no trace, since the model allows as much without them.",
    cases &&
      filter &&
      `It is about the runs that pass the filter, ${formatProposition(filter, locations, "wmm")}.`,
    cases?.onlyOrderly &&
      "The cases leave out executions that break coherence or atomicity at one address; what is listed rules those out too.",
    cycleless.length > 0 &&
      `The cases leave out executions that break ${listed(cycleless, "or")}, which has no cycle to show.`,
  ].filter((premise) => typeof premise === "string");
}

function viewGrounds(program: Program, reason: FoundReason, quantifier: Quantifier): Reason {
  const subject = subjectOf({ quantifier }).replace(/^./, (first) => first.toUpperCase());
  const byWholeModel = (parts: string): string =>
    `${subject} is ruled out by ${parts} together. The search for those that it needs was cut short.`;
  switch (reason.kind) {
    case "value":
      // Its values are those of a hidden register.
      if (quantifier === "assertions")
        return { kind: "value", summary: "No assertion fails, whichever stores the loads read." };
      return {
        kind: "value",
        summary: [
          valueSummary(program, reason),
          ...reason.hopeless.map((it) => whyHopeless(program, it)),
        ].join(" "),
      };
    case "orderings": {
      if (!reason.grounds)
        return {
          kind: "orderings",
          summary: byWholeModel("the table's kept orderings"),
          ...viewCases(program, reason),
        };
      const end = (event: Event): OrderingView["from"] => ({ ...siteOf(program, event), kind: event.kind });
      const orderings = reason.grounds.map(({ from, to, keptBy }) => ({
        from: end(from),
        to: end(to),
        ...viewCell(keptBy),
      }));
      const axioms = reason.exhaustive
        ? [...new Set(reason.cycles.map(({ axiom }) => axiom))]
        : ["Ld-Val", "atomicity"];
      const summary =
        orderings.length > 0
          ? `${subject} is ruled out by ${plural(orderings.length, "kept ordering")}.`
          : `${subject} is ruled out by ${listed(axioms)} alone, whatever the table keeps.`;
      return { kind: "orderings", summary, orderings, ...viewCases(program, reason) };
    }
    case "axioms": {
      if (!reason.grounds)
        return { kind: "axioms", summary: byWholeModel("the model's axioms"), ...viewCases(program, reason) };
      const axioms = reason.grounds.map(({ name }) => name);
      const summary = `${subject} is ruled out by the axiom${axioms.length > 1 ? "s" : ""} ${listed(axioms)}.`;
      return { kind: "axioms", summary, axioms, ...viewCases(program, reason) };
    }
  }
}

function viewCell({ row, column, condition }: KeptBy): CellView {
  return { cell: `${row}→${column}`, condition };
}

function viewCases(program: Program, { cycles, exhaustive }: Cases): Pick<Reason, "cycles" | "exhaustive"> {
  return {
    cycles: cycles
      .filter(({ steps }) => steps.length > 0)
      .map((cycle) => ({
        axiom: cycle.axiom,
        edges: endingInStaleRead(viewEdges(cycle)),
        restsOn: cycle.restsOn,
        lapse: cycle.lapse,
        ...viewExecution(program, cycle.execution),
      })),
    exhaustive,
  };
}

/** A cycle reads best as a store that comes before a load, which then misses it. */
function endingInStaleRead(edges: CycleEdge[]): CycleEdge[] {
  const start = edges.findLastIndex(({ relation }) => /^fr[ie]?$/.test(relation)) + 1;
  return [...edges.slice(start), ...edges.slice(0, start)];
}

/** A reported execution has no events for branches, so the steps through one become a single edge. */
function viewEdges({ steps, execution, firstBranch = Infinity }: Cycle): CycleEdge[] {
  const shown = (id: number): number | null => (id < execution.events.length ? id : null);
  return steps.flatMap(({ from, to, relation, keptBy }, index) => {
    if (from >= firstBranch) return [];
    while (to >= firstBranch) {
      const next = steps[++index % steps.length]!;
      [to, relation] = [next.to, `${relation}; a branch; ${next.relation}`];
    }
    return [{ from: shown(from), to: shown(to), relation, ...(keptBy && viewCell(keptBy)) }];
  });
}

function valueSummary(
  program: Program,
  { parts, possible, usesFilter, withinBound }: ValueReason & Premises,
): string {
  const wanted =
    formatProposition(
      parts.length === 1 ? parts[0]! : { kind: "and", operands: parts },
      program.locations,
      "wmm",
    ) + (usesFilter ? `, which the filter ${parts.length > 1 ? "helps to ask" : "asks"} for` : "");
  const noRun = `No run ends with ${wanted}, whichever stores the loads read`;
  if (!possible) return `${noRun}.`;
  const { observable, load } = possible;
  const values = possible.values.map((value) => formatObserved(observable, value, program.locations));
  const choices = listed(values.sort(new Intl.Collator("en", { numeric: true }).compare), "or");
  if (!load) return `${noRun}: ${observable.name} can only end as ${choices}.`;
  const { thread, instruction } = siteOf(program, load);
  return `No store can supply the value for ${wanted}: "${instruction}" in P${thread} can only read ${choices}${withinBound ? " in a run that ends" : ""}.`;
}

function whyHopeless(program: Program, store: HopelessStore): string {
  const { thread, instruction } = siteOf(program, store);
  const cause =
    store.cause === "no-reservation"
      ? "it has no reservation"
      : "it has another address than the reservation's";
  return `"${instruction}" in P${thread} always fails, because ${cause}.`;
}
