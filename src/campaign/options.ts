import isEqual from "fast-deep-equal";
import { languageOf } from "../arch/models.js";
import { findMachine, MACHINE_NAMES } from "../machines/catalogue.js";
import { shippedModelNames, type ModelOptions } from "../models/load.js";
import { toPortable } from "../models/portable.js";
import {
  DEFAULTS,
  limitsFrom,
  machineNamed,
  modelFrom,
  requireJobs,
  requireSeed,
  requireWhole,
  type Options,
} from "../questions/options.js";
import { InputError } from "../text/errors.js";
import { suggestion } from "../text/suggest.js";
import { LARGEST_EXHAUSTIVE } from "./programs/enumerate.js";
import { CLAIM_NAMES, SIZE_RANGES, type Plan } from "./state/plan.js";
import { readState, type CampaignState } from "./state/state-file.js";
import { emptyTally } from "./state/tally.js";
import { trialOf } from "./trials/trials.js";

export interface Progress {
  readonly programs: number;
  /** The share of this run's work that is done, if its end is known. */
  readonly done?: number;
}

export interface RunOptions extends Pick<Options, "unroll" | "timeout" | "maxStates"> {
  /** Worker threads. The default is the number of cores, if there is enough work. */
  readonly jobs?: number;
  /** Stops the run, which then reports what it has seen. */
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: Progress) => void;
}

export interface CampaignOptions extends RunOptions, Pick<Options, "model" | keyof ModelOptions> {
  /** The default is the machine that has the model's name. */
  readonly machine?: string;
  /** Another claim, in place of a model against a machine. Only `loops` and `cpp-mapping` take a `model` too. */
  readonly claim?: string;
  /** The default is 2,000, or no end if there is a `duration`. */
  readonly count?: number;
  /** The default is a random one. */
  readonly seed?: number;
  /** The index of the first program. */
  readonly first?: number;
  /** The most that a random program may have. */
  readonly threads?: number;
  readonly instructions?: number;
  readonly addresses?: number;
  /** Every straight-line program up to this many instructions, in place of random ones. */
  readonly exhaustive?: number;
  /** Seconds. */
  readonly duration?: number;
  /** A file in which progress is kept, and from which the campaign resumes. */
  readonly state?: string;
  /** The URL of a Redis server through which `wmm worker` processes do the work. */
  readonly queue?: string;
  /** Told of what does not stop the campaign, such as a worker that declines its jobs. */
  readonly onWarning?: (message: string) => void;
}

const DEFAULT_COUNT = 2000;
const DEFAULT_TIMEOUT = 60;

/** Where the campaign starts: afresh, or where its state file left off. Options that are not given come from there. */
export function startingState(options: CampaignOptions): CampaignState {
  const stored = options.state === undefined ? undefined : readState(options.state);
  const subject = subjectFrom(options, stored?.plan.subject);
  const plan = {
    subject,
    programs: programsFrom(options, subject, stored?.plan.programs),
    limits: planLimits(options, stored?.plan.limits),
  };
  const first = options.first ?? stored?.first ?? 0;
  requireWhole("first", first, 0);
  if (options.count !== undefined) requireWhole("count", options.count, 1);
  if (options.duration !== undefined && !(options.duration > 0))
    throw new InputError("--duration takes a time above 0");
  const isOpenEnded = options.duration !== undefined || plan.programs.kind === "exhaustive";
  const count =
    options.count ??
    stored?.count ??
    (isOpenEnded ? undefined : stored ? Math.max(1, stored.next - first) : DEFAULT_COUNT);
  if (!stored) return { plan, first, count, next: first, tally: emptyTally() };

  const same = (part: keyof typeof plan): boolean =>
    isEqual(JSON.parse(JSON.stringify(plan[part])), stored.plan[part]);
  const other = !same("subject")
    ? "model, machine or claim"
    : !same("programs") || first !== stored.first
      ? "seed or size"
      : !same("limits")
        ? "limit"
        : undefined;
  if (other)
    throw new InputError(
      `${options.state} holds a campaign with another ${other}: leave that option out, or name a new state file`,
    );
  return { ...stored, count };
}

export function planLimits(options: RunOptions, stored?: Plan["limits"]): Plan["limits"] {
  const {
    unroll = stored?.unroll ?? DEFAULTS.unroll,
    timeout = stored?.timeout ?? DEFAULT_TIMEOUT,
    maxStates = stored?.maxStates,
  } = options;
  limitsFrom({ unroll, timeout, maxStates });
  if (timeout === Infinity) throw new InputError("--timeout takes a finite number of seconds here");
  requireJobs(options.jobs);
  return { unroll, timeout, maxStates };
}

function subjectFrom(options: CampaignOptions, stored: Plan["subject"] | undefined): Plan["subject"] {
  const { model, machine, claim, variants } = options;
  if (model === undefined && variants?.length)
    throw new InputError("--variant is about a cat file, so it needs --model");
  if (claim !== undefined) {
    const known = CLAIM_NAMES.find((name) => name === claim);
    if (!known)
      throw new InputError(
        `unknown claim "${claim}": the claims are ${CLAIM_NAMES.join(", ")}${suggestion(claim, CLAIM_NAMES)}`,
      );
    if ((model !== undefined && known !== "loops" && known !== "cpp-mapping") || machine !== undefined)
      throw new InputError(
        `--claim ${known} names its own ${machine === undefined ? "models, so it cannot go with --model" : "machines, so it cannot go with --machine"}`,
      );
    if (model === undefined) {
      if (stored?.kind === "claim" && stored.claim === known) return stored;
      return { kind: "claim", claim: known, ...(known === "loops" && { shipped: shippedModelNames() }) };
    }
    const given = modelFrom(model, options);
    if (known === "cpp-mapping" && languageOf(given))
      throw new InputError(
        `cpp-mapping compiles C for a hardware model, and ${given.name} is a model of C itself`,
      );
    return { kind: "claim", claim: known, model: toPortable(given) };
  }
  if (stored && model === undefined && machine === undefined) return stored;
  const earlier = stored?.kind === "equivalence" ? stored : undefined;
  if (earlier && model === undefined) return { ...earlier, machine: machineNamed(machine!).name };
  const loaded = modelFrom(model, options);
  const name = machine ?? earlier?.machine ?? findMachine(loaded.name)?.name;
  if (name === undefined) {
    throw new InputError(
      `the model ${loaded.name} has no machine of its own: name one with --machine (${MACHINE_NAMES.join(", ")})`,
    );
  }
  return { kind: "equivalence", model: toPortable(loaded), machine: machineNamed(name).name };
}

function programsFrom(
  options: CampaignOptions,
  subject: Plan["subject"],
  stored: Plan["programs"] | undefined,
): Plan["programs"] {
  const randomOnly = (["count", "seed", "threads", "instructions", "addresses"] as const).find(
    (name) => options[name] !== undefined,
  );
  if (options.exhaustive !== undefined) {
    if (randomOnly && randomOnly !== "seed")
      throw new InputError(`--exhaustive runs every program, so it cannot go with --${randomOnly}`);
    requireWhole("exhaustive", options.exhaustive, 1, LARGEST_EXHAUSTIVE);
    return { kind: "exhaustive", smallest: 1, largest: options.exhaustive };
  }
  if (stored?.kind === "exhaustive" && !randomOnly) return stored;
  const earlier = stored?.kind === "random" ? stored : undefined;
  const size = { ...(earlier ?? trialOf(subject)).size };
  for (const name of ["threads", "instructions", "addresses"] as const) {
    const [least, most] = SIZE_RANGES[name];
    requireWhole(name, (size[name] = options[name] ?? size[name]), least, most);
  }
  const seed = options.seed ?? earlier?.seed ?? Math.floor(Math.random() * 1_000_000_000);
  requireSeed(seed);
  return { kind: "random", seed, size };
}
