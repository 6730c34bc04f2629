import { register } from "../expression.js";
import { isAccess } from "../instruction.js";
import { rewriteInstructions } from "../passes/rewrite.js";
import type { Program } from "../program.js";

const STOPS = "$stops";

/** The program whose threads may stop before any event. Its runs are those of the given one, cut short anywhere. */
export function withEarlyStops(program: Program): Program {
  return rewriteInstructions(program, (at) => {
    const { origin } = at;
    if (!isAccess(at) && at.kind !== "fence" && !(at.kind === "jump" && at.tags)) return [at];
    // A jump to the end would move the points at which branches join.
    return [
      { kind: "mayFail", target: STOPS, to: 1, isInner: true, keepsReservation: true, origin },
      { kind: "stop", cause: "retry", condition: register(STOPS), origin },
      at,
    ];
  });
}
