import { listedName, observablesIn } from "../program/condition.js";
import type { Instruction } from "../program/instruction.js";
import { finalObservables, type Program, type Thread } from "../program/program.js";
import { addressValue, formatValue, isAddress, signedPart, type Value } from "../program/value.js";
import { InputError } from "../text/errors.js";
import { formatTable } from "../text/thread-table.js";
import { elementAddress } from "./constants.js";
import type { DeclaredProgram } from "./dialect.js";
import { CLOSING_QUOTE } from "./header.js";
import { labelIn } from "./labels.js";
import { formatListed, formatProposition } from "./print-condition.js";
import { RegisterUses } from "./register-uses.js";
import { formatType } from "./types.js";

/** A thread's column, its heading first. */
export type PrintThread = (thread: Thread, program: DeclaredProgram) => string[];

export function printTest(program: Program, printThread: PrintThread): string {
  const { name, description, expectations, locations, observed, filter, condition } = program;
  const { dialect, threads } = program;
  const inCondition = new Set(observablesIn(condition.proposition).map(listedName));
  const listed = new Set(
    observed
      .filter((observable) => !inCondition.has(listedName(observable)))
      .map((observable) => `${formatListed(observable, "wmm")};`),
  );
  const lines = [
    `${dialect} ${name.replace(/\s+/g, "_")}`,
    description !== undefined && `"${`${description}"`.replace(CLOSING_QUOTE, "'").slice(0, -1)}"`,
    expectations.length > 0 &&
      `Expect=${expectations.map(({ model, verdict }) => `${model}:${verdict}`).join(" ")}`,
    ["{", ...[...memoryEntries(program), ...registerEntries(program)].map((entry) => `${entry};`), "}"].join(
      " ",
    ),
    ...formatTable(threads.map((thread) => printThread(thread, program))),
    listed.size > 0 && `locations [${[...listed].join(" ")}]`,
    filter && `filter (${formatProposition(filter, locations, "wmm")})`,
    `${condition.quantifier} (${formatProposition(condition.proposition, locations, "wmm")})`,
  ];
  return `${lines.filter(Boolean).join("\n")}\n`;
}

export function inexpressible(notation: string, instruction: Instruction): InputError {
  const { kind, origin } = instruction;
  const part = kind === "stop" && instruction.cause === "bad-address" ? "the check of the index in " : "";
  return new InputError(`${notation} cannot express ${part}"${origin.text || kind}"`, origin.place);
}

function declaration({ declaredTypes }: DeclaredProgram, name: string): string {
  const type = declaredTypes?.get(name);
  return type ? `${formatType(type)} ` : "";
}

/** Every location comes first and in order, since that order is what addresses index. */
function memoryEntries(program: DeclaredProgram): string[] {
  const { locations, memory, declaredWidths, arrayLengths } = program;
  const cells = new Set<Value>([
    ...locations.map((_, location) => addressValue(location)),
    ...memory.keys(),
    ...declaredWidths.keys(),
  ]);
  const valueAt = (address: Value): string => formatValue(memory.get(address) ?? 0n, locations);
  const entries: string[] = [];
  for (const address of cells) {
    const name = formatValue(address, locations);
    const length = arrayLengths?.get(name);
    if (length === undefined) {
      const cell = isAddress(address) && signedPart(address) === 0n ? name : `[${name}]`;
      entries.push(`${declaration(program, name)}${cell}=${valueAt(address)}`);
      continue;
    }
    const width = declaredWidths.get(address)!;
    const elements = Array.from({ length }, (_, index) => elementAddress(address, index, width));
    for (const element of elements) cells.delete(element);
    entries.push(`${declaration(program, name)}${name}[${length}]={${elements.map(valueAt).join()}}`);
  }
  return entries;
}

function registerEntries(program: DeclaredProgram): string[] {
  const { threads, locations, declaredTypes } = program;
  const entries = new Map<string, string>();
  for (const name of declaredTypes?.keys() ?? []) if (name.includes(":")) entries.set(name, name);
  // A reader refuses a register that only the condition mentions, as when shrinking has removed its load.
  const uses = new RegisterUses(threads);
  for (const observable of finalObservables(program)) {
    if (observable.kind === "register" && !uses.has(observable.thread, observable.register)) {
      entries.set(observable.name, observable.name);
    }
  }
  for (const { number, registers } of threads) {
    for (const [register, value] of registers) {
      entries.set(`${number}:${register}`, `${number}:${register}=${formatValue(value, locations)}`);
    }
  }
  return Array.from(entries, ([name, entry]) => declaration(program, name) + entry);
}

/** Each cell as it was written. A jump's last word refers to its label, unless it returns. */
export function printAsWritten({ number, code }: Thread): string[] {
  const labels = new Map<number, Set<string>>();
  for (const instruction of code) {
    const label = /[\s,]([\w.]+)$/.exec(instruction.origin.text)?.[1];
    if (instruction.kind === "jump" && !instruction.controls && !instruction.origin.returns && label)
      labels.set(instruction.to, (labels.get(instruction.to) ?? new Set<string>()).add(labelIn(label).name));
  }
  const labelCells = (index: number): string[] => Array.from(labels.get(index) ?? [], (label) => `${label}:`);
  const cells = code.flatMap(({ origin }, index) =>
    origin === code[index - 1]?.origin ? [] : [...labelCells(index), origin.text],
  );
  return [`P${number}`, ...cells, ...labelCells(code.length)];
}
