// Compares every final state of every test in a corpus with herd7's logs. docs/development/conformance.md has the layout.
import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import { gunzipSync } from "node:zlib";
import { differences, parseLog } from "./herd-log.js";

const MAIN = fileURLToPath(new URL("../dist/bin/wmm.js", import.meta.url));
const wmm = (...args) =>
  spawnSync(process.execPath, [MAIN, ...args], { encoding: "utf8", maxBuffer: 2 ** 30 });
const jsonLines = ({ stdout }) =>
  stdout
    .split("\n")
    .filter(Boolean)
    .map((line) => JSON.parse(line));

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { "cat-files": { type: "string" }, only: { type: "string" } },
});
const [corpus] = positionals;
if (!corpus || !existsSync(join(corpus, "expected"))) {
  console.error(
    "Usage: npm run conformance -- CORPUS [--cat-files FOLDER] [--only REGEX]\nCORPUS holds expected/ARCH.MODEL.log.gz",
  );
  process.exit(2);
}

const totals = { passed: 0, failed: 0 };
function record(title, count, failures) {
  console.log(
    `${title}: ${count} tests, ${failures.length} different${failures.length ? `: ${failures.slice(0, 20).join(" ")}` : ""}`,
  );
  totals.passed += Math.max(0, count - failures.length);
  totals.failed += failures.length;
}

const machines = jsonLines(wmm("models", "--format", "json"))
  .filter(({ machine }) => machine)
  .map(({ name }) => name);
for (const log of readdirSync(join(corpus, "expected")).sort()) {
  const [architecture, model] = log.split(".");
  const expected = parseLog(gunzipSync(readFileSync(join(corpus, "expected", log))).toString());
  const catFile = values["cat-files"] && join(values["cat-files"], `${model}.cat`);
  const ways = {
    solver: ["--model", model],
    machine: machines.includes(model) && ["--machine", model],
    "cat file": catFile && existsSync(catFile) && ["--model", catFile],
  };
  for (const [way, flags] of Object.entries(ways)) {
    const title = `${architecture} ${model} ${way}`;
    if (!flags || !new RegExp(values.only ?? "").test(title)) continue;
    const run = wmm("outcomes", join(corpus, architecture), "--format", "herd", ...flags);
    if (run.status !== 0) console.error(run.stderr.slice(0, 2000));
    record(title, expected.length, differences(expected, parseLog(run.stdout)));
  }
}

const acceptable = {
  unread: ({ error }) => error === undefined || error.includes("jalr"),
  "mixed-size": ({ error }) => error?.includes("mixed-size accesses"),
};
for (const [folder, isRight] of Object.entries(acceptable)) {
  if (!existsSync(join(corpus, folder))) continue;
  for (const engine of ["smt", "machine"]) {
    const results = jsonLines(wmm("check", join(corpus, folder), "--engine", engine, "--format", "json"));
    const wrong = results
      .filter((result) => !isRight(result) || result.verdict === "unknown")
      .map(({ file }) => file);
    record(`${folder} ${engine}`, results.length, results.length > 0 ? wrong : ["(no results)"]);
  }
}

console.log(`${totals.passed} passed, ${totals.failed} failed`);
process.exitCode = totals.failed > 0 || totals.passed === 0 ? 1 : 0;
