import type { Block, BlockOperation, Label } from "../../../program/assemble.js";
import { binary, constant, type Expression } from "../../../program/expression.js";
import type { Operation, Origin } from "../../../program/instruction.js";
import type { Operator } from "../../../program/operators.js";
import type { Sequencing, Span } from "../../../program/sequencing.js";

const OPPOSITES: Partial<Record<Operator, Operator>> = {
  eq: "ne",
  ne: "eq",
  lt: "ge",
  ge: "lt",
  gt: "le",
  le: "gt",
  ltu: "geu",
  geu: "ltu",
};

/** C's `!value`. */
export function negation(value: Expression): Expression {
  const opposite = value.kind === "binary" && OPPOSITES[value.operator];
  return opposite ? { ...value, operator: opposite } : binary("eq", value, constant(0n));
}

/** Collects what the statement that is being read does. */
export class CodeBuilder {
  private steps: (Label | BlockOperation)[] = [];
  /** How many steps have been handed over. */
  private taken = 0;
  /** By position, for the accesses and fences that are unsequenced with some other. */
  private readonly sequencings = new Map<number, Sequencing & { readonly notAfter: Span[] }>();
  private temporaries = 0;

  /** Where the next step goes, counted over the whole thread. */
  get position(): number {
    return this.taken + this.steps.length;
  }

  add(...steps: (Label | BlockOperation)[]): void {
    this.steps.push(...steps);
  }

  truncate(position: number): void {
    this.steps.length = position - this.taken;
  }

  /** What the span computes and accesses. Its jumps lead nowhere yet. */
  stepsIn({ from, to }: Span): Operation[] {
    return this.steps
      .slice(from - this.taken, to - this.taken)
      .flatMap((step) => (step.kind === "label" ? [] : "label" in step ? { ...step, to: 0 } : step));
  }

  /** Takes away the order between the accesses and fences of two spans. */
  unsequence(earlier: Span, later: Span): void {
    const [first, second] = [this.eventsIn(earlier), this.eventsIn(later)];
    if (first.length === 0 || second.length === 0) return;
    for (const id of [...first, ...second])
      if (!this.sequencings.has(id)) this.sequencings.set(id, { id, notAfter: [] });
    for (const id of second) this.sequencings.get(id)!.notAfter.push({ from: earlier.from, to: earlier.to });
  }

  private eventsIn({ from, to }: Span): number[] {
    return this.steps
      .slice(from - this.taken, to - this.taken)
      .flatMap((step, index) => (step.kind === "fence" || "address" in step ? from + index : []));
  }

  temporary(): string {
    return `$${++this.temporaries}`;
  }

  /** Puts a value in `target`, or nowhere. If an access has just given it, the access does that itself. */
  assign(target: string | undefined, value: Expression): void {
    const last = this.steps.at(-1);
    const isTemporary = value.kind === "register" && /^\$\d/.test(value.name);
    if (isTemporary && (last?.kind === "load" || last?.kind === "rmw") && last.target === value.name) {
      this.steps[this.steps.length - 1] = { ...last, target };
    } else if (target !== undefined) this.add({ kind: "assign", target, value });
  }

  /** Hands over the steps so far, as the code of `origin`. */
  take(origin: Origin): Block {
    const block = this.steps.map((step, index) => {
      const sequencing = this.sequencings.get(this.taken + index);
      return step.kind === "label" ? step : { ...step, origin, ...(sequencing && { sequencing }) };
    });
    this.taken = this.position;
    this.steps = [];
    return block;
  }
}
