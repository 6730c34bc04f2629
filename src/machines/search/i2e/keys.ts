import { KeyWriter } from "../key-writer.js";
import type { AddressMask, Cell, Store } from "../../common/cells.js";
import type { Processor, I2eState, StoreList } from "../../i2e/state.js";

/** Writes what tells one state from another. It leaves out the tags in `ib` and memory, which no rule needs. */
export class StateKeys extends KeyWriter {
  constructor(private readonly drainsInOrder: boolean = false) {
    super();
  }

  /** Of `ib`, it writes only the values for `ibAddresses` other than `except`. */
  addProcessor({ s, sb, ib, reservation }: Processor, ibAddresses: AddressMask, except?: Cell): void {
    this.add(s.id);
    this.add(sb.length);
    for (const { cell, word, tag } of this.drainsInOrder ? sb : groupedByAddress(sb)) {
      this.add(cell.index);
      this.add(word.id);
      this.add(tag);
    }
    if (ibAddresses !== 0) {
      for (const { cell, word } of groupedByAddress(ib)) {
        if (!(cell.mask & ibAddresses) || cell === except) continue;
        this.add(1 + cell.index);
        this.add(word.id);
      }
    }
    this.add(0);
    if (s.state.reserved !== undefined) {
      this.add(!reservation ? 0 : reservation.isBuffered ? 2 + reservation.source.tag : 1);
    }
  }

  finishWith({ m, boundLoad }: I2eState, memoryAddresses: AddressMask): string {
    this.add(1 + (boundLoad ?? -1));
    for (const store of m) {
      if (!store || !(store.cell.mask & memoryAddresses) || store.word === store.cell.initial.word) continue;
      this.add(store.cell.index);
      this.add(store.word.id);
    }
    return this.finish();
  }
}

/** Keeps the order within each address, which is all that the rules look at. */
function groupedByAddress(buffer: StoreList): StoreList {
  let grouped: Store[] | undefined;
  for (let next = 1; next < buffer.length; next++) {
    const store = buffer[next]!;
    let at = next;
    for (; at > 0 && (grouped ?? buffer)[at - 1]!.cell.index > store.cell.index; at--) {
      grouped ??= buffer.slice();
      grouped[at] = grouped[at - 1]!;
    }
    if (grouped) grouped[at] = store;
  }
  return grouped ?? buffer;
}
