// Measures wmm beside herd7 and GenMC, and checks that their answers agree. docs/benchmark.md has the method.
import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { cpus } from "node:os";
import { basename, join } from "node:path";
import process from "node:process";
import { parseArgs } from "node:util";
import { differences, parseLog } from "../scripts/herd-log.js";
import {
  agreement,
  litmusFiles,
  measure,
  medians,
  memory,
  printTable,
  questionIn,
  ratio,
  ROOT,
  time,
  wmm,
} from "./measure.js";
import { campaign, workers } from "./campaigns.js";
import { besideGenmc } from "./genmc.js";
import { algorithms, largest } from "./scale.js";
import { simulator } from "./simulator.js";
import { timeOuts } from "./time-outs.js";
import { warmAnswers } from "./warm.js";

const { values: options } = parseArgs({
  options: {
    herd: { type: "string", default: "herd7" },
    "herd-libdir": { type: "string" },
    genmc: { type: "string", default: "genmc" },
    tests: { type: "string" },
    only: { type: "string" },
  },
});
const HERD_LIMIT_SECONDS = 15;

/** herd7's own file for a model, where it has one. */
const HERDS_FILES = { rvwmo: "riscv.cat", power: "ppc.cat", armv7: "arm.cat", armv8: "aarch64.cat" };

const hasHerd = spawnSync(options.herd, ["-version"]).status === 0;
const inTests = (...path) => join(options.tests ?? "", ...path);

async function herd(model, args, limitSeconds) {
  if (!hasHerd) return undefined;
  const library = options["herd-libdir"] ? ["-set-libdir", options["herd-libdir"]] : [];
  const file = HERDS_FILES[model] ?? inTests("oracle", `${model}.cat`);
  const run = await measure(
    options.herd,
    [...library, "-I", inTests("oracle"), "-model", file, ...args],
    limitSeconds,
  );
  // herd7 exits with 0 even when it fails, and a quick failure must not pass for an answer.
  if (run.finished && !/^Observation /m.test(run.output)) {
    console.error(`herd7 gave no answer (a build tree needs --herd-libdir):\n${run.errors.slice(0, 500)}`);
    process.exit(2);
  }
  return run;
}

async function corpus(name, ...suites) {
  const rows = [];
  for (const [architecture, model] of suites) {
    const folder = inTests(name, architecture);
    const files = litmusFiles(folder);
    const ours = (...flags) => wmm("outcomes", folder, "--model", model, "--format", "herd", ...flags);
    const contenders = [
      () => ours("--jobs", "1"),
      () => ours(),
      ...(hasHerd ? [() => herd(model, files)] : []),
    ];
    const [alone, pooled, theirs] = await medians(architecture === "x86" ? 5 : 1, ...contenders);
    const isSame = ({ output }) =>
      parseLog(output).length === files.length &&
      differences(parseLog(output), parseLog(theirs.output)).length === 0;
    rows.push([
      `${architecture} (${files.length}), ${model}`,
      time(theirs),
      ratio(theirs, alone),
      ratio(theirs, pooled),
      [theirs, alone, pooled].map(memory).join(", "),
      theirs ? agreement(isSame(alone) && isSame(pooled)) : "not checked",
    ]);
  }
  const heading = [
    "Tests, model",
    "herd7",
    "Speed-up, `--jobs 1`",
    "Speed-up, all cores",
    "Peak memory of the three",
    "States",
  ];
  printTable("All outcomes of a corpus, in one process", heading, rows);
}

async function scale() {
  const verdictOf = (file) => herd("wmm", ["-speedcheck", "fast", file], HERD_LIMIT_SECONDS);
  const yardstick = await verdictOf(inTests("scale", "contend4-forbidden.litmus"));
  const rows = [];
  for (const file of litmusFiles(inTests("scale"))) {
    const [ours, theirs] = [await wmm("check", file, "--format", "json"), await verdictOf(file)];
    const name = basename(file, ".litmus");
    const { verdict } = JSON.parse(ours.output);
    const isHerdsToo = !theirs?.finished || /^Ok$/m.test(theirs.output) === (verdict === "allowed");
    const speedUp = `${theirs?.finished === false ? "over " : ""}${ratio(theirs, ours)}`;
    rows.push([
      name,
      speedUp,
      ratio(ours, yardstick),
      memory(ours),
      agreement(verdict === questionIn(file).expected && isHerdsToo),
    ]);
  }
  const title = `One verdict with its witness or reason. The yardstick is herd7 on contend4-forbidden: ${time(yardstick)}`;
  printTable(title, ["Test", "Speed-up over herd7", "Time in yardsticks", "Peak memory", "Verdict"], rows);
}

async function startUp() {
  const startsZ3 = `require(${JSON.stringify(`${ROOT}node_modules/z3-solver`)}).init().then(() => process.exit())`;
  const commands = [
    ["check", "@MP"],
    ["check", "@MP+fences"],
    ["check", "@MP", "--engine", "machine"],
    ["--help"],
  ];
  const small =
    options.tests && hasHerd
      ? [() => herd("wmm", [inTests("corpus", "riscv", "BASIC_2_THREAD", "MP.litmus")])]
      : [];
  const [z3, ...runs] = await medians(
    15,
    () => measure(process.execPath, ["-e", startsZ3]),
    ...commands.map((args) => () => wmm(...args)),
    ...small,
  );
  const names = [...commands.map((args) => `\`wmm ${args.join(" ")}\``), "herd7 on MP"];
  const rows = runs.map((run, index) => [names[index], ratio(run, z3), memory(run)]);
  printTable(
    `A whole process, against a script that only starts Z3: ${time(z3)}`,
    ["Command", "Time ratio", "Peak memory"],
    rows,
  );
}

async function warm() {
  const file = inTests("corpus", "riscv", "BASIC_2_THREAD", "MP.litmus");
  if (hasHerd) await warmAnswers(file, () => herd("wmm", [file]));
  else console.log("Skipped warm: it compares with herd7.");
}

const PARTS = {
  corpus: () => corpus("corpus", ["riscv", "wmm"], ["x86", "wmm"], ["riscv", "rvwmo"]),
  "arm-power": () => corpus("corpus-arm-power", ["ppc", "power"], ["arm", "armv7"], ["aarch64", "armv8"]),
  scale,
  largest,
  algorithms: () => algorithms(inTests("algorithms")),
  genmc: () => besideGenmc(options.genmc),
  "time-outs": () => timeOuts(options.tests),
  "start-up": startUp,
  warm,
  campaign,
  workers,
  simulator,
};
const FOLDERS = {
  warm: "corpus",
  corpus: "corpus",
  "arm-power": "corpus-arm-power",
  scale: "scale",
  algorithms: "algorithms",
  "time-outs": "algorithms",
};
console.log(`${cpus().length} cores of ${cpus()[0]?.model}, Node ${process.versions.node}`);
if (!hasHerd)
  console.log(
    `herd7 is absent (tried "${options.herd}"; name it with --herd), so there are no ratios to it.`,
  );
for (const part of options.only?.split(",") ?? Object.keys(PARTS)) {
  if (!Object.hasOwn(PARTS, part)) {
    console.error(`There is no part "${part}". The parts are ${Object.keys(PARTS).join(", ")}.`);
    process.exit(2);
  }
  const folder = FOLDERS[part];
  if (folder && !(options.tests && existsSync(inTests(folder))))
    console.log(`Skipped ${part}: --tests must name a folder that holds ${folder}/ and oracle/.`);
  else await PARTS[part]();
}
