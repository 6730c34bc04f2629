// Runs the C programs through wmm and through GenMC, both under RC11, and compares what they find.
import { spawnSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { basename, join } from "node:path";
import { agreement, measure, medians, memory, printTable, ratio, ROOT, time, wmm } from "./measure.js";

const LIMIT_SECONDS = 60;
const ROUNDS = 5;
const PROGRAMS = join(ROOT, "litmus", "programs");

/** GenMC stops at the first error that it meets. These are its names for ours. */
const ERRORS = {
  "Non-Atomic race": "data-race",
  "Safety violation": "assertion",
  "Liveness violation": "hang",
  "Attempt to access non-allocated memory": "bad-address",
};

/** Nothing if it gave no answer. */
function foundByGenmc({ output, errors }) {
  const [, error] = /^Error detected: (.*?)!?$/m.exec(output + errors) ?? [];
  if (error) return [ERRORS[error] ?? error];
  return /^Number of complete executions explored/m.test(output + errors) ? [] : undefined;
}

export async function besideGenmc(genmc) {
  if (spawnSync(genmc, ["--version"]).status !== 0)
    return console.log(`Skipped genmc: GenMC is absent (tried "${genmc}"; name it with --genmc).`);
  const files = readdirSync(PROGRAMS)
    .sort()
    .map((name) => join(PROGRAMS, name));
  const rows = [];
  const totals = [
    { seconds: 0, finished: true },
    { seconds: 0, finished: true },
  ];
  for (const file of files) {
    const runs = await medians(
      ROUNDS,
      () => wmm("check", file, "--model=rc11", "--format=json", `--timeout=${LIMIT_SECONDS}`),
      () => measure(genmc, ["-rc11", "-mo", "-check-liveness", file], LIMIT_SECONDS),
    );
    runs.forEach(({ seconds }, index) => (totals[index].seconds += seconds));
    const [ours, theirs] = runs;
    const { verdict = "unknown", problems = [], bounded } = JSON.parse(ours.output);
    const kinds = verdict === "unknown" ? undefined : [...new Set(problems.map(({ kind }) => kind))];
    const found = foundByGenmc(theirs);
    const agree = kinds && found && (found.length === 0 ? kinds.length === 0 : kinds.includes(found[0]));
    const words = (list) => (list ? list.join(", ") || "correct" : "no answer");
    rows.push([
      basename(file),
      words(kinds) + (bounded && kinds?.length === 0 ? " (bounded)" : ""),
      words(found),
      ...[time(theirs), ratio(ours, theirs), memory(ours), agreement(agree)],
    ]);
  }
  rows.push(["All", "", "", time(totals[1]), ratio(...totals), "", ""]);
  printTable(
    "C programs under RC11. A ratio above 1 means that GenMC is faster",
    ["Program", "`wmm` finds", "GenMC finds", "GenMC", "Time ratio", "Peak memory of `wmm`", "Verdicts"],
    rows,
  );
}
