import { rewriteInstructions } from "../../program/passes/rewrite.js";
import type { Program } from "../../program/program.js";
import type { Vocabulary } from "../architecture.js";
import { barriersTagged } from "../arm-common/barriers.js";
import { vocabularyWith } from "../arm-common/vocabulary.js";

export const BARRIERS = barriersTagged((mnemonic, option) =>
  option === "SY" ? mnemonic : `${mnemonic}.${option}`,
);

const { tags, definitions } = vocabularyWith(BARRIERS);

export const VOCABULARY: Vocabulary = { tags, definitions: { ...definitions, AL: "A" } };

/** As in herd, a cat model sees no dependency of a conditional instruction on its flags. */
export function withFreeConditions(program: Program): Program {
  return rewriteInstructions(program, (at) => [
    at.kind === "jump" && at.controls ? { ...at, controls: "nothing" } : at,
  ]);
}
