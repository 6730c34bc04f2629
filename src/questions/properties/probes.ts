/**
 * A shipped test whose outcome shows one relaxation. It leans on other orderings to isolate that one, so it shows
 * nothing unless the model forbids each of `controls`, the tests of those orderings.
 */
export interface Probe {
  readonly test: string;
  readonly controls: readonly string[];
  /** It isolates the relaxation less well, so it is tried only if no earlier probe tells anything. */
  readonly isFallback?: boolean;
}

export type Relaxation =
  | "nonAtomic"
  | "forwarding"
  | "storeLoad"
  | "storeStore"
  | "loadLoad"
  | "loadStore"
  | "dependentLoads"
  | "sameAddress"
  | "thinAir";

export type Probes = Readonly<Record<Relaxation, readonly Probe[]>>;

/** Tests are named by their place in `litmus`. */
const probe = (test: string, ...controls: string[]): Probe => ({ test, controls });
/** For a model that knows no fences. */
const fallback = (test: string, control: string): Probe => ({ ...probe(test, control), isFallback: true });

const FENCED_STORES = "properties/2+2W+Fence+Fence";
const FENCED_LOADS = "properties/MP+Fence+FenceLL";
const ADDRESS = "properties/MP+Fence+addr";
const DATA = "properties/S+Fence+data";

/** In the paper's notation, which every model of hardware can judge. */
export const HARDWARE_PROBES: Probes = {
  nonAtomic: [
    probe("paper/WRC", DATA, FENCED_LOADS),
    probe("paper/WWC", DATA),
    probe("paper/IRIW", FENCED_LOADS),
    probe("properties/IRIW+addrs", ADDRESS),
  ],
  forwarding: [
    probe("paper/SBE", ADDRESS),
    probe("properties/SBE+FenceLLs", FENCED_LOADS),
    probe("properties/MP+rfi-data+Fence", DATA, FENCED_LOADS),
  ],
  storeLoad: [probe("paper/SB")],
  storeStore: [probe("properties/MP+po+Fence", FENCED_LOADS), probe("properties/2+2W")],
  loadLoad: [probe("properties/MP+Fence+po", FENCED_STORES), fallback("paper/IRIW-unfenced", "paper/IRIW")],
  loadStore: [probe("paper/LB")],
  dependentLoads: [probe(ADDRESS, FENCED_STORES), fallback("properties/IRIW+addrs", "paper/IRIW")],
  sameAddress: ["paper/CoRR", "properties/CoRW", "properties/CoWR", "properties/CoWW"].map((test) =>
    probe(test),
  ),
  thinAir: [probe("paper/OOTA"), probe("properties/OOTA+ctrls")],
};

/** For a cat file that knows only the fences of one instruction set. `writer` names its tests, up to the reader's part. */
function withOwnFence(writer: string, fence: string): FencedProbes {
  const [fenced, plain, address] = [fence, "po", "addr"].map((reader) => `properties/${writer}+${reader}`);
  return {
    fenced: fenced!,
    probes: {
      ...HARDWARE_PROBES,
      nonAtomic: [probe("properties/IRIW+addrs", address!)],
      forwarding: [probe("paper/SBE", address!)],
      storeStore: [probe("properties/2+2W")],
      loadLoad: [probe(plain!, fenced!)],
      dependentLoads: [probe(address!, fenced!)],
    },
  };
}

/** Probes for a model that heeds their fence, which it shows by forbidding `fenced`. */
interface FencedProbes {
  readonly fenced: string;
  readonly probes: Probes;
}

export const PROBES_BY_FENCE: readonly FencedProbes[] = [
  { fenced: FENCED_LOADS, probes: HARDWARE_PROBES },
  withOwnFence("PPC-MP+sync", "sync"),
  withOwnFence("ARM-MP+dmb", "dmb"),
  withOwnFence("AArch64-MP+dmb", "dmb"),
];

const HANDOVER = "c/C-MP+rel+acq";

/** For a model of the source language. They are about its weakest atomics. */
export const SOURCE_PROBES: Probes = {
  nonAtomic: [probe("c/C-IRIW+acq", HANDOVER)],
  forwarding: [probe("properties/C-SBE+acq", HANDOVER)],
  storeLoad: [probe("properties/C-SB+rlx")],
  storeStore: [probe("properties/C-MP+rlx+acq", HANDOVER)],
  loadLoad: [probe("properties/C-MP+rel+rlx", HANDOVER)],
  loadStore: [probe("properties/C-LB+rlx")],
  dependentLoads: [probe("properties/C-MP+rel+addr", HANDOVER)],
  sameAddress: [probe("properties/C-Coherence")],
  thinAir: [probe("properties/C-OOTA")],
};
