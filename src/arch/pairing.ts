import { signedReach } from "../models/cat/cat-model.js";
import type { Model } from "../models/model.js";
import { fencesFor } from "../models/table/table.js";
import { mapFences } from "../program/passes/map-fences.js";
import type { Program } from "../program/program.js";
import { InputError, type Warning } from "../text/errors.js";
import type { Architecture } from "./architecture.js";
import { architectureOf, ARCHITECTURES } from "./architectures.js";
import { PAPERS_NOTATION } from "./wmm/architecture.js";

/** The language that the model is a model of, which is to say that its checks use tags of that language alone. */
export function languageOf(model: Model): Architecture | undefined {
  if (model.kind === "table") return undefined;
  const checks = [...model.axioms, ...model.flags].map(({ node }) => 2 * node);
  const used = [...signedReach(model.nodes, checks)].flatMap((signed) => {
    const node = model.nodes[signed >> 1]!;
    const owners =
      node.operation === "base" ? ARCHITECTURES.filter((it) => it.vocabulary.tags.includes(node.name)) : [];
    return owners.length === 1 ? owners : [];
  });
  return used.find(({ compiler }) => compiler);
}

/** The program as a machine or a hardware model takes it: source is compiled, and assembly stays as it is. */
export function forHardware(program: Program): Program {
  return architectureOf(program).compiler?.compile(program) ?? program;
}

/** What the user should know if the test gets compiled, as it does for a machine or where no model is given. */
export function compilationWarnings(program: Program, model?: Model): Warning[] {
  const { compiler } = architectureOf(program);
  return !compiler || (model && languageOf(model)) ? [] : compiler.warnings(program);
}

/** The program as the model sees it. An execution's events point into this code. */
export function programUnder(given: Program, model: Model): Program {
  const language = languageOf(model);
  if (language && language !== architectureOf(given)) {
    throw new InputError(
      `${model.name} is a model of ${language.title}'s memory orders, so it cannot judge ${given.name}, a ${given.dialect} test`,
    );
  }
  const program = language ? given : forHardware(given);
  if (model.kind === "table") return mapFences(program, (fence) => fencesFor(model, fence));
  return architectureOf(program).forCat?.(program) ?? program;
}

/** A machine's program, whose fences are the paper's by now, as the machine's own model sees the same code. */
export function machinesProgramUnder(mapped: Program, model: Model): Program {
  return programUnder({ ...mapped, dialect: PAPERS_NOTATION.dialects[0]!.name }, model);
}
