import { printLitmus } from "../../arch/litmus.js";
import type { Model } from "../../models/model.js";
import type { Program } from "../../program/program.js";
import { menuOf } from "../../repair/menu.js";
import { placementsIn, withFences, type Placement } from "../../repair/placements.js";
import { fewestFences } from "../../repair/search.js";
import type { Trials } from "../../repair/trials.js";
import { plural } from "../../text/words.js";
import { parseLitmus, shippedModel } from "../options.js";
import { siteOf } from "../views.js";
import type { Draft, Means } from "./means.js";

/** Fences in a test that is then printed anew. If it `expects`, it says that the model forbids its outcome. */
export function byFences(program: Program, model: Model, trials: Trials, expects: boolean): Means {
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
        return { fences, litmus, readBack: parseLitmus(litmus) };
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
