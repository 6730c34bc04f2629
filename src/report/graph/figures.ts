import type { CheckResult, CycleView, ExecutionView, Reason, Verdict } from "../../questions/results.js";
import { plural } from "../../text/words.js";
import { problemLine } from "../problem-text.js";
import { casesShown } from "../reason-text.js";
import { judgeText, questionLines, subjectOf, verdictText } from "../verdict-words.js";
import { diagramOf, problemDiagramOf, type Diagram } from "./diagram.js";

/** One captioned picture. Where a result has no execution to draw, the caption says why. */
export interface Figure {
  readonly heading?: { readonly title: string; readonly verdict: Verdict; readonly question: string };
  readonly notes: readonly string[];
  readonly diagram?: Diagram;
}

/** One figure for a witness, one for each case that a reason shows, and one for each problem. */
export function figuresOf(result: CheckResult): Figure[] {
  const { test, verdict, witness, reason } = result;
  const figure = (notes: readonly string[], diagram?: Diagram): Figure => ({
    heading: {
      title: `${test} ${judgeText(result)}: ${verdictText(result)}`,
      verdict,
      question: questionLines(result).join(". "),
    },
    notes,
    diagram,
  });
  const problems = (result.problems ?? []).map((problem) => {
    const drawn = problem.witness?.events.length ? problem.witness : undefined;
    return figure([problemLine(problem), ...orderNotes(drawn)], drawn && problemDiagramOf(problem, drawn));
  });
  if (witness && result.quantifier === "assertions") return problems;
  if (witness?.events.length) return [figure(orderNotes(witness), diagramOf(witness)), ...problems];
  if (!reason?.cycles?.length) return [figure([whyNoDiagram(result)]), ...problems];
  const cases = casesShown(reason).map((cycle, index) =>
    figure([cycleNote(reason, cycle, index, subjectOf(result))], diagramOf(cycle, cycle.edges)),
  );
  return [...cases, ...problems];
}

function orderNotes(execution: ExecutionView | undefined): string[] {
  return execution?.memoryOrder ? ["The numbers give each event's place in memory order."] : [];
}

function cycleNote(
  { cycles = [], exhaustive }: Reason,
  { axiom }: CycleView,
  index: number,
  subject: string,
): string {
  if (!exhaustive) return `In one of the ways to ${subject}, the bold cycle breaks ${axiom}.`;
  if (cycles.length === 1) return `The bold cycle breaks ${axiom}.`;
  return `In case ${index + 1} of ${cycles.length}, the bold cycle breaks ${axiom}.`;
}

function whyNoDiagram(result: CheckResult): string {
  const { witness, reason, trace, limit } = result;
  if (reason) return `${reason.summary} There is no cycle to draw.`;
  if (witness) return "The execution has no access or fence to draw.";
  if (trace)
    return `A run of ${plural(trace.steps.length, "step")} gives ${subjectOf(result)}. This machine gives no execution to draw; --html steps through the run.`;
  return limit ? `There is no answer: ${limit}.` : "No reason was asked for, so there is no cycle to draw.";
}
