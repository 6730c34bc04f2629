import { basename } from "pathe";
import { Locations } from "../../litmus/constants.js";
import type { DeclaredProgram, ValueType } from "../../litmus/dialect.js";
import { readExpectations } from "../../litmus/header.js";
import { withinLimit } from "../../litmus/read.js";
import { register } from "../../program/expression.js";
import type { Expectation, Thread } from "../../program/program.js";
import type { Value } from "../../program/value.js";
import { InputError } from "../../text/errors.js";
import type { Source } from "../../text/source.js";
import type { ReadOptions } from "../architecture.js";
import { readUnit } from "./front-end.js";
import { C } from "./litmus-reader.js";
import { declareLocal } from "./lower/declaration.js";
import type { Lowering } from "./lower/lowering.js";
import { integer, operand, type Operand } from "./lower/operand.js";
import { converted } from "./lower/operators.js";
import { resolveParameter } from "./lower/resolve.js";
import { assembled, reachable, readBy, withoutUnusedValues } from "./lower/steps.js";
import { declareLocalTypes, lowerThread, type LoweredThread } from "./lower/thread.js";
import { isScalar, VOID_POINTER } from "./lower/types.js";
import { Unit } from "./lower/unit.js";
import type { FunctionDefinition, TranslationUnit, TypeName } from "./parse/syntax.js";
import { errorAt, tokenise } from "./preprocess/tokens.js";
import { Footprint, type IsExposed } from "./threads/footprint.js";
import { MainWalk, type CreatedThread, type Start } from "./threads/main.js";
import { exposure, withoutReadOnlyLoads, type Code } from "./threads/read-only.js";
import { SetUp } from "./threads/set-up.js";
import { ARGUMENT, synchronised } from "./threads/synchronise.js";

const EXPECT_LINE = /^[ \t]*(?:\/\/|\/?\*)[ \t]*Expect[ \t]*=/gim;

/** By its extension or, where it has none of ours, as on standard input, by its `main`. */
export function isProgram({ file, text }: Source): boolean {
  return /\.c$/i.test(file) || (!/\.litmus$/i.test(file) && /^(int|void)\s+main\s*\(/m.test(text));
}

/** Reads a plain C file. Its `main` is thread 0, and the others are numbered as it creates them. */
export function readProgram(source: Source, { keepsWork = false }: ReadOptions = {}): DeclaredProgram {
  if (!keepsWork) return read(source, false);
  try {
    return read(source, true);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    // If the fault lies elsewhere, this meets it again.
    const program = read(source, false);
    const message =
      "main works out which threads there are, so its set-up is done as the file is read, and takes no time";
    return { ...program, warnings: [...program.warnings, { message, place: error.place }] };
  }
}

function read(source: Source, keepsWork: boolean, extendsLoads: boolean = false): DeclaredProgram {
  const unit = new Unit(false, new Locations(), new Map(), [], extendsLoads);
  const tree = readUnit(unit, tokenise(source));
  const main = unit.definitionOf("main");
  if (!main) throw source.error(0, "this file has no function main");
  const { setUp, threads } = walk(unit, tree, main, keepsWork);
  unit.punning.checkRecovered();
  if (unit.punning.mixesSigns && !extendsLoads) return read(source, keepsWork, true);
  if (threads.length === 0 && !keepsWork) unit.warn("main creates no thread", main.declarator.at);

  for (const [address, value] of setUp.memory) {
    if (value === 0n) unit.memory.delete(address);
    else unit.memory.set(address, value);
  }
  const all = synchronised(unit, setUp.rest, threads).map((steps, number) => {
    return { steps, registers: threads[number - 1]?.registers ?? new Map<string, Value>() };
  });
  const declaredTypes = new Map<string, ValueType>();
  threads.forEach((thread, index) => declareLocalTypes(declaredTypes, index + 1, thread));
  return {
    dialect: C.name,
    name: /^(.+)\.c$/i.exec(basename(source.file))?.[1]!.replace(/\s/g, "_") ?? "main",
    expectations: expectationsIn(source),
    locations: unit.locations.names,
    memory: unit.memory,
    declaredWidths: new Map(),
    declaredTypes,
    layouts: unit.layouts,
    extents: unit.extents,
    hasNull: true,
    asserts: unit.asserts,
    threads: withinLimit((keepsWork ? all : withoutReadOnlyLoads(unit, all)).map(finished)),
    controlEndsAtJoin: true,
    observed: [],
    condition: { quantifier: "forall", proposition: { kind: "and", operands: [] } },
    warnings: unit.warnings,
  };
}

/** Without what it does not use, a thread that ignores its argument is the same as its siblings. */
function finished({ steps, registers }: Code, number: number): Thread {
  const used = withoutUnusedValues(steps);
  const read = new Set(used.flatMap(readBy));
  return {
    number,
    registers: new Map([...registers].filter(([name]) => read.has(name))),
    code: assembled(used),
  };
}

/** Which addresses reach memory is only known once all threads are, so a second walk may carry out more. */
function walk(
  unit: Unit,
  { addressed }: TranslationUnit,
  main: FunctionDefinition,
  keepsWork: boolean,
): MainWalk {
  const { steps, registers } = reached(
    lowerThread(unit, 0, main, (lowering) =>
      // `argc` is 1, and `argv` is null.
      main.parameters.forEach((parameter, index) => bind(lowering, parameter, integer(Number(index === 0)))),
    ),
  );
  const start = starter(unit);
  const walkWith = (isExposed: IsExposed): MainWalk =>
    new MainWalk(steps, new SetUp(unit, registers, isExposed, keepsWork), start);
  const first = walkWith((location) => {
    const name = unit.locations.names[location]!;
    const global = unit.globals.own(name);
    return global?.kind !== "object" || !isScalar(global.type) || addressed.has(name);
  });
  const { rest, memory } = first.setUp;
  if (!rest.some(({ kind }) => kind === "create")) return first;
  const footprints = first.threads.map((thread) => new Footprint(thread.steps, thread.registers));
  return walkWith(
    exposure([new Footprint(rest), ...footprints], [...unit.memory.values(), ...memory.values()]),
  );
}

/** The label at the end stays, even if the thread never gets there. */
function reached(thread: LoweredThread): LoweredThread {
  const end = thread.steps.at(-1)!;
  return { ...thread, steps: [...reachable(thread.steps).filter((step) => step !== end), end] };
}

/** The argument is in a register, so that threads of one function have the same code. */
function starter(unit: Unit): Start {
  return (number, routine, argument): CreatedThread | undefined => {
    const definition = unit.functionAt(routine);
    if (!definition) return undefined;
    const [parameter, extra] = definition.parameters;
    if (extra) throw errorAt(extra.declarator.at, "the function of a thread has one parameter, a void*");
    const thread = lowerThread(unit, number, definition, (lowering) => {
      if (argument !== undefined) lowering.initialRegisters.set(ARGUMENT, argument);
      if (parameter)
        bind(lowering, parameter, { ...operand(register(ARGUMENT), VOID_POINTER), pointsTo: argument });
    });
    return { ...reached(thread), definition };
  };
}

function bind(lowering: Lowering, parameter: TypeName, given: Operand): void {
  const { declarator } = parameter;
  const { at, name, mayChange } = declarator;
  const type = resolveParameter(lowering, parameter);
  if (!name) return;
  if (mayChange || !isScalar(type)) declareLocal(lowering, declarator, type, () => given, at);
  else lowering.scope.declare(at, { kind: "constant", value: converted(lowering, given, type, at) });
}

/** From comment lines such as `// Expect=rc11:forbidden`. */
function expectationsIn(source: Source): Expectation[] {
  const expectations = new Map<string, Expectation>();
  for (const match of source.text.matchAll(EXPECT_LINE))
    readExpectations(source, match.index + match[0].length, expectations);
  return [...expectations.values()];
}
