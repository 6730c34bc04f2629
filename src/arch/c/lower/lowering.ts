import { newLabel, type Label } from "../../../program/assemble.js";
import type { Value } from "../../../program/value.js";
import { LIMITS, TOO_DEEP, TOO_MANY_INSTRUCTIONS } from "../../../text/limits.js";
import type { Case, FunctionDefinition } from "../parse/syntax.js";
import { errorAt, writtenAs, type Range, type Token } from "../preprocess/tokens.js";
import { CodeBuilder } from "./code.js";
import { Locals } from "./locals.js";
import type { Meaning } from "./operand.js";
import { Scope } from "./scopes.js";
import type { ScalarType } from "./types.js";
import type { Unit } from "./unit.js";

/** Calls add to the depth of the tree, and may multiply its size without adding any code. */
const DEEPEST = 2 * LIMITS.nesting;
const MOST_NODES = 2_000_000;

/** The function whose body is being lowered: a thread's own, or one that is copied in at a call. */
export interface Frame {
  readonly definition?: FunctionDefinition;
  readonly caller?: Frame;
  /** Tells the copies of a function apart. */
  readonly path: string;
  /** By name for `goto`, and by case for `switch`. */
  readonly labels: Map<string | Case, Label>;
  /** Leaves the function, with a value or without. */
  leave(result: Meaning | undefined, at: Token): void;
}

/** The state of lowering one thread, or the declarations outside any function. */
export class Lowering {
  readonly code = new CodeBuilder();
  readonly locals: Locals;
  readonly end: Label = newLabel();
  readonly initialRegisters = new Map<string, Value>();
  /** The type of each local that a condition can name, or `undefined` if the name has several. */
  readonly namedLocals = new Map<string, ScalarType | undefined>();
  /** The thread's own copy of each `_Thread_local`. */
  readonly threadLocals = new Map<Token, Value>();
  scope: Scope;
  frame: Frame = { path: "", labels: new Map(), leave: () => undefined };
  /** Where `break` and `continue` lead. */
  exits: { readonly break?: Label; readonly continue?: Label } = {};
  /** Whether a run may come here more than once. */
  repeats = false;
  private depth = 0;
  private nodes = 0;

  constructor(
    readonly unit: Unit,
    readonly thread: number = 0,
    escaped: ReadonlySet<string> = new Set(),
  ) {
    this.scope = unit.globals;
    this.locals = new Locals(unit, this.code, thread, escaped);
  }

  get isMain(): boolean {
    return !this.unit.isLitmus && this.thread === 0;
  }

  /** Whether a condition can name the locals here. Most of `main` never gets as far as a run. */
  get hasNamedLocals(): boolean {
    return !this.frame.caller && !this.isMain;
  }

  /** In the body of `P0` and its like, whose parameters are locations. */
  get inLitmusThread(): boolean {
    return this.unit.isLitmus && this.frame.definition !== undefined && !this.frame.caller;
  }

  /** Names a node of the tree in this copy of its function. */
  keyOf(node: object): string {
    return `${this.frame.path}/${this.unit.idOf(node)}`;
  }

  /** Lowers with some of the state replaced. */
  within<T>(state: Partial<Pick<Lowering, "scope" | "frame" | "exits" | "repeats">>, lower: () => T): T {
    const { scope, frame, exits, repeats } = this;
    Object.assign(this, state);
    const result = lower();
    Object.assign(this, { scope, frame, exits, repeats });
    return result;
  }

  scoped<T>(lower: () => T): T {
    return this.within({ scope: new Scope(this.scope) }, lower);
  }

  /** Reports quote `range` for the code that `lower` emits. */
  quoting<T>(range: Range, lower: () => T): T {
    const { origin } = this.code;
    this.code.origin = writtenAs(range);
    const result = lower();
    this.code.origin = origin;
    return result;
  }

  /** For an operand that C does not evaluate, as in `sizeof`. */
  unevaluated<T>(lower: () => T): T {
    const takeBack = this.code.checkpoint();
    this.code.isReachable = false;
    const result = lower();
    takeBack();
    return result;
  }

  /** Lowers a node of the tree, within the limits. */
  visiting<T>(at: Token, lower: () => T): T {
    if (++this.depth > DEEPEST) throw errorAt(at, TOO_DEEP);
    if (++this.nodes > MOST_NODES || this.code.position > 4 * LIMITS.instructions)
      throw errorAt(at, TOO_MANY_INSTRUCTIONS);
    const result = lower();
    this.depth--;
    return result;
  }
}
