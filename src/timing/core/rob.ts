import { NEVER } from "../clock.js";
import { NONE, type Code } from "../code/micro-op.js";
import type { Word } from "../code/word.js";
import { Entry, type Operand } from "./entry.js";
import type { Station } from "./station.js";

/** The instructions in flight, the registers and their renaming, and the passing of results to those that wait. */
export class Rob {
  /** The positions in flight are from `head` up to `tail`, so `head` also counts the instructions committed. */
  head = 0;
  tail = 0;
  /** The committed state. */
  readonly registers: Word[];

  /** A ring, whose length is the next power of two. */
  private readonly entries: Entry[] = [];
  private readonly mask: number;
  /** By register, the position of the latest instruction that writes it. */
  private readonly writers: number[];
  private serials = 0;

  constructor(
    private readonly code: Code,
    private readonly size: number,
    /** By unit. */
    private readonly stations: readonly Station[],
    /** Told of a store that has issued and now has its value. */
    private readonly hasData: (store: Entry) => void,
  ) {
    this.mask = 2 ** Math.ceil(Math.log2(size)) - 1;
    this.registers = [...code.registers];
    this.writers = code.registers.map(() => NONE);
  }

  get isFull(): boolean {
    return this.tail - this.head === this.size;
  }

  get isEmpty(): boolean {
    return this.tail === this.head;
  }

  at(position: number): Entry {
    return this.entries[position & this.mask]!;
  }

  /** Enters an instruction, which can issue from the next cycle. */
  push(pc: number, now: number): Entry {
    const op = this.code.ops[pc]!;
    const entry = (this.entries[this.tail & this.mask] ??= new Entry(op));
    entry.op = op;
    entry.pc = pc;
    entry.serial = this.serials++;
    entry.position = this.tail++;
    entry.missing = 0;
    entry.readyAt = now + 1;
    entry.hasIssued = entry.hasResult = entry.isFaulty = false;
    entry.consumers = entry.blocker = undefined;
    entry.blocksSince = NEVER;
    entry.sentAt = NONE;
    entry.c.isData = op.kind === "store";
    entry.c.readyAt = now;
    this.rename(entry.a, op.a);
    this.rename(entry.b, op.b);
    this.rename(entry.c, op.c);
    if (op.target !== NONE) {
      entry.previousWriter = this.writers[op.target]!;
      this.writers[op.target] = entry.position;
    }
    if (op.unit === NONE) this.complete(entry, 0, now + 1);
    else {
      this.stations[op.unit]!.free--;
      if (entry.missing === 0) this.makeReady(entry);
    }
    return entry;
  }

  private rename(operand: Operand, register: number): void {
    const writer = this.writers[register]!;
    if (writer < this.head) return void (operand.value = this.registers[register]!);
    const producer = this.at(writer);
    if (producer.hasResult) return supply(operand, producer);
    operand.producer = producer;
    operand.next = producer.consumers;
    producer.consumers = operand;
    if (!operand.isData) operand.entry.missing++;
  }

  complete(entry: Entry, result: Word, doneAt: number): void {
    entry.hasResult = true;
    entry.result = result;
    entry.doneAt = doneAt;
    for (let operand = entry.consumers; operand; operand = operand.next) {
      supply(operand, entry);
      operand.producer = undefined;
      if (operand.isData) {
        if (operand.entry.hasIssued) this.hasData(operand.entry);
      } else if (--operand.entry.missing === 0) this.makeReady(operand.entry);
    }
  }

  makeReady(entry: Entry): void {
    this.stations[entry.op.unit]!.add(entry);
  }

  /** Commits the oldest instruction. */
  shift(): void {
    const { op, result } = this.at(this.head++);
    if (op.target !== NONE) this.registers[op.target] = result;
  }

  /** Squashes the youngest instruction. */
  pop(): Entry {
    const entry = this.at(--this.tail);
    entry.serial = NONE;
    if (entry.op.target !== NONE) this.writers[entry.op.target] = entry.previousWriter;
    if (entry.op.unit !== NONE && !entry.hasIssued) this.stations[entry.op.unit]!.squash(entry);
    withdraw(entry.c);
    withdraw(entry.b);
    withdraw(entry.a);
    return entry;
  }
}

function supply(operand: Operand, { result, doneAt }: Entry): void {
  operand.value = result;
  if (operand.isData) operand.readyAt = doneAt;
  else if (doneAt > operand.entry.readyAt) operand.entry.readyAt = doneAt;
}

/** Of the youngest operand, which is the first in its producer's list. */
function withdraw(operand: Operand): void {
  if (operand.producer) operand.producer.consumers = operand.next;
  operand.producer = undefined;
}
