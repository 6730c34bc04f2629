import { LIMITS } from "../../../text/limits.js";
import type { Designator, Expr, Initialiser, InitialiserList } from "../parse/syntax.js";
import { errorAt, type Token } from "../preprocess/tokens.js";
import { assignable, isStructOf, plainCells, valueOf } from "./access.js";
import { lowerConstant, lowerExpression } from "./expression.js";
import { readCharacters } from "./literals.js";
import type { Lowering } from "./lowering.js";
import { indicesOf } from "./objects.js";
import { integer, operand, type Meaning, type Operand } from "./operand.js";
import { bodyOf, cellsOf, describe, isScalar, partOf, sizeOf, type CType, type Part } from "./types.js";

/** An array or a struct that is being filled, and the index of its next part. */
type Level = Part & { index: number };

/** Works out which cells an initialiser sets, with C's rules for designators and for braces that are left out. */
export class InitialValues {
  /** By offset. */
  readonly cells = new Map<number, Operand>();
  /** With the length that the initialiser gives to an array that had none. */
  readonly type: CType;
  private length = 0;
  /** The highest offset that has been set. */
  private highest = -1;

  constructor(
    private readonly lowering: Lowering,
    private readonly declared: CType,
    initialiser: Initialiser,
  ) {
    const whole = { type: declared, offset: 0 };
    if (initialiser.kind === "list") this.fill(whole, initialiser);
    else if (
      !this.acceptString(whole, initialiser) &&
      !this.accept(whole, lowerExpression(lowering, initialiser), initialiser.first)
    )
      throw errorAt(initialiser.first, `the initialiser of ${describe(declared)} needs braces`);
    this.type =
      declared.kind === "array" ? { ...declared, length: declared.length ?? this.length } : declared;
  }

  private fill(whole: Part, { items, at }: InitialiserList): void {
    const [only] = items;
    if (items.length === 1 && only!.value.kind !== "list" && this.acceptString(whole, only!.value)) return;
    let levels: Level[] = [{ ...whole, index: 0 }];
    for (const { path, value } of items) {
      for (const index of this.rangeOf(path.at(-1))) {
        const { position } = this.lowering.code;
        if (path.length > 0) levels = this.designated(whole, path, index);
        while (levels.length > 1 && levels.at(-1)!.index >= countOf(levels.at(-1)!.type, at)) {
          levels.pop();
          levels.at(-1)!.index++;
        }
        this.put(levels, value);
        if (whole.type === this.declared) this.length = Math.max(this.length, levels[0]!.index + 1);
        levels.at(-1)!.index++;
        if (index !== undefined && this.lowering.code.position > position)
          throw errorAt(value.at, "the value for a range of elements must be a constant");
      }
    }
  }

  /** The indices of `[0 ... 3]`. */
  private rangeOf(last: Designator | undefined): (number | undefined)[] {
    if (last?.kind !== "element" || !last.upTo) return [undefined];
    const [from, to] = [this.indexIn(last.index), this.indexIn(last.upTo)];
    if (to - from >= LIMITS.events)
      throw errorAt(last.at, `this range is longer than the limit of ${LIMITS.events}`);
    return Array.from({ length: to - from + 1 }, (_, step) => from + step);
  }

  private indexIn(expr: Expr): number {
    return Number(lowerConstant(this.lowering, expr, "this index"));
  }

  private designated(whole: Part, path: readonly Designator[], lastIndex: number | undefined): Level[] {
    const levels: Level[] = [];
    let part = whole;
    for (const step of path) {
      let indices: number[];
      if (step.kind === "member") indices = indicesOf(part.type, step.at);
      else {
        if (step.upTo && step !== path.at(-1)) throw errorAt(step.at, "a range must be the last designator");
        const index = step.upTo ? lastIndex! : this.indexIn(step.index);
        if (part.type.kind !== "array" || index < 0 || index >= countOf(part.type, step.at))
          throw errorAt(step.at, `${describe(part.type)} has no element ${index}`);
        indices = [index];
      }
      for (const index of indices) {
        levels.push({ ...part, index });
        part = partOf(part, index, step.at);
      }
    }
    return levels;
  }

  /** Gives a value to the next part, or to the first thing inside it that can take the value. */
  private put(levels: Level[], value: Initialiser): void {
    const at = value.kind === "list" ? value.at : value.first;
    let meaning: Meaning | undefined;
    for (;;) {
      const level = levels.at(-1)!;
      if (level.index >= countOf(level.type, at))
        throw errorAt(at, `there are too many values for ${describe(level.type)}`);
      const part = partOf(level, level.index, at);
      if (value.kind === "list") {
        // Only a designator can come back to a part, whose new braces then replace all that it had.
        if (part.offset <= this.highest)
          for (const { offset } of cellsOf(part.type, at)) this.cells.delete(part.offset + offset);
        return this.fill(part, value);
      }
      if (this.acceptString(part, value)) return;
      if (value.kind !== "string" || isScalar(part.type)) {
        meaning ??= lowerExpression(this.lowering, value);
        if (this.accept(part, meaning, at)) return;
      }
      levels.push({ ...part, index: 0 });
    }
  }

  private set(offset: number, value: Operand): void {
    this.cells.set(offset, operand(this.lowering.code.kept(value.expression), value.type));
    this.highest = Math.max(this.highest, offset);
  }

  private accept({ type, offset }: Part, meaning: Meaning, at: Token): boolean {
    const { lowering } = this;
    if (isScalar(type)) this.set(offset, assignable(lowering, valueOf(lowering, meaning), type, at));
    else if (isStructOf(meaning, type)) {
      const offsets = cellsOf(type, at);
      plainCells(meaning).forEach((cell, index) =>
        this.set(offset + offsets[index]!.offset, valueOf(lowering, cell)),
      );
    } else return false;
    return true;
  }

  private acceptString({ type, offset }: Part, value: Expr): boolean {
    if (value.kind !== "string" || type.kind !== "array") return false;
    const { element } = type;
    if (element.kind !== "integer" || element.width !== 1) return false;
    const characters = value.parts.flatMap(readCharacters);
    if (characters.length > (type.length ?? Infinity))
      throw errorAt(value.at, `this is too long for ${describe(type)}`);
    characters.forEach((code, index) =>
      this.accept({ type: element, offset: offset + index }, integer(code), value.at),
    );
    if (type === this.declared) this.length = characters.length + 1;
    return true;
  }
}

function countOf(type: CType, at: Token): number {
  if (type.kind === "array") return type.length ?? Infinity;
  if (type.kind === "struct") return bodyOf(type.struct, at).members.length;
  sizeOf(type, at);
  return 1;
}
