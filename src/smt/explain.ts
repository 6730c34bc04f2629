import type { Reason } from "../execution/reason.js";
import { NO_GUARANTEES } from "../models/guarantees.js";
import type { Model } from "../models/model.js";
import type { Program } from "../program/program.js";
import { explainByAxioms } from "./cat/explain.js";
import { not } from "./circuit.js";
import { Encoding, type Bounds } from "./encoding.js";
import { explainByLdVal, explainByOrderings } from "./explain-table.js";
import { explainByValues } from "./explain-values.js";
import { solve } from "./solver.js";
import type { Z3 } from "./z3.js";

/** Why the model forbids the program's outcome, given that it does. */
export function explain(z3: Z3, program: Program, model: Model, bounds: Bounds): Reason {
  const encode = (): Encoding => {
    // A reason must not lean on anything that it does not name.
    const encoding = new Encoding(program, NO_GUARANTEES, bounds);
    // An execution that no model allows may have faults that no real one has.
    encoding.circuit.require([not(encoding.values.someFails())]);
    return encoding;
  };
  const byModel =
    model.kind === "table" ? explainByOrderings(z3, encode(), model) : explainByAxioms(z3, encode(), model);
  if (byModel) return byModel;
  const unordered = encode();
  unordered.circuit.requireOrdered("co", [{ edges: unordered.communication.coherenceEdges() }]);
  return solve(
    z3,
    unordered.circuit,
    (solver) => explainByValues(unordered, solver) ?? explainByLdVal(unordered, solver),
  );
}
