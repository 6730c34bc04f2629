import type { Label } from "../program/assemble.js";
import type { Scanner } from "./scanner.js";

/** A label as a jump names it. `1f` is the next label `1` forwards, and `1b` the nearest backwards. */
export interface LabelUse {
  readonly name: string;
  readonly direction?: "f" | "b";
  readonly offset: number;
}

const NUMERIC = /^\d+$/;

function canonical(name: string): string {
  return NUMERIC.test(name) ? String(BigInt(name)) : name;
}

/** The label that a jump's operand refers to: `L` for `L`, and `1` for `1f` or `1b`. */
export function labelIn(operand: string): Omit<LabelUse, "offset"> {
  const [, number, direction] = /^(\d+)([fb])$/.exec(operand.toLowerCase()) ?? [];
  return number ? { name: canonical(number), direction: direction as "f" | "b" } : { name: operand };
}

/** Whether `L:` or `1:` comes next. `1:a0=2` is a condition that lacks its `exists`. */
export function atLabel(scanner: Scanner): boolean {
  if (scanner.isKind("name")) return scanner.isFollowedBy(":");
  if (!scanner.inAssembly || !NUMERIC.test(scanner.text)) return false;
  const isComparison = (): boolean => scanner.lookAhead(() => /^[=!<>]/.test(scanner.text));
  return scanner.lookAhead(() => scanner.accept(":") && !(scanner.isKind("name") && isComparison()));
}

export function readLabelUse(scanner: Scanner): LabelUse {
  const { start: offset, text } = scanner;
  if (!scanner.inAssembly || !scanner.isKind("number")) return { name: scanner.name("a label"), offset };
  const label = labelIn(text);
  if (!label.direction) {
    if (!NUMERIC.test(text)) throw scanner.expected("a label");
    throw scanner.error(
      `code has no addresses; write "${text}f" for the next label ${text}, or "${text}b" for the last`,
    );
  }
  scanner.advance();
  return { ...label, offset };
}

/** The labels of one thread, by name. */
export class Labels {
  private readonly definitions = new Map<string, { offset: number; place: Label }[]>();

  /** False if the label is taken. A number may be used again and again. */
  define(name: string, offset: number, place: Label): boolean {
    const earlier = this.definitions.get(canonical(name));
    if (earlier) earlier.push({ offset, place });
    else this.definitions.set(canonical(name), [{ offset, place }]);
    return !earlier || NUMERIC.test(name);
  }

  find({ name, direction, offset }: LabelUse): Label | undefined {
    const definitions = this.definitions.get(name) ?? [];
    if (direction === "b") return definitions.findLast((label) => label.offset < offset)?.place;
    return definitions.find((label) => !direction || label.offset > offset)?.place;
  }

  names(): Iterable<string> {
    return this.definitions.keys();
  }
}
