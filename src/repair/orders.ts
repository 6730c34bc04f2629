import type { Orders, OrderSlot, SourceEditor, Strength } from "../arch/source-editor.js";
import { cheapestSufficient } from "./hitting-set.js";
import { failureOf, type Trials } from "./trials.js";

/** A slot gets at least this order. */
interface Raise {
  readonly slot: number;
  readonly order: Strength;
}

/** Under a model that may reward a weaker order, every choice is tried if there are no more than this. */
const MOST_CHOICES = 20_000;

const covers = (strong: Strength, weak: Strength): boolean => (weak & ~strong) === 0;

/** Acquire and release weigh the same, and seq_cst more than both. */
function weightOf(order: Strength, { allowed }: OrderSlot): number {
  return (
    allowed.filter((other) => other !== order && covers(order, other)).length +
    Number(order === allowed.at(-1))
  );
}

/** The search for memory orders and fences in a user's source. */
export class OrderSearch {
  readonly written: Orders;
  private readonly raises: readonly Raise[];

  /** Only the slots that `mayChange` do. */
  constructor(
    readonly editor: SourceEditor,
    private readonly trials: Trials,
    mayChange: (slot: OrderSlot) => boolean = () => true,
  ) {
    this.written = editor.slots.map(({ written }) => written);
    this.raises = editor.slots.flatMap((it, slot) =>
      it.allowed
        .filter((order) => mayChange(it) && order !== it.written && covers(order, it.written))
        .map((order) => ({ slot, order })),
    );
  }

  get strongest(): Orders {
    return this.raised(this.raises);
  }

  /** The repair with the fewest new fences, then lines, then loops around those fences, and then the weakest orders. */
  cheapest(offer: (orders: Orders) => void): Orders | undefined {
    const { editor, trials } = this;
    const groupOf = ({ slot }: Raise): unknown =>
      editor.slots[slot]!.newFence ? editor.slots[slot] : editor.slots[slot]!.line;
    const found = cheapestSufficient(
      this.raises,
      failureOf(trials, (chosen) => editor.programWith(this.raised(chosen))),
      { costOf: (chosen) => this.costOf(this.raised(chosen)), groupOf },
      (chosen) => this.repairs(this.raised(chosen)) && offer(this.raised(chosen)),
    );
    return found && this.repairs(this.raised(found)) ? this.raised(found) : undefined;
  }

  /** Every choice of stronger orders, cheapest first, unless there are too many. */
  everyChoice(): Orders[] | undefined {
    let choices = [this.written];
    for (const slot of this.written.keys()) {
      const raises = this.raises.filter((raise) => raise.slot === slot);
      if (choices.length * (raises.length + 1) > MOST_CHOICES) return undefined;
      choices = choices.flatMap((orders) => [orders, ...raises.map(({ order }) => orders.with(slot, order))]);
    }
    return choices
      .filter((orders) => this.isLawful(orders))
      .map((orders) => ({ orders, cost: this.costOf(orders) }))
      .sort((first, second) => first.cost - second.cost)
      .map(({ orders }) => orders);
  }

  /** Weakens the orders that a repair has changed, or `all`, until no one of them can be weakened any further. */
  weakened(repair: Orders, all: boolean, offer: (orders: Orders) => void): Orders {
    const { editor, trials } = this;
    // An order that the proof for any number of rounds rests on is needed too.
    const wasBounded = trials.isBounded(editor.programWith(repair));
    const willDo = (orders: Orders): boolean =>
      this.isLawful(orders) &&
      this.repairs(orders) &&
      (wasBounded || !trials.isBounded(editor.programWith(orders)));
    let orders = repair;
    for (let before: Orders | undefined; before !== orders;) {
      before = orders;
      // From the end, so that an order for failure comes before the order for success that it holds up.
      for (const [slot, { allowed, written }] of [...editor.slots.entries()].reverse()) {
        const now = orders[slot]!;
        if (!all && now === written) continue;
        const weaker = allowed
          .filter((order) => order !== now && covers(now, order))
          .map((order) => orders.with(slot, order))
          .find(willDo);
        if (weaker) offer((orders = weaker));
      }
    }
    return orders;
  }

  repairs(orders: Orders): boolean {
    return this.trials.repairs(this.editor.programWith(orders));
  }

  private isLawful(orders: Orders): boolean {
    return this.editor.lawful(orders).every((order, slot) => order === orders[slot]);
  }

  private raised(chosen: readonly Raise[]): Orders {
    const orders = [...this.written];
    for (const { slot, order } of chosen)
      orders[slot] =
        this.editor.slots[slot]!.allowed.find((it) => covers(it, order | orders[slot]!)) ?? order;
    return this.editor.lawful(orders);
  }

  private costOf(orders: Orders): number {
    const lines = new Set<number>();
    let cost = 0;
    this.editor.slots.forEach((slot, index) => {
      if (orders[index] === slot.written) return;
      if (slot.newFence) cost += 2 ** 36 + 2 ** 12 * slot.newFence.depth;
      else lines.add(slot.line);
      cost += weightOf(orders[index]!, slot);
    });
    return cost + 2 ** 24 * lines.size;
  }
}
