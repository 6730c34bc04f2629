// Runs families of random tests here and in herd7, and compares the final states.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import process from "node:process";
import { parseArgs } from "node:util";
import { loadModel, outcomes, parseLitmus } from "../dist/index.js";
import { herdLog } from "../dist/report/herd-log.js";
import { differences, parseLog, runHerd } from "./herd-log.js";
import { randomFrom } from "./random.js";

/**
 * Reads the command line, and sets the exit code. `familiesIn` gets a function that writes a file and gives its path.
 * Each family has a `title`, the model here (`ours`) and in herd7 (`theirs`), and `generate(name, random, index)`.
 */
export async function compareFamilies({ tests, herdSeconds }, familiesIn) {
  const { values, positionals } = parseArgs({
    allowPositionals: true,
    options: {
      seed: { type: "string", default: "1" },
      tests: { type: "string", default: String(tests) },
      only: { type: "string", default: "" },
    },
  });
  const [herd, libdir] = positionals;
  if (!libdir || !/^\d+ [1-9]\d*$/.test(`${values.seed} ${values.tests}`)) {
    const script = basename(process.argv[1]);
    console.error(`Usage: node scripts/${script} HERD7 LIBDIR [--seed N] [--tests N] [--only FAMILY]`);
    process.exit(2);
  }

  const folder = mkdtempSync(join(tmpdir(), "beside-herd-"));
  const write = (name, text) => (writeFileSync(join(folder, name), text), join(folder, name));
  const families = familiesIn(write).filter(({ title }) => title.startsWith(values.only));
  if (families.length === 0) console.error(`There is no family "${values.only}".`);
  let failures = 0;
  for (const [family, { title, ours, theirs, generate }] of families.entries()) {
    const model = loadModel(ours);
    const totals = { compared: 0, unanswered: 0, different: 0 };
    for (let index = 0; index < Number(values.tests); index++) {
      const text = generate(`T${index}`, randomFrom(Number(values.seed), index), index);
      const file = write(`T${family}-${index}.litmus`, text);
      const run = runHerd(herd, libdir, theirs, [file], herdSeconds);
      // herd7 prints a symbol where it takes a value to depend on itself.
      const expected = run.timedOut || /=S\d/.test(run.stdout) ? [] : parseLog(run.stdout);
      if (expected.length === 0) {
        totals.unanswered++;
        continue;
      }
      const test = parseLitmus(text);
      totals.compared++;
      if (differences(expected, parseLog(herdLog(test, await outcomes(test, { model })))).length === 0)
        continue;
      totals.different++;
      console.log(file);
    }
    console.log(
      `${title}: ${totals.compared} compared, ${totals.unanswered} with no answer from herd7, ${totals.different} different`,
    );
    failures += totals.compared === 0 ? 1 : totals.different;
  }
  if (failures === 0) rmSync(folder, { recursive: true });
  process.exitCode = failures > 0 || families.length === 0 ? 1 : 0;
}
