import { newLabel, type BlockOperation, type Label } from "../../../program/assemble.js";
import { constant, register, ZERO, type Expression } from "../../../program/expression.js";
import type { Origin } from "../../../program/instruction.js";
import type { Operator } from "../../../program/operators.js";
import type { Sequencing, Span } from "../../../program/sequencing.js";
import { isZero } from "../../expressions.js";

/** `pthread_create` and `pthread_join`, which only `main` has, and which are gone once its threads are known. */
type ThreadOperation =
  | {
      readonly kind: "create";
      readonly target: string;
      readonly routine: Expression;
      readonly value: Expression;
    }
  | { readonly kind: "join"; readonly target?: string; readonly value: Expression };

/** `isHandle` marks an access to a `pthread_t`. */
export type Action = (BlockOperation | ThreadOperation) & { readonly isHandle?: boolean };
export type PlacedAction = Action & { readonly origin: Origin; readonly sequencing?: Sequencing };
export type Step = Label | PlacedAction;

/** Assigned only to keep the heads of two loops apart. */
export const LOOP_SEPARATOR = "$loop";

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
  if (value.kind === "constant") return constant(BigInt(value.value === 0n));
  const opposite = value.kind === "binary" && OPPOSITES[value.operator];
  return opposite ? { ...value, operator: opposite } : isZero(value);
}

export function isEvent(step: Step): boolean {
  return step.kind === "fence" || "address" in step;
}

/** Collects the code of one thread. */
export class CodeBuilder {
  readonly steps: Step[] = [];
  /** The statement that the next steps belong to. */
  origin: Origin = { text: "" };
  /** False where constants show that no run gets there. What C leaves undefined is harmless in such code. */
  isReachable = true;
  /** The position after the latest call of a function. */
  endOfCall = 0;
  private readonly reachedLabels = new Set<Label>();
  private latestHead = -1;
  private temporaries = 0;

  get position(): number {
    return this.steps.length;
  }

  add(action: Action, origin: Origin = this.origin): void {
    this.steps.push({ ...action, origin });
    if ("label" in action && this.isReachable) this.reachedLabels.add(action.label);
    if (action.kind === "jump" && !action.condition) this.isReachable = false;
  }

  place(label: Label): void {
    this.steps.push(label);
    this.isReachable ||= this.reachedLabels.has(label);
  }

  /** Places the head of a loop. Rounds are counted by head, so it gets an instruction that no outer loop starts at. */
  loopHead(): Label {
    const sharesHead = this.steps.findLastIndex(({ kind }) => kind !== "label") < this.latestHead;
    if (sharesHead) this.assign(LOOP_SEPARATOR, ZERO);
    const head = newLabel();
    this.latestHead = this.position;
    this.place(head);
    return head;
  }

  /** Jumps unless `condition` is 0. */
  jump(label: Label, condition?: Expression): void {
    if (condition && condition.kind !== "constant") this.add({ kind: "jump", label, condition });
    else if (condition?.value !== 0n) this.add({ kind: "jump", label });
  }

  /** Gives the means to take back all that is added from now on. */
  checkpoint(): () => void {
    const { position, isReachable, endOfCall, latestHead } = this;
    return () => {
      this.steps.length = position;
      Object.assign(this, { isReachable, endOfCall, latestHead });
    };
  }

  actionsIn({ from, to }: Span): PlacedAction[] {
    return this.steps.slice(from, to).filter((step) => step.kind !== "label");
  }

  /** Takes away the order between the accesses and fences of two spans. */
  unsequence(earlier: Span, later: Span): void {
    const [first, second] = [this.eventsIn(earlier), this.eventsIn(later)];
    if (first.length === 0 || second.length === 0) return;
    for (const id of [...first, ...second]) {
      const step = this.steps[id] as PlacedAction;
      const notAfter = [...(step.sequencing?.notAfter ?? [])];
      if (id >= later.from) notAfter.push({ from: earlier.from, to: earlier.to });
      this.steps[id] = { ...step, sequencing: { id, notAfter } };
    }
  }

  private eventsIn({ from, to }: Span): number[] {
    return this.steps.slice(from, to).flatMap((step, index) => (isEvent(step) ? from + index : []));
  }

  /** A register for a value that is used once. */
  temporary(): string {
    return `$${++this.temporaries}`;
  }

  /** A register that no report shows. */
  hidden(name: string): string {
    return `$${name}.${++this.temporaries}`;
  }

  /** Puts a value in `target`, or nowhere. If an access has just given it, the access does that itself, and `value` is used up. */
  assign(target: string | undefined, value: Expression): void {
    const last = this.steps.at(-1);
    const isTemporary = value.kind === "register" && /^\$\d/.test(value.name);
    if (isTemporary && (last?.kind === "load" || last?.kind === "rmw") && last.target === value.name) {
      this.steps[this.steps.length - 1] = { ...last, target };
    } else if (target !== undefined) this.add({ kind: "assign", target, value });
  }

  /** The value as it is now, whatever later becomes of the registers in it. As after `assign`, `value` is used up. */
  kept(value: Expression): Expression {
    if (value.kind === "constant") return value;
    const target = this.hidden("kept");
    this.assign(target, value);
    return register(target);
  }
}
