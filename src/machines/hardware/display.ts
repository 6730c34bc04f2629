import type { Program } from "../../program/program.js";
import { formatValue, type Value } from "../../program/value.js";
import { memoryBindings, registerBindings } from "../common/bindings.js";
import type { Cell, Word } from "../common/cells.js";
import type { Move } from "../common/machine.js";
import type { BufferEntry, BufferSnapshot, Snapshot } from "../common/snapshot.js";
import type { Core } from "./core.js";
import { fetch, predict, predictedIndex, resolve } from "./pipeline.js";
import { ISSUE, REQUEST } from "./processor-rules.js";
import type { Entry } from "./rob.js";
import type { MemorySystem, Names } from "./rule.js";
import { readMemory, type Request, type OooState } from "./state.js";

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
        { name: "ROB", entries: entries.map((entry) => ({ text: this.robEntry(entry) })) },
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

  describe({ rule, processor, choice }: Move, after: OooState): { instruction?: number; note: string } {
    const core = this.state.cores[processor]!;
    const next = after.cores[processor]!;
    const squashed = core.fetched - next.fetched;
    const effect = squashed > 0 ? `; squashes ${squashed} younger instruction${squashed > 1 ? "s" : ""}` : "";
    const background = this.memory.rules.find(({ name }) => name === rule);
    if (background) {
      const note = background.note(this.state, processor, choice, this) + effect;
      // A store has committed, and so has no entry.
      return { instruction: core.entries[choice - core.committed]?.pc, note };
    }
    const [entry, note] = this.processorNote(rule, choice, core, next);
    return { instruction: entry.pc, note: note + effect };
  }

  pair(cell: Cell, word: Word): string {
    return `${this.value(cell.address)}=${this.value(word.value)}`;
  }

  request({ kind, cell, word }: Request): string {
    if (!cell) return kind;
    const target = word ? this.pair(cell, word) : this.value(cell.address);
    return kind === "store" ? target : `${kind === "load" ? "Ld" : kind} ${target}`;
  }

  access({ kind, processor, cell, word }: Request): string {
    if (!cell) return "reaches memory, which responds";
    if (kind === "store") return `writes ${this.pair(cell, word!)} to memory`;
    const { point } = this.state.cores[processor]!;
    const old = readMemory(this.state, cell);
    if (kind === "atomic" && point.written)
      return `succeeds, and writes ${this.pair(cell, point.written)} to memory`;
    const written = kind === "atomic" ? point.afterReading(old).written : undefined;
    const reads = `reads ${this.pair(cell, old)}`;
    return written ? `${reads} and writes ${this.pair(cell, written)} in memory` : `${reads} from memory`;
  }

  private processorNote(rule: string, choice: number, core: Core, next: Core): [Entry, string] {
    const { entrances } = this.memory;
    switch (rule) {
      case fetch.name:
        return [next.entries.at(-1)!, fetchNote(next.entries.at(-1)!)];
      case resolve.name: {
        const entry = core.entries[choice]!;
        const { cell, jumps } = core.operands[choice]!;
        if (cell) return [entry, `has the address ${this.value(cell.address)}`];
        return [entry, jumps === entry.isTaken ? "was predicted rightly" : "was mispredicted"];
      }
      case predict.name: {
        const entry = next.entries[predictedIndex(choice)]!;
        return [entry, `is predicted to read ${this.value(entry.predicted!.value)}`];
      }
      case ISSUE: {
        const entry = next.entries[choice]!;
        const cell = core.operands[choice]!.cell!;
        if (!entry.read) return [entry, `sends Ld ${this.value(cell.address)} to ${entrances.request}`];
        const source = entry.forwardedFrom === undefined ? entrances.store : "the ROB";
        return [entry, `reads ${this.pair(cell, entry.read)} from ${source}`];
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
    // One cell of another notation can become both fences.
    const text = instruction.kind === "fence" ? instruction.fence : instruction.origin.text;
    return marks.length > 0 ? `${text} {${marks.join("; ")}}` : text;
  }

  private bufferEntry(request: Request, isShared: boolean): BufferEntry {
    const { cell, word, processor } = request;
    const sender = isShared ? ` (P${this.program.threads[processor]!.number})` : "";
    return {
      text: this.request(request) + sender,
      address: cell && this.value(cell.address),
      value: word && this.value(word.value),
    };
  }

  private value(value: Value): string {
    return formatValue(value, this.program.locations);
  }
}

function direction(isTaken: boolean): string {
  return isTaken ? "taken" : "not taken";
}

function fetchNote({ instruction, isResolved, isTaken }: Entry): string {
  if (instruction.kind === "mayFail") return isTaken ? "fails" : "goes on to store";
  if (instruction.kind !== "jump") return "enters the ROB";
  return `enters the ROB, ${isResolved ? "" : "predicted "}${direction(isTaken)}`;
}
