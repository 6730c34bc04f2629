import type { Half, ObligationResult, ProofResult, ProofStatus } from "../questions/prove.js";
import { columns, printable, type Style } from "./style.js";

type Counterexample = NonNullable<Extract<ObligationResult, { holds: false }>["counterexample"]>;

/** The rest are listed by name. */
const MOST_SHOWN = 3;

export function proofText(result: ProofResult, style: Style): string {
  const { status, machine, obligations, enabled } = result;
  const model = printable(result.model);
  const paint = (word: ProofStatus): string =>
    ({ proved: style.allowed, unproved: style.red, unknown: style.unknown })[word](word);
  const half = (name: Half, claim: string): string[] => {
    const own = obligations.filter((obligation) => (obligation.half ?? name) === name);
    const held = own.filter(({ holds }) => holds).length;
    return [name, paint(result[name]), `${held} of ${own.length} obligations`, claim];
  };
  const lines = [
    `${style.bold(`The axioms of ${model} and the ${machine} machine`)}: ${paint(status)}`,
    ...columns(
      [
        half("soundness", "the axioms allow every run of the machine"),
        half("completeness", "the machine has a run for all that the axioms allow"),
      ],
      "  ",
    ),
    `${enabled.filter(({ holds }) => holds).length} of ${enabled.length} steps were seen to happen in a state that meets every invariant.`,
  ];
  if (status === "proved")
    lines.push("They allow the same behaviours, for any number of threads, addresses and instructions.");
  else lines.push(...openLines(result, style));
  return `${lines.join("\n")}\n`;
}

function openLines({ obligations, enabled }: ProofResult, style: Style): string[] {
  const open = obligations.filter(({ holds }) => !holds);
  const withCounterexample = open.flatMap((it) =>
    it.holds === false && it.counterexample ? [{ ...it, shown: it.counterexample }] : [],
  );
  const smallest = withCounterexample
    .toSorted((a, b) => a.shown.events.length - b.shown.events.length)
    .slice(0, MOST_SHOWN);
  const rows = [...open, ...enabled.filter(({ holds }) => !holds)].map((it) => [
    it.holds === false ? "fails" : "unknown",
    it.name + ("why" in it ? `: ${it.why}` : ""),
  ]);
  return [
    "",
    "Open:",
    ...columns(rows, "  "),
    ...smallest.flatMap(({ name, says, shown }) => [
      "",
      style.bold(name),
      `Wanted: ${says}.`,
      ...counterexampleLines(shown),
    ]),
    ...(withCounterexample.length > smallest.length
      ? ["", "--format json has the other counterexamples."]
      : []),
  ];
}

function counterexampleLines({ events, step, state, failsFor }: Counterexample): string[] {
  const owners = [...new Set(events.map(({ processor }) => processor))];
  const programs = owners.map((owner) => [
    owner ?? "initial",
    events
      .flatMap(({ name, processor, text }) => (processor === owner ? `${name}: ${text}` : []))
      .join(";  "),
  ]);
  const changes = state.some(({ before, after }) => before !== after);
  const rows = state.map(({ name, before, after }) => [
    name,
    before || "-",
    after === before ? "" : after || "-",
  ]);
  return [
    `A smallest counterexample to induction${step.length > 0 ? `, where the step has ${step.join(", ")}` : ""}:`,
    ...columns(programs, "  "),
    ...columns([...(changes ? [["", "before", "after"]] : []), ...rows], "    "),
    ...(failsFor.length > 0 ? [`It fails for ${failsFor.join(", ")}.`] : []),
  ];
}
