import { printLitmus } from "../../arch/litmus.js";
import { revisedExpectations } from "../../litmus/revise-expectations.js";
import type { Model } from "../../models/model.js";
import type { Program } from "../../program/program.js";
import { fenceRows } from "../../repair/fence-rows.js";
import { menuOf } from "../../repair/menu.js";
import { inProgramOrder, placementsIn, withFences, type Placement } from "../../repair/placements.js";
import { fewestFences } from "../../repair/search.js";
import type { Trials } from "../../repair/trials.js";
import { unlessRefused } from "../../text/errors.js";
import type { Source } from "../../text/source.js";
import { plural } from "../../text/words.js";
import { parseLitmus, shippedModel } from "../options.js";
import { siteOf } from "../views.js";
import { revision, type Draft, type Means } from "./means.js";

export interface FenceTask {
  readonly program: Program;
  readonly model: Model;
  /** The repaired test is to say that the model forbids its outcome. */
  readonly expects: boolean;
  /** The program's own text, if the fences are to go in it. Without it, or if its layout defeats that, the test is printed anew. */
  readonly source?: Source;
}

/** Fences in the code of a litmus test. */
export function byFences(task: FenceTask, trials: Trials): Means {
  const { program, model, expects } = task;
  const menu = menuOf(program, model);
  const expectations =
    expects && /^[\w.-]+$/.test(model.name) ? [{ model: model.name, verdict: "forbidden" } as const] : [];
  const draft = (chosen: readonly Placement[]): Draft => {
    const fenced = withFences(program, chosen);
    const fences = chosen.map(({ thread, before, fence }) => {
      const { number, code } = program.threads[thread]!;
      const site = code[before]
        ? siteOf(program, { thread, instruction: before })
        : { thread: number, instruction: "exit" };
      return { fence: fence.text, before: site };
    });
    return {
      program: fenced,
      size: chosen.length > 0 ? plural(chosen.length, "fence") : "",
      isSettled: true,
      print(description) {
        const litmus = printLitmus({ ...fenced, description, expectations });
        const readBack = parseLitmus(litmus);
        return { fences, ...(inSource(task, chosen, readBack) ?? { litmus, readBack }) };
      },
    };
  };
  return {
    noun: "fence",
    whole: "placement of fences",
    unchanged: draft([]),
    isExhaustive: !menu.isMonotone,
    utmost: () =>
      menu.isMonotone
        ? [withFences(program, placementsIn(program, menu.lastResort ?? menu.strongest, !model.shipped))]
        : [program, shippedModel("sc")],
    search(offer) {
      const chosen = fewestFences(program, menu, trials, (found) => offer(draft(found)));
      return chosen && draft(chosen);
    },
    tried: () => ({
      how: model.shipped
        ? "even with a fence at every place"
        : "or no run at all, with any fence at any place; long rows of fences at one place were not tried",
      isSettled: true,
    }),
  };
}

/** The source with the fences in it, if that reads as the `printed` test does. */
function inSource(
  { program, model, expects, source }: FenceTask,
  chosen: readonly Placement[],
  printed: Program,
): ReturnType<Draft["print"]> | undefined {
  if (!source) return undefined;
  const revise = revision(expects ? model : undefined, { gains: chosen.length > 0, loses: false });
  const litmus = source.edited([
    ...fenceRows(source, program, chosen),
    ...revisedExpectations(source, program.expectations, revise),
  ]);
  const readBack = unlessRefused(() => parseLitmus(litmus));
  if (!readBack || outlineOf(readBack) !== outlineOf(printed)) return undefined;
  const changes = inProgramOrder(chosen).map(({ thread, before, fence }) => {
    const { code } = program.threads[thread]!;
    const { place, text } = (code[before] ?? code.at(-1)!).origin;
    const column = place!.column + (code[before] ? 0 : text.length);
    return { line: place!.line, column, before: "", after: fence.text };
  });
  changes.sort((first, second) => first.line - second.line);
  return { litmus, changes, readBack };
}

/** Where the fences are, and where the jumps land. Printing may respell the rest. */
function outlineOf({ threads }: Program): string {
  return JSON.stringify(threads.map(({ code }) => code.map((at) => ("to" in at ? at.to : at.kind))));
}
