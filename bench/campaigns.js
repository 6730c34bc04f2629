// What a campaign costs beside listing outcomes, and what it gains from a second worker.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import "../dist/node/install.js";
import { writeWmm } from "../dist/arch/wmm/write-sketch.js";
import { startingState } from "../dist/campaign/options.js";
import { casesOf } from "../dist/campaign/programs/cases.js";
import { litmusText } from "../dist/litmus/draft.js";
import { agreement, inScratchFolder, memory, printTable, ratio, time, wmmInTurns } from "./measure.js";

/** Turns are about in proportion to the work, so that the runs end together. */
const campaignOf = (count, jobs) => ({
  args: ["campaign", "--seed=1", `--count=${count}`, `--jobs=${jobs}`],
  turnSeconds: jobs === 1 ? 0.85 : 0.5,
});

export async function campaign() {
  const count = 10_000;
  await inScratchFolder(async (folder) => {
    const cases = casesOf(startingState({ seed: 1 }).plan.programs);
    for (let index = 0; index < count; index++)
      writeFileSync(join(folder, `${index}.litmus`), litmusText(writeWmm(cases.at(index)[0]), `p${index}`));
    const outcomes = { args: ["outcomes", folder, "--jobs=1", "--format=herd"], turnSeconds: 0.5 };
    const [listing, whole] = await wmmInTurns(outcomes, campaignOf(count, 1));
    // A few of the programs spin for ever, so the exit code of `outcomes` says `unknown`.
    const isListed =
      listing.output.match(/^Observation /gm)?.length === count &&
      listing.errors.split("\n").every((line) => !line || line.includes("no run ends"));
    const answers = agreement(isListed && whole.code === 0);
    printTable(
      "A default WMM campaign against `outcomes` on the same programs, each on one worker",
      ["Programs", "`outcomes`", "Campaign", "Ratio", "Answers"],
      [[count, time(listing), time(whole), ratio(whole, listing), answers]],
    );
  });
}

export async function workers() {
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
