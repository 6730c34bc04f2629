import type { Machine } from "../../machines/common/machine.js";
import { SC, WMM } from "../../machines/catalogue.js";
import { modelOf } from "../../questions/machine-witness.js";
import { hex, sha256 } from "../../text/bytes.js";
import { listed } from "../../text/words.js";
import type { Pins, Plan } from "../state/plan.js";
import { allSides, type Trial } from "../trials/trial.js";
import { machineBehaviour, sampledBehaviour } from "./machine-behaviour.js";
import { mappingContent, modelContent } from "./model-content.js";
import { sampledPrograms } from "./sampled-programs.js";

/** A digest of each thing that decides a plan's results, taken from the very objects that the trial runs. */
export function pinsOf({ subject, programs }: Plan, trial: Trial): Pins {
  const pins: Pins = {};
  const pin = (name: string, content: unknown): void => {
    const digest = hex(sha256(JSON.stringify(content))).slice(0, 16);
    // A model may be read twice, and edited in between. Then both digests are kept, so the pin cannot match.
    pins[name] = (pins[name] ?? digest) === digest ? digest : `${pins[name]} ${digest}`;
  };
  // Every campaign runs these two, for its counts of non-SC and non-WMM programs.
  const machines = new Set<Machine>([SC, WMM]);
  for (const side of allSides(trial)) {
    const { judge } = side;
    if (side.isSampled) pin(side.title, sampledBehaviour(side));
    if (judge.engine === "machine") machines.add(judge.machine);
    const model = judge.engine === "smt" ? judge.model : modelOf(judge.machine);
    if (model)
      pin(model.shipped ? shippedPin(model.name) : `the meaning of ${model.name}`, modelContent(model));
  }
  if (trial.mapping) pin("the C mapping", mappingContent(trial.mapping));
  for (const machine of machines) pin(`the machine ${machine.name}`, machineBehaviour(machine));
  const source = programs.kind === "random" ? "the generator" : "the enumeration";
  pin(
    subject.kind === "claim" ? `${source} for ${subject.claim}` : source,
    sampledPrograms(programs.kind, trial),
  );
  return pins;
}

export function shippedPin(model: string): string {
  return `the shipped model ${model}`;
}

/** Such as `the C mapping differs`. Nothing if all that was pinned is the same here. */
export function mismatchOf(pinned: Pins, here: Pins): string | undefined {
  const names = [...new Set([...Object.keys(pinned), ...Object.keys(here)])];
  const changed = names.filter((name) => pinned[name] !== here[name]);
  return changed.length === 0
    ? undefined
    : `${listed(changed)} ${changed.length === 1 ? "differs" : "differ"}`;
}
