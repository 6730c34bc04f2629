// Cores that each lack one safeguard, to show that a check would notice.
import { coreNamed } from "../../src/timing/cores.js";

const [sc, tso, wmm, alpha] = ["sc", "tso", "wmm", "alpha"].map(coreNamed);

const withFences = (kind, change) => ({
  ...kind,
  fences: (fence) => kind.fences(fence).map((own) => ({ ...own, ...change })),
});

export const BROKEN_CORES = {
  "sc without the kill on invalidation": { ...sc, killsOn: ["replacement"] },
  "sc whose loads pass stores": { ...sc, loadsWaitForStores: false },
  "tso without the kill on invalidation": { ...tso, killsOn: ["replacement"] },
  "tso without the kill on replacement": { ...tso, killsOn: ["invalidation"] },
  "tso whose stores go in any order": { ...tso, storesInOrder: false },
  "wmm without the Reconcile stall": withFences(wmm, { stallsLoads: false }),
  "wmm whose Commit does not wait": withFences(wmm, { waitsForStores: false }),
  "wmm without the kill by an older load": { ...wmm, loadsKillLoads: false },
  "wmm with early commit": { ...wmm, commitsEarly: true },
  "alpha whose MB stalls no load": withFences(alpha, { stallsLoads: false }),
};
