import { cores, runJob } from "../host/run-job.js";
import { findMachine } from "../machines/catalogue.js";
import { I2eMachine } from "../machines/i2e-machine.js";
import type { Model } from "../models/model.js";
import { fencesFor } from "../models/table/table.js";
import { DIRECTIONAL_FENCES } from "../program/instruction.js";
import { job, type Task } from "../proof/induction/proof-job.js";
import type { Half } from "../proof/induction/obligations.js";
import { scriptOf, type Settled } from "../proof/induction/prover.js";
import {
  noProofFor,
  proofOf,
  provableMachines,
  theoremOf,
  type Theorem,
} from "../proof/induction/theorem.js";
import { InputError } from "../text/errors.js";
import { machineNamed, requireJobs, requireTimeout } from "./options.js";

export interface ProveOptions {
  /** The default is the machine that has the model's name. */
  readonly machine?: string;
  /** Seconds for each obligation. */
  readonly timeout?: number;
  readonly jobs?: number;
  readonly onProgress?: (done: number, total: number) => void;
}

export type { Half };
export type ProofStatus = "proved" | "unproved" | "unknown";
/** One with no `half` counts for both. */
type Checked = { readonly name: string; readonly half?: Half } & Settled;
export type ObligationResult = { readonly says: string } & Checked;

export type ProofResult = Readonly<Record<Half | "status", ProofStatus>> & {
  readonly model: string;
  readonly machine: string;
  readonly obligations: readonly ObligationResult[];
  /** For each step, whether some state meets all invariants and enables it. */
  readonly enabled: readonly Checked[];
};

const DEFAULT_TIMEOUT = 60;
/** Each worker has to start and warm up a Z3, so more would gain little. */
const MOST_WORKERS = 4;

function machineFor(model: Model, { machine: name }: ProveOptions): I2eMachine {
  const machine = name === undefined ? findMachine(model.name) : machineNamed(name);
  const known = provableMachines();
  if (machine instanceof I2eMachine && known.includes(machine.name)) return machine;
  if (model.kind === "cat" && !machine) throw noProofFor(model);
  const cause = machine ? `${machine.name} has no formulas` : `${model.name} has no machine of its own`;
  throw new InputError(`${cause}: name one of ${known.join(", ")} with --machine`);
}

/** Each obligation as an SMT-LIB 2 script. */
export function proofScripts(model: Model, options: ProveOptions): { name: string; script: string }[] {
  const { name: machine } = machineFor(model, options);
  return proofOf(theoremOf(model, machine)).obligations.map((obligation) => ({
    name: obligation.name,
    script: scriptOf(obligation, `The axioms of ${model.name} and the ${machine} machine`),
  }));
}

/** Tries to prove that the model's axioms and the machine allow the same behaviours, for programs of any size. */
export async function prove(model: Model, options: ProveOptions = {}): Promise<ProofResult> {
  const machine = machineFor(model, options);
  const { obligations: settled, enabled } = await settleAll(theoremOf(model, machine.name), options);
  const obligations = [...fenceDifferences(model, machine), ...settled];
  const all = [...obligations, ...enabled];
  const statusOfHalf = (wanted: Half): ProofStatus =>
    statusOf(all.filter(({ half = wanted }) => half === wanted));
  return {
    status: statusOf(all),
    model: model.name,
    machine: machine.name,
    soundness: statusOfHalf("soundness"),
    completeness: statusOfHalf("completeness"),
    obligations,
    enabled,
  };
}

function statusOf(results: readonly Settled[]): ProofStatus {
  if (results.some(({ holds }) => holds === false)) return "unproved";
  return results.length > 0 && results.every(({ holds }) => holds) ? "proved" : "unknown";
}

async function settleAll(
  theorem: Theorem,
  { timeout = DEFAULT_TIMEOUT, jobs = Math.min(cores(), MOST_WORKERS), onProgress }: ProveOptions,
): Promise<Pick<ProofResult, "obligations" | "enabled">> {
  requireJobs(jobs);
  requireTimeout(timeout);
  const { obligations, situations } = proofOf(theorem);
  const tasks = [
    ...obligations.map((_, index): Task => ["obligations", index]),
    ...situations.map((_, index): Task => ["situations", index]),
  ];
  const results: Settled[] = [];
  for await (const result of runJob(job, { theorem, timeout }, tasks, { workers: jobs, chunkSize: 8 })) {
    results.push(result);
    onProgress?.(results.length, tasks.length);
  }
  const resultOf = (index: number): Settled => results[index] ?? { holds: null, why: "it was not tried" };
  return {
    obligations: obligations.map(({ name, half, goal }, index) => ({
      name,
      half,
      says: goal.label,
      ...resultOf(index),
    })),
    enabled: situations.map(({ name, half }, index) => ({
      name,
      half,
      ...resultOf(obligations.length + index),
    })),
  };
}

/** The proof knows only Commit and Reconcile. It covers other fences if both sides turn them into the same. */
function fenceDifferences(model: Model, machine: I2eMachine): ObligationResult[] {
  if (model.kind !== "table") return [];
  return DIRECTIONAL_FENCES.flatMap((fence) => {
    const [ours, theirs] = [fencesFor(model, fence), machine.definition.fences(fence)].map(
      (fences) => fences.join("; ") || "nothing",
    );
    if (ours === theirs) return [];
    const why = `the table reads it as ${ours}, and the machine as ${theirs}`;
    return [{ name: `fence ${fence}`, says: "both sides read this fence alike", holds: false as const, why }];
  });
}
