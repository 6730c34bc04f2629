import { signedReach } from "../models/cat/cat-model.js";
import { fencesOnlyForbid } from "../models/cat/monotony.js";
import { setsOf } from "../models/cat/predefined.js";
import type { Model } from "../models/model.js";
import { fencesFor } from "../models/table/table.js";
import { isDirectional, type Fence } from "../program/instruction.js";
import type { Program } from "../program/program.js";

/** The fences that a repair may use. Those at one place stand in the order of their list. */
export interface Menu {
  /** These do all that fences can do under a shipped model. */
  readonly strongest: readonly Fence[];
  /** What a full fence may give way to, weakest first. */
  readonly weaker: readonly Fence[];
  /** For a user's model, which may give its fences any meaning: each that it tells apart. */
  readonly all?: readonly Fence[];
  /** One more fence never allows more. */
  readonly isMonotone: boolean;
}

const WEAKER: readonly Fence[] = ["r,r", "w,w", "r,w", "r,rw", "rw,w", "w,r"];

export function menuOf({ dialect }: Program, model: Model): Menu {
  // In a table a fence only adds pairs to keep.
  const isMonotone = model.kind === "table" || fencesOnlyForbid(model);
  const menu = (strongest: readonly Fence[], weaker: readonly Fence[], all: readonly Fence[]): Menu => ({
    strongest,
    weaker,
    all: model.shipped ? undefined : all,
    isMonotone,
  });
  const hasPapersFences =
    model.kind === "table" ? !fencesFor(model, "rw,rw").includes("rw,rw") : model.hasPapersFences;
  if (dialect === "WMM" && hasPapersFences)
    return menu(["Commit", "Reconcile"], [], ["Commit", "Reconcile", "Commit"]);
  if (dialect.startsWith("X86")) return menu(["rw,rw"], [], toldApart(model, ["rw,rw", "r,r", "w,w"]));
  const papers: Fence[] = dialect === "WMM" ? ["Commit", "Reconcile"] : [];
  return menu(
    ["rw,rw"],
    WEAKER,
    toldApart(model, ["rw,rw", ...WEAKER, "w,rw", "rw,r", "tso", "i", ...papers]),
  );
}

/** Of the fences that are alike to the model, the first. */
function toldApart(model: Model, fences: readonly Fence[]): Fence[] {
  const meanings = fences.map(meaningIn(model));
  return fences.filter((_, index) => meanings.indexOf(meanings[index]!) === index);
}

function meaningIn(model: Model): (fence: Fence) => string {
  if (model.kind === "table")
    return (fence) => (isDirectional(fence) ? fencesFor(model, fence).join(" ") : fence === "i" ? "" : fence);
  const reached = signedReach(
    model.nodes,
    model.axioms.map(({ node }) => 2 * node),
  );
  const mentioned = [...reached]
    .map((signed) => model.nodes[signed >> 1]!)
    .flatMap((node) => (node.operation === "base" ? node.name : []));
  return (fence) =>
    setsOf({ kind: "fence", fence, origin: { text: "" } }, false)
      .filter((set) => mentioned.includes(set))
      .join(" ");
}
