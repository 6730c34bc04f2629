import { withOutcome } from "../../arch/litmus.js";
import { architectureOf } from "../../arch/architectures.js";
import { fitsIn, INT } from "../../litmus/types.js";
import { observedValue, type Observable, type Proposition } from "../../program/condition.js";
import { stateKey, type FinalState, type Program } from "../../program/program.js";
import { formatValue, isAddress, type Value } from "../../program/value.js";
import { unlessRefused } from "../../text/errors.js";
import type { LogEntry, LoggedState } from "./log.js";

/** A log entry in the terms of one test. */
export interface Histogram {
  readonly observed: readonly Observable[];
  /** Each state once. */
  readonly rows: readonly { readonly state: FinalState; readonly count: number }[];
  /** Why some state is not among them. */
  readonly gap?: string;
}

type Equation = { readonly left: Observable; readonly right: Value };

/** A cell is read as a condition is, so it may be spelt in any way that the dialect knows. */
export function histogramOf(entry: LogEntry, test: Program): Histogram {
  const known = new Map<string, Equation[] | undefined>();
  const read = ([name, value]: LoggedState["cells"][number]): Equation[] | undefined => {
    const text = `${name}=${value === "NULL" ? 0 : value}`;
    // A log puts brackets around a member too, as in `[q.head]`, and a condition does not.
    const bare = text.replace(/^\[(.*)\]=/, "$1=");
    if (!known.has(text))
      known.set(text, equationsIn(propositionOf(test, text) ?? propositionOf(test, bare)));
    return known.get(text);
  };
  let { gap } = entry;
  const lines = entry.states.flatMap(({ cells, count, line }) => {
    const parts = cells.map(read);
    const unread = cells[parts.indexOf(undefined)];
    const equations = parts.flatMap((part) => part ?? []);
    const twice = givenTwoValues(equations);
    if (unread) gap ??= `"${unread.join("=")}" in line ${line} means nothing in this test`;
    else if (twice) gap ??= `line ${line} gives ${twice} two values`;
    return unread || twice || count === 0 ? [] : [{ equations, count }];
  });
  const valuesOf = (name: string): Value[] =>
    lines.map(({ equations }) => equations.find(({ left }) => left.name === name)!.right);
  const observed = (lines[0]?.equations ?? []).map(({ left }) => asLogged(left, valuesOf(left.name), test));
  const columns = observed.map((observable) =>
    valuesOf(observable.name).map((value) =>
      fitsIn(value, observable.type?.width ?? 8) ? observedValue(observable, value) : value,
    ),
  );
  const rows = new Map<string, Histogram["rows"][number]>();
  lines.forEach(({ count }, index) => {
    const state = columns.map((values) => values[index]!);
    const key = stateKey(state);
    rows.set(key, { state, count: count + (rows.get(key)?.count ?? 0) });
  });
  return { observed, rows: [...rows.values()], gap };
}

function givenTwoValues(equations: readonly Equation[]): string | undefined {
  const values = new Map(equations.map(({ left, right }) => [left.name, right]));
  return equations.find(({ left, right }) => values.get(left.name) !== right)?.left.name;
}

/** Nothing if the text is no condition about this test. */
export function propositionOf(test: Program, text: string): Proposition | undefined {
  return unlessRefused(() => withOutcome(test, text).condition.proposition);
}

function equationsIn(proposition: Proposition | undefined): Equation[] | undefined {
  const parts = proposition?.kind === "and" ? proposition.operands : [proposition];
  const isEquation = (part: Proposition | undefined): part is Proposition & Equation =>
    part?.kind === "equals" && typeof part.right === "bigint";
  return parts.every(isEquation) ? [...parts] : undefined;
}

export function isAssembly(test: Program): boolean {
  return architectureOf(test).dialects.some((dialect) => dialect.isAssembly);
}

/** litmus7 prints an `int` for whatever has no declared type, so the upper half of a wider value is lost. */
function asLogged(observable: Observable, values: readonly Value[], test: Program): Observable {
  const isInt =
    !observable.type && isAssembly(test) && values.every((value) => isAddress(value) || fitsIn(value, 4));
  return isInt ? { ...observable, type: INT } : observable;
}

/** The same for any name of a register or cell, and in any test that has it. */
export function placeOf(observable: Observable, { threads, locations }: Program): string {
  return observable.kind === "register"
    ? `${threads[observable.thread]!.number}:${observable.register}`
    : formatValue(observable.address, locations);
}
