import { architectureOf } from "../../arch/architectures.js";
import { languageOf } from "../../arch/models.js";
import type { Model } from "../../models/model.js";
import { check } from "../../questions/check.js";
import type { CheckResult } from "../../questions/results.js";
import { verdictText } from "../../report/verdict-words.js";
import { examples, PAPERS_GROUP, type Example } from "../catalogue.js";
import { notationOf } from "../notation.js";
import { testOf } from "./question.js";

export interface MovedVerdicts {
  /** The language whose tests were asked, in place of the paper's. */
  readonly language?: string;
  readonly asked: number;
  readonly moved: readonly (Example & Readonly<Record<"before" | "after", CheckResult>>)[];
}

/** The paper's tests on which an edit changes the verdict. A model of a language is asked that language's instead. */
export async function movedVerdicts(base: Model, edited: Model): Promise<MovedVerdicts> {
  const language = languageOf(base) ?? languageOf(edited);
  const fitting = examples().filter(({ group, text }) =>
    language
      ? !notationOf(text).isProgram && architectureOf(testOf(text)) === language
      : group === PAPERS_GROUP,
  );
  // A test may be in two folders.
  const asked = [...new Map(fitting.map((example) => [example.name, example])).values()];
  const moved: MovedVerdicts["moved"][number][] = [];
  for (const example of asked) {
    const test = testOf(example.text);
    const before = await check(test, { model: base, explain: false });
    const after = await check(test, { model: edited, explain: false });
    if (verdictText(before) !== verdictText(after)) moved.push({ ...example, before, after });
  }
  return { language: language?.title, asked: asked.length, moved };
}
