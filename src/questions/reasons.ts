import type { Event } from "../execution/execution.js";
import type { Cycles, Reason as FoundReason, ValueReason } from "../execution/reason.js";
import type { KeptBy } from "../execution/table-axioms.js";
import { formatProposition } from "../litmus/print-condition.js";
import { formatObserved } from "../program/condition.js";
import type { Program } from "../program/program.js";
import { listed, plural } from "../text/words.js";
import type { CellView, OrderingView, Reason } from "./results.js";
import { siteOf, viewExecution } from "./views.js";

export function viewReason(program: Program, reason: FoundReason): Reason {
  const given = "The model lets no value come out of thin air, which this reason takes as given.";
  return { ...viewGrounds(program, reason), ...(reason.noThinAir && { given }) };
}

function viewGrounds(program: Program, reason: FoundReason): Reason {
  switch (reason.kind) {
    case "value":
      return { kind: "value", summary: valueSummary(program, reason) };
    case "orderings": {
      const end = (event: Event): OrderingView["from"] => ({ ...siteOf(program, event), kind: event.kind });
      const orderings = reason.orderings.map(({ from, to, keptBy }) => ({
        from: end(from),
        to: end(to),
        ...viewCell(keptBy),
      }));
      const summary =
        orderings.length > 0
          ? `The outcome is ruled out by ${plural(orderings.length, "kept ordering")}.`
          : `The outcome is ruled out by ${listed([...new Set(reason.cycles.map(({ axiom }) => axiom))])} alone, whatever the table keeps.`;
      return { kind: "orderings", summary, orderings, ...viewCycles(program, reason) };
    }
    case "axioms": {
      const { axioms } = reason;
      const summary = `The outcome is ruled out by the axiom${axioms.length > 1 ? "s" : ""} ${listed(axioms)}.`;
      return { kind: "axioms", summary, axioms, ...viewCycles(program, reason) };
    }
  }
}

function viewCell({ row, column, condition }: KeptBy): CellView {
  return { cell: `${row}→${column}`, condition };
}

function viewCycles(program: Program, { cycles, exhaustive }: Cycles): Pick<Reason, "cycles" | "exhaustive"> {
  return {
    cycles: cycles.map(({ axiom, steps, execution }) => ({
      axiom,
      edges: steps.map(({ from, to, relation, keptBy }) => ({
        from,
        to,
        relation,
        ...(keptBy && viewCell(keptBy)),
      })),
      ...viewExecution(program, execution),
    })),
    exhaustive,
  };
}

function valueSummary(program: Program, { parts, possible }: ValueReason): string {
  if (parts.length === 0) return "No run reaches the end of the program within the loop bound.";
  const wanted = formatProposition(
    parts.length > 1 ? { kind: "and", operands: parts } : parts[0]!,
    program.locations,
    "wmm",
  );
  if (!possible) return `No store can supply the values for ${wanted}, whichever stores the loads read.`;
  const { observable, load } = possible;
  const values = possible.values.map((value) => formatObserved(observable, value, program.locations));
  const choices = listed(values.sort(new Intl.Collator("en", { numeric: true }).compare), "or");
  if (!load)
    return `No store can supply the value for ${wanted}: ${observable.name} can only end as ${choices}.`;
  const { thread, instruction } = siteOf(program, load);
  return `No store can supply the value for ${wanted}: "${instruction}" in P${thread} can only read ${choices}.`;
}
