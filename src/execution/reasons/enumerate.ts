import { constantsIn, outcomeOf, type FinalValues } from "../../program/condition.js";
import { finalValuesOf } from "../../program/ending.js";
import type { Program } from "../../program/program.js";
import { initialThreadState, nextStep, type ThreadState } from "../../program/step.js";
import type { Value } from "../../program/value.js";
import { unlessRefused } from "../../text/errors.js";
import { permutations } from "../cat/choices.js";
import type { Event, Execution } from "../execution.js";
import { fenceKind } from "../replay.js";

/** Steps and choices, after which listing gives up. It is a count, so that a result is the same on every machine. */
const MOST_WORK = 10_000;

/** One way for a thread to run to its end, if memory supplies the values. */
interface Path {
  readonly events: readonly Event[];
  readonly failures: readonly boolean[];
  readonly state: ThreadState;
}

class TooMany extends Error {}

/**
 * Every candidate execution that ends in a wanted state, by brute force and with no model. Nothing if there are too
 * many to try. Of the values that only thin air could give, it tries just the constants of the condition.
 */
export function candidateExecutions(
  program: Program,
  unroll: number,
  isWanted: (final: FinalValues) => boolean,
): Execution[] | undefined {
  try {
    return new Enumeration(program, unroll).executions(isWanted);
  } catch (error) {
    if (error instanceof TooMany) return undefined;
    throw error;
  }
}

class Enumeration {
  private work = 0;
  /** By address, the values that some path stores there. */
  private stored = new Map<Value, Set<Value>>();
  private readonly guesses: ReadonlySet<Value>;

  constructor(
    private readonly program: Program,
    private readonly unroll: number,
  ) {
    this.guesses = new Set(constantsIn(outcomeOf(program.condition)));
  }

  executions(isWanted: (final: FinalValues) => boolean): Execution[] {
    const found: Execution[] = [];
    for (const paths of this.combinations(this.allPaths())) {
      const events = paths.flatMap((path) => path.events);
      const ids = [...events.keys()];
      const storesTo = (address: Value): number[] =>
        ids.filter((id) => events[id]!.address === address && events[id]!.written !== undefined);
      const valueOf = (store: number | null, address: Value): Value =>
        store === null ? this.initial(address) : events[store]!.written!;
      const loads = ids.filter((id) => events[id]!.read !== undefined);
      const sources = loads.map((load) => {
        const { address, read } = events[load]!;
        return [null, ...storesTo(address!)].filter(
          (store) => store !== load && valueOf(store, address!) === read,
        );
      });
      this.spend(events.length / 8);
      if (sources.some(({ length }) => length === 0)) continue;

      const addresses = [
        ...new Set(events.flatMap(({ address, written }) => (written === undefined ? [] : address!))),
      ];
      for (const orders of this.combinations(
        addresses.map((address) => permutations(storesTo(address), () => this.spend(1))),
      )) {
        const coherence = new Map(addresses.map((address, index) => [address, orders[index]!]));
        const valueAt = (address: Value): Value => valueOf(coherence.get(address)?.at(-1) ?? null, address);
        if (!isWanted(finalValuesOf({ ends: paths.map(({ state }) => state), valueAt }))) continue;
        for (const chosen of this.combinations(sources)) {
          // Whoever asked will evaluate a model on it.
          this.spend(2 * events.length);
          const readsFrom = new Map(loads.map((load, index) => [load, chosen[index] ?? null]));
          found.push({ events, failures: paths.map(({ failures }) => failures), readsFrom, coherence });
        }
      }
    }
    return found;
  }

  /** Each round takes values through one more load, so there need be no more rounds than a run has loads. */
  private allPaths(): Path[][] {
    const sizeOf = (stored: typeof this.stored): number =>
      [...stored.values()].reduce((sum, { size }) => sum + size, 0);
    for (let round = 0; ; round++) {
      const stored: typeof this.stored = new Map();
      let loads = 0;
      const paths = this.program.threads.map((_, thread) => {
        const { ended, mostLoads } = this.pathsOf(thread, stored);
        loads += mostLoads;
        return ended;
      });
      if (sizeOf(stored) === sizeOf(this.stored) || round > loads) return paths;
      this.stored = stored;
    }
  }

  private pathsOf(thread: number, stored: Map<Value, Set<Value>>): { ended: Path[]; mostLoads: number } {
    const code = this.program.threads[thread]!;
    const ended: Path[] = [];
    const open: Path[] = [{ events: [], failures: [], state: initialThreadState(code) }];
    let mostLoads = 0;
    for (let path; (path = open.pop());) {
      this.spend(1);
      if (path.state.pc === code.code.length) ended.push(path);
      else open.push(...this.successors(thread, path));
      const { address, written } = path.events.at(-1) ?? {};
      if (written !== undefined)
        stored.set(address!, (stored.get(address!) ?? new Set<Value>()).add(written));
      mostLoads = Math.max(mostLoads, path.events.filter(({ read }) => read !== undefined).length);
    }
    return { ended, mostLoads };
  }

  private successors(thread: number, path: Path): Path[] {
    const perform = (event: Omit<Event, "thread" | "instruction">, state: ThreadState): Path => ({
      ...path,
      events: [...path.events, { thread, instruction: path.state.pc, ...event }],
      state,
    });
    // A run that divides by zero, or the like, has no final state.
    const step = unlessRefused(() => nextStep(this.program.threads[thread]!, path.state, this.unroll));
    switch (step?.kind) {
      case "local":
        return [{ ...path, state: step.next }];
      case "mayFail":
        return [step.next, step.failed].map((state) => ({
          ...path,
          failures: [...path.failures, state === step.failed],
          state,
        }));
      case "fence":
        return [perform({ kind: fenceKind(step.fence) }, step.next)];
      case "store":
      case "storeConditional":
        return [perform({ kind: "St", address: step.address, written: step.written }, step.next)];
      case "load":
        return this.readable(step.address).flatMap(
          (read) =>
            unlessRefused(() => perform({ kind: "Ld", address: step.address, read }, step.resume(read))) ??
            [],
        );
      case "rmw":
        return this.readable(step.address).flatMap(
          (read) =>
            unlessRefused(() => {
              const { written, next } = step.resume(read);
              return perform(
                { kind: written === undefined ? "Ld" : "Rmw", address: step.address, read, written },
                next,
              );
            }) ?? [],
        );
      default:
        return [];
    }
  }

  private initial(address: Value): Value {
    return this.program.memory.get(address) ?? 0n;
  }

  private readable(address: Value): Value[] {
    return [...new Set([this.initial(address), ...(this.stored.get(address) ?? []), ...this.guesses])];
  }

  /** Every way to take one item of each list. */
  private *combinations<T>(lists: readonly (readonly T[])[]): Generator<T[]> {
    const count = lists.reduce((product, { length }) => product * length, 1);
    this.spend(count);
    for (let index = 0; index < count; index++) {
      let rest = index;
      yield lists.map((list) => {
        const item = list[rest % list.length]!;
        rest = Math.floor(rest / list.length);
        return item;
      });
    }
  }

  private spend(work: number): void {
    if ((this.work += work) > MOST_WORK) throw new TooMany();
  }
}
