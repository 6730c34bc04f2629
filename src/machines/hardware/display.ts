import { formatCell, formatContent } from "../../program/layout.js";
import type { Program } from "../../program/program.js";
import type { Value } from "../../program/value.js";
import { plural } from "../../text/words.js";
import { memoryBindings, registerBindings } from "../common/bindings.js";
import type { Cell, Word } from "../common/cells.js";
import type { Description, Move } from "../common/machine.js";
import { mayFailNote } from "../common/may-fail.js";
import type { BufferEntry, BufferSnapshot, Reading, Snapshot } from "../common/snapshot.js";
import type { Core } from "./core.js";
import { fetch, predict, predictedIndex, resolve } from "./pipeline.js";
import { ISSUE, REQUEST } from "./processor-rules.js";
import type { Entry } from "./rob.js";
import type { MemorySystem, Names } from "./rule.js";
import { readMemory, requestOf, type Request, type OooState } from "./state.js";

const ROB = "ROB";

/** Puts a state, and the moves from it, into words. */
export class Display implements Names {
  constructor(
    private readonly program: Program,
    private readonly memory: MemorySystem,
    private readonly state: OooState,
  ) {}

  snapshot(): Snapshot {
    const { layout, cores, buffers, m } = this.state;
    const buffersWhere = (holds: (processors: readonly number[]) => boolean): BufferSnapshot[] =>
      layout.places.flatMap(({ name, processors }, at) =>
        holds(processors)
          ? [
              {
                name,
                entries: buffers[at]!.map((request) => this.bufferEntry(request, processors.length > 1)),
              },
            ]
          : [],
      );
    const processors = cores.map(({ point, entries }, p) => ({
      pc: point.pc,
      registers: registerBindings(this.program, point.state.registers),
      buffers: [
        { name: ROB, entries: entries.map((entry) => ({ text: this.robEntry(entry) })) },
        ...buffersWhere((users) => users.length === 1 && users[0] === p),
      ],
    }));
    const { cells } = cores[0]!.processor.context;
    const written = cells
      .all()
      .flatMap(({ index, address }): [Value, Value][] => (m[index] ? [[address, m[index].value]] : []));
    return {
      configuration: layout.configuration,
      processors,
      shared: buffersWhere((users) => users.length > 1),
      memory: memoryBindings(this.program, written),
    };
  }

  describe({ rule, processor, choice }: Move, after: OooState): Description {
    const core = this.state.cores[processor]!;
    const next = after.cores[processor]!;
    const squashed = core.fetched - next.fetched;
    const effect = squashed > 0 ? `; squashes ${plural(squashed, "younger instruction")}` : "";
    const background = this.memory.rules.find(({ name }) => name === rule);
    if (background) {
      const { note, read } = background.describe(this.state, processor, choice, this);
      // A store has already left the ROB, so its moves have no instruction.
      return { instruction: core.entries[choice - core.committed]?.pc, note: note + effect, read };
    }
    const [entry, note, read] = this.processorNote(rule, choice, core, next);
    return { instruction: entry.pc, note: note + effect, read };
  }

  reading(store: Request): Reading {
    const { layout, buffers } = this.state;
    const at = buffers.findIndex((requests) => requests.includes(store));
    return {
      ...this.shown(store.cell!, store.word!),
      buffer: layout.places[at]!.name,
      entry: buffers[at]!.indexOf(store),
    };
  }

  pair(cell: Cell, word: Word): string {
    return `${this.address(cell)}=${this.value(word.value)}`;
  }

  request({ kind, cell, word }: Request): string {
    if (!cell) return kind;
    const target = word ? this.pair(cell, word) : this.address(cell);
    return kind === "store" ? target : `${kind === "load" ? "Ld" : kind} ${target}`;
  }

  access({ kind, processor, cell, word }: Request): Description {
    if (!cell) return { note: "reaches memory, which responds" };
    if (kind === "store") return { note: `writes ${this.pair(cell, word!)} to memory` };
    const { point } = this.state.cores[processor]!;
    if (kind === "atomic" && point.written)
      return { note: `succeeds, and writes ${this.pair(cell, point.written)} to memory` };
    const old = readMemory(this.state, cell);
    const written = kind === "atomic" ? point.afterReading(old).written : undefined;
    const where = written ? `and writes ${this.pair(cell, written)} in memory` : "from memory";
    return { note: `reads ${this.pair(cell, old)} ${where}`, read: this.shown(cell, old) };
  }

  private processorNote(
    rule: string,
    choice: number,
    core: Core,
    next: Core,
  ): [entry: Entry, note: string, read?: Reading] {
    const { entrances } = this.memory;
    switch (rule) {
      case fetch.name:
        return [next.entries.at(-1)!, fetchNote(next)];
      case resolve.name: {
        const entry = core.entries[choice]!;
        const { cell, jumps } = core.operands[choice]!;
        if (cell) return [entry, `has the address ${this.address(cell)}`];
        return [entry, jumps === entry.isTaken ? "was predicted rightly" : "was mispredicted"];
      }
      case predict.name: {
        const entry = next.entries[predictedIndex(choice)]!;
        return [entry, `is predicted to read ${this.value(entry.predicted!.value)}`];
      }
      case ISSUE: {
        const entry = next.entries[choice]!;
        const cell = core.operands[choice]!.cell!;
        if (!entry.read) return [entry, `sends Ld ${this.address(cell)} to ${entrances.request}`];
        const reads = `reads ${this.pair(cell, entry.read)}`;
        if (entry.forwardedFrom !== undefined) {
          const read = { ...this.shown(cell, entry.read), buffer: ROB, entry: entry.forwardedFrom };
          return [entry, `${reads} from the ROB`, read];
        }
        const store = this.memory.forwarded(this.state, requestOf(core, choice, "load"))!;
        return [entry, `${reads} from ${entrances.store}`, this.reading(store)];
      }
      case REQUEST:
        return [core.entries[0]!, `sends its request to ${entrances.request}`];
      default: {
        const { kind, cell, written } = core.point;
        const note =
          kind === "store" ? `puts ${this.pair(cell!, written!)} in ${entrances.store}` : "leaves the ROB";
        return [core.entries[0]!, note];
      }
    }
  }

  private robEntry({ instruction, isResolved, isTaken, access, predicted, read }: Entry): string {
    const marks: string[] = [];
    if (!isResolved)
      marks.push(instruction.kind === "jump" ? `predicted ${direction(isTaken)}` : "address unknown");
    if (predicted) marks.push(`predicted ${this.value(predicted.value)}`);
    if (read && instruction.kind !== "storeConditional") marks.push(`read ${this.value(read.value)}`);
    else if (access !== "unissued") marks.push(access);
    // One fence in the source can become both Commit and Reconcile, so its text would not tell them apart.
    const text = instruction.kind === "fence" ? instruction.fence : instruction.origin.text;
    return marks.length > 0 ? `${text} {${marks.join("; ")}}` : text;
  }

  private bufferEntry(request: Request, isShared: boolean): BufferEntry {
    const { cell, word, processor } = request;
    const sender = isShared ? ` (P${this.program.threads[processor]!.number})` : "";
    return {
      text: this.request(request) + sender,
      address: cell && this.address(cell),
      value: word && this.value(word.value),
    };
  }

  private shown(cell: Cell, word: Word): { address: string; value: string } {
    return { address: this.address(cell), value: this.value(word.value) };
  }

  private address({ address }: Cell): string {
    return formatCell(address, this.program);
  }

  private value(value: Value): string {
    return formatContent(value, this.program);
  }
}

function direction(isTaken: boolean): string {
  return isTaken ? "taken" : "not taken";
}

function fetchNote({ processor, entries }: Core): string {
  const { pc, instruction, isResolved, isTaken } = entries.at(-1)!;
  if (instruction.kind === "mayFail") return mayFailNote(processor.thread.code, pc, isTaken);
  if (instruction.kind !== "jump") return "enters the ROB";
  return `enters the ROB, ${isResolved ? "" : "predicted "}${direction(isTaken)}`;
}
