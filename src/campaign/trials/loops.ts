import { writeLoops } from "../../arch/for-campaigns.js";
import type { Model } from "../../models/model.js";
import { SettledPairing } from "../../questions/loops/settle.js";
import { findOutcomes } from "../../smt/search.js";
import { listed } from "../../text/words.js";
import { listingOf, solverSide, type Side, type Trial } from "./trial.js";

/** Both engines drop failed rounds by one pass, so their agreement says nothing about it. This compares it with unrolling. */
export function droppedRounds(models: readonly Model[]): Trial {
  const [first, ...others] = models.map((model) => ({
    statement: `dropping failed rounds gives the outcomes and races of deeper unrolling, under ${listed(models.map(({ name }) => name))}`,
    sides: [dropping(model)],
    reference: { ...solverSide(model), title: `deeper unrolling under ${model.name}`, keepRounds: true },
    ...{ equal: true, comparesFlags: true, size: { threads: 3, instructions: 7, addresses: 2 } },
    write: writeLoops,
  }));
  return { ...first!, others };
}

/** An answer for any number of rounds is taken one below the reference's bound, and a bounded one at that bound. */
function dropping(model: Model): Side {
  return {
    ...solverSide(model),
    title: `dropped rounds under ${model.name}`,
    list(z3, test, given) {
      for (let unroll = Math.max(0, given.unroll - 1); ; unroll++) {
        const limits = { ...given, unroll, countsLoops: true };
        const settled = new SettledPairing(z3, test, model, false, limits);
        const found = findOutcomes(z3, settled.program, settled.model, limits);
        const { bounded, flags = [] } = settled.findings(found);
        if (!bounded || unroll === given.unroll) return listingOf({ ...found, flags });
      }
    },
  };
}
