/** The tags of a set-associative cache, with LRU replacement. An item's `number` is that of its line. */
export class Sets<Item extends { readonly number: number }> {
  /** Each set is made when it is first used, and has its most recent item first. */
  private readonly sets: (Item[] | undefined)[];
  private readonly ways: number;

  constructor({ bytes, ways }: { bytes: number; ways: number }, lineBytes: number) {
    this.sets = new Array<Item[] | undefined>(bytes / lineBytes / ways);
    this.ways = ways;
  }

  private setOf(number: number): Item[] {
    return (this.sets[number % this.sets.length] ??= []);
  }

  /** Finds an item without using it. */
  peek(number: number): Item | undefined {
    for (const item of this.setOf(number)) if (item.number === number) return item;
    return undefined;
  }

  use(number: number): Item | undefined {
    const set = this.setOf(number);
    for (let way = 0; way < set.length; way++) {
      const item = set[way]!;
      if (item.number !== number) continue;
      for (; way > 0; way--) set[way] = set[way - 1]!;
      return (set[0] = item);
    }
    return undefined;
  }

  /** Gives the item that had to make room, if any. */
  insert(item: Item): Item | undefined {
    if (this.use(item.number)) return undefined;
    const set = this.setOf(item.number);
    return set.unshift(item) > this.ways ? set.pop() : undefined;
  }

  /** Tells if it was there. */
  remove(item: Item): boolean {
    const set = this.setOf(item.number);
    const way = set.indexOf(item);
    if (way >= 0) set.splice(way, 1);
    return way >= 0;
  }
}
