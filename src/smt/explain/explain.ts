import type { Finding, Premises, Reason } from "../../execution/reasons/reason.js";
import { guaranteesFor, NO_GUARANTEES } from "../../models/guarantees.js";
import type { Model } from "../../models/model.js";
import { outcomeOf } from "../../program/condition.js";
import type { Program } from "../../program/program.js";
import { FALSE, not } from "../circuit/circuit.js";
import { Encoding, type Bounds } from "../program/encoding.js";
import { solve, type Solver } from "../z3/solver.js";
import type { Z3 } from "../z3/z3.js";
import { explainByAxioms } from "./cat.js";
import { coverWithCycles } from "./cover.js";
import { minimalOrderings, tableCycles } from "./table.js";
import { explainByValues } from "./values.js";

/** Values that might be anything need bit-vectors. Past either size, those take longer than the verdict did. */
const MOST_WITH_THIN_AIR = { openLoads: 4, events: 12 };

/**
 * Says why the model forbids the program's outcome, given that it does. `offer` gets each reason that is better than
 * the last, so that a search that is stopped still leaves one. They have yet to be checked.
 */
export function explain(
  z3: Z3,
  program: Program,
  model: Model,
  bounds: Bounds,
  offer: (reason: Reason) => void,
): void {
  const guarantees = guaranteesFor(program, model);
  const { coversUnsequencedReads, loadsAreFree } = guarantees;
  const encode = (noThinAir: Premises["noThinAir"]): Encoding => {
    // A reason must not lean on anything that it does not name.
    const given = { noThinAir: noThinAir === "anywhere", noThinAirAtOneAddress: noThinAir !== undefined };
    const encoding = new Encoding(
      program,
      { ...NO_GUARANTEES, ...given, coversUnsequencedReads, loadsAreFree },
      bounds,
    );
    // An execution that no model allows may have faults that no real one has.
    encoding.circuit.require([not(encoding.values.someFails())]);
    return encoding;
  };
  const plain = encode(undefined);
  const openLoads = plain.unfolding.events.filter(
    ({ read }) => read && !(plain.values.of(read) instanceof Map),
  );
  const isSmall =
    openLoads.length <= MOST_WITH_THIN_AIR.openLoads &&
    plain.unfolding.events.length <= MOST_WITH_THIN_AIR.events;
  const ruledOut = guarantees.noThinAir
    ? "anywhere"
    : guarantees.noThinAirAtOneAddress
      ? "at-one-address"
      : undefined;
  const noThinAir = openLoads.length > 0 && !isSmall ? ruledOut : undefined;
  const withinBound = plain.unfolding.stopsFor("bound") !== FALSE;
  const found = (finding: Finding): void => offer({ ...finding, noThinAir, withinBound });
  const withoutModel = (work: (encoding: Encoding, solver: Solver) => void): void => {
    const unordered = encode(noThinAir);
    unordered.circuit.requireOrdered("co", [{ edges: unordered.communication.coherenceEdges() }]);
    solve(z3, unordered.circuit, (solver) => work(unordered, solver));
  };

  const encoding = withOutcome(noThinAir ? encode(noThinAir) : plain);
  if (model.kind === "cat") {
    if (!explainByAxioms(z3, encoding, model, found))
      withoutModel((unordered, solver) => found(explainByValues(unordered, solver)!));
    return;
  }
  const listed = { kind: "orderings", ...minimalOrderings(z3, encoding, model) } as const;
  if (listed.grounds?.length) found({ ...listed, cycles: [], exhaustive: false });
  withoutModel((unordered, solver) => {
    const byValues = listed.grounds?.length === 0 && explainByValues(unordered, solver);
    if (byValues) return found(byValues);
    const cycles = tableCycles(withOutcome(unordered), model, listed.grounds);
    const wanted = listed.grounds ? "cover" : "example";
    coverWithCycles(unordered, solver, cycles, wanted, (cases) => found({ ...listed, ...cases }));
  });
}

function withOutcome(encoding: Encoding): Encoding {
  encoding.circuit.require([encoding.counts()]);
  encoding.circuit.require([encoding.holds(outcomeOf(encoding.program.condition))]);
  return encoding;
}
