import fc from "fast-check";
import { hashOf } from "./hash.js";
import {
  mapAccesses,
  sizeOf,
  tidy,
  type AccessOp,
  type FenceKind,
  type Op,
  type Sketch,
} from "../../program/sketch.js";

// Stored campaigns name their programs by seed and index. Changing what those give changes their pin, so they
// would no longer resume.

/** The most that a random program may have. */
export interface Size {
  readonly threads: number;
  readonly instructions: number;
  readonly addresses: number;
}

function weighted<const Options extends readonly (readonly [number, unknown])[]>(
  ...options: Options
): fc.Arbitrary<Options[number][1]> {
  return fc.constantFrom(...options.flatMap(([weight, option]) => new Array<unknown>(weight).fill(option)));
}

/** How one thread's last access meets the next thread's first, at the same address. */
const COMMUNICATION = { rf: ["St", "Ld"], fr: ["Ld", "St"], co: ["St", "St"] } as const;

/** What stands between the two accesses of a thread. */
const bridge = weighted(
  [40, "enough"], [18, "nothing"], [8, ["Commit"]], [8, ["Reconcile"]], [3, ["Commit", "Reconcile"]],
  [3, ["Reconcile", "Commit"]], [8, "reload"], [6, "branch"], [2, ["Fence"]], [2, ["FenceLL"]], [2, ["FenceSS"]],
); // prettier-ignore

const details = fc.record({
  atomic: weighted([27, undefined], [1, "Swap"], [1, "FetchAdd"], [1, "Cas"]),
  address: weighted([20, undefined], [2, "dependent"], [1, "offset"], [1, "chosen"]),
  value: weighted([12, undefined], [2, "dependent"], [1, "computed"], [1, "copied"]),
  flavour: fc.nat(119),
});

const segment = fc.record({
  leaves: weighted([5, "rf"], [4, "fr"], [2, "co"]),
  /** Two stores may become one, as in the first thread of WRC. */
  merges: weighted([2, true], [1, false]),
  changesAddress: weighted([7, true], [1, false]),
  bridge,
  branch: weighted([2, "idle"], [3, "skip"], [3, "exit"], [1, "spin"]),
  first: details,
  last: details,
});

const extra = fc.record({
  kind: weighted([4, "Ld"], [4, "St"], [1, "Commit"], [1, "Reconcile"]),
  details,
  location: fc.nat(839),
  thread: fc.nat(839),
  position: fc.nat(839),
});

type Drawn<A> = A extends fc.Arbitrary<infer T> ? T : never;

/**
 * Uniformly random programs seldom tell models apart. These are built around one cycle of communication through
 * all the threads, in which most threads have enough fences, and a few have too weak a fence or a dependency.
 */
export function sketches(size: Size): fc.Arbitrary<Sketch> {
  const most = Math.min(size.threads, Math.max(2, Math.floor(size.instructions / 2)));
  const counts = Array.from({ length: most - 1 }, (_, index) => [index < 2 ? 2 : 1, index + 2] as const);
  const segments = fc.oneof(
    ...counts.map(([weight, count]) => ({
      weight,
      arbitrary: fc.array(segment, { minLength: count, maxLength: count }),
    })),
  );
  // Instructions beyond the cycle, added at random places to reach the size asked for.
  const extras = fc.array(extra, { maxLength: Math.max(2, size.instructions - 3 * most), size: "max" });
  return fc
    .tuple(segments, extras, fc.nat(839))
    .map(([cycle, added, cut]) => fitted(aroundCycle(cycle), added, cut, size));
}

/** The program of a campaign's seed at an index. Each has a random stream of its own. */
export function sketchAt(arbitrary: fc.Arbitrary<Sketch>, seed: number, index: number): Sketch {
  return fc.sample(arbitrary, { seed: hashOf(`${seed} ${index}`) | 0, numRuns: 1, unbiased: true })[0]!;
}

function access(kind: "Ld" | "St", location: number, { atomic, ...rest }: Drawn<typeof details>): AccessOp {
  return { kind: atomic ?? kind, location, ...rest };
}

function aroundCycle(cycle: readonly Drawn<typeof segment>[]): Op[][] {
  const kinds = cycle.map(
    ({ leaves }, index) => [COMMUNICATION[cycle.at(index - 1)!.leaves][1], COMMUNICATION[leaves][0]] as const,
  );
  const isSingle = cycle.map(
    ({ merges }, index) => merges && cycle.length > 2 && kinds[index]!.every((kind) => kind === "St"),
  );
  const moves = cycle.map(({ changesAddress }, index) => changesAddress && !isSingle[index]);
  const addresses = Math.max(1, moves.filter(Boolean).length);
  let location = 0;
  return cycle.map((thread, index) => {
    const [entering, leaving] = kinds[index]!;
    const first = access(entering, location, thread.first);
    if (isSingle[index]) return [first];
    if (moves[index]) location = (location + 1) % addresses;
    return [first, ...bridgeOps(thread, first, entering, leaving), access(leaving, location, thread.last)];
  });
}

function bridgeOps(
  thread: Drawn<typeof segment>,
  first: AccessOp,
  entering: "Ld" | "St",
  leaving: "Ld" | "St",
): Op[] {
  const fences = (kinds: readonly FenceKind[]): Op[] => kinds.map((kind) => ({ kind }));
  const enough = (before: "Ld" | "St"): Op[] =>
    fences([
      ...(before === "St" ? (["Commit"] as const) : []),
      ...(leaving === "Ld" ? (["Reconcile"] as const) : []),
    ]);
  switch (thread.bridge) {
    case "nothing":
      return [];
    case "enough":
      return enough(entering);
    case "reload":
      return [{ kind: "Ld", location: first.location, flavour: thread.last.flavour }, ...enough("Ld")];
    case "branch":
      return [{ kind: "branch", form: thread.branch }];
    default:
      return fences(thread.bridge);
  }
}

function fitted(threads: Op[][], extras: readonly Drawn<typeof extra>[], cut: number, size: Size): Sketch {
  for (const { kind, details: drawn, location, thread, position } of extras) {
    if (sizeOf(threads) >= size.instructions) break;
    const ops = threads[thread % threads.length]!;
    const op =
      kind === "Ld" || kind === "St" ? access(kind, location % (threads.length + 1), drawn) : { kind };
    ops.splice(position % (ops.length + 1), 0, op);
  }
  for (let turn = cut; sizeOf(threads) > size.instructions; turn++) {
    // Removes what is between a thread's first and last access, so that the cycle survives if it can.
    const longest = Math.max(...threads.map(({ length }) => length));
    const long = threads.filter(({ length }) => length >= Math.min(longest, 3));
    long[turn % long.length]!.splice(1, 1);
  }
  return tidy(mapAccesses(threads, (op) => ({ ...op, location: op.location % size.addresses })));
}
