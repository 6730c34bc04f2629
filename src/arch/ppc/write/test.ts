import type { DeclaredProgram, ValueType } from "../../../litmus/dialect.js";
import { inexpressible, printTest } from "../../../litmus/print.js";
import { readTest } from "../../../litmus/read.js";
import { holdTheSame, INT } from "../../../litmus/types.js";
import type { Observable } from "../../../program/condition.js";
import {
  assignedIn,
  isAccess,
  registersRead,
  targetOf,
  type Instruction,
} from "../../../program/instruction.js";
import { finalObservables, type Program, type Thread } from "../../../program/program.js";
import { formatValue } from "../../../program/value.js";
import type { Place } from "../../../text/errors.js";
import { Source } from "../../../text/source.js";
import { PPC } from "../reader.js";
import { Cells } from "./cells.js";
import { isWord, SIZE_LETTERS, ValueWriter } from "./values.js";

type Observed = Extract<Observable, { kind: "register" }>;

interface Column {
  readonly thread: Thread;
  readonly cells: string[];
  /** For each cell, where its statement stands in the source. */
  readonly places: readonly (Place | undefined)[];
}

const NEGATIONS: Readonly<Record<string, string>> = { eq: "ne", lt: "ge", gt: "le" };

/**
 * Compiled code as a PPC test. Its fences and reservations are POWER's already, and its registers have POWER's names,
 * but its values are still expressions.
 */
export function writeTest(program: Program): Program {
  const cells = new Cells(program);
  const columns = program.threads.map((thread, index) => writeThread(program, thread, index, cells));
  const declaredTypes = new Map<string, ValueType>();
  for (const [address, type] of cells.declared)
    declaredTypes.set(formatValue(address, program.locations), type);
  const read = (): Program => {
    const whole: DeclaredProgram = {
      ...program,
      threads: columns.map(({ thread }) => thread),
      declaredWidths: new Map(Array.from(cells.declared, ([address, { width }]) => [address, width])),
      declaredTypes,
    };
    const text = printTest(
      whole,
      ({ number }) => columns.find(({ thread }) => thread.number === number)!.cells,
    );
    const test = readTest(new Source(text, `${program.name} as compiled`), [PPC]);
    const firstRow =
      text.split("\n").length -
      text.slice(text.lastIndexOf(`\n P${program.threads[0]!.number} `)).split("\n").length +
      2;
    return {
      ...test,
      threads: test.threads.map((thread, index) =>
        placedInSource(thread, (line) => columns[index]!.places[line - firstRow]),
      ),
    };
  };
  // A register is declared only if it would not be read with its own type anyway.
  const plain = finalObservables(read());
  for (const { kind, name, type = { width: 8, signed: true } as const } of finalObservables(program)) {
    const taken = plain.find((other) => other.name === name)?.type;
    if (kind === "register" && !(taken && holdTheSame(type, INT))) declaredTypes.set(name, type);
  }
  return { ...read(), warnings: program.warnings };
}

/** Each instruction keeps its own text, and points to the statement that it comes from. */
function placedInSource(thread: Thread, placeOf: (line: number) => Place | undefined): Thread {
  const origins = new Map(
    thread.code.map(({ origin }) => [origin, { ...origin, place: placeOf(origin.place!.line) }]),
  );
  return { ...thread, code: thread.code.map((at) => ({ ...at, origin: origins.get(at.origin)! })) };
}

/** The registers that only ever get an `int`, and whose upper word no final state shows. */
function wordRegisters(
  { registers, code }: Thread,
  observed: readonly Observed[],
  cells: Cells,
): Set<string> {
  const words = new Set(assignedIn(code));
  for (const { register, type } of observed) if (!type || type.width === 8) words.delete(register);
  for (const [name, value] of registers) if (!isWord({ kind: "constant", value }, words)) words.delete(name);
  const givesWord = (at: Instruction): boolean => {
    if (!isAccess(at)) return at.kind === "assign" && isWord(at.value, words);
    const type = cells.typeFor(at);
    return type.width < 4 || holdTheSame(type, INT);
  };
  for (let size = Infinity; words.size < size;) {
    size = words.size;
    for (const at of code) if (words.has(targetOf(at)!) && !givesWord(at)) words.delete(targetOf(at)!);
  }
  return words;
}

function writeThread(program: Program, thread: Thread, index: number, cells: Cells): Column {
  const { number, registers, code } = thread;
  const column = [`P${number}`];
  const places: (Place | undefined)[] = [];
  const emit = (cell: string): void => void column.push(cell);
  const observed = finalObservables(program).filter(
    (it): it is Observed => it.kind === "register" && it.thread === index,
  );
  const words = wordRegisters(thread, observed, cells);
  const names = [
    ...registers.keys(),
    ...assignedIn(code),
    ...code.flatMap(registersRead),
    ...observed.map(({ register }) => register),
  ];
  const values = new ValueWriter(
    emit,
    words,
    Math.max(0, ...names.map((name) => Number(/\d+/.exec(name)))) + 1,
  );
  const targets = code.flatMap((at, pc) =>
    at.kind === "jump" ? at.to : at.kind === "load" && at.reserves ? pc : [],
  );
  const labels = [...new Set(targets)].sort((first, second) => first - second);
  // herd wants the labels of all threads to differ.
  const labelOf = (pc: number): string => `L${number}_${labels.indexOf(pc)}`;
  let reservedAt = 0;

  for (let pc = 0; pc <= code.length; pc++) {
    const at = code[pc];
    if (labels.includes(pc)) emit(`${labelOf(pc)}:`);
    values.release();
    if (at?.kind === "fence") emit(at.tags![0]!.toLowerCase());
    else if (at?.kind === "assign") values.value(at.value, !words.has(at.target), at.target);
    else if (at?.kind === "jump") {
      const test = at.condition && values.test(at.condition);
      emit(`b${!test ? "" : test.ifSet ? test.bit : NEGATIONS[test.bit]} ${labelOf(at.to)}`);
    } else if (at?.kind === "load") {
      const { width, signed } = cells.typeFor(at);
      const [size, target, base] = [SIZE_LETTERS[width], at.target!, values.base(at.address)];
      if (at.reserves) reservedAt = pc;
      emit(
        at.reserves
          ? `l${size}arx ${target},r0,${base}`
          : `l${size}${width < 8 ? "z" : ""} ${target},0(${base})`,
      );
      if (signed && width < (words.has(target) ? 4 : 8)) emit(`exts${size} ${target},${target}`);
    } else if (at?.kind === "store" || at?.kind === "storeConditional") {
      const { width } = cells.typeFor(at);
      const [size, value, base] = [
        SIZE_LETTERS[width],
        values.value(at.value, width === 8),
        values.base(at.address),
      ];
      if (at.kind === "store") emit(`st${size} ${value},0(${base})`);
      else column.push(`st${size}cx. ${value},r0,${base}`, `bne ${labelOf(reservedAt)}`);
    } else if (at) throw inexpressible("a PPC test", at);
    while (places.length < column.length) places.push(at?.origin.place);
  }
  const constants = Array.from(values.constants, ([value, name]) => [name, value] as const);
  return {
    thread: { number, code, registers: new Map([...registers, ...constants]) },
    cells: column,
    places,
  };
}
