import { UNDEFINED_FLAG } from "../models/cat/cat-model.js";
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

function flagLine(flag: string): string {
  if (!flag.startsWith(UNDEFINED_FLAG)) return `Flag: ${flag}, in some execution that the model allows.`;
  const cause = flag.slice(UNDEFINED_FLAG.length).replaceAll("-", " ");
  return `Undefined behaviour: ${cause}, in some execution that the model allows. So anything may happen.`;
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
    ...flags.map((flag) => style.red(printable(flagLine(flag)))),
  ];
}

/** The witness, the trace or the reason, with an empty line between parts. */
export function evidenceLines(
  { witness, trace, reason, engine, outcome }: CheckResult,
  style: Style,
): string[] {
  const parts = [
    witness && engine === "smt" && executionLines(witness),
    trace && traceLines(trace, style),
    // A conjunction of equalities has said it already.
    witness && /\\\/|not|!=/.test(outcome) && [`Final state: ${stateText(witness.state)}`],
    reason && reasonLines(reason, style),
  ];
  return parts.flatMap((lines) => (lines ? ["", ...lines] : [])).slice(1);
}

export function checkText(result: CheckResult, style: Style): string {
  const evidence = evidenceLines(result, style);
  return [...heading(result, style), ...(evidence.length > 0 ? ["", ...evidence] : []), ""].join("\n");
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
