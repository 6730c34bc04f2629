import { tsoFences, wmmFences } from "../program/fence-mappings.js";
import { isDirectional, type Fence } from "../program/instruction.js";
import { InputError } from "../text/errors.js";
import { suggestion } from "../text/suggest.js";

/** A fence as a core carries it out. */
export interface CoreFence {
  readonly name: string;
  /** It commits only once no older store is pending. */
  readonly waitsForStores: boolean;
  /** While it is in the ROB, a younger load can only bypass from a store that is also younger. */
  readonly stallsLoads: boolean;
}

/** Why a line leaves the L1. */
export type Loss = "invalidation" | "replacement";

/** All that tells the paper's cores apart. */
export interface CoreKind {
  readonly name: string;
  /** The shipped model that it implements. */
  readonly model: string;
  fences(fence: Fence): readonly CoreFence[];
  /** A load that has its value and is still speculative is killed when its line is lost in these ways. */
  readonly killsOn: readonly Loss[];
  /** A load that issues kills the younger loads of its address that have issued. */
  readonly loadsKillLoads: boolean;
  /** A load commits only once no older store is pending. */
  readonly loadsWaitForStores: boolean;
  /** Committed stores reach the cache one by one, in order. Otherwise they go in any order, and merge. */
  readonly storesInOrder: boolean;
  /** A store asks for its line as soon as it has its address. */
  readonly prefetchesStores: boolean;
  /** A store that can no longer be squashed may commit before it reaches the commit slot. */
  readonly commitsEarly: boolean;
}

const COMMIT: CoreFence = { name: "Commit", waitsForStores: true, stallsLoads: false };
const RECONCILE: CoreFence = { name: "Reconcile", waitsForStores: false, stallsLoads: true };
const MB: CoreFence = { name: "MB", waitsForStores: true, stallsLoads: true };
const WMB: CoreFence = { ...COMMIT, name: "WMB" };

const SC: CoreKind = {
  name: "sc",
  model: "sc",
  fences: () => [],
  killsOn: ["invalidation", "replacement"],
  loadsKillLoads: false,
  loadsWaitForStores: true,
  storesInOrder: true,
  prefetchesStores: false,
  commitsEarly: false,
};

const TSO: CoreKind = {
  ...SC,
  name: "tso",
  model: "tso",
  fences: (fence) => ((isDirectional(fence) ? tsoFences(fence) : [fence]).includes("Commit") ? [COMMIT] : []),
  loadsWaitForStores: false,
};

const WMM: CoreKind = {
  name: "wmm",
  model: "wmm",
  fences: (fence) =>
    (isDirectional(fence) ? wmmFences(fence) : [fence]).flatMap((part) =>
      part === "Commit" ? [COMMIT] : part === "Reconcile" ? [RECONCILE] : [],
    ),
  killsOn: [],
  loadsKillLoads: true,
  loadsWaitForStores: false,
  storesInOrder: false,
  prefetchesStores: false,
  commitsEarly: false,
};

const ALPHA: CoreKind = {
  ...WMM,
  name: "alpha",
  model: "alpha",
  fences: (fence) => (fence === "none" ? [] : [fence === "w,w" ? WMB : MB]),
  commitsEarly: true,
};

const prefetching = (kind: CoreKind): CoreKind => ({
  ...kind,
  name: `${kind.name}-pf`,
  prefetchesStores: true,
});

export const CORE_KINDS: readonly CoreKind[] = [SC, prefetching(SC), TSO, prefetching(TSO), WMM, ALPHA];
export const CORE_NAMES = CORE_KINDS.map(({ name }) => name);

export function coreNamed(name: string): CoreKind {
  const kind = CORE_KINDS.find((candidate) => candidate.name === name.toLowerCase());
  if (kind) return kind;
  throw new InputError(
    `unknown core "${name}": the cores are ${CORE_NAMES.join(", ")}${suggestion(name, CORE_NAMES)}`,
  );
}
