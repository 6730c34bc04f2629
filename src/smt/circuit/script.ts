import { cached } from "../../text/cached.js";
import { FALSE, not, TRUE, type Bits, type Circuit, type Literal } from "./circuit.js";

/** A circuit as a self-contained SMT-LIB 2 script. Users' text appears only in comments. */
export function printScript(circuit: Circuit): string {
  const lines: string[] = [];
  const names = new Map<number | Bits, string>();
  const declared = new Set<string>();

  const declare = (name: string, sort: string): string => {
    if (!declared.has(name)) lines.push(`(declare-const ${name} ${sort})`);
    declared.add(name);
    return name;
  };
  const define = (name: string, sort: string, body: string): string => {
    lines.push(`(define-fun ${name} () ${sort} ${body})`);
    return name;
  };

  const bits = (term: Bits): string =>
    cached(names, term, () => {
      const sort = "(_ BitVec 64)";
      if (term.kind === "constant") return `(_ bv${term.value} 64)`;
      if (term.kind === "variable") return declare(term.name, sort);
      const body =
        term.kind === "apply"
          ? `(${term.operator} ${bits(term.left)} ${bits(term.right)})`
          : `(ite ${formula(term.condition)} ${bits(term.then)} ${bits(term.otherwise)})`;
      return define(`value${names.size}`, sort, body);
    });

  const formula = (literal: Literal): string => {
    if (literal <= TRUE) return String(literal === TRUE);
    const index = literal >> 1;
    const node = circuit.nodes[index]!;
    // A negated conjunction of negations was written as a disjunction, and reads better as one.
    const isDisjunction = node.kind === "and" && node.inputs.every((input) => input & 1);
    const name = cached(names, index, () => {
      if (node.kind === "variable") return declare(node.name ?? `choice${index}`, "Bool");
      if (node.kind === "comparison") return `(${node.operator} ${bits(node.left)} ${bits(node.right)})`;
      const inputs = (isDisjunction ? node.inputs.map(not) : node.inputs).map(formula);
      return define(`gate${index}`, "Bool", `(${isDisjunction ? "or" : "and"} ${inputs.join(" ")})`);
    });
    return Boolean(literal & 1) === isDisjunction ? name : `(not ${name})`;
  };

  const comment = (text: string): void => {
    lines.push(
      "",
      ...text.split("\n").map((line) => `; ${line.replace(/\p{Cc}|\p{Zl}|\p{Zp}/gu, " ")}`.trimEnd()),
    );
  };

  for (const statement of circuit.statements) {
    if (statement.kind === "comment") comment(statement.text());
    else if (statement.kind === "clause") {
      const terms = statement.literals.map(formula);
      lines.push(`(assert ${terms.length > 1 ? `(or ${terms.join(" ")})` : (terms[0] ?? "false")})`);
    } else {
      for (const { heading, edges } of statement.groups) {
        if (heading) comment(heading);
        for (const { from, to, literal } of edges.filter((edge) => edge.literal !== FALSE)) {
          const before = `(< ${declare(`${statement.name}_e${from}`, "Int")} ${declare(`${statement.name}_e${to}`, "Int")})`;
          lines.push(`(assert ${literal === TRUE ? before : `(=> ${formula(literal)} ${before})`})`);
        }
      }
    }
  }
  return ["(set-logic ALL)", ...lines, "", "(check-sat)", ""].join("\n");
}
