import { finalObservables, type Program } from "../program/program.js";
import { InputError, type Warning } from "../text/errors.js";
import { LIMITS, TOO_MANY_INSTRUCTIONS } from "../text/limits.js";
import type { Source } from "../text/source.js";
import { suggestion } from "../text/suggest.js";
import { Locations } from "./constants.js";
import type { DeclaredProgram, DialectReader, ThreadCode } from "./dialect.js";
import { readHeader } from "./header.js";
import { InitialState } from "./initial-state.js";
import { warnOfSlips } from "./likely-slips.js";
import { Observables } from "./observables.js";
import { readFinalClauses, readOutcome } from "./read-condition.js";
import { RegisterUses } from "./register-uses.js";
import { Scanner } from "./scanner.js";

/** Reads a litmus test in one of the dialects. Throws an `InputError` that gives the place of the first fault. */
export function readTest(source: Source, dialects: readonly DialectReader[]): Program {
  // Above the title, the dialect is not known yet.
  const scanner = new Scanner(source, 0, true);
  const dialect = dialectAt(scanner, dialects);
  try {
    return readTestIn(dialect, scanner);
  } catch (error) {
    throw (error instanceof InputError && refusalOfLine(dialect, error)) || error;
  }
}

function refusalOfLine(
  { refusedNotation = [] }: DialectReader,
  { place }: InputError,
): InputError | undefined {
  for (const [pattern, reason] of refusedNotation) {
    const found = place && pattern.exec(place.lineText);
    if (found)
      return new InputError(`"${found[0]}" is not supported: ${reason}`, {
        ...place,
        column: found.index + 1,
      });
  }
  return undefined;
}

function readTestIn(dialect: DialectReader, scanner: Scanner): Program {
  scanner.inAssembly = dialect.isAssembly ?? false;
  scanner.commentSign = dialect.commentSign ?? "#";
  const warnings: Warning[] = [];
  const { end, ignoredKeys, directives, ...header } = readHeader(scanner, warnings, dialect);
  scanner.seek(end);

  const reading = { scanner, locations: new Locations(), warnings };
  const initial = new InitialState(reading, dialect, directives);
  const uses = new RegisterUses(withinLimit(dialect.readThreads(reading, initial)));
  const threads = initial.placeRegisters(uses);
  warnOfSlips(reading, dialect, threads, { end, ignoredKeys });
  const { memory, declaredWidths, declaredTypes, arrayLengths, extents, layouts } = initial;
  const observables = new Observables(
    reading,
    dialect,
    { threads, memory, declaredTypes, arrayLengths, layouts },
    uses,
  );
  const { named, ...clauses } = readFinalClauses(observables);

  const program: DeclaredProgram = {
    dialect: dialect.name,
    ...header,
    locations: reading.locations.names,
    memory,
    declaredWidths,
    ...(declaredTypes.size > 0 && { declaredTypes }),
    ...(arrayLengths.size > 0 && { arrayLengths }),
    ...(extents.size > 0 && { extents }),
    ...(layouts.size > 0 && { layouts }),
    threads,
    ...(dialect.controlEndsAtJoin && { controlEndsAtJoin: true }),
    ...(dialect.hasNull && { hasNull: true }),
    observed: observables.ordered(named),
    ...clauses,
    warnings,
  };
  return program;
}

/** The same test, asking about the outcome in `source`, where `exists` is implied. */
export function withCondition(program: Program, dialect: DialectReader, source: Source): Program {
  const scanner = new Scanner(source, 0);
  const reading = { scanner, locations: new Locations(program.locations), warnings: [...program.warnings] };
  const observables = new Observables(reading, dialect, program, usesIn(program));
  const { named, condition } = readOutcome(observables);
  const observed = observables.ordered([...program.observed, ...named]);
  return { ...program, condition, observed, expectations: [], warnings: reading.warnings };
}

/** Every register that a test mentions, in any of its parts. */
function usesIn(program: DeclaredProgram): RegisterUses {
  const { threads, declaredTypes } = program;
  const uses = new RegisterUses(threads);
  threads.forEach(({ registers }, thread) => registers.forEach((_, name) => uses.add(thread, name)));
  for (const observable of finalObservables(program)) {
    if (observable.kind === "register") uses.add(observable.thread, observable.register);
  }
  for (const name of declaredTypes?.keys() ?? []) {
    const [number, register] = name.split(":");
    if (register) uses.add(uses.indexOf(Number(number))!, register);
  }
  return uses;
}

function dialectAt(scanner: Scanner, dialects: readonly DialectReader[]): DialectReader {
  const names = dialects.map(({ name }) => name);
  const known = `the dialects are ${names.join(", ")}`;
  if (!scanner.isKind("name")) throw scanner.expected(`a title such as "${names[0]} MP" (${known})`);
  // More than one token, so that "X86-64" is not taken for X86.
  const [written] = /^[\w.+-]+/.exec(scanner.source.text.slice(scanner.start, scanner.end + 8))!;
  const dialect = dialects.find(({ name }) => name.toUpperCase() === written.toUpperCase());
  if (dialect) return dialect;
  throw scanner.error(`"${written}" tests are not supported: ${known}${suggestion(written, names)}`);
}

/** One line of a test may stand for several instructions. */
export function withinLimit<Code extends ThreadCode>(threads: Code[]): Code[] {
  let left: number = LIMITS.instructions;
  for (const { code } of threads) {
    if (code.length > left) throw new InputError(TOO_MANY_INSTRUCTIONS, code[left]!.origin.place);
    left -= code.length;
  }
  return threads;
}
