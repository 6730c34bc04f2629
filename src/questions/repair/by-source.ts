import type { Compiler } from "../../arch/architecture.js";
import { languageOf } from "../../arch/models.js";
import type { Orders, OrderSlot, SourceEditor } from "../../arch/source-editor.js";
import { isRaceFlag } from "../../models/cat/cat-model.js";
import { fencesOnlyForbid, stepsOnlyForbid } from "../../models/cat/monotony.js";
import type { Model } from "../../models/model.js";
import type { Program } from "../../program/program.js";
import { OrderSearch } from "../../repair/orders.js";
import type { Warning } from "../../text/errors.js";
import type { Source } from "../../text/source.js";
import { listed, plural } from "../../text/words.js";
import type { FaultFinder } from "./faults.js";
import { revision, type Draft, type Means } from "./means.js";

export interface SourceTask {
  readonly source: Source;
  readonly compiler: Compiler;
  /** Reads a text in place of the source, with the same question. */
  readonly read: (text: string) => Program;
  readonly model: Model;
  /** The question is the file's own, so its `Expect` for the model comes to say `forbidden`. */
  readonly expects: boolean;
  readonly weakens: boolean;
}

/**
 * Changes to the user's own text. Under a model of the language they are memory orders, and under a hardware model
 * fences. Only if those alone will not do are they both.
 */
export class BySource implements Means {
  readonly noun = "change";
  readonly whole = "choice of memory orders and fences";
  readonly isExhaustive = false;
  private readonly isOfLanguage: boolean;
  private readonly first: OrderSearch;
  private wider: OrderSearch | undefined;
  private isSettled = true;

  constructor(
    private readonly task: SourceTask,
    private readonly finder: FaultFinder,
  ) {
    const isOfLanguage = (this.isOfLanguage = languageOf(task.model) !== undefined);
    const mayChange = ({ newFence }: OrderSlot): boolean => isOfLanguage || newFence !== undefined;
    this.first = new OrderSearch(this.editor(!isOfLanguage), finder, mayChange);
  }

  get unchanged(): Draft {
    return this.draft(this.first, this.first.written);
  }

  utmost(): readonly [Program] {
    return [this.second.editor.programWith(this.second.strongest)];
  }

  search(offer: (draft: Draft) => void): Draft | undefined {
    this.isSettled = true;
    return this.searchBy(this.first, offer) ?? this.searchBy(this.second, offer);
  }

  tried(): ReturnType<Means["tried"]> {
    const orders = this.first.editor.unreached ? "order that this file names" : "memory order";
    const how = `even with every ${orders} at its strongest and a fence before every statement`;
    return { how, isSettled: this.isSettled };
  }

  warnings(): Warning[] {
    const { unreached } = this.first.editor;
    return unreached && (this.isOfLanguage || this.wider) ? [unreached] : [];
  }

  private get second(): OrderSearch {
    return (this.wider ??= new OrderSearch(
      this.isOfLanguage ? this.editor(true) : this.first.editor,
      this.finder,
    ));
  }

  private editor(addsFences: boolean): SourceEditor {
    const { compiler, source, read } = this.task;
    return compiler.editor(source, read, addsFences);
  }

  private searchBy(search: OrderSearch, offer: (draft: Draft) => void): Draft | undefined {
    const offerOrders = (orders: Orders): void => offer(this.draft(search, orders));
    let found = search.cheapest(offerOrders);
    if (found?.join() !== search.written.join() && !this.isShownMonotone(search)) {
      const choices = search.everyChoice();
      if (choices) found = choices.find((orders) => search.repairs(orders));
      else this.isSettled = false;
    }
    if (!found) return undefined;
    offerOrders(found);
    // A problem that stays could hide what a weaker order breaks.
    const weakensAll = this.task.weakens && this.finder.beyondRepair.length === 0;
    return this.draft(search, search.weakened(found, weakensAll, offerOrders));
  }

  private isShownMonotone({ editor: { slots, steps } }: OrderSearch): boolean {
    const { model } = this.task;
    if (model.kind === "table" || model.shipped) return true;
    if (this.isOfLanguage && !stepsOnlyForbid(model, steps)) return false;
    if (this.isOfLanguage && !slots.some(({ newFence }) => newFence)) return true;
    return fencesOnlyForbid(model) && !model.flags.some((flag) => isRaceFlag(model, flag));
  }

  private draft({ editor, written }: OrderSearch, orders: Orders): Draft {
    const { source, read, model, expects, weakens } = this.task;
    const changed = editor.slots
      .flatMap((slot, index) =>
        orders[index] === slot.written ? [] : { slot, change: editor.changeAt(index, orders[index]!) },
      )
      .sort(
        ({ change: first }, { change: second }) => first.line - second.line || first.column - second.column,
      );
    const lines = source.text.split("\n");
    const fences = changed.flatMap(({ slot: { newFence }, change: { line, column, after } }) => {
      const instruction = lines[line - 1]!.slice(column - 1).trim();
      return newFence ? { fence: after, before: { thread: newFence.thread, instruction, line } } : [];
    });
    const gains = orders.some((order, slot) => order & ~written[slot]!);
    const loses = orders.some((order, slot) => written[slot]! & ~order);
    const revise = revision(expects ? model : undefined, { gains, loses });
    const counts = [
      [changed.length - fences.length, "changed memory order"],
      [fences.length, "fence"],
    ] as const;
    const remarks = [
      this.isOfLanguage && fences.length > 0 && this.isSettled && "Stronger orders alone will not do.",
      !this.isOfLanguage && changed.length > 0 && "The language itself may need more.",
      weakens && this.finder.beyondRepair.length > 0 && "No other order is weakened while a problem is left.",
    ];
    return {
      program: editor.programWith(orders),
      size: listed(counts.flatMap(([count, noun]) => (count > 0 ? plural(count, noun) : []))),
      remark: remarks.filter(Boolean).join(" "),
      onlyWeakens: loses && !gains,
      isSettled: this.isSettled,
      print() {
        const litmus = editor.textWith(orders, revise);
        return { fences, changes: changed.map(({ change }) => change), litmus, readBack: read(litmus) };
      },
    };
  }
}
