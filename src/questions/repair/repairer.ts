import { formatProposition } from "../../litmus/print-condition.js";
import type { Model } from "../../models/model.js";
import type { Emptiness } from "../../program/ending.js";
import type { Program } from "../../program/program.js";
import { listed, plural } from "../../text/words.js";
import type { FenceResult } from "../fences.js";
import { shippedModel } from "../options.js";
import { asksOfAssertions, hasCondition, noRunEnds } from "../verdict.js";
import type { Fault, FaultFinder } from "./faults.js";
import type { Draft, Means } from "./means.js";

export type Repair = Omit<FenceResult, "file" | "test" | "model" | "compiled" | "warnings">;

export interface RepairTask {
  readonly program: Program;
  readonly model: Model;
  readonly onlySc: boolean;
  readonly unroll: number;
}

const PROBLEM_NAMES = {
  "data-race": "data race",
  hang: "hang",
  assertion: "failing assertion",
  "bad-address": "bad address",
} as const;

/** Runs a search, gives up on the problems that it cannot remove, and puts the result in words. */
export class Repairer {
  /** A repair that may not be the smallest, for when a limit stops the search. */
  bestSoFar: Repair | undefined;
  private readonly asksOfAssertions: boolean;
  private readonly hasOutcome: boolean;
  /** The kinds of fault that the test is seen to have as it stands. */
  private readonly kinds = new Set<Fault["kind"]>();

  constructor(
    private readonly task: RepairTask,
    private readonly finder: FaultFinder,
    private readonly means: Means,
  ) {
    this.hasOutcome = task.onlySc || hasCondition(task.program);
    this.asksOfAssertions = !task.onlySc && asksOfAssertions(task.program);
  }

  repair(): Repair {
    const { finder, means } = this;
    const { program, unroll } = this.task;
    const { emptiedBy, filterHidesOutcome, faults } = finder.examine(means.unchanged.program);
    const unchecked = noRunEnds(emptiedBy, unroll);
    if (unchecked && !faults.some((fault) => this.isAsked(fault))) {
      if (faults.length > 0) finder.excuseProblemsOf(...means.utmost());
      return this.without("unknown", `No fences are placed: ${unchecked}.`);
    }
    const asksNothing = !this.hasOutcome && !this.asksOfAssertions;
    if (faults.length === 0 && (emptiedBy || filterHidesOutcome))
      return this.repaired(means.unchanged, `No ${means.noun} is needed, ${this.whyNeedless(emptiedBy)}.`);
    for (const { kind } of faults) this.kinds.add(kind);

    const draft = this.search(faults.length > 0);
    if (!draft) return this.failed();
    if (!draft.size && finder.beyondRepair.length > 0 && !this.hasOutcome)
      return this.without("impossible", `No ${means.whole} will do.`);
    if (!draft.size && asksNothing)
      return this.repaired(draft, `No ${means.noun} is needed, ${this.whyNeedless(undefined)}.`);
    const isEmptied = program.filter && finder.examine(draft.program).emptiedBy;
    return this.repaired(draft, `${this.need(draft)}${isEmptied ? " No final state then passes it." : ""}`);
  }

  private search(hasFaults: boolean): Draft | undefined {
    const { finder, means } = this;
    const attempt = (): Draft | undefined =>
      this.leavesAskedProblem()
        ? undefined
        : means.search((draft) => {
            const unsettled = { ...draft, isSettled: false };
            this.bestSoFar = this.repaired(unsettled, this.need(unsettled));
          });
    // Such a search must not run on for the sake of a problem that nothing removes.
    if (hasFaults && means.isExhaustive) finder.excuseProblemsOf(...means.utmost());
    const draft = attempt();
    if (draft || !finder.knowsOfProblem()) return draft;
    return finder.excuseProblemsOf(...means.utmost()) ? attempt() : undefined;
  }

  private isAsked({ kind }: Pick<Fault, "kind">): boolean {
    return kind === "outcome" || (kind === "assertion" && this.asksOfAssertions);
  }

  private leavesAskedProblem(): boolean {
    return this.finder.beyondRepair.some((problem) => this.isAsked(problem));
  }

  private failed(): Repair {
    const { finder, means } = this;
    const { program, model, onlySc, unroll } = this.task;
    if (finder.hasEmptied)
      return this.without("unknown", `With the fences that would do, ${noRunEnds("bound", unroll)}.`);
    const what = this.asksOfAssertions ? "an assertion to fail" : `${onlySc ? "a non-SC" : "the"} outcome`;
    if (finder.examine(program, shippedModel("sc")).faults.some(({ kind }) => kind === "outcome"))
      return this.without("impossible", `No ${means.whole} will do: SC allows the outcome.`);
    const { how, isSettled } = means.tried();
    const why = `${model.name} allows ${what} ${how}`;
    return isSettled
      ? this.without("impossible", `No ${means.whole} will do: ${why}.`)
      : this.without("unknown", `No repair was found: ${why}. Under this model less might do more.`);
  }

  private need({ size, isSettled, onlyWeakens }: Draft): string {
    const goal = this.goal();
    if (onlyWeakens)
      return `The orders are stronger than needed to ${goal}: ${size} will do.${isSettled ? "" : " Whether more can be weakened is not settled."}`;
    if (!size) return `No ${this.means.noun} is needed to ${goal}.`;
    return isSettled
      ? `It takes ${size} to ${goal}.`
      : `With ${size} it is possible to ${goal}. Whether fewer would do is not settled.`;
  }

  private goal(): string {
    const { onlySc, program, model } = this.task;
    const left = this.finder.beyondRepair;
    const problems = Object.entries(PROBLEM_NAMES).flatMap(([kind, name]) => {
      if (!this.kinds.has(kind as Fault["kind"]) || this.isAsked({ kind } as Fault)) return [];
      return left.some((problem) => problem.kind === kind) ? [] : `every ${name}`;
    });
    const aim = program.condition.quantifier === "forall" ? "make the forall hold" : "forbid the outcome";
    const aims = [
      ...(this.hasOutcome ? [onlySc ? "leave only SC outcomes" : aim] : []),
      ...(this.asksOfAssertions ? ["make the assertions hold"] : []),
      ...(problems.length > 0 ? [`remove ${listed(problems)}`] : []),
    ];
    const filtered = program.filter ? `, in the runs that pass ${this.filterName()}` : "";
    return `${listed(aims) || "leave no problem that ordering can remove"} under ${model.name}${filtered}`;
  }

  private filterName(): string {
    const { filter, locations } = this.task.program;
    return `the filter (${formatProposition(filter!, locations, "wmm")})`;
  }

  private whyNeedless(emptiedBy: Emptiness | undefined): string {
    const { name } = this.task.model;
    if (emptiedBy === "model") return `but only because ${name} allows no execution of this test at all`;
    if (emptiedBy === "filter")
      return `but only because no final state passes ${this.filterName()} under ${name}`;
    if (this.hasOutcome) return `but only because of ${this.filterName()}`;
    return "because the test has no condition; add one, or ask for only the outcomes of SC (--sc)";
  }

  /** The summary with the problems that are left. */
  private withProblems(summary: string): Pick<Repair, "summary" | "problems"> {
    const problems = [...this.finder.beyondRepair];
    if (problems.length === 0) return { summary };
    const named = Object.entries(PROBLEM_NAMES).flatMap(([kind, name]) => {
      const ofKind = problems.filter((problem) => problem.kind === kind);
      const lines = [...new Set(ofKind.flatMap(({ sites }) => sites.flatMap(({ line }) => line ?? [])))];
      const where = `line${lines.length > 1 ? "s" : ""} ${listed(lines.sort((a, b) => a - b).map(String))}`;
      return ofKind.length > 0 ? `${plural(ofKind.length, name)} (${where})` : [];
    });
    const advice = problems.some(({ kind }) => kind === "data-race")
      ? " To end a race, its plain accesses must become atomic, or something must keep them apart."
      : "";
    return {
      summary: `${summary} Beyond repair by ordering, and still there: ${listed(named)}.${advice}`,
      problems,
    };
  }

  private without(status: "impossible" | "unknown", summary: string): Repair {
    return { status, ...this.withProblems(summary) };
  }

  private repaired(draft: Draft, claim: string): Repair {
    const { summary, problems } = this.withProblems([claim, draft.remark].filter(Boolean).join(" "));
    const { readBack, ...printed } = draft.print(summary);
    // What is printed is what the user will check. The problems that are left have moved, and are known only by kind.
    const { faults, bounded } = this.finder.examineAside(readBack);
    const fault = faults.find(({ kind }) => !problems?.some((left) => left.kind === kind));
    if (fault) throw new Error(`the repaired test, read back, still has the ${fault.kind}`);
    return { status: "repaired", summary, ...printed, fewest: draft.isSettled, bounded, problems };
  }
}
