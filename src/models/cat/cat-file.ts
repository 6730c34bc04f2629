import { dirname, isAbsolute, join, parse, resolve } from "node:path";
import { InputError } from "../../text/errors.js";
import { readInputFile } from "../../text/files.js";
import { LIMITS } from "../../text/limits.js";
import { Source } from "../../text/source.js";
import {
  operandsOf,
  signedReach,
  UNDEFINED_FLAG,
  type CatModel,
  type Check,
  type RecursiveGroup,
} from "./cat-model.js";
import { Elaborator, errorAt, type Scope } from "./elaborate.js";
import { catGuarantees } from "./guarantees.js";
import { BUILT_IN_FILES, PRELUDE, type BuiltInFile } from "./library.js";
import { parseCatFile } from "./parser.js";
import type { Statement } from "./syntax.js";

type Include = Extract<Statement, { kind: "include" }>;

/** Reads a cat model. It is named after its file, and includes files from that file's folder. */
export function parseCat(
  source: Source,
  read: (path: string) => string | Uint8Array = readInputFile,
): CatModel {
  const elaborator = new Elaborator();
  const checks = { axioms: [] as Check[], builtIn: [] as Check[], flags: [] as Check[] };
  const texts: string[] = [];
  /** As in herd, a file runs each time it is included, except within itself. */
  const open = new Set([resolve(source.file)]);
  let scope: Scope = elaborator.baseScope();

  const include = (statement: Include): void => {
    const { file } = statement;
    const builtIn = BUILT_IN_FILES.get(file);
    if (builtIn) return includeBuiltIn(statement, builtIn);
    const path = isAbsolute(file) ? file : join(dirname(statement.source.file), file);
    if (open.has(resolve(path))) return;
    if (texts.length >= LIMITS.nesting)
      throw errorAt(statement, `the model has more includes than the limit of ${LIMITS.nesting}`);
    open.add(resolve(path));
    try {
      const inner = new Source(read(path), path);
      texts.push(inner.text);
      run(parseCatFile(inner).statements, checks.axioms);
    } catch (error) {
      throw error instanceof InputError && !error.place ? errorAt(statement, error.problem) : error;
    }
    open.delete(resolve(path));
  };

  const includeBuiltIn = (statement: Include, { text, reads, defines }: BuiltInFile): void => {
    const outer = scope;
    const nodeOf = (name: string, where: Scope): number =>
      elaborator.node({ ...statement, kind: "name", name }, where);
    const changed = reads.find((name) => nodeOf(name, outer) !== nodeOf(name, predefined));
    if (changed) {
      throw errorAt(
        statement,
        `${statement.file} is built in, so it cannot follow a new definition of "${changed}"`,
      );
    }
    scope = predefined;
    run(parseCatFile(new Source(text, statement.file)).statements, checks.builtIn);
    scope = { names: new Map(defines.map((name) => [name, nodeOf(name, predefined)])), outer };
  };

  const run = (statements: readonly Statement[], axioms: Check[]): void => {
    for (const statement of statements) {
      if (statement.kind === "let") scope = elaborator.define(statement.definitions, scope);
      else if (statement.kind === "include") include(statement);
      else {
        const { role, test, negated, operand } = statement;
        const node = elaborator.node(operand, scope, test === "empty" ? undefined : "relation");
        const { line } = statement.source.placeOf(statement.offset);
        const name =
          statement.name ?? `${negated ? "~" : ""}${test} at ${parse(statement.source.file).base}:${line}`;
        if (role === "undefined_unless")
          checks.flags.push({ name: UNDEFINED_FLAG + name, test, negated: !negated, node });
        else (role === "flag" ? checks.flags : axioms).push({ name, test, negated, node });
      }
    }
  };

  const { title, statements } = parseCatFile(source);
  run(parseCatFile(new Source(`${PRELUDE} let own-fences = {}`, "stdlib.cat")).statements, checks.builtIn);
  const predefined = scope;
  run(statements, checks.axioms);
  if (statements.length === 0) throw source.error(0, "the model has no definition and no axiom");

  const { axioms, builtIn, flags } = checks;
  const { graph, names } = elaborator;
  const ownFences = elaborator.node({ kind: "name", name: "own-fences", source, offset: 0 }, scope, "set");
  const hasPapersFences = signedReach(graph.nodes, [2 * ownFences]).has(2 * graph.base("Commit", "set"));
  const own = { nodes: graph.nodes, groups: recursiveGroups(elaborator), axioms };
  // What herd's files assume about co adds nothing to a model that asks for per-location SC itself.
  const { perLocationSc, ...guarantees } = catGuarantees(own);
  const model = {
    kind: "cat",
    name: parse(source.file).name,
    description: title,
    text: source.text,
    included: texts,
  } as const;
  return {
    ...model,
    ...own,
    axioms: perLocationSc ? axioms : [...builtIn, ...axioms],
    names,
    flags,
    guarantees,
    hasPapersFences,
  };
}

function recursiveGroups({ graph: { nodes }, recursions }: Elaborator): Map<number, RecursiveGroup> {
  const groups = new Map<number, RecursiveGroup>();

  for (const [variable, definition] of recursions) {
    if (groups.has(variable)) continue;
    const signed = signedReach(nodes, [2 * variable]);
    const reached = new Set([...signed].map((entry) => entry >> 1));
    const members = new Set([variable]);
    for (let size = 0; size < members.size;) {
      size = members.size;
      for (const node of reached)
        if (operandsOf(nodes[node]!).some((operand) => members.has(operand))) members.add(node);
    }
    const variables = [...members].filter((node) => recursions.has(node));
    if (variables.some((other) => signed.has(2 * other + 1))) {
      throw errorAt(
        definition,
        `"${definition.name}" is defined through its own negation, so it has no least fixed point`,
      );
    }
    const group = { variables, inner: [...members].filter((node) => !recursions.has(node)) };
    for (const node of members) groups.set(node, group);
  }
  return groups;
}
