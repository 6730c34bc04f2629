import { architectureOf } from "../../arch/architectures.js";
import {
  declaredHash,
  herdHash,
  type HerdHash,
  type HerdSpelling,
  type Md5,
} from "../../litmus/herd-hash.js";
import {
  isSatisfied,
  observablesIn,
  observedValue,
  type Observable,
  type Proposition,
} from "../../program/condition.js";
import { assignedIn } from "../../program/instruction.js";
import type { Program } from "../../program/program.js";
import { formatValue, type Value } from "../../program/value.js";
import { unlessRefused } from "../../text/errors.js";
import { listed } from "../../text/words.js";
import { parseLitmus, type LitmusTest } from "../options.js";
import { hasCondition } from "../verdict.js";
import type { LogEntry } from "./log.js";
import { histogramOf, isAssembly, placeOf, propositionOf, type Histogram } from "./logged-states.js";

/** A test that has the entry's name. */
export interface Candidate {
  readonly test: LitmusTest;
  readonly text: string;
}

/** What shows that the test is the one that ran. `name` includes the observed locations and the condition. */
export type Evidence = "source" | "hash" | "name";

export interface Match {
  readonly test: LitmusTest;
  readonly by: Evidence;
  readonly histogram: Histogram;
  /** The log has a hash that may well be another test's. */
  readonly isInDoubt: boolean;
}

export interface MatchOptions {
  readonly md5: Md5;
  /** Go by neither the hash nor the source in the log. */
  readonly byName?: boolean;
}

/** The test that the entry is about, or why there is none. */
export function matchEntry(
  entry: LogEntry,
  candidates: readonly Candidate[],
  options: MatchOptions,
): Match | string {
  if (candidates.length === 0) return "no test has this name";
  const tried = candidates.map((candidate) => fit(entry, candidate, options));
  const fitting = tried.filter((match) => typeof match !== "string");
  if (fitting.length === 0)
    return candidates.map(({ test }, index) => `${test.file} ${tried[index] as string}`).join("; ");
  const proven = fitting.filter(({ by }) => by !== "name");
  const best = proven.length > 0 ? proven : fitting;
  if (best.length === 1 || new Set(best.map(({ test }) => contentOf(test))).size === 1) return best[0]!;
  return `it fits tests that differ: ${listed(best.map(({ test }) => test.file))}`;
}

/** If it does not fit: what the test does that the logged one did not. */
function fit(entry: LogEntry, candidate: Candidate, options: MatchOptions): Match | string {
  const { test } = candidate;
  const identity = options.byName ? { by: "name" as const } : identify(entry, candidate, options.md5);
  if (typeof identity === "string") return identity;
  const histogram = histogramOf(entry, test);
  const misfit =
    (identity.by === "name" && otherQuestion(entry, histogram, test)) || filtersOut(histogram, test);
  return misfit || { test, histogram, isInDoubt: false, ...identity };
}

const asWritten: HerdSpelling = () => undefined;

function identify(
  { source, hash }: LogEntry,
  { test, text }: Candidate,
  md5: Md5,
): { by: Evidence; isInDoubt?: boolean } | string {
  const logged = source === undefined ? undefined : unlessRefused(() => parseLitmus(source));
  // The hash leaves out the filter, and so do some versions of litmus7 where they print the test.
  if (logged?.filter && filterOf(logged) !== filterOf(test)) return "has another filter than the log prints";
  if (logged && contentOf({ ...logged, filter: undefined }) === contentOf({ ...test, filter: undefined }))
    return { by: "source" };
  const { herdSpelling = asWritten } = architectureOf(test);
  const hashBy = (spell: HerdSpelling): HerdHash | undefined =>
    hash !== undefined && isAssembly(test) ? herdHash(text, test, spell, md5) : undefined;
  const own = hashBy(herdSpelling);
  // A generated test is spelt as the herd of its day would, which may not be today's way.
  if (own && (own.hash === hash || hashBy(asWritten)?.hash === hash)) return { by: "hash" };
  // litmus7 prints real registers in place of symbolic ones.
  if (logged && !hasSymbolicRegisters(test)) return "is not the program that the log prints";
  const declared = declaredHash(text);
  if (hash && declared === hash) return { by: "hash" };
  if (hash && (declared !== undefined || own?.isCertain))
    return "has another hash, so it is not the test that was logged";
  return { by: "name", isInDoubt: own !== undefined };
}

function hasSymbolicRegisters({ threads }: Program): boolean {
  return threads.some(({ registers, code }) =>
    [...registers.keys(), ...assignedIn(code)].some((name) => name.startsWith("%")),
  );
}

function otherQuestion(
  entry: LogEntry,
  { observed, rows, gap }: Histogram,
  test: Program,
): string | undefined {
  const places = (all: readonly Observable[]): string =>
    [...new Set(all.map((observable) => placeOf(observable, test)))].sort().join(", ");
  const logged = entry.states[0]?.cells.map(([name]) => name).join(", ");
  if (logged !== undefined && rows.length === 0) return gap && `can have none of the logged states: ${gap}`;
  // A C program has no condition of its own, and `simulate --outcome` chooses what is logged.
  if (!isAssembly(test) && !hasCondition(test) && test.observed.length === 0) return undefined;
  if (logged !== undefined && places(observed) !== places(test.observed))
    return `observes ${places(test.observed) || "nothing"}, and the log ${logged || "nothing"}`;
  const condition = entry.condition === undefined ? undefined : propositionOf(test, entry.condition);
  // litmus7 can be told to change the quantifier, and then negates the proposition.
  const own = [false, true].map((isNegated) => normalForm(test.condition.proposition, test, isNegated));
  return condition && !own.includes(normalForm(condition, test)) ? "has another condition" : undefined;
}

/** litmus7 logs no state that fails the filter. */
function filtersOut({ observed, rows }: Histogram, test: Program): string | undefined {
  const { filter } = test;
  const column = ({ name }: Observable): number => observed.findIndex((other) => other.name === name);
  if (!filter || observablesIn(filter).some((it) => observed[column(it)]?.type !== it.type || column(it) < 0))
    return undefined;
  const fails = rows.some(({ state }) => !isSatisfied(filter, (observable) => state[column(observable)]!));
  return fails ? "has a filter that rules out a logged state" : undefined;
}

/** Equal for propositions that differ only in order, grouping, spelling and where their negations stand. */
function normalForm(proposition: Proposition, test: Program, isNegated: boolean = false): string {
  const terms = (part: Proposition, negated: boolean, within?: boolean): string[] => {
    if (part.kind === "not") return terms(part.operand, !negated, within);
    if ("left" in part) {
      const { left, right } = part;
      const value =
        typeof right === "bigint"
          ? formatValue(observedValue(left, right), test.locations)
          : `[${placeOf(right, test)}]`;
      return [`${negated ? "~" : ""}${placeOf(left, test)}${"symbol" in part ? part.symbol : "="}${value}`];
    }
    const isAnd = (part.kind === "and") !== negated;
    const inner = part.operands.flatMap((operand) => terms(operand, negated, isAnd));
    return isAnd === within ? inner : [`${isAnd ? "and" : "or"}(${[...new Set(inner)].sort().join()})`];
  };
  return terms(proposition, isNegated).join();
}

function filterOf(test: Program): string | undefined {
  return test.filter && normalForm(test.filter, test);
}

/** Equal for tests that have the same runs, however they are laid out. */
function contentOf(test: Program): string {
  const name = (value: Value | string): string =>
    typeof value === "string" ? value : formatValue(value, test.locations);
  const initial = (values: ReadonlyMap<Value | string, Value>): string[] =>
    [...values].flatMap(([key, value]) => (value === 0n ? [] : `${name(key)}=${name(value)}`)).sort();
  const threads = test.threads.map(({ number, registers, code }) => [number, initial(registers), code]);
  return JSON.stringify(
    [test.dialect, initial(test.memory), threads, filterOf(test)],
    (key, value: unknown) => (key === "origin" ? undefined : typeof value === "bigint" ? name(value) : value),
  );
}
