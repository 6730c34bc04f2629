import type { Reason } from "../execution/reason.js";
import type { Model } from "../models/model.js";
import type { Program } from "../program/program.js";
import { not } from "./circuit.js";
import type { Guarantees } from "./domains.js";
import { Encoding, type Bounds } from "./encoding.js";
import { explainByLdVal, explainByOrderings } from "./explain-table.js";
import { explainByValues } from "./explain-values.js";
import { solve } from "./solver.js";
import type { Z3 } from "./z3.js";

/** A reason must not lean on anything that it does not name, so the encoding may presume nothing of the model. */
const NOTHING: Guarantees = {
  noThinAir: false,
  noFutureReads: false,
  storesInOrder: false,
  ownStoresVisible: false,
  coherent: false,
};

/** Why the model forbids the program's outcome, given that it does. */
export function explain(z3: Z3, program: Program, model: Model, bounds: Bounds): Reason {
  const encode = (): Encoding => {
    const encoding = new Encoding(program, NOTHING, bounds);
    // An execution that no model allows may have faults that no real one has.
    encoding.circuit.require([not(encoding.values.someFails())]);
    return encoding;
  };
  const byOrderings = explainByOrderings(z3, encode(), model);
  if (byOrderings) return byOrderings;
  const unordered = encode();
  unordered.circuit.requireOrdered("co", [{ edges: unordered.communication.coherenceEdges() }]);
  return solve(
    z3,
    unordered.circuit,
    (solver) => explainByValues(unordered, solver) ?? explainByLdVal(unordered, solver),
  );
}
