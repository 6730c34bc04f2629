import { casesOf } from "../programs/cases.js";
import { shapesOf } from "../programs/enumerate.js";
import { SIZE_RANGES, type Plan } from "../state/plan.js";
import type { Sketch } from "../../program/sketch.js";
import type { Trial } from "../trials/trial.js";

const SIZES = 30;
const PROGRAMS_OF_A_SIZE = 8;

/** A sample of the trial's programs, for their pin. It ignores the plan's seed and size, so a release has one pin. */
export function sampledPrograms(kind: Plan["programs"]["kind"], trial: Trial): unknown {
  const written = (sketches: Sketch[]): unknown =>
    sketches.map((sketch) => [trial.write(sketch), trial.unfenced?.(sketch)]);
  return kind === "random" ? written(randomSample()) : [shapesOf(6), written(enumeratedSample())];
}

/** Small and large sizes, seeds and indexes. */
function randomSample(): Sketch[] {
  return Array.from({ length: SIZES }, (_, turn) => {
    const within = ([least, most]: readonly [number, number]): number =>
      least + Math.round((most - least) * (turn / (SIZES - 1)) ** 2);
    const size = {
      threads: within(SIZE_RANGES.threads),
      instructions: within(SIZE_RANGES.instructions),
      addresses: within(SIZE_RANGES.addresses),
    };
    const cases = casesOf({ kind: "random", seed: (-3) ** turn, size });
    return Array.from({ length: PROGRAMS_OF_A_SIZE }, (_, step) => cases.at(30 ** step - 1)).flat();
  }).flat();
}

/** The smallest programs, and some shapes of each size up to 5. */
function enumeratedSample(): Sketch[] {
  const cases = casesOf({ kind: "exhaustive", smallest: 1, largest: 5 });
  const sample: Sketch[] = [];
  for (let index = 0; index < cases.count; index += index < 200 ? 1 : 101) sample.push(...cases.at(index));
  return sample;
}
