import { evaluate, type Expression } from "../../program/expression.js";
import { OLD_VALUE, type AccessInstruction } from "../../program/instruction.js";
import { extendWord } from "../code/arithmetic.js";
import { NONE, type Code } from "../code/micro-op.js";
import { isUndefined, UNDEFINED, valueOf, wordOf, type Word } from "../code/word.js";
import type { Copy } from "../memory/private-caches.js";
import type { SharedCache } from "../memory/shared-cache.js";
import type { Entry } from "./entry.js";
import type { LoadStoreUnit, Parts } from "./load-store-unit.js";

/** What a store-conditional gives. */
const STORED = 0;
export const FAILED = 1;

/** Read-modify-writes, load-reserveds and store-conditionals. Each runs at the commit slot, in one access to the L1. */
export class Atomics {
  /** The address of the latest load-reserved, until a store-conditional. */
  reserved = NONE;

  constructor(
    private readonly parts: Parts,
    private readonly unit: LoadStoreUnit,
    private readonly code: Code,
    private readonly shared: SharedCache,
  ) {}

  waitsForStores({ line, address }: Entry): boolean {
    const { buffer } = this.unit;
    return this.parts.kind.storesInOrder ? buffer.size > 0 : buffer.find(line, address) !== undefined;
  }

  /** Sends an atomic to the cache, if that has room. */
  send(entry: Entry): void {
    const { caches, clock, config } = this.parts;
    const { kind } = entry.op.instruction;
    if (!caches.port.isFree) return;
    const copy = caches.hit(entry.line, kind !== "load");
    if (copy || (kind === "storeConditional" && !this.holdsReservation(entry)))
      this.perform(entry, copy, config.l1.tag);
    else if (!caches.miss(entry.line, kind !== "load", (arrived) => this.perform(entry, arrived, 0))) return;
    caches.port.enter();
    entry.sentAt = clock.now;
  }

  private holdsReservation({ address }: Entry): boolean {
    return this.reserved === address && this.parts.caches.reserved !== undefined;
  }

  /** Only a store-conditional that has failed already has no copy. */
  private perform(entry: Entry, copy: Copy | undefined, delay: number): void {
    const { rob, clock, config } = this.parts;
    const result = this.resultOf(entry, copy!);
    entry.isFaulty ||= isUndefined(result);
    rob.complete(entry, result, clock.now + delay + config.l1.data);
  }

  private resultOf(entry: Entry, copy: Copy): Word {
    const instruction = entry.op.instruction as AccessInstruction;
    if (instruction.kind === "storeConditional") {
      const holds = this.holdsReservation(entry);
      // The next try may succeed, so a thread that loses its reservation does not hang.
      if (!holds && this.reserved === entry.address) this.shared.changes++;
      this.reserved = NONE;
      if (holds) this.write(entry, copy, this.compute(instruction.value, 0));
      return holds ? STORED : FAILED;
    }
    const old = entry.op.compute(this.unit.cellFor(entry, copy), 0, 0);
    if (instruction.kind !== "rmw") [this.reserved, this.parts.caches.reserved] = [entry.address, copy];
    else if (!isUndefined(old)) {
      const writes = instruction.condition ? this.compute(instruction.condition, old) : 1;
      if (isUndefined(writes)) return UNDEFINED;
      if (writes !== 0) this.write(entry, copy, this.compute(instruction.value, old));
    }
    return old;
  }

  private write(entry: Entry, copy: Copy, word: Word): void {
    const written = extendWord(word, entry.op.width ?? 8, true);
    if (isUndefined(written)) entry.isFaulty = true;
    else this.parts.caches.write(copy, entry.address % this.parts.config.lineBytes, written);
  }

  /** Everything older has committed, so the registers are the right ones. */
  private compute(expression: Expression, old: Word): Word {
    const { registers } = this.parts.rob;
    return wordOf(
      evaluate(expression, (name) =>
        valueOf(name === OLD_VALUE ? old : registers[this.code.names.get(name) ?? 0]!),
      ),
    );
  }
}
