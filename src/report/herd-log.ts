import { formatListed, formatProposition } from "../litmus/print-condition.js";
import { UNDEFINED_FLAG } from "../models/cat/cat-model.js";
import { listedName } from "../program/condition.js";
import type { Program } from "../program/program.js";
import type { OutcomesResult } from "../questions/results.js";

const KINDS = { exists: "Allowed", "~exists": "Forbidden", forall: "Required" } as const;

/** herd has one flag for every kind of undefined behaviour. */
const HERD_UNDEFINED = "*undef*";

/** One test's part of a herd7 log. It counts states, where herd counts executions. */
export function herdLog(
  program: Program,
  { test, states, matching, holds, bounded, loops = [], flags = [] }: OutcomesResult,
): string {
  const { quantifier, proposition } = program.condition;
  const satisfying = quantifier === "forall" ? states.length - matching.length : matching.length;
  const others = states.length - satisfying;
  const observation = satisfying === 0 ? "Never" : others === 0 ? "Always" : "Sometimes";
  const [positive, negative] = quantifier === "~exists" ? [others, satisfying] : [satisfying, others];
  const names = [
    ...new Map(
      program.observed.map((observable) => [listedName(observable), formatListed(observable, "herd")]),
    ),
  ];
  const herdFlags = new Set(flags.map((flag) => (flag.startsWith(UNDEFINED_FLAG) ? HERD_UNDEFINED : flag)));
  // herd drops no round, so its bound would have cut off such a loop.
  const hasLoop = bounded || loops.some(({ status }) => status === "dropped");
  return [
    `Test ${test} ${KINDS[quantifier]}`,
    `States ${states.length}`,
    ...states.map((state) => names.map(([name, printed]) => `${printed}=${state[name]};`).join(" ")),
    `${hasLoop ? "Loop " : ""}${herdFlags.has(HERD_UNDEFINED) ? "Undef" : holds ? "Ok" : "No"}`,
    "Witnesses",
    `Positive: ${positive} Negative: ${negative}`,
    ...[...herdFlags].map((flag) => `Flag ${flag}`),
    `Condition ${quantifier} (${formatProposition(proposition, program.locations, "herd")})`,
    `Observation ${test} ${observation} ${satisfying} ${others}`,
    "",
    "",
  ].join("\n");
}
