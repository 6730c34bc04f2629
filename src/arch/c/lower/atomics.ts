import { newLabel } from "../../../program/assemble.js";
import { binary, register, ZERO, type Expression } from "../../../program/expression.js";
import { OLD_VALUE, type Origin } from "../../../program/instruction.js";
import type { Operator } from "../../../program/operators.js";
import { errorAfter, errorAt } from "../preprocess/tokens.js";
import {
  atomicTags,
  fenceTags,
  LOAD_ORDERS,
  MEMORY_ORDERS,
  NON_ATOMIC,
  STORE_ORDERS,
  updateTags,
  type MemoryOrder,
} from "../vocabulary.js";
import { addressOf, asCell, contentOf, pointee, registerOf, type Cell } from "./access.js";
import { changed } from "./assignment.js";
import type { BuiltIn, Call } from "./call.js";
import { lowerConstant, lowerValue } from "./expression.js";
import type { Lowering } from "./lowering.js";
import { integer, operand, type Meaning, type Operand } from "./operand.js";
import { converted } from "./operators.js";
import { orderSource, readOrder } from "./orders.js";
import { Unsequenced } from "./sequencing.js";
import { BOOL_TYPE, describe, representation, SIZE_TYPE } from "./types.js";

const FETCHES: readonly Operator[] = ["add", "sub", "and", "or", "xor"];

/** What one of C's or gcc's atomic functions does. */
interface Form {
  readonly does:
    "load" | "store" | "exchange" | "fence" | "strong" | "weak" | "either" | "compareValue" | Operator;
  /** The order of a function that takes none. */
  readonly order?: MemoryOrder;
  /** The value of a store or an exchange that takes none. Such an exchange gives whether the flag was set. */
  readonly writes?: number;
  /** It gives the new value, or for `compareValue` whether it wrote, in place of the old value. */
  readonly givesNew?: boolean;
}

let forms: Map<string, Form> | undefined;

function allForms(): Map<string, Form> {
  if (forms) return forms;
  const standard: Record<string, Form> = {
    load: { does: "load" },
    store: { does: "store" },
    exchange: { does: "exchange" },
    compare_exchange_strong: { does: "strong" },
    compare_exchange_weak: { does: "weak" },
    flag_test_and_set: { does: "exchange", writes: 1 },
    flag_clear: { does: "store", writes: 0 },
  };
  const others: Record<string, Form> = {
    atomic_thread_fence: { does: "fence" },
    __atomic_thread_fence: { does: "fence" },
    __atomic_load_n: { does: "load" },
    __atomic_store_n: { does: "store" },
    __atomic_exchange_n: { does: "exchange" },
    __atomic_compare_exchange_n: { does: "either" },
    __atomic_test_and_set: { does: "exchange", writes: 1 },
    __atomic_clear: { does: "store", writes: 0 },
    __sync_synchronize: { does: "fence", order: "seq_cst" },
    __sync_lock_test_and_set: { does: "exchange", order: "acquire" },
    __sync_lock_release: { does: "store", writes: 0, order: "release" },
    __sync_val_compare_and_swap: { does: "compareValue", order: "seq_cst" },
    __sync_bool_compare_and_swap: { does: "compareValue", order: "seq_cst", givesNew: true },
  };
  for (const does of FETCHES) {
    standard[`fetch_${does}`] = others[`__atomic_fetch_${does}`] = { does };
    others[`__atomic_${does}_fetch`] = { does, givesNew: true };
    others[`__sync_fetch_and_${does}`] = { does, order: "seq_cst" };
    others[`__sync_${does}_and_fetch`] = { does, order: "seq_cst", givesNew: true };
  }
  forms = new Map(Object.entries(others));
  for (const [name, form] of Object.entries(standard))
    forms.set(`atomic_${name}`, { ...form, order: "seq_cst" }).set(`atomic_${name}_explicit`, form);
  return forms;
}

export function atomicNames(): Iterable<string> {
  return allForms().keys();
}

export function atomicFunction(name: string): BuiltIn | undefined {
  const form = allForms().get(name);
  return form && ((lowering, call) => new AtomicCall(lowering, call, form).lower());
}

class AtomicCall {
  private readonly operands: Unsequenced;
  private taken = 0;

  constructor(
    private readonly lowering: Lowering,
    private readonly call: Call,
    private readonly form: Form,
  ) {
    this.operands = new Unsequenced(lowering, call.at);
  }

  lower(): Meaning {
    const { lowering, form } = this;
    const { code } = lowering;
    const { at } = this.call;
    const nothing = { kind: "void", name: at.text, at } as const;
    if (form.does === "fence") {
      const [[order], origin] = this.orders(MEMORY_ORDERS);
      // A full fence is never too weak for code that does not know memory orders.
      code.add({ kind: "fence", fence: "rw,rw", tags: fenceTags(order!) }, origin);
      return nothing;
    }
    const cell = this.cell();
    const address = addressOf(lowering, cell);
    const type = { ...cell.type, isAtomic: false, isConst: false };
    if (form.does === "strong" || form.does === "weak" || form.does === "either")
      return this.compareExchange({ ...cell, type }, address);
    const target = form.does === "store" ? "" : code.temporary();
    const old = contentOf(lowering, register(target), type);
    if (form.does === "load") {
      const [[order], origin] = this.orders(LOAD_ORDERS);
      code.add({ kind: "load", target, address, tags: atomicTags(order!) }, origin);
      return old;
    }
    const given = form.writes === undefined ? this.argument("a value") : integer(form.writes);
    if (form.does === "compareValue")
      return this.compareValue(old, address, converted(lowering, given, type, at));
    const change = (value: Operand): Operand => this.written(value, given);
    const { expression: value } = change(contentOf(lowering, register(OLD_VALUE), type));
    const [[order], origin] = this.orders(form.does === "store" ? STORE_ORDERS : MEMORY_ORDERS);
    if (form.does === "store") {
      code.add({ kind: "store", address, value, tags: atomicTags(order!) }, origin);
      return nothing;
    }
    code.add({ kind: "rmw", target, address, value, tags: updateTags(order!) }, origin);
    if (form.writes !== undefined) return converted(lowering, old, BOOL_TYPE, at);
    return form.givesNew ? change(old) : old;
  }

  private written(old: Operand, given: Operand): Operand {
    const { lowering } = this;
    const { at } = this.call;
    const operator = FETCHES.find((fetch) => fetch === this.form.does);
    if (!operator) return converted(lowering, given, old.type, at);
    if (given.type.kind === "pointer")
      throw errorAt(at, 'C has no such arithmetic on a pointer; is a "*" missing?');
    if (old.type.kind === "integer")
      return changed(lowering, operator, old, converted(lowering, given, old.type, at), at);
    // gcc's own functions count in bytes.
    if (at.text.startsWith("__"))
      return { ...changed(lowering, operator, { ...old, type: SIZE_TYPE }, given, at), type: old.type };
    lowering.unit.warn(`as C says, ${at.text} moves a pointer by elements; gcc moves it by bytes`, at);
    return changed(lowering, operator, old, given, at);
  }

  private compareValue(old: Operand, address: Expression, expected: Operand): Operand {
    const { lowering } = this;
    const value = converted(lowering, this.argument("a value"), old.type, this.call.at).expression;
    const [[order], origin] = this.orders(MEMORY_ORDERS);
    const [tags, failedTags] = [updateTags(order!), atomicTags(order!)];
    const [target, condition] = [lowering.code.hidden("old"), this.matches(OLD_VALUE, expected)];
    lowering.code.add({ kind: "rmw", target, address, value, condition, tags, failedTags }, origin);
    if (!this.form.givesNew) return contentOf(lowering, register(target), old.type);
    return operand(this.matches(target, expected), BOOL_TYPE);
  }

  private compareExchange({ type }: Cell, address: Expression): Operand {
    const { lowering, form } = this;
    const { code } = lowering;
    const { at } = this.call;
    const holder = this.cell();
    if (!lowering.unit.isLitmus && representation(holder.type).width !== representation(type).width)
      throw errorAt(
        holder.at,
        `the expected value is ${describe(holder.type)}, but the atomic object is ${describe(type)}`,
      );
    const value = converted(lowering, this.argument("a value"), type, at).expression;
    const isWeak =
      form.does === "weak" ||
      (form.does === "either" &&
        lowerConstant(lowering, this.next("whether it is weak"), "this argument") !== 0n);
    const [[success, failure], origin] = this.orders(MEMORY_ORDERS, LOAD_ORDERS);
    const [tags, failedTags] = [updateTags(success!), atomicTags(failure!)];

    const local = registerOf(lowering, holder);
    const held = local ?? code.temporary();
    const inMemory = { address: local ? address : addressOf(lowering, holder), tags: NON_ATOMIC };
    const [found, succeeded] = [code.temporary(), code.temporary()];
    const [spurious, compared, end] = [newLabel(), newLabel(), newLabel()];
    const expected = converted(lowering, contentOf(lowering, register(held), holder.type), type, at);
    if (!local) code.add({ kind: "load", target: held, ...inMemory });
    if (isWeak) code.add({ kind: "mayFail", label: spurious }, origin);
    const condition = this.matches(OLD_VALUE, expected);
    code.add({ kind: "rmw", target: found, address, value, condition, tags, failedTags }, origin);
    code.assign(succeeded, this.matches(found, expected));
    if (isWeak) {
      code.jump(compared);
      code.place(spurious);
      code.add({ kind: "load", target: found, address, tags: failedTags }, origin);
      code.assign(succeeded, ZERO);
    }
    code.place(compared);
    const isBool = type.kind === "integer" && type.isBool;
    const seen = isBool
      ? register(found)
      : converted(lowering, contentOf(lowering, register(found), type), holder.type, at).expression;
    // After a success the local already holds what was found, but a store to memory could race.
    if (local) code.assign(local, seen);
    else {
      code.jump(end, register(succeeded));
      code.add({ kind: "store", value: seen, ...inMemory });
      code.place(end);
    }
    return operand(register(succeeded), BOOL_TYPE);
  }

  private matches(read: string, { expression, type }: Operand): Expression {
    return binary("eq", contentOf(this.lowering, register(read), type).expression, expression);
  }

  private next(what: string): Call["given"][number] {
    const expr = this.call.given[this.taken++];
    if (expr) return expr;
    throw errorAt(this.call.last, `expected ${this.taken > 1 ? '"," and ' : ""}${what}`);
  }

  private argument(what: string): Operand {
    const expr = this.next(what);
    return this.operands.add(() => lowerValue(this.lowering, expr));
  }

  private cell(): Cell {
    const pointer = this.argument("a pointer");
    return asCell(pointee(pointer, this.call.given[this.taken - 1]!.first));
  }

  /** Reads the arguments that are left: an order for each list of `allowed` ones. */
  private orders(...allowed: (readonly MemoryOrder[])[]): [MemoryOrder[], Origin] {
    const { lowering, call, form } = this;
    const written = allowed.map(() => (form.order ? undefined : this.next("a memory order")));
    if (call.given.length > this.taken) {
      const { text } = call.at;
      const hint = form.order && text.startsWith("atomic") ? `; a memory order needs ${text}_explicit` : "";
      throw errorAfter(call.given[this.taken - 1]?.last ?? call.at, `${text} takes no more arguments${hint}`);
    }
    const orders = written.map((expr, index) =>
      expr ? readOrder(lowering, expr, allowed[index]!) : form.order!,
    );
    return [orders, { ...lowering.code.origin, orders: orderSource(call, written) }];
  }
}
