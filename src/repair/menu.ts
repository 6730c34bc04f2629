import type { WrittenFence } from "../arch/architecture.js";
import { architectureOf } from "../arch/architectures.js";
import { baseNodesOf } from "../models/cat/cat-model.js";
import { fencesOnlyForbid } from "../models/cat/monotony.js";
import { setsOf } from "../models/cat/predefined.js";
import type { Model } from "../models/model.js";
import { fencesFor } from "../models/table/table.js";
import { isDirectional } from "../program/instruction.js";
import type { Program } from "../program/program.js";

/** The fences that a repair may use. Those at one place stand in the order of their list. */
export interface Menu {
  /** These do all that fences can do under a shipped model. */
  readonly strongest: readonly WrittenFence[];
  /** What a full fence may give way to, weakest first. */
  readonly weaker: readonly WrittenFence[];
  /** For a user's model, which may give its fences any meaning: each that it tells apart. */
  readonly all?: readonly WrittenFence[];
  /** If those fail: every kind twice over, so that each can stand before each. */
  readonly lastResort?: readonly WrittenFence[];
  /** One more fence never allows more. */
  readonly isMonotone: boolean;
}

export function menuOf(program: Program, model: Model): Menu {
  const { full, weaker, others, papers } = architectureOf(program).assembly!.fences;
  // In a table a fence only adds pairs to keep.
  const isMonotone = model.kind === "table" || fencesOnlyForbid(model);
  const everyKind = toldApart(model, [full, ...weaker, ...others, ...(papers ?? [])]);
  const menu = (strongest: Menu["strongest"], cheaper: Menu["weaker"], all: Menu["all"]): Menu => ({
    strongest,
    weaker: cheaper,
    ...(!model.shipped && { all, lastResort: [...everyKind, ...everyKind] }),
    isMonotone,
  });
  const hasPapersFences =
    model.kind === "table" ? !fencesFor(model, "rw,rw").includes("rw,rw") : model.hasPapersFences;
  if (!papers || !hasPapersFences) return menu([full], weaker, everyKind);
  const actsByItself = ({ fence }: WrittenFence): boolean =>
    model.kind === "table" && isDirectional(fence) && fencesFor(model, fence).includes(fence);
  // The second Commit lets Reconcile come first.
  return menu(papers, [], [...papers, papers[0], ...everyKind.filter(actsByItself)]);
}

/** Of the fences that are alike to the model, the first. */
function toldApart(model: Model, fences: readonly WrittenFence[]): WrittenFence[] {
  const meanings = fences.map(meaningIn(model));
  return fences.filter((_, index) => meanings.indexOf(meanings[index]!) === index);
}

function meaningIn(model: Model): (fence: WrittenFence) => string {
  if (model.kind === "table")
    return ({ fence }) =>
      isDirectional(fence) ? fencesFor(model, fence).join(" ") : fence === "none" ? "" : fence;
  const mentioned = baseNodesOf(model.nodes, model.axioms).map(({ name }) => name);
  return (fence) =>
    setsOf(fence, false)
      .filter((set) => mentioned.includes(set))
      .join(" ");
}
