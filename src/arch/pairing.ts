import type { CatModel } from "../models/cat/cat-model.js";
import type { Model } from "../models/model.js";
import { fencesFor } from "../models/table/table.js";
import { mapFences } from "../program/passes/map-fences.js";
import { rewriteInstructions } from "../program/passes/rewrite.js";
import type { Program } from "../program/program.js";
import { InputError, type Warning } from "../text/errors.js";
import { aTestIn } from "../text/words.js";
import { architectureOf } from "./architectures.js";
import { languageOf, modelIn, targetFor } from "./models.js";
import { PAPERS_NOTATION } from "./wmm/architecture.js";

/** A test and a model, each as the other sees it. An execution's events point into this program's code. */
export interface Pairing {
  readonly program: Program;
  readonly model: Model;
}

/** Source is compiled, unless the model is one of its language or the user asks otherwise. A machine has no model. */
export function isCompiled(program: Program, model?: Model, asSource?: boolean): boolean {
  if (!architectureOf(program).compiler || asSource) return false;
  return !model || !languageOf(modelIn(program.dialect, model));
}

/** The program as a machine or a table takes it, which run each thread in one order. */
export function forHardware(program: Program, asSource?: boolean): Program {
  const { compiler } = architectureOf(program);
  if (!compiler) return program;
  if (!asSource) return compiler.compile(program);
  return rewriteInstructions(program, (instruction) => [{ ...instruction, sequencing: undefined }]);
}

/** What the user should know if source goes to a machine or a hardware model. */
export function compilationWarnings(program: Program, model?: Model, asSource?: boolean): Warning[] {
  const { compiler } = architectureOf(program);
  return !compiler || (model?.kind === "cat" && !isCompiled(program, model, asSource))
    ? []
    : compiler.warnings(program);
}

export function pair(test: Program, given: Model, asSource?: boolean): Pairing {
  if (given.kind === "table")
    return {
      program: mapFences(forHardware(test, asSource), (fence) => fencesFor(given, fence)),
      model: given,
    };
  const program = isCompiled(test, given, asSource)
    ? architectureOf(test).compiler!.compile(test, targetFor(given))
    : test;
  const architecture = architectureOf(program);
  const model = modelIn(program.dialect, given);
  const language = languageOf(model);
  if (language && language !== architecture) {
    throw new InputError(
      `${model.name} is a model of ${language.title}'s memory orders, so it cannot judge ${test.name}, ${aTestIn(test.dialect)}`,
    );
  }
  return { program: architecture.forCat?.(program, model as CatModel) ?? program, model };
}

/** A machine's program, whose fences are the paper's by now, with the machine's own model. */
export function pairMachinesProgram(mapped: Program, model: Model): Pairing {
  return pair({ ...mapped, dialect: PAPERS_NOTATION.dialects[0]!.name }, model);
}
