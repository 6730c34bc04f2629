import { isHiddenRegister, targetOf } from "../../program/instruction.js";
import { formatCell, formatContent } from "../../program/layout.js";
import type { Program } from "../../program/program.js";
import type { Value } from "../../program/value.js";
import { memoryBindings, registerBindings } from "../common/bindings.js";
import type { Description, Move } from "../common/machine.js";
import type { BufferEntry, Reading, Snapshot } from "../common/snapshot.js";
import type { Store } from "../common/cells.js";
import type { Definition } from "./rule.js";
import { readMemory, withTag, type Processor, type I2eState } from "./state.js";
import { FAILS, mayFailNote } from "../common/may-fail.js";

export function snapshotOf({ buffers, rules }: Definition, program: Program, state: I2eState): Snapshot {
  const entryOf = (store: Store, isTagged: boolean): BufferEntry => {
    const entry = { text: pair(program, store), ...shown(program, store) };
    if (!isTagged) return entry;
    const tag = tagName(program, store);
    return { ...entry, text: `${entry.text} (${tag})`, tag };
  };
  const processors = state.processors.map((p) => ({
    pc: p.s.pc,
    registers: registerBindings(program, p.s.state.registers),
    buffers: buffers.map((name) => ({
      name,
      entries: p[name].map((store) => entryOf(store, name === "sb" && rules.copy !== undefined)),
    })),
  }));

  const written = state.m.flatMap((store): [Value, Value][] =>
    store ? [[store.cell.address, store.word.value]] : [],
  );
  return { processors, shared: [], memory: memoryBindings(program, written) };
}

export function describeMove(
  { rules, buffers }: Definition,
  program: Program,
  move: Move,
  before: I2eState,
  after: I2eState,
): Description {
  const p = before.processors[move.processor]!;
  const next = after.processors[move.processor]!;
  const executed = (note: string, read?: Reading): Description => ({ instruction: p.s.pc, note, read });
  const written = (): string => pair(program, readMemory(after, p.s.cell!));
  const effects = staleEffects(program, before, after);

  switch (move.rule) {
    case rules.deqSb?.name:
      return { note: `moves ${pair(program, withTag(p.sb, move.choice)!)} from sb to memory${effects}` };
    case rules.copy?.name: {
      const store = next.sb.at(-1)!;
      return { note: `copies ${pair(program, store)} (${tagName(program, store)}) into its sb${effects}` };
    }
    case rules.ld.name: {
      const read = readingOf(program, p, before, move.choice);
      return executed(`reads ${read.address}=${read.value} from ${read.buffer ?? "memory"}${effects}`, read);
    }
    case rules.st.name:
      return executed(
        rules.deqSb
          ? `puts ${pair(program, next.sb.at(-1)!)} in sb${effects}`
          : `writes ${written()} to memory`,
      );
    case rules.rmw.name: {
      const old = readMemory(before, p.s.cell!);
      return executed(
        `reads ${pair(program, old)} and writes ${written()} in memory${effects}`,
        shown(program, old),
      );
    }
    case rules.stCond.name:
      return executed(`succeeds, and writes ${written()} to memory${effects}`);
    case rules.com.name:
      return executed(rules.deqSb && p.sb.length === 0 ? "finds sb empty" : "does nothing");
    case rules.rec.name:
      return executed(
        buffers.includes("ib") && next.ib.length === 0 ? `clears ib${effects}` : "does nothing",
      );
    default:
      return executed(localNote(program, p, next, move.choice));
  }
}

/** Finds the store with this tag, which the processor is about to load. */
function readingOf(program: Program, p: Processor, state: I2eState, tag: number): Reading {
  const a = p.s.cell!;
  for (const buffer of ["sb", "ib"] as const) {
    const entry = p[buffer].findIndex((store) => store.cell === a && store.tag === tag);
    if (entry >= 0) return { ...shown(program, p[buffer][entry]!), buffer, entry };
  }
  return shown(program, readMemory(state, a));
}

function localNote(program: Program, p: Processor, next: Processor, choice: number): string {
  const { code } = program.threads[p.index]!;
  const instruction = code[p.s.pc]!;
  if (instruction.kind === "mayFail") return mayFailNote(code, p.s.pc, choice === FAILS);
  if (instruction.kind === "jump") return next.s.pc === p.s.pc + 1 ? "goes on" : "jumps";
  const target = targetOf(instruction);
  if (target === undefined || isHiddenRegister(target)) return "computes";
  return `sets ${target}=${formatContent(next.s.state.registers.get(target) ?? 0n, program)}`;
}

/** What a move did to the invalidation buffers. */
function staleEffects(program: Program, before: I2eState, after: I2eState): string {
  const dropped = before.processors.flatMap(({ ib, index }) =>
    ib.filter((store) => !after.processors[index]!.ib.includes(store)),
  );
  const receivers = after.processors.filter(
    ({ ib, index }) => ib.length > before.processors[index]!.ib.length,
  );
  const effects =
    dropped.length > 0 ? `; drops stale ${dropped.map((store) => pair(program, store)).join(", ")}` : "";
  const stale = receivers[0]?.ib.at(-1);
  if (!stale) return effects;
  const names = receivers.map(({ index }) => `P${program.threads[index]!.number}`).join(", ");
  return `${effects}; stale ${pair(program, stale)} enters the ib of ${names}`;
}

function shown(program: Program, { cell, word }: Store): { address: string; value: string } {
  return { address: formatCell(cell.address, program), value: formatContent(word.value, program) };
}

function pair(program: Program, store: Store): string {
  const { address, value } = shown(program, store);
  return `${address}=${value}`;
}

/** `P1.2` is the second store of `P1`. */
function tagName({ threads }: Program, { owner, tag }: Store): string {
  return `P${threads[owner]!.number}.${Math.ceil(tag / threads.length)}`;
}
