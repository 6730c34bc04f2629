import { architectureOf } from "../arch/architectures.js";
import { parseLitmus } from "../arch/litmus.js";
import { forHardware, pair } from "../arch/pairing.js";
import { REORDERINGS } from "../arch/reorderings.js";
import { BaseRelations } from "../execution/cat/base-relations.js";
import { withEveryChoice } from "../execution/cat/choices.js";
import { CatEvaluator } from "../execution/cat/evaluator.js";
import { candidateExecutions } from "../execution/reasons/enumerate.js";
import { fenceKind, replay } from "../execution/replay.js";
import { baseNodesOf, type CatModel } from "../models/cat/cat-model.js";
import { setsOf } from "../models/cat/predefined.js";
import { fencesFor, sequenceOrders, type TableModel } from "../models/table/table.js";
import type { Model } from "../models/model.js";
import { isSatisfied, outcomeOf } from "../program/condition.js";
import {
  fenceOrders,
  isAccess,
  isDirectional,
  type AccessInstruction,
  type DirectionalFence,
  type Fence,
  type FenceOperation,
  type Instruction,
} from "../program/instruction.js";
import { rewriteInstructions } from "../program/passes/rewrite.js";
import type { Program } from "../program/program.js";
import { cached } from "../text/cached.js";
import type { Warning } from "../text/errors.js";
import { listed } from "../text/words.js";
import { textOf, withMappedFence } from "./views.js";

type Swap = keyof typeof REORDERINGS;

/** Fences or annotations of a test, and the order that they ask for. */
interface Request {
  readonly instructions: readonly Instruction[];
  readonly asks: DirectionalFence;
  /** What a table gets in their place. */
  readonly fences: readonly Fence[];
  /** All those of their thread, in order. */
  readonly company: readonly Fence[];
}

const MOST_NAMED = 3;
const MOST_CHOICES = 1000;

/** A warning if the model never looks at some fence or annotation, unless it keeps what that asks for anyway. */
export function unheededWarnings(test: Program, given: Model, asSource?: boolean): Warning[] {
  // Pairing with a table would drop the very fences in question.
  const { program, model } =
    given.kind === "table"
      ? { program: forHardware(test, asSource), model: given }
      : pair(test, given, asSource);
  const unheeded = requestsIn(program).filter((request) =>
    model.kind === "table" ? tableIgnores(model, request) : catIgnores(model, request),
  );
  if (unheeded.length === 0) return [];
  const instructions = unheeded.flatMap((request) => request.instructions);
  const texts = new Set(
    instructions.map((it) => `"${withMappedFence(textOf(it.origin), it.kind === "fence" ? it.fence : "")}"`),
  );
  const named = [...texts].slice(0, MOST_NAMED);
  if (texts.size > MOST_NAMED) named.push(`${texts.size - MOST_NAMED} more`);
  const kinds = new Set(instructions.map(({ kind }) => (kind === "fence" ? "fences" : "annotations")));
  const message = `${model.name} never looks at these ${listed([...kinds])} of ${program.name}, so they order nothing: ${listed(named)}`;
  return [{ message, place: instructions[0]!.origin.place }];
}

function requestsIn(program: Program): Request[] {
  const { tags } = architectureOf(program).vocabulary;
  const requests: Request[] = [];
  for (const { code } of program.threads) {
    const company: Fence[] = [];
    let commit: Instruction | undefined;
    let both: Instruction[] | undefined;
    for (const instruction of code) {
      if (instruction.kind !== "fence" && !isAccess(instruction)) continue;
      const fences = fencesOf(instruction);
      company.push(...fences);
      if (fences[0] === "Commit") commit ??= instruction;
      if (fences[0] === "Reconcile" && commit) both = [commit, instruction];
      const byTags = instruction.tags?.map((name) => tags[name]?.asks).filter((it) => it !== undefined);
      for (const fence of byTags?.length ? byTags : fences) {
        const asks = fence === "Commit" ? "rw,w" : fence === "Reconcile" ? "r,rw" : fence;
        if (asks !== "none") requests.push({ instructions: [instruction], asks, fences, company });
      }
    }
    if (both) requests.push({ instructions: both, asks: "w,r", fences: ["Commit", "Reconcile"], company });
  }
  return requests;
}

/** What a table gets for a fence, or around an access. */
function fencesOf(instruction: FenceOperation | AccessInstruction): Fence[] {
  if (instruction.kind === "fence") return [instruction.fence];
  return [instruction.fenceBefore, instruction.fenceAfter].filter((fence) => fence !== undefined);
}

function swapsStoppedBy(fence: DirectionalFence): Swap[] {
  const sides = ["r", "w"] as const;
  return sides.flatMap((before) =>
    sides.flatMap((after) => (fenceOrders(fence, before, after) ? [`${before}${after}` as const] : [])),
  );
}

/** The model allows some swap that the request would stop, and the request stops none of those. */
function isWithoutEffect(
  { asks }: Request,
  isAllowed: (swap: Swap, withRequest: boolean) => boolean,
): boolean {
  const open = swapsStoppedBy(asks).filter((swap) => isAllowed(swap, false));
  return open.length > 0 && open.every((swap) => isAllowed(swap, true));
}

const answers = new WeakMap<Model, Map<string, boolean>>();

/** A suite of tests asks a model the same few questions again and again. */
function once(model: Model, question: string, answer: () => boolean): boolean {
  const known = cached(answers, model, () => new Map<string, boolean>());
  return cached(known, question, answer);
}

/** For each thread, whether its fences of one kind are links. Working that out for each fence would take quadratic time. */
const links = new WeakMap<Request["company"], Map<string, boolean>>();

function tableIgnores(table: TableModel, request: Request): boolean {
  const { asks, fences, company } = request;
  const stops = (these: readonly Fence[], [before, after]: Swap): boolean => {
    const sequence = these.flatMap((fence) => (isDirectional(fence) ? fencesFor(table, fence) : fence));
    const classOf = (side: string | undefined): "Ld" | "St" => (side === "r" ? "Ld" : "St");
    return sequenceOrders(table, sequence.map(fenceKind), classOf(before), classOf(after));
  };
  // A fence that does nothing alone may be a link in a chain of them.
  const isLink = (swap: Swap): boolean =>
    stops(company, swap) &&
    !stops(
      company.filter((fence) => !fences.includes(fence)),
      swap,
    );
  const question = `${asks} ${fences.join(" ")}`;
  const known = cached(links, company, () => new Map<string, boolean>());
  return (
    once(table, question, () =>
      isWithoutEffect(request, (swap, withRequest) => !stops(withRequest ? fences : [], swap)),
    ) && !cached(known, question, () => swapsStoppedBy("rw,rw").some(isLink))
  );
}

function catIgnores(model: CatModel, request: Request): boolean {
  const sets = request.instructions.flatMap((instruction) =>
    setsOf(instruction, instruction.kind !== "load"),
  );
  const isNamed = (): boolean =>
    baseNodesOf(model.nodes, [...model.axioms, ...model.flags, ...model.orders]).some(
      ({ name, tag }) => (tag?.synchronises || name === "F") && sets.includes(name),
    );
  // A fence that the model never names is still an event, and program order may pass through it.
  const isAllowed = (swap: Swap, withRequest: boolean): boolean => {
    const fences = request.instructions.filter(({ kind }) => withRequest && kind === "fence");
    const fenced = (text: string): Program =>
      rewriteInstructions(parseLitmus(text), (instruction, index) => [
        ...(index > 0 ? fences : []),
        instruction,
      ]);
    return once(model, `${swap} ${fences.length}`, () =>
      REORDERINGS[swap].every((text) => allows(model, fenced(text))),
    );
  };
  return once(
    model,
    `${request.asks} ${sets.join()}`,
    () => !isNamed() && isWithoutEffect(request, isAllowed),
  );
}

/** By the direct evaluator, so that no solver is needed. Too many choices count as no. */
function allows(model: CatModel, program: Program): boolean {
  const candidates = candidateExecutions(program, 0, (final) =>
    isSatisfied(outcomeOf(program.condition), final),
  )!;
  return candidates.some((execution) => {
    const base = new BaseRelations(program, execution, replay(program, execution, 0));
    return withEveryChoice(model, base, execution, MOST_CHOICES)?.some(({ orders }) =>
      new CatEvaluator(model, base, orders).isAllowed(),
    );
  });
}
