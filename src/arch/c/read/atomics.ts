import { newLabel } from "../../../program/assemble.js";
import { binary, constant, register, type Expression } from "../../../program/expression.js";
import { OLD_VALUE } from "../../../program/instruction.js";
import type { Operator } from "../../../program/operators.js";
import { suggestion } from "../../../text/suggest.js";
import { listed } from "../../../text/words.js";
import type { Scanner } from "../../../litmus/scanner.js";
import { INT } from "../../../litmus/types.js";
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
import { arithmetic } from "./integers.js";
import type { Scopes } from "./scopes.js";
import type { Evaluation } from "./sequencing.js";
import { operand, pointee, type Evaluator, type Meaning, type Operand } from "./values.js";

const OLD = register(OLD_VALUE);
const FETCHES: readonly Operator[] = ["add", "sub", "and", "or", "xor"];
const ACCESSES = [
  ...["load", "store", "exchange", "compare_exchange_strong", "compare_exchange_weak"],
  ...FETCHES.map((operator) => `fetch_${operator}`),
];
const FENCE = "atomic_thread_fence";
const FUNCTIONS = [FENCE, ...ACCESSES.flatMap((access) => [`atomic_${access}`, `atomic_${access}_explicit`])];
const ORDER_NAMES = MEMORY_ORDERS.map((order) => `memory_order_${order}`);

/** Reads one call of a function of `<stdatomic.h>`. */
export class AtomicCall {
  private readonly name: string;
  private readonly offset: number;
  private readonly evaluations: Evaluation[] = [];

  constructor(
    private readonly scanner: Scanner,
    private readonly scopes: Scopes,
    private readonly evaluator: Evaluator,
    private readonly readArgument: () => Operand,
  ) {
    this.name = scanner.word;
    this.offset = scanner.start;
  }

  read(): Meaning {
    const { scanner, name, offset } = this;
    if (!FUNCTIONS.includes(name)) {
      const known = "the only functions are C11's atomic accesses and atomic_thread_fence";
      throw scanner.error(`"${scanner.text}" is not supported: ${known}${suggestion(name, FUNCTIONS)}`);
    }
    scanner.advance();
    scanner.expect("(");
    let result: Operand | undefined;
    // A full fence is never too weak for code that does not know memory orders.
    if (name === FENCE)
      this.evaluator.code.add({
        kind: "fence",
        fence: "rw,rw",
        tags: fenceTags(this.namedOrder(MEMORY_ORDERS)),
      });
    else result = this.access(name.replace(/^atomic_|_explicit$/g, ""));
    if (scanner.is(",") && !name.endsWith("_explicit") && name !== FENCE) {
      throw scanner.error(`${name} takes no more arguments; a memory order needs ${name}_explicit`);
    }
    scanner.expect(")");
    return result ?? { kind: "void", name, offset };
  }

  private access(access: string): Operand | undefined {
    const { code } = this.evaluator;
    const pointer = this.pointer();
    const address = pointer.expression;
    if (access.startsWith("compare")) return this.compareExchange(pointer, access.endsWith("weak"));
    if (access === "store") {
      code.add({
        kind: "store",
        address,
        value: this.value(pointer),
        tags: atomicTags(this.order(STORE_ORDERS)),
      });
      return undefined;
    }
    const target = code.temporary();
    const result = operand(register(target), pointee(pointer));
    if (access === "load")
      code.add({ kind: "load", target, address, tags: atomicTags(this.order(LOAD_ORDERS)) });
    else {
      const operator = FETCHES.find((fetch) => access === `fetch_${fetch}`);
      const given = this.value(pointer, operator !== undefined);
      const value = operator ? fetched(operator, given) : given;
      code.add({ kind: "rmw", target, address, value, tags: updateTags(this.order(MEMORY_ORDERS)) });
    }
    return result;
  }

  private compareExchange(pointer: Operand, isWeak: boolean): Operand {
    const { code } = this.evaluator;
    const address = pointer.expression;
    this.scanner.expect(",");
    const holder = this.scanner.accept("&")
      ? this.local()
      : { address: this.pointer().expression, tags: NON_ATOMIC };
    const value = this.value(pointer);
    const [tags, failedTags] = [updateTags(this.order(MEMORY_ORDERS)), atomicTags(this.order(LOAD_ORDERS))];

    const expected = typeof holder === "string" ? holder : code.temporary();
    const [found, succeeded] = [code.temporary(), code.temporary()];
    const [spurious, compared, end] = [newLabel(), newLabel(), newLabel()];
    if (typeof holder !== "string") code.add({ kind: "load", target: expected, ...holder });
    if (isWeak) code.add({ kind: "mayFail", label: spurious });
    const condition = binary("eq", OLD, register(expected));
    code.add({ kind: "rmw", target: found, address, value, condition, tags, failedTags });
    code.assign(succeeded, binary("eq", register(found), register(expected)));
    if (isWeak) {
      code.add({ kind: "jump", label: compared }, spurious, {
        kind: "load",
        target: found,
        address,
        tags: failedTags,
      });
      code.assign(succeeded, constant(0n));
    }
    code.add(compared);
    // After a success the local already holds what was found, but a store to memory could race.
    if (typeof holder === "string") code.assign(holder, register(found));
    else {
      code.add({ kind: "jump", condition: register(succeeded), label: end });
      code.add({ kind: "store", value: register(found), ...holder }, end);
    }
    return operand(register(succeeded));
  }

  private local(): string {
    const { start } = this.scanner;
    const variable = this.scopes.read();
    if (variable.kind === "local") return variable.register;
    throw this.scanner.error('a parameter is a pointer already, so it needs no "&"', start);
  }

  private pointer(): Operand {
    const { start } = this.scanner;
    return this.evaluator.requirePointer(this.argument(), start);
  }

  /** The next argument, converted to the type that `pointer` points to. */
  private value(pointer: Operand, isArithmetic: boolean = false): Expression {
    this.scanner.expect(",");
    const given = this.argument();
    const value = this.evaluator.converted(given, pointee(pointer));
    if (isArithmetic) this.evaluator.requireInts([given, value], this.offset);
    return value.expression;
  }

  private argument(): Operand {
    const { evaluator } = this;
    const { position } = evaluator.code;
    const argument = this.readArgument();
    const evaluation = evaluator.since(position, argument);
    for (const earlier of this.evaluations) evaluator.unsequenced(earlier, evaluation, this.offset);
    this.evaluations.push(evaluation);
    return argument;
  }

  private order(allowed: readonly MemoryOrder[]): MemoryOrder {
    if (!this.name.endsWith("_explicit")) return "seq_cst";
    if (!this.scanner.accept(",")) throw this.scanner.expected('"," and a memory order');
    return this.namedOrder(allowed);
  }

  private namedOrder(allowed: readonly MemoryOrder[]): MemoryOrder {
    const { scanner } = this;
    const order = MEMORY_ORDERS[ORDER_NAMES.indexOf(scanner.word)];
    if (!order) throw scanner.expected("a memory order such as memory_order_relaxed", ORDER_NAMES);
    if (!allowed.includes(order)) {
      throw scanner.error(`C does not allow ${order} here: the order must be ${listed(allowed, "or")}`);
    }
    scanner.advance();
    return order;
  }
}

/** A subtraction is written as an addition, which WMM has an atomic for. */
function fetched(operator: Operator, given: Expression): Expression {
  return operator === "sub"
    ? arithmetic("add", INT, OLD, binary("sub", constant(0n), given))
    : arithmetic(operator, INT, OLD, given);
}
