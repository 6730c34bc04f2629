import { cached } from "../../text/cached.js";
import {
  binary,
  extended,
  ONE,
  register,
  registersIn,
  renamed,
  select,
  ZERO,
  type Expression,
} from "../expression.js";
import { isAccess, OLD_VALUE, pickIn, type Instruction, type Operation } from "../instruction.js";
import { ALL_ONES } from "../operators.js";
import { ConstantFlow, constantValue } from "./constants.js";
import { firstLoadOf, type FirstLoad, type Surroundings } from "./first-load.js";
import { registersSet, RESERVATION } from "./live.js";
import { reachable, successorsOf, type Loop } from "./shape.js";

/** In the code that follows a read, the value read. The read's own target is set after that code. */
export const VALUE_READ = "$read";

export const [NEVER, ALWAYS] = [ZERO, ONE];

/** Only the first that is 0 is evaluated, and those before it. */
function allOf(conditions: readonly Expression[]): Expression {
  return conditions
    .filter((condition) => condition !== ALWAYS)
    .reduceRight((rest, condition) => (rest === ALWAYS ? condition : select(condition, rest, NEVER)), ALWAYS);
}

/** Why a round that goes back may have left a trace. */
export type Trace =
  | { readonly kind: "register"; readonly name: string }
  | { readonly kind: "write" | "unshown-write"; readonly instruction: Instruction };

/**
 * Keeps track, in hidden registers, of whether a loop's round has left a trace. Assignments make no event and no
 * dependency, so they change nothing that a model sees.
 */
export class TraceKeeper {
  readonly head: number;
  /** What to run at the head, and before and after an instruction. */
  readonly atHead: Operation[] = [];
  readonly before = new Map<number, Operation[]>();
  readonly after = new Map<number, Operation[]>();
  readonly traces: Trace[] = [];
  readonly accesses: readonly number[];
  /** The backward jumps that some round may reach without a trace. */
  readonly droppable: readonly number[];
  /** At such a jump: the round can be dropped; and the next would also be the same as this one. */
  readonly isIdle: Expression;
  readonly repeats: Expression;
  /** What to run before a round that has left a trace goes back. */
  readonly onGoingBack: Operation[] = [];
  private readonly flags = new Map<string, Expression>();
  private readonly certain = new Set<number>();

  constructor(
    private readonly loop: Loop,
    private readonly around: Surroundings,
    private readonly thread: number,
  ) {
    const { code, live } = around;
    this.head = loop.head;
    const changed = [...live].filter((name) =>
      [...loop.body].some((pc) => registersSet(code[pc]!).includes(name)),
    );
    this.traces.push(...changed.map((name) => ({ kind: "register", name }) as const));
    for (const pc of loop.body) this.watchWrite(pc);
    const onwards = (pc: number): number[] =>
      this.certain.has(pc) ? [] : successorsOf(code, pc).filter((next) => loop.body.has(next));
    const clear = reachable([loop.head], onwards);
    this.droppable = loop.jumps.filter((pc) => clear.has(pc));

    const isSought = this.droppable.length > 0 && changed.length > 0;
    const first = isSought
      ? firstLoadOf(loop, around, this.name("found"), (input) => this.name(`was.${input}`))
      : undefined;
    this.accesses = [...loop.body, ...(first ? [first.pc] : [])].filter((pc) => isAccess(code[pc]!));
    for (const pc of loop.body) this.watchRegisters(pc, first);
    if (loop.hasSideEntry) this.flag("clean");
    const values = changed.filter((name) => name !== RESERVATION);
    for (const name of values) this.atHead.push(this.assign(`at.${name}`, register(name)));
    const isSame = (name: string): Expression =>
      binary("eq", register(name), register(this.name(`at.${name}`)));
    const [clean, sources, firstSource, reasoned] = ["clean", "sources", "firstSource", "reasoned"].map(
      (flag) => this.flags.get(flag) ?? ALWAYS,
    ) as [Expression, Expression, Expression, Expression];

    const same = allOf(values.map(isSame));
    if (!first) {
      this.isIdle = allOf([clean, sources, same]);
      this.repeats = reasoned === ALWAYS ? this.isIdle : allOf([this.isIdle, reasoned]);
      return;
    }
    const replaced = allOf([
      this.watchReads(first),
      ...Array.from(first.results, ([name, value]) => binary("eq", register(name), value)),
      ...values.filter((name) => !first.results.has(name)).map(isSame),
    ]);
    this.isIdle = allOf([clean, sources, select(allOf([firstSource, same]), ALWAYS, replaced)]);
    this.repeats = allOf([this.isIdle, same, reasoned]);
  }

  name(what: string): string {
    return `$loop${this.loop.head}.${what}`;
  }

  private assign(what: string, value: Expression): Operation {
    return { kind: "assign", target: this.name(what), value };
  }

  /** A register that is 1 at the head. */
  private flag(what: string): Expression {
    return cached(this.flags, what, () => {
      this.atHead.push(this.assign(what, ALWAYS));
      return register(this.name(what));
    });
  }

  /** Clears the flag at `pc`, unless the condition holds. */
  private clear(what: string, where: Map<number, Operation[]>, pc: number, unless: Expression = NEVER): void {
    const flag = this.flag(what);
    this.add(where, pc, this.assign(what, unless === NEVER ? NEVER : allOf([flag, unless])));
  }

  private add(where: Map<number, Operation[]>, pc: number, ...operations: Operation[]): void {
    where.set(pc, [...(where.get(pc) ?? []), ...operations]);
  }

  private watchWrite(pc: number): void {
    const { code, live, rights } = this.around;
    const at = code[pc]!;
    if (!isAccess(at)) return;
    const cell = (value: Expression): Expression => extended(value, at.width ?? 8, true);
    if (at.kind === "load") {
      if (at.reserves) this.add(this.after, pc, this.assign("reserved", cell(register(VALUE_READ))));
      return;
    }
    const isAtomic = at.kind === "rmw" || (at.kind === "storeConditional" && !live.has(RESERVATION));
    const mayBeIdle = isAtomic && this.mayWriteWhatItRead(pc) && this.mayGoBackAfter(pc);
    const isDroppable = mayBeIdle && rights.dropsIdleWrite(this.thread, pc);
    this.traces.push({ kind: mayBeIdle && !isDroppable ? "unshown-write" : "write", instruction: at });
    const withOld = (expression: Expression): Expression => renamed(expression, OLD_VALUE, VALUE_READ);
    const old = at.kind === "rmw" ? cell(register(VALUE_READ)) : register(this.name("reserved"));
    const isIdle = isDroppable ? binary("eq", cell(withOld(at.value)), old) : NEVER;
    if (at.kind === "rmw" && at.condition) {
      this.clear("clean", this.after, pc, select(withOld(at.condition), isIdle, ALWAYS));
      return;
    }
    this.clear("clean", at.kind === "rmw" ? this.after : this.before, pc, isIdle);
    if (!isDroppable) this.certain.add(pc);
  }

  /** A guess, which spares most loops the proof. Where it is wrong, the write counts as a trace. */
  private mayWriteWhatItRead(pc: number): boolean {
    const { code, dependent } = this.around;
    const at = code[pc]!;
    // Such as a fetch-and-add of 1.
    const changes = (old: bigint): boolean =>
      "value" in at && (constantValue(at.value, new Map([[OLD_VALUE, old]])) ?? old) !== old;
    if (at.kind === "rmw")
      return !at.condition && !(registersIn(at.value).includes(OLD_VALUE) && [0n, ALL_ONES].every(changes));
    return at.kind === "storeConditional" && !registersIn(at.value).some((name) => dependent.has(name));
  }

  /** Most loops on a store-conditional go back only if it fails, and so need no proof about its write. */
  private mayGoBackAfter(write: number): boolean {
    const { code } = this.around;
    const { body, head } = this.loop;
    const at = code[write]!;
    if (at.kind !== "storeConditional") return true;
    const conditions = code.flatMap((other) => (other.kind === "jump" && other.condition) || []);
    const flow = new ConstantFlow({ number: this.thread, registers: new Map(), code }, conditions);
    const constants = new Map(at.target === undefined ? [] : [[at.target, 0n]]);
    return flow.spread([{ to: write + 1, constants }], (_, to) => body.has(to)).has(head);
  }

  private watchRegisters(pc: number, first: FirstLoad | undefined): void {
    const { code, live, dependentAtHead, rights } = this.around;
    const at = code[pc]!;
    for (const name of registersSet(at).filter((set) => live.has(set))) {
      if (name === RESERVATION) this.clear("clean", this.before, pc);
      // The same value from elsewhere would lack the old one's dependencies, and so allow more.
      const keepsSource = at.kind === "assign" && !pickIn(at) && registersIn(at.value).includes(name);
      const losesSource = dependentAtHead.has(name) && !keepsSource;
      if (losesSource && rights.seesDependencies)
        this.clear(first?.results.has(name) ? "firstSource" : "sources", this.before, pc);
    }
    if (at.kind !== "mayFail") return;
    this.add(this.before, pc, this.assign("wasReasoned", this.flag("reasoned")));
    this.clear("reasoned", this.before, pc);
    this.add(this.after, pc, this.assign("reasoned", register(this.name("wasReasoned"))));
  }

  /** Whether this is the first round that is kept, and has read the first load's address. */
  private watchReads({ pc, load, reads, inputs }: FirstLoad): Expression {
    this.add(this.before, pc, this.assign("address", load.address), this.assign("first", ALWAYS));
    for (const input of inputs) this.add(this.before, pc, this.assign(`was.${input}`, register(input)));
    this.atHead.push(this.assign("reread", NEVER));
    this.onGoingBack.push(this.assign("first", NEVER));
    for (const at of reads) {
      const read = this.around.code[at]!;
      if (!isAccess(read)) continue;
      const isThere = binary("eq", read.address, register(this.name("address")));
      const noted = (what: string, value: Expression): Operation =>
        this.assign(what, select(isThere, value, register(this.name(what))));
      this.add(
        this.after,
        at,
        noted("reread", register(this.name("first"))),
        noted("found", register(VALUE_READ)),
      );
    }
    return register(this.name("reread"));
  }
}
