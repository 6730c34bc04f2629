import type { Scanner } from "../../litmus/scanner.js";
import type { CellCode } from "../../litmus/table.js";
import { dependingOn, ONE, register, registersIn, ZERO, type Expression } from "../../program/expression.js";
import type { Operation } from "../../program/instruction.js";
import type { Width } from "../../program/value.js";
import {
  ACQUIRE,
  checkTargets,
  eachCell,
  exclusive,
  PLAIN,
  RELEASE,
  type Addressing,
  type Ordering,
} from "../arm-common/accesses.js";
import { readLiteral } from "../arm-common/operands.js";
import { plus } from "../expressions.js";
import { NO_CALLS, type Definition, type ReadOperands } from "../instruction-set.js";
import { readAddressing } from "./operands.js";
import {
  fitted,
  nextRegister,
  readLeading,
  readLeadingSource,
  readRegister,
  readRegisterList,
  STACK_POINTER,
  write,
} from "./registers.js";

interface Form {
  readonly ordering: Ordering;
  readonly width: Width;
  readonly unsigned?: boolean;
  readonly reserves?: boolean;
}

const WORDS: Form = { ordering: PLAIN, width: 4 };

export function* accesses(): Generator<Definition> {
  for (const [suffix, width] of Object.entries({ "": 4, b: 1, h: 2 } as const)) {
    const size = { width, unsigned: width < 4 };
    yield [`ldr${suffix}`, load({ ...size, ordering: PLAIN })];
    if (width < 4) yield [`ldrs${suffix}`, load({ width, ordering: PLAIN })];
    yield [`lda${suffix}`, load({ ...size, ordering: ACQUIRE })];
    yield [`ldrex${suffix}`, load({ ...size, reserves: true, ordering: exclusive(PLAIN) })];
    yield [`ldaex${suffix}`, load({ ...size, reserves: true, ordering: exclusive(ACQUIRE) })];
    yield [`str${suffix}`, store({ width, ordering: PLAIN })];
    yield [`stl${suffix}`, store({ width, ordering: RELEASE })];
    yield [`strex${suffix}`, storeExclusive({ width, ordering: exclusive(PLAIN) })];
    yield [`stlex${suffix}`, storeExclusive({ width, ordering: exclusive(RELEASE) })];
  }
  yield [
    "ldrd",
    (scanner) => loads(scanner, scanner.start, WORDS, readPair(scanner), readAddressing(scanner)),
  ];
  yield ["strd", (scanner) => stores(WORDS, readPair(scanner), readAddressing(scanner))];
  yield* multiples();
}

function loads(
  scanner: Scanner,
  start: number,
  { ordering, ...form }: Form,
  targets: readonly string[],
  where: Addressing,
): Operation[] {
  checkTargets(scanner, start, targets, where);
  return eachCell(where, form.width, targets, (target, address) => [
    { kind: "load", target, address, ...form, ...ordering },
  ]);
}

function stores({ width, ordering }: Form, sources: readonly string[], where: Addressing): Operation[] {
  return eachCell(where, width, sources, (source, address) => [
    { kind: "store", value: register(source), address, width, ...ordering },
  ]);
}

function load(form: Form): ReadOperands {
  return (scanner, reading) => {
    if (acceptReturn(scanner)) return [{ kind: "goto" }];
    const { start } = scanner;
    const target = readLeading(scanner);
    const literal = form.ordering === PLAIN && form.width === 4 && readLiteral(reading);
    return literal
      ? [write(target, literal)]
      : loads(scanner, start, form, [target], readAddressing(scanner));
  };
}

/** Takes `PC,[SP],#4`, which is how gcc writes `POP {PC}`. */
function acceptReturn(scanner: Scanner): boolean {
  const { start } = scanner;
  if (["pc", ",", "[", "sp", "]", ",", "#", "4"].every((token) => scanner.accept(token))) return true;
  if (scanner.start !== start) scanner.seek(start);
  return false;
}

function store(form: Form): ReadOperands {
  return (scanner) => stores(form, [readLeading(scanner)], readAddressing(scanner));
}

/** As in herd, the status depends on the value and the address, whether or not the store succeeds. */
function storeExclusive({ width, ordering }: Form): ReadOperands {
  return (scanner) => {
    const target = readLeading(scanner);
    const value = readLeadingSource(scanner);
    const { start } = scanner;
    const { address, update } = readAddressing(scanner);
    if (update) throw scanner.error("an exclusive access cannot update its base register", start);
    if ([value, address].flatMap(registersIn).includes(target))
      throw scanner.error(
        `${target} is both the status and an operand, so the result is unpredictable`,
        start,
      );
    const status = (number: Expression): Operation =>
      write(target, dependingOn(value, dependingOn(address, number)));
    return [
      status(ONE),
      { kind: "mayFail", to: 0 },
      { kind: "storeConditional", address, value, width, ...ordering },
      status(ZERO),
    ];
  };
}

/** The second register may be left out. */
function readPair(scanner: Scanner): string[] {
  const first = readLeading(scanner);
  return [first, (scanner.is("[") && nextRegister(first)) || readLeading(scanner)];
}

/** Whether the addresses increment or decrement, after or before each access. */
type Mode = "ia" | "ib" | "da" | "db";

function* multiples(): Generator<Definition> {
  for (const isLoad of [true, false]) {
    const stack: Mode = isLoad ? "ia" : "db";
    const modes = { "": "ia", ia: "ia", ib: "ib", da: "da", db: "db", fd: stack } as const;
    for (const [suffix, mode] of Object.entries(modes)) {
      yield [
        (isLoad ? "ldm" : "stm") + suffix,
        (scanner) => {
          const [base, updates] = [readRegister(scanner), scanner.accept("!")];
          scanner.expect(",");
          return readMultiple(scanner, isLoad, mode, base, updates);
        },
      ];
    }
    yield [isLoad ? "pop" : "push", (scanner) => readMultiple(scanner, isLoad, stack, STACK_POINTER, true)];
  }
}

/** To load `PC` from the stack is to return, which ends the thread. */
function readMultiple(
  scanner: Scanner,
  isLoad: boolean,
  mode: Mode,
  base: string,
  updates: boolean,
): CellCode {
  const { start } = scanner;
  const { names, hasPc } = readRegisterList(scanner, isLoad);
  if (hasPc && base !== STACK_POINTER)
    throw scanner.error(`a load of PC is not supported: ${NO_CALLS}`, start);
  const bytes = 4 * (names.length + Number(hasPc));
  const address = plus(register(base), { ia: 0, ib: 4, da: 4 - bytes, db: -bytes }[mode]);
  const value = fitted(plus(register(base), mode.startsWith("i") ? bytes : -bytes));
  const where: Addressing = { address, ...(updates && { update: { kind: "assign", target: base, value } }) };
  if (!isLoad) return stores(WORDS, names, where);
  return [...loads(scanner, start, WORDS, names, where), ...(hasPc ? [{ kind: "goto" } as const] : [])];
}
