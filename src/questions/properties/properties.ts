import { basename } from "pathe";
import { isCompiled } from "../../arch/pairing.js";
import type { Model } from "../../models/model.js";
import { InputError } from "../../text/errors.js";
import { readInputFile, shippedPath } from "../../text/files.js";
import { check } from "../check.js";
import { parseLitmus, type LitmusTest } from "../options.js";
import type { Verdict } from "../results.js";
import {
  HARDWARE_PROBES,
  PROBES_BY_FENCE,
  SOURCE_PROBES,
  type Probe,
  type Probes,
  type Relaxation,
} from "./probes.js";

export interface Evidence {
  /** As `wmm check` takes it, such as `@SB`. */
  readonly test: string;
  readonly verdict: Verdict;
  /** It is allowed, but shows nothing, because the model does not forbid this test of an ordering that it leans on. */
  readonly failedControl?: string;
}

export interface Cell<Value> {
  /** `null` if the tests cannot tell. */
  readonly value: Value | null;
  /** The one test that shows a relaxation, or else all that were tried. */
  readonly tests: readonly Evidence[];
}

/** `atomic` is one of the first two, where the tests cannot tell which. */
type Atomicity = "single-copy" | "multi-copy" | "atomic" | "non-atomic";

/** A row of the paper's summary table, and the JSON that `wmm models --properties` prints. */
export interface Properties {
  readonly model: string;
  readonly storeAtomicity: Cell<Atomicity>;
  /** Whether the two can appear to swap, at different addresses. */
  readonly reorderings: Readonly<Record<"St-Ld" | "St-St" | "Ld-Ld" | "Ld-St", Cell<boolean>>>;
  readonly ordersDependentLoads: Cell<boolean>;
  readonly perLocationSc: Cell<boolean>;
  readonly thinAir: Cell<boolean>;
}

type Ask = (test: string) => Promise<Verdict>;

/** Works out each property by asking the model about tests. It never looks at the model's definition. */
export async function propertiesOf(model: Model): Promise<Properties> {
  const verdicts = new Map<string, Verdict>();
  const ask = async (test: string): Promise<Verdict> => {
    if (!verdicts.has(test)) {
      const { verdict, emptiedBy } = await check(shipped(test), { model, explain: false });
      // A model that allows no execution at all keeps nothing in order.
      verdicts.set(test, emptiedBy ? "unknown" : verdict);
    }
    return verdicts.get(test)!;
  };
  const probes = await probesFor(model, ask);
  const occurs = (relaxation: Relaxation): Promise<Cell<boolean>> => search(probes[relaxation], ask);
  return {
    model: model.name,
    storeAtomicity: atomicityOf(await occurs("nonAtomic"), await occurs("forwarding")),
    reorderings: {
      "St-Ld": await occurs("storeLoad"),
      "St-St": await occurs("storeStore"),
      "Ld-Ld": await occurs("loadLoad"),
      "Ld-St": await occurs("loadStore"),
    },
    ordersDependentLoads: opposite(await occurs("dependentLoads")),
    perLocationSc: opposite(await occurs("sameAddress")),
    thinAir: await occurs("thinAir"),
  };
}

async function probesFor(model: Model, ask: Ask): Promise<Probes> {
  if (!isCompiled(shipped(SOURCE_PROBES.storeLoad[0]!.test), model)) return SOURCE_PROBES;
  for (const { fenced, probes } of PROBES_BY_FENCE) {
    try {
      if ((await ask(fenced)) === "forbidden") return probes;
    } catch (error) {
      // The model uses a name that this dialect lacks.
      if (!(error instanceof InputError)) throw error;
    }
  }
  return HARDWARE_PROBES;
}

function shipped(test: string): LitmusTest {
  const file = shippedPath("litmus", `${test}.litmus`);
  return parseLitmus(readInputFile(file), file);
}

const nameOf = (test: string): string => `@${basename(test)}`;

/** True if a probe shows the relaxation. False if each is forbidden or shows nothing, and some is forbidden. */
async function search(probes: readonly Probe[], ask: Ask): Promise<Cell<boolean>> {
  const tests: Evidence[] = [];
  const has = (verdict: Verdict): boolean => tests.some((evidence) => evidence.verdict === verdict);
  for (const { test, controls, isFallback } of probes) {
    if (isFallback && has("forbidden")) continue;
    const verdict = await ask(test);
    let failedControl: string | undefined;
    for (const control of verdict === "allowed" ? controls : [])
      if ((await ask(control)) !== "forbidden") failedControl ??= nameOf(control);
    const evidence = { test: nameOf(test), verdict, ...(failedControl && { failedControl }) };
    if (verdict === "allowed" && !failedControl) return { value: true, tests: [evidence] };
    tests.push(evidence);
  }
  return { value: has("forbidden") && !has("unknown") ? false : null, tests };
}

function opposite({ value, tests }: Cell<boolean>): Cell<boolean> {
  return { value: value === null ? null : !value, tests };
}

function atomicityOf(nonAtomic: Cell<boolean>, forwarding: Cell<boolean>): Cell<Atomicity> {
  if (nonAtomic.value !== false) return { ...nonAtomic, value: nonAtomic.value ? "non-atomic" : null };
  // A fence may itself wait for the thread's stores, so a forbidden test with fences does not rule forwarding out.
  const neverForwards = forwarding.tests.every(({ verdict }) => verdict === "forbidden");
  return {
    value: forwarding.value ? "multi-copy" : neverForwards ? "single-copy" : "atomic",
    tests: [...forwarding.tests, ...nonAtomic.tests],
  };
}
