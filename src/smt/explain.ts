import type { Reason } from "../execution/reason.js";
import { NO_GUARANTEES } from "../models/guarantees.js";
import type { Model } from "../models/model.js";
import { tableGuarantees } from "../models/table.js";
import type { Program } from "../program/program.js";
import { explainByAxioms } from "./cat/explain.js";
import { not } from "./circuit.js";
import { Encoding, type Bounds } from "./encoding.js";
import { explainByLdVal, explainByOrderings } from "./explain-table.js";
import { explainByValues } from "./explain-values.js";
import { solve } from "./solver.js";
import type { Z3 } from "./z3.js";

/** With more loads than this whose values might be anything, Z3 seldom finds a reason in time. */
const MOST_OPEN_LOADS = 4;

/** Why the model forbids the program's outcome, given that it does. */
export function explain(z3: Z3, program: Program, model: Model, bounds: Bounds): Reason {
  const encode = (noThinAir: boolean): Encoding => {
    // A reason must not lean on anything that it does not name.
    const encoding = new Encoding(program, { ...NO_GUARANTEES, noThinAir }, bounds);
    // An execution that no model allows may have faults that no real one has.
    encoding.circuit.require([not(encoding.values.someFails())]);
    return encoding;
  };
  const plain = encode(false);
  const openLoads = plain.unfolding.events.filter(
    ({ read }) => read && !(plain.values.of(read) instanceof Map),
  );
  const noThinAir =
    openLoads.length > MOST_OPEN_LOADS &&
    (model.kind === "table" ? tableGuarantees(model) : model.guarantees).noThinAir;
  const encoding = noThinAir ? encode(true) : plain;
  const byModel =
    model.kind === "table" ? explainByOrderings(z3, encoding, model) : explainByAxioms(z3, encoding, model);
  return { ...(byModel ?? explainWithoutModel(z3, encode(noThinAir))), noThinAir };
}

function explainWithoutModel(z3: Z3, unordered: Encoding): Reason {
  unordered.circuit.requireOrdered("co", [{ edges: unordered.communication.coherenceEdges() }]);
  return solve(
    z3,
    unordered.circuit,
    (solver) => explainByValues(unordered, solver) ?? explainByLdVal(unordered, solver),
  );
}
