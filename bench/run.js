// Measures wmm beside herd7 and GenMC, and checks that their answers agree. docs/benchmark.md has the method.
import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { cpus, tmpdir } from "node:os";
import { basename, join } from "node:path";
import process from "node:process";
import { parseArgs } from "node:util";
import "../dist/node/install.js";
import { casesOf } from "../dist/campaign/programs/cases.js";
import { startingState } from "../dist/campaign/options.js";
import { litmusText } from "../dist/litmus/draft.js";
import { writeWmm } from "../dist/arch/wmm/write-sketch.js";
import { differences, parseLog } from "../scripts/herd-log.js";
import {
  litmusFiles,
  measure,
  medians,
  memory,
  printTable,
  ratio,
  ROOT,
  time,
  wmm,
  wmmInTurns,
} from "./measure.js";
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
    only: {
      type: "string",
      default:
        "corpus,arm-power,scale,largest,algorithms,genmc,time-outs,start-up,warm,campaign,workers,simulator",
    },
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

function agreement(holds) {
  if (!holds) process.exitCode = 1;
  return holds ? "agree" : "DIFFER";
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
      ...[
        `${architecture} (${files.length}), ${model}`,
        time(theirs),
        ratio(theirs, alone),
        ratio(theirs, pooled),
      ],
      ...[
        [theirs, alone, pooled].map(memory).join(", "),
        theirs ? agreement(isSame(alone) && isSame(pooled)) : "not checked",
      ],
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
      agreement(name.endsWith(`-${verdict}`) && isHerdsToo),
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

/** Turns are about in proportion to the work, so that the runs end together. */
const campaignOf = (count, jobs) => ({
  args: ["campaign", "--seed=1", `--count=${count}`, `--jobs=${jobs}`],
  turnSeconds: jobs === 1 ? 0.85 : 0.5,
});

async function campaign() {
  const count = 10_000;
  const folder = mkdtempSync(join(tmpdir(), "wmm-bench-"));
  try {
    const cases = casesOf(startingState({ seed: 1 }).plan.programs);
    for (let index = 0; index < count; index++)
      writeFileSync(join(folder, `${index}.litmus`), litmusText(writeWmm(cases.at(index)[0]), `p${index}`));
    const outcomes = { args: ["outcomes", folder, "--jobs=1", "--format=herd"], turnSeconds: 0.5 };
    const [listing, whole] = await wmmInTurns(outcomes, campaignOf(count, 1));
    agreement(listing.code === 0 && whole.code === 0);
    printTable(
      "A default WMM campaign against `outcomes` on the same programs, each on one worker",
      ["Programs", "`outcomes`", "Campaign", "Ratio"],
      [[count, time(listing), time(whole), ratio(whole, listing)]],
    );
  } finally {
    rmSync(folder, { recursive: true });
  }
}

async function workers() {
  const rows = [];
  for (const count of [2000, 10_000, 100_000]) {
    const [one, two] = await wmmInTurns(campaignOf(count, 1), campaignOf(count, 2));
    const totals = agreement(one.code === 0 && two.code === 0 && one.output === two.output);
    rows.push([count, time(one), ratio(one, two), memory(one), memory(two), totals]);
  }
  printTable(
    "A default WMM campaign on one worker and on two",
    ["Programs", "One worker", "Speed-up from two", "Peak memory, one", "Peak memory, two", "Reports"],
    rows,
  );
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
for (const part of options.only.split(",")) {
  if (!Object.hasOwn(PARTS, part)) {
    console.error(`There is no part "${part}". The parts are ${Object.keys(PARTS).join(", ")}.`);
    process.exit(2);
  }
  const folder = FOLDERS[part];
  if (folder && !(options.tests && existsSync(inTests(folder))))
    console.log(`Skipped ${part}: --tests must name a folder that holds ${folder}/ and oracle/.`);
  else await PARTS[part]();
}
