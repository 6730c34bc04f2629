import type { Declarations, DialectReader, Reading, ThreadCode } from "../../litmus/dialect.js";
import { atFinalClauses } from "../../litmus/read-condition.js";
import { readThreadNumber } from "../../litmus/table.js";
import { constant } from "../../program/expression.js";
import type { Layout } from "../../program/layout.js";
import { extend, locationOf } from "../../program/value.js";
import { readUnit } from "./front-end.js";
import type { Lowering } from "./lower/lowering.js";
import { operand } from "./lower/operand.js";
import { resolveParameter } from "./lower/resolve.js";
import { assembled } from "./lower/steps.js";
import { declareLocalTypes, lowerThread } from "./lower/thread.js";
import { describe, INT_TYPE, isScalar, layoutOf, representation, sizeOf, type CType } from "./lower/types.js";
import { Unit } from "./lower/unit.js";
import type { TypeName } from "./parse/syntax.js";
import { errorAt, tokenise, type Token } from "./preprocess/tokens.js";

/** herd's C: a function for each thread, whose parameters point to the locations of the same names. */
export const C: DialectReader = {
  name: "C",
  register: (name) => (/^[a-z_]\w*$/i.test(name) ? { name, rank: 0 } : undefined),
  registerSpellings: [],
  isSourceLanguage: true,
  namingRule:
    "a condition sees shared locations, and the scalar locals of each thread's own function (not main's) whose addresses do not escape",
  registerWidth: 4,
  controlEndsAtJoin: true,
  hasNull: true,
  earlyCode: {
    directive:
      /#[ \t]*(?:(?:define|undef|if|ifn?def|elif|else|endif)\b|include[ \t]*(?:"|<\w+\.h>))(?:.*\\\n)*.*/y,
    declaration: /(?:typedef|static|inline|struct|enum)\b.*[{(;]|(?:void|int|bool|unsigned|long)[ *]+\w+\(/y,
  },
  readThreads,
};

function readThreads({ scanner, locations, warnings }: Reading, declared: Declarations): ThreadCode[] {
  const { source } = scanner;
  const early = declared.directives.flatMap((from) =>
    tokenise(source, from, { resume: (start) => ({ start, isOver: start > from }) }).slice(0, -1),
  );
  const tokens = tokenise(source, scanner.start, {
    resume(offset) {
      scanner.seek(offset);
      return { start: scanner.start, isOver: atFinalClauses(scanner) };
    },
  });
  const unit = new Unit(true, locations, declared.memory, warnings);
  describeInitialState(unit, declared);
  const threads = new Map<number, ThreadCode>();
  for (const definition of readUnit(unit, [...early, ...tokens]).threads) {
    scanner.seek(definition.declarator.at.start);
    const number = readThreadNumber(scanner, threads);
    const thread = lowerThread(unit, number, definition, (lowering) =>
      definition.parameters.forEach((parameter) => bindLocation(lowering, parameter)),
    );
    declareLocalTypes(declared.declaredTypes, number, thread);
    threads.set(number, { number, code: assembled(thread.steps, thread.registers) });
  }
  unit.punning.checkRecovered();
  for (const [location, layout] of unit.layouts) declared.layouts.set(location, layout);
  for (const [location, bytes] of unit.extents) declared.extents.set(location, bytes);
  scanner.seek(tokens.at(-1)!.start);
  if (threads.size === 0) readThreadNumber(scanner, threads);
  return [...threads.values()];
}

function describeInitialState({ locations, layouts, extents }: Unit, declared: Declarations): void {
  locations.names.forEach((name, location) => {
    const [type, length] = [declared.declaredTypes.get(name), declared.arrayLengths.get(name)];
    if (!type) return;
    const element: Layout = { kind: "scalar", size: type.width, type };
    const layout: Layout =
      length === undefined ? element : { kind: "array", size: length * type.width, element };
    layouts.set(location, layout);
    extents.set(location, layout.size);
  });
}

function bindLocation(lowering: Lowering, parameter: TypeName): void {
  const { unit, scope } = lowering;
  const { at, name } = parameter.declarator;
  const type = resolveParameter(lowering, parameter);
  if (type.kind !== "pointer")
    throw errorAt(at, `expected "*", since a parameter points to a shared location, but found "${at.text}"`);
  if (!name) throw errorAt(at, `expected the name of a variable, but found "${at.text}"`);
  const address = unit.locations.addressOf(name);
  const layout = unit.layouts.get(locationOf(address));
  if (!layout) giveType(unit, name, type.to, at);
  else if (!agrees(unit, layout, type.to, at))
    throw errorAt(at, `elsewhere ${name} has another type than ${describe(type.to)}`);
  scope.declare(at, { kind: "constant", value: operand(constant(address), type), isLocation: true });
}

/** A location that is not declared has the type that the first parameter gives it. */
function giveType(unit: Unit, name: string, type: CType, at: Token): void {
  const address = unit.locations.addressOf(name);
  // herd ignores types, so another thread may take it for an `int`.
  unit.setType(address, type.kind === "pointer" ? INT_TYPE : type, at);
  const initial = unit.memory.get(address);
  if (initial === undefined || !isScalar(type)) return;
  const { width, signed } = representation(type);
  const value = extend(initial, width, signed);
  if (value === undefined || (width < 4 && value !== initial))
    throw errorAt(at, `the initial value of ${name} does not fit in ${describe(type)}`);
  unit.memory.set(address, value);
}

function agrees({ punning }: Unit, layout: Layout, type: CType, at: Token): boolean {
  const first = layout.kind === "array" && type.kind !== "array" ? layout.element : layout;
  if (!isScalar(type)) return JSON.stringify(first) === JSON.stringify(layoutOf(type, at));
  return (
    first.kind === "scalar" &&
    punning.fits(first, type) &&
    (first === layout || first.size === sizeOf(type, at))
  );
}
