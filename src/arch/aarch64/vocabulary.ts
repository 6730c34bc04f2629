import { tagsNamed } from "../../models/cat/vocabulary.js";
import type { Vocabulary } from "../architecture.js";
import { barriersTagged } from "../arm-common/barriers.js";
import { vocabularyWith } from "../arm-common/vocabulary.js";

export const BARRIERS = barriersTagged((mnemonic, option) => `${mnemonic}.${option}`);

const { tags, definitions } = vocabularyWith(BARRIERS);

export const VOCABULARY: Vocabulary = {
  tags: { ...tags, ...tagsNamed(["AMO", "NT"]), Q: { synchronises: true } },
  definitions: { ...definitions, Acq: "Q", amo: "rmw & AMO * AMO", lxsx: String.raw`rmw \ AMO * AMO` },
  assumes: "irreflexive rmw; [AMO]; rf as atomic-reads-before-it-writes",
};
