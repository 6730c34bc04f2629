// Whether --timeout is used in full before `unknown`, and holds to within a second.
import { basename, join } from "node:path";
import process from "node:process";
import { litmusFiles, printTable, questionIn, wmm } from "./measure.js";

const TIME_OUTS = [3, 7];
const SECONDS_OF_GRACE = 1;

async function ask({ file, model, expected }, timeout) {
  const { seconds, output } = await wmm(
    "check",
    file,
    `--model=${model}`,
    `--timeout=${timeout}`,
    "--format=json",
  );
  const { verdict, reason } = JSON.parse(output);
  const gaveUp = verdict === "unknown" || reason?.kind === "unexplained";
  const fault =
    (verdict !== "unknown" && verdict !== expected && "wrong") ||
    (gaveUp && seconds < timeout && "early") ||
    (seconds > timeout + SECONDS_OF_GRACE && "late");
  return { seconds, verdict, gaveUp, fault: fault && `${basename(file)} ${fault}` };
}

export async function timeOuts(tests) {
  const groups = {
    scale: litmusFiles(join(tests, "scale")).map(questionIn),
    algorithms: litmusFiles(join(tests, "algorithms")).map(questionIn),
    "long-arithmetic": [
      {
        file: join(tests, "faults", "long-arithmetic.litmus"),
        model: join(tests, "faults", "coherence-only.cat"),
      },
    ],
  };
  const rows = [];
  for (const timeout of TIME_OUTS) {
    for (const [name, questions] of Object.entries(groups)) {
      const runs = [];
      for (const question of questions) runs.push(await ask(question, timeout));
      const faults = runs.flatMap(({ fault }) => fault || []);
      if (faults.length > 0) process.exitCode = 1;
      const unknown = runs.filter(({ verdict }) => verdict === "unknown").length;
      const gaveUp = runs.filter((run) => run.gaveUp).length;
      const longest = Math.max(...runs.map(({ seconds }) => seconds));
      rows.push([
        ...[`${name} (${runs.length})`, `${timeout} s`, runs.length - gaveUp, gaveUp - unknown, unknown],
        ...[`${longest.toFixed(2)} s`, faults.join(", ") || "none"],
      ]);
    }
  }
  const heading = [
    "Tests",
    "`--timeout`",
    "Answered",
    "Without a reason",
    "Unknown",
    "Longest run",
    "Early, late or wrong",
  ];
  printTable("One verdict within a time-out, start-up included", heading, rows);
}
