import { revisedExpectations } from "../../../litmus/revise-expectations.js";
import { ZERO } from "../../../program/expression.js";
import type { Instruction, TextSpan } from "../../../program/instruction.js";
import { jumpsBack, loopsIn } from "../../../program/loops/shape.js";
import { rewriteInstructions } from "../../../program/passes/rewrite.js";
import type { Expectation, Program } from "../../../program/program.js";
import { unlessRefused, type Warning } from "../../../text/errors.js";
import { Source, type Edit } from "../../../text/source.js";
import type {
  OpenEditor,
  Orders,
  OrderSlot,
  SourceChange,
  SourceEditor,
  Strength,
} from "../../source-editor.js";
import { LOOP_SEPARATOR } from "../lower/code.js";
import { atomicTags, fenceTags, spelt, updateTags } from "../vocabulary.js";
import { orderSitesIn, usesIn, type OrderSite, type OrderUse } from "./order-sites.js";
import { gapsIn, inserted, insertedInline, type Gap } from "./statements.js";
import { choicesAmong, mayFailWith, orderOf, STRENGTH, strengthenings } from "./strength.js";

/** With offsets into the user's text. A new fence has a `gap`. */
type Site = OrderSite & { readonly gap?: Gap };

export const openEditor: OpenEditor = (source, read, addsFences) => {
  const program = read(source.text);
  const fenced = addsFences ? unlessRefused(() => withEveryFence(source, read)) : undefined;
  const { template, sites } = fenced ?? { template: program, sites: orderSitesIn(source, program, read) };
  return new Editor(source, program.expectations, template, sites);
};

function fenceCall(source: Source, order: Strength): string {
  // gcc's own needs no header.
  const isGccs =
    !/stdatomic\.h|memory_order_|\batomic_/i.test(source.text) && /\bmain\s*\(/.test(source.text);
  return `${isGccs ? "__" : ""}atomic_thread_fence(${spelt(orderOf(order), isGccs)});`;
}

/** Reads the file with a fence in each gap. That shows where each lands in the code, however often it is copied. */
function withEveryFence(
  source: Source,
  read: (text: string) => Program,
): { template: Program; sites: Site[] } {
  const edits = gapsIn(source)
    .flatMap((gap) => insertedInline(gap, fenceCall(source, 0)).map((edit) => ({ ...edit, gap })))
    .sort((first, second) => first.from - second.from);
  const filled = new Source(source.edited(edits), source.file);
  const template = read(filled.text);
  const inSource = (offset: number): { offset: number; gap?: Gap } => {
    for (const { from, text, gap } of edits) {
      if (offset < from) break;
      if (offset < from + text.length) return { offset: from, gap };
      offset -= text.length;
    }
    return { offset };
  };
  const moved = ({ from, to }: TextSpan): TextSpan => {
    const { offset } = inSource(from);
    return { from: offset, to: offset + to - from };
  };
  const sites = orderSitesIn(filled, template, read).map(({ span, impliedBy: call, ...site }) => ({
    ...site,
    span: moved(span),
    impliedBy: call && { name: moved(span), closingParenthesis: inSource(call.closingParenthesis).offset },
    gap: inSource(span.from).gap,
  }));
  return { template, sites };
}

class Editor implements SourceEditor {
  readonly slots: OrderSlot[];
  readonly steps = strengthenings();
  readonly unreached: Warning | undefined;
  private readonly slotsAt = new Map<Instruction, (OrderUse & { slot: number })[]>();
  /** The two orders of each compare-exchange. One that has no slot stays as it is. */
  private readonly exchanges: { order: Strength; slot?: number }[][];

  constructor(
    private readonly source: Source,
    private readonly expectations: readonly Expectation[],
    private readonly template: Program,
    private readonly sites: readonly Site[],
  ) {
    sites.forEach(({ uses }, slot) => {
      for (const use of uses)
        this.slotsAt.set(use.instruction, [...(this.slotsAt.get(use.instruction) ?? []), { ...use, slot }]);
    });
    const slotOf = ({ instruction, field }: OrderUse): number | undefined =>
      this.slotsAt.get(instruction)?.find((use) => use.field === field)?.slot;
    const uses = usesIn(template);
    this.exchanges = uses.flatMap((failure, index) =>
      failure.field === "failedTags"
        ? [[uses[index - 1]!, failure].map((use) => ({ order: STRENGTH[use.order], slot: slotOf(use) }))]
        : [],
    );
    const fixed = uses.find((use) => use.order !== "seq_cst" && slotOf(use) === undefined);
    this.unreached = fixed && {
      message: "a repair changes only the orders that the file itself names, so this one stays as it is",
      place: fixed.instruction.origin.place,
    };
    const loops = template.threads.map(({ code }) => loopsIn(code));
    const depthOf = ({ thread, pc }: OrderUse): number =>
      loops[thread]!.filter(({ body }) => body.has(pc)).length;
    this.slots = sites.map(({ span, uses, allowed, gap }, slot) => {
      const { thread, order } = uses[0]!;
      const success = this.exchanges.find(([, failure]) => failure!.slot === slot)?.[0]!.slot;
      const fits = (strength: Strength): boolean =>
        this.exchanges.every(
          ([first, second]) =>
            (second!.slot !== slot || first!.slot !== undefined || mayFailWith(first!.order, strength)) &&
            (first!.slot !== slot || second!.slot !== undefined || mayFailWith(strength, second!.order)),
        );
      const isOwnCall = success !== undefined && sites[success]!.uses.length <= uses.length;
      return {
        line: source.placeOf((isOwnCall ? sites[success]!.span : span).from).line,
        written: STRENGTH[order],
        allowed: choicesAmong(allowed)
          .map((choice) => STRENGTH[choice])
          .filter(fits),
        newFence: gap && {
          depth: uses.reduce((deepest, use) => Math.max(deepest, depthOf(use)), 0),
          thread: template.threads[thread]!.number,
        },
      };
    });
  }

  lawful(orders: Orders): Orders {
    const raised = [...orders];
    for (const pair of this.exchanges) {
      const [success, failure] = pair.map(({ order, slot }) => (slot === undefined ? order : raised[slot]!));
      const { slot, order } = pair[0]!;
      const isAsWritten = success === order && failure === pair[1]!.order;
      if (slot === undefined || isAsWritten || mayFailWith(success!, failure!)) continue;
      const wanted = success! | failure!;
      raised[slot] = this.slots[slot]!.allowed.find((it) => (wanted & ~it) === 0) ?? success!;
    }
    return raised;
  }

  programWith(orders: Orders): Program {
    return rewriteInstructions(this.template, (instruction, pc, { code }): Instruction[] => {
      let changed = instruction;
      for (const { slot, field } of this.slotsAt.get(instruction) ?? []) {
        const { kind, origin } = instruction;
        if (this.sites[slot]!.gap && orders[slot] === 0) {
          // Two loops must not come to share a head.
          const isHead = code.some((other, from) => jumpsBack(other, from) && other.to === pc);
          return isHead ? [{ kind: "assign", target: LOOP_SEPARATOR, value: ZERO, origin }] : [];
        }
        const tagsOf =
          kind === "fence" ? fenceTags : kind === "rmw" && field === "tags" ? updateTags : atomicTags;
        changed = { ...changed, [field]: tagsOf(orderOf(orders[slot]!)) };
      }
      return [changed];
    });
  }

  textWith(orders: Orders, revise: Parameters<SourceEditor["textWith"]>[1]): string {
    const { source, sites, slots } = this;
    const isChanged = (slot: number): boolean => orders[slot] !== slots[slot]!.written;
    const edits = sites.flatMap(({ span, impliedBy, gap }, slot): Edit[] => {
      if (!isChanged(slot)) return [];
      const { after } = this.changeAt(slot, orders[slot]!);
      if (!impliedBy) return gap ? inserted(source, gap, after) : [{ ...span, text: after }];
      const ofCall = [...sites.keys()].filter((other) => sites[other]!.span.from === span.from);
      if (ofCall.find(isChanged) !== slot) return [];
      const added = ofCall.map((other) => `, ${spelt(orderOf(orders[other]!), false)}`).join("");
      const { closingParenthesis: end } = impliedBy;
      return [
        { from: span.to, to: span.to, text: "_explicit" },
        { from: end, to: end, text: added },
      ];
    });
    // A brace that closes one statement comes before a fence that precedes the next.
    edits.sort((first, second) => Number(second.text === " }") - Number(first.text === " }"));
    return source.edited([...edits, ...revisedExpectations(source, this.expectations, revise)]);
  }

  changeAt(slot: number, order: Strength): SourceChange {
    const { source } = this;
    const { span, impliedBy, gap, uses } = this.sites[slot]!;
    const { line, column } = source.placeOf(span.from);
    if (gap) return { line, column, before: "", after: fenceCall(source, order) };
    const before = impliedBy ? spelt("seq_cst", false) : source.text.slice(span.from, span.to);
    const isGccs =
      !/^memory_order/i.test(before) && /__atomic_/i.test(before + uses[0]!.instruction.origin.text);
    return { line, column, before, after: spelt(orderOf(order), isGccs) };
  }
}
