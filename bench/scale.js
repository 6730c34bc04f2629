// How long one verdict takes with its witness or reason, as a multiple of the time for the smallest test.
import { writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import process from "node:process";
import { plural } from "../dist/text/words.js";
import { largeTest } from "./large-tests.js";
import {
  inScratchFolder,
  litmusFiles,
  medians,
  memory,
  printTable,
  questionIn,
  ratio,
  time,
  wmm,
} from "./measure.js";

const LARGEST = { ring: 1000, contend: 128, history: 128 };
const SLOWEST_SHOWN = 8;
const HEADING = ["Test", "Time ratio", "Peak memory", "Evidence"];

async function rowFor(file, yardstick) {
  const { model, expected } = questionIn(file);
  const run = await wmm("check", file, "--model", model, "--timeout", "60", "--format", "json");
  const name = basename(file, ".litmus");
  const { verdict, reason } = JSON.parse(run.output);
  const isRight = verdict === expected;
  if (!isRight) process.exitCode = 1;
  const grounds = reason?.orderings ?? reason?.axioms;
  const counted = grounds && plural(grounds.length, reason.orderings ? "ordering" : "axiom");
  const found = counted ?? (reason?.cycles ? "whole model" : reason?.kind);
  const cases = reason?.cycles ? `, ${reason.exhaustive ? "every case" : "an example"}` : "";
  const evidence = isRight ? `${found ?? "witness"}${cases}` : verdict.toUpperCase();
  return { seconds: run.seconds, cells: [name, ratio(run, yardstick), memory(run), evidence] };
}

const smallest = async () => (await medians(5, () => wmm("check", "@MP")))[0];

export async function largest() {
  const yardstick = await smallest();
  const rows = [];
  await inScratchFolder(async (folder) => {
    for (const [family, size] of Object.entries(LARGEST)) {
      for (const verdict of ["allowed", "forbidden"]) {
        const file = join(folder, `${family}${size}-${verdict}.litmus`);
        writeFileSync(file, largeTest(family, size, verdict));
        rows.push((await rowFor(file, yardstick)).cells);
      }
    }
  });
  printTable(`The largest tests, against \`wmm check "@MP"\`: ${time(yardstick)}`, HEADING, rows);
}

export async function algorithms(folder) {
  const yardstick = await smallest();
  const rows = [];
  for (const file of litmusFiles(folder)) rows.push(await rowFor(file, yardstick));
  rows.sort((first, second) => second.seconds - first.seconds);
  const median = ratio(rows[rows.length >> 1], yardstick);
  printTable(
    `The slowest of ${rows.length} algorithms, against \`wmm check "@MP"\`: ${time(yardstick)}. The median is ${median}`,
    HEADING,
    rows.slice(0, SLOWEST_SHOWN).map(({ cells }) => cells),
  );
}
