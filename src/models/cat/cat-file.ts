import { parse } from "pathe";
import { Source } from "../../text/source.js";
import {
  baseNodesOf,
  operandsOf,
  reachedFrom,
  signedReach,
  type CatModel,
  type RecursiveGroup,
} from "./cat-model.js";
import type { Elaborator } from "./elaborate.js";
import { impliesPerLocationSc } from "./guarantees.js";
import { replaying, type Finder } from "./includes.js";
import { Interpreter } from "./interpreter.js";
import { parseCatFile } from "./parser.js";
import { errorAt } from "./syntax.js";
import type { Vocabulary } from "./vocabulary.js";

/** A cat file before it is given a meaning, which depends on the architecture. */
export interface CatText {
  readonly kind: "cat";
  readonly source: Source;
  readonly variants: readonly string[];
  /** Makes a finder for one reading. */
  readonly finder: () => Finder;
}

/** What the file says about one architecture. The model is named after its file. */
export function elaborateCat({ source, variants, finder }: CatText, vocabulary: Vocabulary): CatModel {
  const { title, statements } = parseCatFile(source);
  if (statements.length === 0) throw source.error(0, "the model has no definition and no axiom");
  const interpreter = new Interpreter(source.file, vocabulary, variants, finder());
  const scope = interpreter.run(statements, interpreter.initial);

  const { elaborator, axioms, builtInAxioms, flags, orders, includes } = interpreter;
  const { graph, names } = elaborator;
  const { nodes } = graph;
  const borrowed = [...elaborator.borrowed];
  const ownFences = elaborator.node({ kind: "name", name: "own-fences", source, offset: 0 }, scope, "set");
  const used = reachedFrom(nodes, [...axioms, ...flags, ...orders]);
  const own = { nodes, groups: recursiveGroups(elaborator, used), axioms };
  // What herd assumes adds nothing to a model that asks for per-location SC itself.
  const assumed = builtInAxioms.length > 0 && !impliesPerLocationSc(own) ? builtInAxioms : [];
  return {
    kind: "cat",
    name: parse(source.file).name,
    description: title,
    file: source.file,
    text: source.text,
    includes,
    variants,
    vocabulary: vocabulary.name,
    borrowed,
    // A misspelt keyword makes a whole check part of the definition before it.
    warnings: [...elaborator.dormant]
      .filter(({ place }) => place?.file === source.file)
      .map(({ problem, place }) => ({
        message: `this definition is never used, and would be an error: ${problem}`,
        place,
      })),
    ...own,
    axioms: [...assumed, ...axioms],
    names,
    flags,
    orders,
    hasPapersFences: baseNodesOf(nodes, [{ node: ownFences }]).some(({ name }) => name === "Commit"),
  };
}

/** The text of a loaded model, from which it can be elaborated for another architecture. */
export function textOf({ text, file, variants, includes }: CatModel): CatText {
  return { kind: "cat", source: new Source(text, file), variants, finder: () => replaying(includes) };
}

function recursiveGroups(
  { graph: { nodes }, recursions }: Elaborator,
  used: readonly number[],
): Map<number, RecursiveGroup> {
  const groups = new Map<number, RecursiveGroup>();

  for (const [variable, definition] of recursions) {
    if (groups.has(variable) || !used.includes(variable)) continue;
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
    const inputs = [...members]
      .flatMap((node) => operandsOf(nodes[node]!))
      .filter((node) => !members.has(node));
    const group = { variables, inner: [...members].filter((node) => !recursions.has(node)), inputs };
    for (const node of members) groups.set(node, group);
  }
  return groups;
}
