import { architectureOf } from "../arch/architectures.js";
import { parseLitmus as parseProgram } from "../arch/litmus.js";
import { findMachine, MACHINE_NAMES } from "../machines/catalogue.js";
import type { Machine } from "../machines/common/machine.js";
import { loadModel } from "../arch/models.js";
import type { ModelOptions } from "../models/load.js";
import type { Model } from "../models/model.js";
import type { Program } from "../program/program.js";
import { loadZ3 } from "../smt/z3/z3.js";
import { cached } from "../text/cached.js";
import { Deadline } from "../text/deadline.js";
import { InputError } from "../text/errors.js";
import { LIMITS } from "../text/limits.js";
import { suggestion } from "../text/suggest.js";
import type { Engine } from "./results.js";

/** A test that has been read. Only `name` and `file` are meant for callers. */
export type LitmusTest = Program & { readonly file: string; readonly content?: string | Uint8Array };

/** Reads a test in any dialect. `file` names it in errors and results. */
export function parseLitmus(content: string | Uint8Array, file: string = "<input>"): LitmusTest {
  const program = parseProgram(content, file);
  // A repair of source code is a change to its text.
  return { file, ...program, ...(architectureOf(program).compiler && { content }) };
}

export interface Options extends ModelOptions {
  /** A shipped name, `native` for the test's own, the path of a model file, or a loaded model. The default is `wmm`. */
  readonly model?: string | Model;
  /** The solver, by default, or the explorer on the model's own machine. */
  readonly engine?: Engine;
  /** The name of a machine to explore in place of a model. */
  readonly machine?: string;
  /** Judge a C test without compiling it, whatever the model. */
  readonly asSource?: boolean;
  /** How often a backward jump may be taken. The default is 2, or as often as a counted loop needs. */
  readonly unroll?: number;
  /** Unroll the failed rounds of loops like any others, in place of dropping those that leave no trace. */
  readonly keepRounds?: boolean;
  /** Seconds, after which the verdict is `unknown`. The default is 300. */
  readonly timeout?: number;
  /** States of a machine, after which the verdict is `unknown`. */
  readonly maxStates?: number;
}

export const DEFAULTS = { model: "wmm", unroll: 2, timeout: 300 } as const;

/** What decides which outcomes are allowed. */
export type Judge = Pick<Options, "asSource"> &
  (
    | { readonly engine: "smt"; readonly model: Model }
    | { readonly engine: "machine"; readonly machine: Machine }
  );

export function judgeName(judge: Judge): string {
  return judge.engine === "smt" ? judge.model.name : judge.machine.name;
}

export function modelFrom(model: Options["model"] = DEFAULTS.model, options?: ModelOptions): Model {
  return typeof model === "string" ? loadModel(model, undefined, options) : model;
}

/** In place of a model's name: each test's own model. */
export const NATIVE = "native";

export function isNative(model: Options["model"]): boolean {
  return typeof model === "string" && model.toLowerCase() === NATIVE;
}

const shippedModels = new Map<string, Model>();

/** Loads it only once. */
export function shippedModel(name: string): Model {
  return cached(shippedModels, name, () => loadModel(name));
}

/** As `modelFrom`, where there is a test for `native` to refer to. */
export function modelFor(options: Options, test: Program): Model {
  return isNative(options.model)
    ? shippedModel(architectureOf(test).ownModel)
    : modelFrom(options.model, options);
}

export function judgeFrom(options: Options, test: Program): Judge {
  const { engine, machine, asSource } = options;
  const model = isNative(options.model) ? modelFor(options, test) : options.model;
  if (machine !== undefined) return { engine: "machine", machine: machineNamed(machine), asSource };
  if (engine !== "machine") return { engine: "smt", model: modelFrom(model, options), asSource };
  const name = model ?? DEFAULTS.model;
  const own = typeof name === "string" ? findMachine(name.toLowerCase()) : machineOf(name);
  if (!own) throw noMachine(modelFrom(name, options));
  return { engine: "machine", machine: own, asSource };
}

export function machineNamed(name: string): Machine {
  const machine = findMachine(name.toLowerCase());
  if (machine) return machine;
  throw new InputError(
    `unknown machine "${name}": the machines are ${MACHINE_NAMES.join(", ")}${suggestion(name, MACHINE_NAMES)}`,
  );
}

/** A user's file may borrow a shipped name and mean something else, so only a shipped model has a machine. */
export function machineOf(model: Model): Machine | undefined {
  return model.shipped ? findMachine(model.name) : undefined;
}

export function noMachine(model: Model): InputError {
  const which = model.shipped ? `the model ${model.name}` : `a model file (${model.name})`;
  return new InputError(`${which} has no machine of its own; the machines are ${MACHINE_NAMES.join(", ")}`);
}

export interface Limits {
  readonly unroll: number;
  /** A counted loop runs to its end, whatever `unroll` is. */
  readonly countsLoops: boolean;
  readonly keepRounds?: boolean;
  readonly deadline: Deadline;
  readonly maxStates?: number;
}

/** Checks the numeric options, and starts the clock. */
export function limitsFrom(options: Options): Limits {
  const { unroll = DEFAULTS.unroll, timeout = DEFAULTS.timeout, maxStates, keepRounds } = options;
  requireWhole("unroll", unroll, 0, LIMITS.unroll);
  if (maxStates !== undefined) requireWhole("max-states", maxStates, 1);
  requireTimeout(timeout);
  return {
    unroll,
    countsLoops: options.unroll === undefined,
    keepRounds,
    deadline: new Deadline(timeout),
    maxStates,
  };
}

/** As `limitsFrom`, once the judge is ready: starting Z3 does not count against the time. */
export async function startClock({ engine }: Pick<Judge, "engine">, options: Options): Promise<Limits> {
  if (engine === "smt") await loadZ3();
  return limitsFrom(options);
}

export function requireTimeout(seconds: number): void {
  if (!(seconds > 0)) throw new InputError("--timeout takes a number of seconds above 0");
}

export function requireJobs(jobs: number | undefined): void {
  if (jobs !== undefined) requireWhole("jobs", jobs, 1, 256);
}

export function requireSeed(seed: number): void {
  if (!Number.isSafeInteger(seed)) throw new InputError("--seed takes a whole number");
}

export function requireWhole(
  option: string,
  value: number,
  least: number,
  most: number = Number.MAX_SAFE_INTEGER,
): void {
  if (Number.isInteger(value) && value >= least && value <= most) return;
  const range =
    most === Number.MAX_SAFE_INTEGER ? `of at least ${least}` : `from ${least} to the limit of ${most}`;
  throw new InputError(`--${option} takes a whole number ${range}`);
}
