import type { TableModel } from "../../models/table/table.js";
import type { CodePlace } from "../../program/ending.js";
import type { Program } from "../../program/program.js";
import type { Execution } from "../execution.js";
import { shortestCycle, topologicalOrder } from "../graph.js";
import { communicationLinks } from "../order-links.js";
import type { Replay } from "../replay.js";
import { fenceBetween, orderFunction, type KeptBy } from "../table-axioms.js";
import { copiesBySite, siteKey, type Candidate } from "./candidate.js";
import type { Cycle, CycleStep, InstructionPair, KeptOrdering } from "./reason.js";

export function pairKey({ from, to }: InstructionPair): string {
  return `${siteKey(from)} ${siteKey(to)}`;
}

function isSameCell(first: KeptBy | undefined, second: KeptBy | undefined): boolean {
  return (["row", "column", "condition"] as const).every((part) => first?.[part] === second?.[part]);
}

/** A candidate under Ld-Val and atomicity, and under Inst-Order for the listed pairs alone. */
export class TableCandidate implements Candidate<KeptOrdering> {
  readonly sites: readonly string[];
  private readonly order: ReturnType<typeof orderFunction>;
  private readonly communication: readonly CycleStep[];
  private readonly communicating: ReadonlySet<string>;

  constructor(
    private readonly program: Program,
    table: TableModel,
    readonly execution: Execution,
    private readonly run: Replay,
  ) {
    this.sites = execution.events.map(siteKey);
    this.order = orderFunction(program, table, execution, run);
    this.communication = communicationLinks(execution, true);
    this.communicating = new Set(
      this.communication.map(({ from, to, relation }) => `${from} ${relation} ${to}`),
    );
  }

  hasEdge({ relation, keptBy }: Pick<CycleStep, "relation" | "keptBy">, from: number, to: number): boolean {
    if (relation === "reservation") return this.run.reservations.get(from) === to;
    if (relation !== "po") return this.communicating.has(`${from} ${relation} ${to}`);
    return from < to && this.inOneThread(from, to) && (!keptBy || this.order(from, to) !== undefined);
  }

  violation(pairs: readonly InstructionPair[] = this.allPairs()): Cycle | undefined {
    const size = this.sites.length;
    const cycleOf = (axiom: string, steps: CycleStep[] | undefined): Cycle | undefined =>
      steps && { execution: this.execution, axiom, steps, restsOn: this.fencesIn(steps) };
    return (
      cycleOf("Ld-Val", this.staleRead() ?? shortestCycle(size, this.communication)) ??
      cycleOf("atomicity", this.intrusion()) ??
      cycleOf("Inst-Order", shortestCycle(size, [...this.keptSteps(pairs), ...this.communication]))
    );
  }

  needed(orderings: readonly KeptOrdering[]): KeptOrdering[] {
    const shown = new Map(this.neededPairs(orderings).map((ordering) => [pairKey(ordering), ordering]));
    return orderings.filter((ordering) => isSameCell(shown.get(pairKey(ordering))?.keptBy, ordering.keptBy));
  }

  /** As `needed`, for pairs whose cells are still to be found. */
  neededPairs(pairs: readonly InstructionPair[]): KeptOrdering[] {
    const { events } = this.execution;
    const { axiom, steps = [] } = this.violation(pairs) ?? {};
    if (axiom !== "Inst-Order") return [];
    const keyOf = ({ from, to }: CycleStep): string => `${this.sites[from]} ${this.sites[to]}`;
    const kept = this.keptSteps(pairs).map((step) => ({ ...step, key: keyOf(step) }));
    const others = communicationLinks(this.execution, false);
    const fitsWithout = (key: string): boolean =>
      topologicalOrder(events.length, [...others, ...kept.filter((step) => step.key !== key)]) !== undefined;
    // Where no link branches off, there is no way round a step. That spares a long ring a sort for each one.
    const links = [...others, ...kept];
    const isOnlyCycle =
      links.length === steps.length && new Set(links.map(({ from }) => from)).size === links.length;
    return steps
      .filter((step) => step.keptBy && (isOnlyCycle || fitsWithout(keyOf(step))))
      .map(({ from, to, keptBy }) => ({ from: events[from]!, to: events[to]!, keptBy: keptBy! }));
  }

  confirms(
    { axiom, steps, restsOn }: Cycle,
    orderings: readonly InstructionPair[] = this.allPairs(),
  ): boolean {
    const { events } = this.execution;
    const listed = new Set(orderings.map(pairKey));
    const isListed = ({ from, to, keptBy }: CycleStep): boolean =>
      keptBy !== undefined &&
      isSameCell(keptBy, this.order(from, to)) &&
      listed.has(pairKey({ from: events[from]!, to: events[to]! }));
    const inThread = steps.filter(({ relation }) => relation === "po" || relation === "reservation");
    const shape = steps.map(({ relation }) => relation).join(" ");
    if (restsOn.join() !== this.fencesIn(steps).join() || steps.length === 0) return false;
    if (axiom === "Inst-Order") return inThread.every(isListed);
    if (axiom === "Ld-Val") return inThread.length === 0 || shape === "po fr";
    return (
      axiom === "atomicity" &&
      shape === "fr co reservation" &&
      !this.inOneThread(steps[0]!.from, steps[0]!.to)
    );
  }

  /** Under a table, the edges say it all. */
  breaksAxiomOf(): boolean {
    return true;
  }

  private inOneThread(first: number, second: number): boolean {
    const { events } = this.execution;
    return events[first]!.thread === events[second]!.thread;
  }

  private allPairs(): InstructionPair[] {
    const { events } = this.execution;
    const pairs = events.flatMap((from, id) =>
      events.slice(id + 1).flatMap((to) => (to.thread === from.thread ? { from, to } : [])),
    );
    return [...new Map(pairs.map((pair) => [pairKey(pair), pair])).values()];
  }

  private keptSteps(pairs: readonly InstructionPair[]): CycleStep[] {
    const copies = copiesBySite(this.sites);
    const copiesOf = (end: CodePlace): readonly number[] => copies.get(siteKey(end)) ?? [];
    return pairs.flatMap((pair) =>
      copiesOf(pair.from).flatMap((from) =>
        copiesOf(pair.to).flatMap((to) => {
          const keptBy = from < to && this.order(from, to);
          return keptBy ? [{ from, to, relation: "po", keptBy }] : [];
        }),
      ),
    );
  }

  /** A load of something older than its own thread's earlier store. */
  private staleRead(): CycleStep[] | undefined {
    const stale = this.communication.find(
      ({ from, to, relation }) => relation === "fr" && to < from && this.inOneThread(from, to),
    );
    return stale && [{ from: stale.to, to: stale.from, relation: "po" }, stale];
  }

  /** Another thread's store between a load-reserved's source and its store-conditional. */
  private intrusion(): CycleStep[] | undefined {
    for (const [store, load] of this.run.reservations) {
      const intruder = this.communication.find(
        ({ from, to, relation }) =>
          from === load &&
          relation === "fr" &&
          !this.inOneThread(load, to) &&
          this.hasEdge({ relation: "co" }, to, store),
      );
      if (!intruder) continue;
      return [
        intruder,
        { from: intruder.to, to: store, relation: "co" },
        { from: store, to: load, relation: "reservation" },
      ];
    }
    return undefined;
  }

  private fencesIn(steps: readonly CycleStep[]): number[] {
    const { events } = this.execution;
    return steps.flatMap(({ from, to, keptBy }) => {
      if (keptBy?.condition === "fence") return fenceBetween(this.program, events, from, to, keptBy)!;
      return events[from]!.address === undefined ? from : [];
    });
  }
}
