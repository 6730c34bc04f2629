import { languageOf } from "../../arch/models.js";
import { compilationWarnings } from "../../arch/pairing.js";
import type { CampaignResult } from "../../campaign/result.js";
import { MACHINE_NAMES } from "../../machines/catalogue.js";
import type { MachineRun } from "../../machines/common/machine.js";
import { shippedModelNames } from "../../models/load.js";
import { MachineByHand, type FoundRun, type Position } from "../../questions/by-hand.js";
import { check } from "../../questions/check.js";
import { fences, type FenceResult } from "../../questions/fences.js";
import { machineNamed } from "../../questions/options.js";
import { outcomes } from "../../questions/outcomes.js";
import type { CheckResult, OutcomesResult } from "../../questions/results.js";
import { warningsAbout } from "../../questions/test-warnings.js";
import type { Figure } from "../../report/graph/figures.js";
import { svgOf } from "../../report/graph/svg.js";
import { InputError, type Warning } from "../../text/errors.js";
import { MINE, type EditedModel } from "../state/work.js";
import { movedVerdicts, type MovedVerdicts } from "./moved-verdicts.js";
import { modelOf, optionsOf, testOf, type Question } from "./question.js";

export type MachineQuestion = Omit<Question, "model" | "engine"> & { readonly machine: string };

export interface Progress {
  /** How many have been tried. */
  readonly programs: number;
  /** A smaller one has yet to be ruled out. */
  readonly found?: CampaignResult["counterexample"];
}

export type OnProgress = (progress: Progress) => void;

const byHand = (question: MachineQuestion): MachineByHand =>
  new MachineByHand(testOf(question.test), machineNamed(question.machine), question);

/** What the page can ask of a worker. Each takes plain data and gives it. */
export const TASKS = {
  /** Throws the first error in the text, if there is one. */
  readTest(question: Question): { warnings: Warning[]; threads: number[] } {
    const test = testOf(question.test);
    const warnings = warningsAbout(test, [...shippedModelNames(), ...MACHINE_NAMES, MINE]);
    const model = question.engine === "machine" ? undefined : modelOf(question.model).model;
    return {
      warnings: [...warnings, ...compilationWarnings(test, model, question.asSource)],
      threads: test.threads.map(({ number }) => number),
    };
  },

  readModel: (model: EditedModel): readonly Warning[] => modelOf(model).warnings,

  check: (question: Question & { explain: boolean }): Promise<CheckResult> =>
    check(testOf(question.test), { ...optionsOf(question), explain: question.explain }),

  outcomes: (question: Question): Promise<OutcomesResult> =>
    outcomes(testOf(question.test), optionsOf(question)),

  /** A test that has its `content` gets the fences there, among the user's comments. */
  repair: (question: Question & { sc: boolean }): Promise<FenceResult> =>
    fences({ ...testOf(question.test), content: question.test }, { ...optionsOf(question), sc: question.sc }),

  draw: ({ diagram }: Figure): Promise<string> => svgOf([{ notes: [], diagram }]),

  drive: (question: MachineQuestion & { run: MachineRun; at: number }): Position =>
    byHand(question).after(question.run, question.at),

  findRun: (question: MachineQuestion): FoundRun => byHand(question).findRun(),

  movedVerdicts: (edited: EditedModel): Promise<MovedVerdicts> =>
    movedVerdicts(modelOf(edited.base).model, modelOf(edited).model),

  async compare(edited: EditedModel, onProgress: OnProgress): Promise<CampaignResult> {
    const [base, mine] = [modelOf(edited.base).model, modelOf(edited).model];
    const language = languageOf(base) ?? languageOf(mine);
    if (language)
      throw new InputError(
        `the programs that are tried have no memory orders, which a model of ${language.title} needs`,
      );
    const { compareModels } = await import("../../campaign/compare.js");
    let found: Progress["found"];
    return compareModels(
      base,
      mine,
      { onProgress: ({ programs }) => onProgress({ programs, found }) },
      (counterexample) => (found = counterexample),
    );
  },
};

export type TaskName = keyof typeof TASKS;
export type InputOf<Name extends TaskName> = Parameters<(typeof TASKS)[Name]>[0];
export type OutputOf<Name extends TaskName> = Awaited<ReturnType<(typeof TASKS)[Name]>>;
