import { formatListed, formatProposition } from "../litmus/print-condition.js";
import { UNDEFINED_FLAG } from "../models/cat/cat-model.js";
import { listedName } from "../program/condition.js";
import type { Program } from "../program/program.js";
import type { OutcomesResult, State } from "../questions/results.js";
import type { SimulationResult } from "../questions/simulation.js";

const KINDS = { exists: "Allowed", "~exists": "Forbidden", forall: "Required" } as const;

/** herd has one flag for every kind of undefined behaviour. */
const HERD_UNDEFINED = "*undef*";

/** One test's part of a herd7 log. It counts states, where herd counts executions. */
export function herdLog(
  program: Program,
  { test, states, matching, holds, bounded, loops = [], flags = [] }: OutcomesResult,
): string {
  const { positive, negative, observation } = countsOf(program, matching.length, states.length);
  const herdFlags = new Set(flags.map((flag) => (flag.startsWith(UNDEFINED_FLAG) ? HERD_UNDEFINED : flag)));
  // herd drops no round, so its bound would have cut off such a loop.
  const hasLoop = bounded || loops.some(({ status }) => status === "dropped");
  return [
    `Test ${test} ${KINDS[program.condition.quantifier]}`,
    `States ${states.length}`,
    ...states.map(statePrinter(program)),
    `${hasLoop ? "Loop " : ""}${herdFlags.has(HERD_UNDEFINED) ? "Undef" : holds ? "Ok" : "No"}`,
    "Witnesses",
    `Positive: ${positive} Negative: ${negative}`,
    ...[...herdFlags].map((flag) => `Flag ${flag}`),
    conditionLine(program),
    `Observation ${test} ${observation}`,
    "",
    "",
  ].join("\n");
}

/** One test's part of a litmus7 log, for the runs on one core. Its time is simulated time. */
export function litmus7Log(
  program: Program,
  { test, core, runs, states, discarded, seconds }: SimulationResult,
): string {
  const runsIn = (some: typeof states): number => some.reduce((sum, { count }) => sum + count, 0);
  const matching = runsIn(states.filter(({ matches }) => matches));
  const { positive, negative, observation } = countsOf(program, matching, runsIn(states));
  const { quantifier } = program.condition;
  const holds = quantifier === "exists" ? matching > 0 : matching === 0;
  const printed = statePrinter(program);
  const unfinished = runs - discarded - runsIn(states);
  return [
    `Test ${test} ${KINDS[quantifier]}`,
    `Histogram (${states.length} states)`,
    ...states.map(
      ({ state, count, matches }) => `${String(count).padEnd(6)}${matches ? "*" : ":"}>${printed(state)}`,
    ),
    holds ? "Ok" : "No",
    "",
    "Witnesses",
    `Positive: ${positive}, Negative: ${negative}`,
    `${conditionLine(program)} is ${holds ? "" : "NOT "}validated`,
    `Core=${core}`,
    ...(unfinished > 0 ? [`Unfinished=${unfinished}`] : []),
    `Observation ${test} ${observation}`,
    `Time ${test} ${seconds.toFixed(2)}`,
    "",
    "",
  ].join("\n");
}

/** `matching` of `all` have the outcome. */
function countsOf(
  { condition: { quantifier } }: Program,
  matching: number,
  all: number,
): { positive: number; negative: number; observation: string } {
  const satisfying = quantifier === "forall" ? all - matching : matching;
  const others = all - satisfying;
  const word = satisfying === 0 ? "Never" : others === 0 ? "Always" : "Sometimes";
  const [positive, negative] = quantifier === "~exists" ? [others, satisfying] : [satisfying, others];
  return { positive, negative, observation: `${word} ${satisfying} ${others}` };
}

function statePrinter({ observed }: Program): (state: State) => string {
  const names = [
    ...new Map(observed.map((observable) => [listedName(observable), formatListed(observable, "herd")])),
  ];
  return (state) => names.map(([name, printed]) => `${printed}=${state[name]};`).join(" ");
}

function conditionLine({ condition: { quantifier, proposition }, locations }: Program): string {
  return `Condition ${quantifier} (${formatProposition(proposition, locations, "herd")})`;
}
