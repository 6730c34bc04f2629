import { ONE, select, ZERO, type Expression } from "../../../program/expression.js";
import type { Operator } from "../../../program/operators.js";
import { extend, signedPart, type Value } from "../../../program/value.js";
import { cached } from "../../../text/cached.js";

type Comparison = Extract<Expression, { kind: "binary" }>;

/** For each comparison, the bit that `cmp` sets for it, whether it holds if that is set, and whether it is unsigned. */
const COMPARISONS: Partial<Record<Operator, readonly [bit: string, ifSet: boolean, unsigned?: true]>> = {
  eq: ["eq", true], ne: ["eq", false], lt: ["lt", true], ge: ["lt", false], gt: ["gt", true], le: ["gt", false],
  ltu: ["lt", true, true], geu: ["lt", false, true],
}; // prettier-ignore

const MNEMONICS: Partial<Record<Operator, string>> = {
  mul: "mulld", div: "divd", divu: "divdu", rem: "modsd", remu: "modud", shl: "sld", shr: "srad", shru: "srd",
}; // prettier-ignore

/** The lower word of their result follows from the lower words of their operands. */
const WORD_BY_WORD: readonly Operator[] = ["add", "sub", "mul", "and", "or", "xor"];

export const SIZE_LETTERS = { 1: "b", 2: "h", 4: "w", 8: "d" } as const;

/** What a branch or a select asks of `cr0`. */
export interface Test {
  readonly bit: string;
  readonly ifSet: boolean;
}

function comparisonIn(expression: Expression): Comparison | undefined {
  return expression.kind === "binary" && expression.operator in COMPARISONS ? expression : undefined;
}

function smallNumber(expression: Expression): bigint | undefined {
  if (expression.kind !== "constant" || extend(expression.value, 2, true) !== expression.value)
    return undefined;
  return signedPart(expression.value);
}

/** Whether the value is always an `int`, given that those registers are. As in herd, an address fits in one. */
export function isWord(expression: Expression, words: ReadonlySet<string>): boolean {
  switch (expression.kind) {
    case "constant":
      return extend(expression.value, 4, true) === expression.value;
    case "register":
      return words.has(expression.name);
    case "extend":
      return expression.width < 4 || expression.signed;
    case "select":
      return isWord(expression.then, words) && isWord(expression.otherwise, words);
    case "binary": {
      const { operator, left, right } = expression;
      const isBitwise = operator === "and" || operator === "or" || operator === "xor";
      return operator in COMPARISONS || (isBitwise && isWord(left, words) && isWord(right, words));
    }
  }
}

/** Past `r31` come herd's symbolic registers. */
export function registerNumbered(number: number): string {
  return `${number < 32 ? "" : "%"}r${number}`;
}

/** Writes the instructions that compute values. A register among `words` is only kept right in its lower word. */
export class ValueWriter {
  /** The registers that hold a constant from the start. */
  readonly constants = new Map<Value, string>();
  private readonly scratch: string[] = [];
  private inUse = 0;

  constructor(
    private readonly emit: (cell: string) => void,
    private readonly words: ReadonlySet<string>,
    private nextRegister: number,
  ) {}

  /** Frees the scratch registers. */
  release(): void {
    this.inUse = 0;
  }

  /** A register that is not `r0`, and that holds the address. */
  base(address: Expression): string {
    return this.notZero(this.value(address, !isWord(address, this.words)));
  }

  /** A register that holds the value, which is `into` if that is given. Its upper word is right if `whole`. */
  value(expression: Expression, whole: boolean, into?: string): string {
    const result = (mnemonic: string, ...operands: (string | bigint)[]): string => {
      const target = into ?? this.fresh();
      this.emit(`${mnemonic} ${[target, ...operands].join()}`);
      return target;
    };
    const held = (name: string): string => (into === undefined || into === name ? name : result("mr", name));
    const small = smallNumber(expression);
    if (small !== undefined) return result("li", small);
    switch (expression.kind) {
      case "constant":
        return held(this.constant(expression.value));
      case "register":
        return whole && this.words.has(expression.name)
          ? result("extsw", expression.name)
          : held(expression.name);
      case "extend": {
        const { operand, width, signed } = expression;
        if (width === 4 && !whole) return this.value(operand, false, into);
        const lower = this.value(operand, false);
        return signed
          ? result(`exts${SIZE_LETTERS[width]}`, lower)
          : result("clrldi", lower, BigInt(64 - 8 * width));
      }
      case "select": {
        const sides = [expression.then, expression.otherwise].map((side) =>
          this.notZero(this.value(side, whole)),
        );
        const { bit, ifSet } = this.test(expression.condition);
        return result(`isel${bit}`, ...(ifSet ? sides : sides.reverse()));
      }
      case "binary": {
        const { operator, left, right } = expression;
        if (operator in COMPARISONS) return this.value(select(expression, ONE, ZERO), whole, into);
        const isLower = !whole && WORD_BY_WORD.includes(operator);
        const first = this.value(left, !isLower);
        const number = smallNumber(right);
        if (operator === "add" && number !== undefined) return result("addi", this.notZero(first), number);
        const mnemonic = operator === "mul" && isLower ? "mullw" : (MNEMONICS[operator] ?? operator);
        return result(mnemonic, first, this.value(right, !isLower));
      }
    }
  }

  /** Sets `cr0` so that it tells whether the condition is other than 0. */
  test(condition: Expression): Test {
    const { operator, left, right } = comparisonIn(condition) ?? {
      operator: "ne" as const,
      left: condition,
      right: ZERO,
    };
    const [bit, ifSet, unsigned] = COMPARISONS[operator]!;
    const number = unsigned ? undefined : smallNumber(right);
    if (bit === "eq" && number === 0n && comparisonIn(left)) {
      const inner = this.test(left);
      return { bit: inner.bit, ifSet: inner.ifSet !== ifSet };
    }
    const whole = !isWord(left, this.words) || !isWord(right, this.words);
    const operands = [this.value(left, whole), number ?? this.value(right, whole)];
    this.emit(
      `cmp${unsigned ? "l" : ""}${whole ? "d" : "w"}${number === undefined ? "" : "i"} ${operands.join()}`,
    );
    return { bit, ifSet };
  }

  private constant(value: Value): string {
    return cached(this.constants, value, () => registerNumbered(this.nextRegister++));
  }

  private fresh(): string {
    return (this.scratch[this.inUse++] ??= registerNumbered(this.nextRegister++));
  }

  /** In some places `r0` would stand for the number 0. */
  private notZero(name: string): string {
    if (name !== "r0") return name;
    const copy = this.fresh();
    this.emit(`mr ${copy},r0`);
    return copy;
  }
}
