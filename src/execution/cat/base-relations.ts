import type { BaseNode } from "../../models/cat/cat-model.js";
import {
  DEPENDENCY_RELATIONS,
  holdsInitialStores,
  isBranchEvent,
  setsOf,
  type BaseRelation,
  type DependencyRelation,
} from "../../models/cat/predefined.js";
import { isAccess } from "../../program/instruction.js";
import { finalCells, type Program } from "../../program/program.js";
import { areUnsequenced, type Sequencing } from "../../program/sequencing.js";
import type { Value } from "../../program/value.js";
import { dependenciesOf, sourcesBy, type Jump } from "../dependencies.js";
import type { Execution, Member } from "../execution.js";
import type { Replay } from "../replay.js";
import { Relation } from "./relation.js";

/** An execution as cat sees it: its events, then an initial store for each address that it accesses, then its branches. */
export class BaseRelations {
  readonly size: number;
  readonly firstBranch: number;
  /** For each event, its address as a small number, or -1 for a fence or a branch. */
  readonly cells: number[];
  private readonly threads: number[];
  private readonly sets: (readonly string[])[];
  private readonly addresses: Value[];
  private known: ReturnType<typeof dependenciesOf> | undefined;
  private rounds: number[] | undefined;
  private readonly branches: Jump[];

  constructor(
    private readonly program: Program,
    private readonly execution: Execution,
    private readonly run: Replay,
  ) {
    const { events } = execution;
    const addresses = (this.addresses = [...new Set(events.flatMap(({ address }) => address ?? []))]);
    const jumps = program.threads.some(({ code }) => code.some(isBranchEvent))
      ? this.dependencies().jumps
      : [];
    const branches = (this.branches = jumps.filter(({ instruction }) => isBranchEvent(instruction)));
    this.firstBranch = events.length + addresses.length;
    this.size = this.firstBranch + branches.length;
    this.cells = [
      ...events.map(({ address }) => (address === undefined ? -1 : addresses.indexOf(address))),
      ...addresses.keys(),
      ...branches.map(() => -1),
    ];
    this.threads = [
      ...events.map(({ thread }) => thread),
      ...addresses.map(() => -1),
      ...branches.map(({ thread }) => thread),
    ];
    this.sets = [
      ...events.map(({ thread, instruction, written }) =>
        setsOf(program.threads[thread]!.code[instruction]!, written !== undefined),
      ),
      ...addresses.map(() => []),
      ...branches.map(({ instruction }) => setsOf(instruction, false)),
    ];
  }

  /** -1 if the execution has no such event. */
  idOf(member: Member): number {
    const { length } = this.execution.events;
    if (typeof member === "number") return member < length ? member : -1;
    if ("branch" in member) return this.branches[member.branch] ? this.firstBranch + member.branch : -1;
    return this.addresses.includes(member.initial) ? length + this.addresses.indexOf(member.initial) : -1;
  }

  memberOf(id: number): Member {
    const { length } = this.execution.events;
    if (id >= this.firstBranch) return { branch: id - this.firstBranch };
    return id < length ? id : { initial: this.addresses[id - length]! };
  }

  set(node: BaseNode): Relation {
    if (node.name !== "FW") {
      return Relation.setOf(this.size, (event) =>
        this.threads[event] === -1 ? holdsInitialStores(node) : this.sets[event]!.includes(node.name),
      );
    }
    const { events, coherence } = this.execution;
    const last = finalCells(this.program)
      .filter((address) => this.addresses.includes(address))
      .map((address) => coherence.get(address)?.at(-1) ?? events.length + this.addresses.indexOf(address));
    return Relation.setOf(this.size, (event) => last.includes(event));
  }

  private dependencies(): ReturnType<typeof dependenciesOf> {
    return (this.known ??= dependenciesOf(this.program, this.run));
  }

  private comesBefore(first: number, second: number): boolean {
    const place = (event: number): number =>
      event < this.firstBranch ? event : this.branches[event - this.firstBranch]!.position - 0.5;
    return (place(first) - place(second) || first - second) < 0 && !this.isUnsequenced(first, second);
  }

  /** For two events of one thread. */
  private isUnsequenced(first: number, second: number): boolean {
    if (!areUnsequenced(this.sequencingOf(first), this.sequencingOf(second))) return false;
    const rounds = (this.rounds ??= roundsOf(this.program, this.run));
    return rounds[first] === rounds[second];
  }

  private sequencingOf(id: number): Sequencing | undefined {
    const event = this.execution.events[id];
    return event && this.program.threads[event.thread]!.code[event.instruction]!.sequencing;
  }

  relation(name: BaseRelation): Relation {
    const { size, threads, cells } = this;
    const { events, readsFrom, coherence } = this.execution;
    const initialStore = (event: number): number => events.length + cells[event]!;
    const relation = new Relation(size);
    switch (name) {
      case "po":
        return Relation.of(
          size,
          (from, to) => threads[from] === threads[to] && threads[from] !== -1 && this.comesBefore(from, to),
        );
      case "loc":
        return Relation.of(size, (from, to) => cells[from] === cells[to] && cells[from] !== -1);
      case "int":
        return Relation.of(size, (from, to) => threads[from] === threads[to] && threads[from] !== -1);
      case "ext":
        return Relation.of(size, (from, to) => threads[from] !== threads[to]);
      case "rf":
        for (const [load, source] of readsFrom) relation.add(source ?? initialStore(load), load);
        return relation;
      case "co":
        for (const stores of coherence.values()) {
          stores.forEach((store, index) => {
            for (const earlier of [initialStore(store), ...stores.slice(0, index)])
              relation.add(earlier, store);
          });
        }
        return relation;
      case "fr":
        for (const [load, source] of readsFrom) {
          const stores = coherence.get(events[load]!.address!) ?? [];
          for (const later of stores.slice(source === null ? 0 : stores.indexOf(source) + 1))
            if (later !== load) relation.add(load, later);
        }
        return relation;
      case "rmw":
        for (const [store, load] of this.run.reservations) relation.add(load, store);
        return relation;
      default:
        return this.dependency(name);
    }
  }

  private dependency(name: DependencyRelation): Relation {
    const { to, way } = DEPENDENCY_RELATIONS[name];
    const relation = new Relation(this.size);
    this.dependencies().events.forEach((sources, event) => {
      if (to === "data" && this.execution.events[event]!.written === undefined) return;
      for (const source of sourcesBy(way, sources[to]))
        if (to !== "control" || !this.isUnsequenced(source, event)) relation.add(source, event);
    });
    if (to !== "control") return relation;
    this.branches.forEach(({ control }, index) => {
      for (const source of sourcesBy(way, control)) relation.add(source, this.firstBranch + index);
    });
    return relation;
  }
}

/** For each event, how often its thread has jumped back before it. No expression has such a jump inside. */
function roundsOf({ threads }: Program, { paths }: Replay): number[] {
  return paths.flatMap((path, thread) => {
    let round = 0;
    return path.flatMap((pc, step) => {
      if (step > 0 && pc <= path[step - 1]!) round++;
      const instruction = threads[thread]!.code[pc]!;
      return instruction.kind === "fence" || isAccess(instruction) ? [round] : [];
    });
  });
}
