import type { CheckResult, OutcomesResult, Result } from "../questions/results.js";
import { plural } from "../text/words.js";
import { stateText } from "./names.js";
import { reasonLines } from "./reason-text.js";
import { columns, printable, type Style } from "./style.js";
import { traceLines } from "./trace-text.js";
import { executionLines } from "./witness-text.js";

export function missesExpectation({ expected, verdict }: Pick<Result, "expected" | "verdict">): boolean {
  return expected !== undefined && verdict !== "unknown" && verdict !== expected;
}

function heading(result: Result, style: Style): string[] {
  const { test, model, engine, verdict, bounded, limit, outcome, expected, flags = [] } = result;
  const judge = printable(engine === "machine" ? `on the ${model} machine` : `under ${model}`);
  const qualifier = limit ? ` (${limit})` : bounded ? " (bounded)" : "";
  return [
    `${style.bold(printable(test))} ${judge}: ${style[verdict](verdict)}${qualifier}`,
    `Outcome: ${outcome}`,
    ...(missesExpectation(result) ? [style.red(`Expect failed: the test expects ${expected}.`)] : []),
    ...(bounded ? ["Some runs loop more often than --unroll allows, and are left out."] : []),
    ...flags.map((flag) => style.red(`Flag: ${printable(flag)}, in some execution that the model allows.`)),
  ];
}

export function checkText(result: CheckResult, style: Style): string {
  const { witness, trace, reason, engine } = result;
  const sections = [heading(result, style)];
  if (witness && engine === "smt") sections.push(executionLines(witness));
  if (trace) sections.push(traceLines(trace, style));
  // A conjunction of equalities has said it already.
  if (witness && /\\\/|not|!=/.test(result.outcome))
    sections.push([`Final state: ${stateText(witness.state)}`]);
  if (reason) sections.push(reasonLines(reason, style));
  return `${sections.map((lines) => lines.join("\n")).join("\n\n")}\n`;
}

export function outcomesText(result: OutcomesResult, style: Style): string {
  const { states, limit } = result;
  const matching = new Set(result.matching);
  const rows = states.map((state, index) => [
    ...Object.entries(state).map(([name, value]) => `${name}=${value}`),
    matching.has(index) ? style.allowed("← the outcome") : "",
  ]);
  const count =
    plural(states.length, "final state") + (limit ? " found before the limit; there may be more" : "");
  return [
    ...heading(result, style),
    "",
    `${count}${states.length > 0 ? ":" : "."}`,
    ...columns(rows, "  "),
    "",
  ].join("\n");
}
