// The layers of `src`, as an ESLint rule. docs/development.md draws them.
import { dirname, relative, resolve, sep } from "node:path";
import { fileURLToPath } from "node:url";

const SOURCE = fileURLToPath(new URL("../src", import.meta.url));

const BASE = ["host", "text", "program"];
const AXIOMS = [...BASE, "models", "execution"];
/** The files at the top of `arch`, which speak of no one architecture. */
const ARCH = ["litmus", "models", "arch/*"];
const ENGINES = [...AXIOMS, ...ARCH, "smt", "machines", "proof", "repair", "timing"];
const CORE = [...ENGINES, "questions", "campaign", "report"];

/**
 * What each folder may import besides itself. A name stands for a folder with all below it, and `name/*` for its
 * own files only. A file follows the longest entry that holds it.
 */
export const LAYERS = {
  host: [],
  text: ["host"],
  program: ["host", "text"],
  litmus: BASE,
  models: BASE,
  arch: [...BASE, "litmus", "models"],
  execution: [...BASE, "models"],

  // That file knows only graphs, and nothing of events.
  "smt/circuit": [...BASE, "execution/graph.js"],
  "smt/z3": [...BASE, "smt/circuit"],
  "smt/program": [...AXIOMS, "smt/circuit", "smt/z3"],
  "smt/model": [...AXIOMS, "smt/circuit", "smt/z3", "smt/program"],
  "smt/removal": [...BASE, "models", "smt/circuit", "smt/z3"],
  smt: AXIOMS,

  "machines/common": BASE,
  "machines/i2e": [...BASE, "machines/common"],
  "machines/rules": [...BASE, "machines/common", "machines/i2e"],
  "machines/extensions": [...BASE, "machines/common", "machines/i2e", "machines/rules"],
  "machines/hardware": [...BASE, "machines/common"],
  "machines/search": [...BASE, "machines/common", "machines/i2e", "machines/hardware"],
  machines: BASE,

  "proof/logic": ["host", "text"],
  "proof/induction": [...AXIOMS, "proof/logic", "smt/z3"],
  proof: [...AXIOMS, "machines"],
  timing: BASE,
  repair: [...BASE, ...ARCH],
  questions: ENGINES,
  campaign: [...ENGINES, "questions"],
  report: [...AXIOMS, ...ARCH, "machines", "timing", "questions", "campaign"],

  node: [...CORE, "node:"],
  cli: [...CORE, "node", "node:"],
  playground: CORE,
  "index.ts": [...CORE, "node"],
};

const holds = (folder, path) =>
  folder.endsWith("/*") ? dirname(path) === folder.slice(0, -2) : `${path}/`.startsWith(`${folder}/`);

/** Why a file may not import `specifier`, if it may not. */
export function layerProblem(file, specifier) {
  const inSource = (path) => relative(SOURCE, path).split(sep).join("/");
  const [layer] = Object.keys(LAYERS)
    .filter((folder) => holds(folder, inSource(file)))
    .sort((first, second) => second.length - first.length);
  if (!layer) return "This folder is in no layer: add it to scripts/layers.js.";
  if (specifier.startsWith("node:"))
    return LAYERS[layer].includes("node:") ? undefined : "Only a host imports from Node: ask host() instead.";
  if (!specifier.startsWith(".")) return undefined;
  const target = inSource(resolve(dirname(file), specifier));
  if ([layer, ...LAYERS[layer]].some((folder) => holds(folder, target))) return undefined;
  return `Imports point one way: ${layer} may not import ${target}.`;
}

export const layersRule = {
  meta: { type: "problem", schema: [] },
  create: (context) => ({
    "ImportDeclaration, ImportExpression, ExportAllDeclaration, ExportNamedDeclaration"({ source }) {
      const message = typeof source?.value === "string" && layerProblem(context.filename, source.value);
      if (message) context.report({ node: source, message });
    },
  }),
};
