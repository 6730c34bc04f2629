import { UNDEFINED_FLAG } from "../../models/cat/cat-model.js";
import type { Proposition } from "../../program/condition.js";
import { endsIn, type FinalState } from "../../program/program.js";
import { isAddress, signedPart } from "../../program/value.js";
import type { Warning } from "../../text/errors.js";
import { check, type CheckOptions } from "../check.js";
import type { LitmusTest } from "../options.js";
import { outcomes } from "../outcomes.js";
import type { CheckResult, Reason, State } from "../results.js";
import { viewState } from "../views.js";
import type { Evidence, Match } from "./match.js";

interface CountedState {
  readonly state: State;
  readonly count: number;
}

interface Violation extends CountedState {
  readonly reason?: Reason;
  /** As in a result of `check`. */
  readonly confirmed?: boolean;
}

/** The JSON that `wmm observed` prints for one logged test and one model. */
export interface ObservedResult {
  readonly test: string;
  readonly model: string;
  /** `unknown`: the test is matched and has no violation, but some state is undecided or lost. */
  readonly status: "within" | "violation" | "unmatched" | "unknown";
  readonly violations: readonly Violation[];
  /** Why it is unmatched or unknown, or why there may be more violations. */
  readonly why?: string;
  /** The states that are neither shown to be allowed nor violations. */
  readonly undecided?: readonly (CountedState & { readonly why: string })[];
  /** Where the log first has it. */
  readonly line: number;
  readonly file?: string;
  readonly matchedBy?: Evidence;
  /** The distinct states in the log, and the runs that ended in them. */
  readonly states?: number;
  readonly runs?: number;
  readonly compiled?: boolean;
  readonly warnings?: readonly Warning[];
  /** The test cannot be judged, for this fault in it. */
  readonly error?: string;
}

const NEVER: Proposition = { kind: "or", operands: [] };
const NO_STATE = "the log has no state, so nothing was checked";
const NO_LOCATION = "its states in the log name no location, so nothing was checked";
const BEYOND_BOUND = "no run within --unroll has it, but a loop may go on for longer";
/** No process has data below this address. */
const FIRST_PAGE = 4096n;

/** Does the model allow each state that the log has for the test? */
export async function judgeMatch(
  { test: written, by, histogram: { observed, rows, gap }, isInDoubt }: Match,
  options: CheckOptions,
): Promise<Omit<ObservedResult, "test" | "line">> {
  const test: LitmusTest = { ...written, observed, expectations: [] };
  const asking = (proposition: Proposition): LitmusTest => ({
    ...test,
    condition: { quantifier: "exists", proposition },
  });

  // One query lists the logged states that are allowed, however many others the test has.
  const isLogged: Proposition = { kind: "or", operands: rows.map(({ state }) => endsIn(test, state)) };
  const filter: Proposition = { kind: "and", operands: test.filter ? [test.filter, isLogged] : [isLogged] };
  const listing = await outcomes({ ...asking(NEVER), filter }, options);
  const allowed = new Set(listing.states.map((state) => JSON.stringify(state)));

  const violations: Violation[] = [];
  const undecided: (CountedState & { why: string })[] = [];
  const explain = options.explain !== false || isInDoubt;
  // A limit that has stopped one question would stop the next, after as long a wait. A bound holds for them all.
  let limit = listing.bounded && (!listing.limit || listing.emptiedBy) ? BEYOND_BOUND : undefined;
  for (const row of rows) {
    const counted = { state: viewState(test, row.state), count: row.count };
    if (allowed.has(JSON.stringify(counted.state))) continue;
    const result = limit ? undefined : await check(asking(endsIn(test, row.state)), { ...options, explain });
    if (result?.verdict === "allowed") continue;
    limit ??= result?.limit;
    const why = limit ?? whyUnproven(result!) ?? (await whyUnnamed(asking(NEVER), row.state, options));
    if (why !== undefined) undecided.push({ ...counted, why });
    else violations.push({ ...counted, reason: result!.reason, confirmed: result!.confirmed });
  }

  const { model, compiled, warnings } = listing;
  if (isInDoubt && violations.some(({ reason }) => reason?.kind === "value")) {
    const why = `${test.file} has probably changed: its hash is not confirmed, and no model gives it a state that the log has`;
    return { model, status: "unmatched", violations: [], why };
  }
  const whyEmpty = rows.length === 0 ? NO_STATE : observed.length === 0 ? NO_LOCATION : undefined;
  const why = undecided[0]?.why ?? (gap && `the log is incomplete: ${gap}`) ?? whyEmpty;
  return {
    model,
    status: violations.length > 0 ? "violation" : why === undefined ? "within" : "unknown",
    violations:
      options.explain === false ? violations.map(({ state, count }) => ({ state, count })) : violations,
    why,
    undecided: undecided.length > 0 ? undecided : undefined,
    file: test.file,
    matchedBy: by,
    states: rows.length,
    runs: rows.reduce((sum, { count }) => sum + count, 0),
    compiled,
    warnings,
  };
}

/** Why the chip may still be within the model, although no execution that was searched has the state. */
function whyUnproven({ bounded, flags = [], problems = [], problemsLimit }: CheckResult): string | undefined {
  if (bounded) return BEYOND_BOUND;
  if (flags.some((flag) => flag.startsWith(UNDEFINED_FLAG)))
    return "the test has undefined behaviour, so anything may happen";
  if (problems.some(({ kind }) => kind === "bad-address"))
    return "the test can use a bad address, after which anything may happen";
  return problemsLimit;
}

/** litmus7 names an address only where the test declares a pointer. Elsewhere it prints the number. */
async function whyUnnamed(
  test: LitmusTest,
  state: FinalState,
  options: CheckOptions,
): Promise<string | undefined> {
  const observed = test.observed.filter((_, column) => {
    const value = state[column]!;
    return !isAddress(value) && (signedPart(value) >= FIRST_PAGE || signedPart(value) <= -FIRST_PAGE);
  });
  if (observed.length === 0) return undefined;
  const { states } = await outcomes({ ...test, observed }, options);
  const [name] = states.flatMap(Object.entries<string>).find(([, value]) => /[a-z_]/i.test(value)) ?? [];
  return (
    name && `${name} can hold an address, and the log has a number that may be one; declare it as a pointer`
  );
}
