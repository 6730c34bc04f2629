import { cached } from "../../../text/cached.js";
import { not, type Circuit, type Edge, type Literal } from "../../circuit/circuit.js";

/** `body` only grows as the variables do. */
export interface Equation {
  readonly variable: Literal;
  readonly body: Literal;
}

/**
 * Makes each variable true where its body is. With `least`, a variable is true only if its body follows from
 * variables that come earlier in some order, so that none can support itself.
 */
export function requireFixedPoint(circuit: Circuit, equations: readonly Equation[], least: boolean): void {
  for (const { variable, body } of equations) circuit.require([not(body), variable]);
  if (!least) return;

  const indexes = new Map(equations.map(({ variable }, index) => [variable, index]));
  const firstVariable = equations.reduce((lowest, { variable }) => Math.min(lowest, variable), Infinity);
  const supports: Edge[] = [];
  equations.forEach(({ variable, body }, to) => {
    const rewritten = new Map<Literal, Literal>();
    const fromEarlier = (literal: Literal): Literal => {
      if (literal & 1) return not(fromEarlier(not(literal)));
      // A gate that was made before the variables cannot depend on them.
      if (literal < firstVariable) return literal;
      return cached(rewritten, literal, () => rewrite(literal));
    };
    const rewrite = (literal: Literal): Literal => {
      const from = indexes.get(literal);
      const node = circuit.nodes[literal >> 1]!;
      if (from === undefined)
        return node.kind === "and" ? circuit.all(node.inputs.map(fromEarlier)) : literal;
      const isEarlier = circuit.variable();
      supports.push({ from, to, literal: isEarlier });
      return circuit.and(literal, isEarlier);
    };
    circuit.require([not(variable), fromEarlier(body)]);
  });
  circuit.requireOrdered(`rank${firstVariable}`, [
    { heading: "No pair of a recursive definition supports itself.", edges: supports },
  ]);
}
