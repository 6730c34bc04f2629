import type { ValueType } from "../../../litmus/dialect.js";
import { holdTheSame } from "../../../litmus/types.js";
import type { Expression } from "../../../program/expression.js";
import { partsAt, type Layout } from "../../../program/layout.js";
import { isAddress, locationOf, signedPart, type Value } from "../../../program/value.js";
import type { InputError } from "../../../text/errors.js";
import { cut } from "../../expressions.js";
import { errorAt, type Token } from "../preprocess/tokens.js";
import { constantIn, type Operand } from "./operand.js";
import {
  describe,
  isScalar,
  layoutOf,
  pointerTo,
  representation,
  sizeOf,
  type CType,
  type ScalarType,
} from "./types.js";
import type { Unit } from "./unit.js";

/** The distance between the blocks of one `malloc` in a loop, so that no index strays from one into the next. */
export const BLOCK_SPACING = 2 ** 32;

/** A cell holds a whole value and not bytes, so it can only be used with its own type. This refuses the rest. */
export class Punning {
  /** What has been pointed to by a pointer that became a `void*` or an integer. */
  private readonly erased = new Set<CType>();
  /** The other way round. */
  private readonly recovered = new Map<CType, Token>();
  /** The locations from `malloc` that have no type yet. */
  readonly untyped = new Map<number, { readonly size: number; readonly repeats: boolean }>();

  /** Some cell is used both with a signed type and with its unsigned twin, as C allows. */
  mixesSigns = false;

  constructor(private readonly unit: Unit) {}

  /** What a cell gives when it is read as `type`, if it may have been written with the other sign. */
  asRead(content: Expression, type: ScalarType): Expression {
    const { width, signed } = representation(type);
    return this.unit.extendsLoads ? cut(content, width, signed) : content;
  }

  private canShare(first: ValueType, second: ValueType): boolean {
    if (holdTheSame(first, second)) return true;
    if (first.width !== second.width || this.unit.isLitmus) return false;
    return (this.mixesSigns = true);
  }

  checkConversion(value: Operand, to: ScalarType, at: Token): void {
    const [source, target] = [value.type, to].map((type) =>
      type.kind === "pointer" && type.to.kind !== "void" ? type.to : undefined,
    );
    const known = constantIn(value) ?? value.pointsTo;
    if (known !== undefined && !isAddress(known)) return;
    if (source && target) {
      if (!this.overlays(source, target)) throw punned(at, `a pointer to ${describe(source)}`, target);
    } else if (source) this.erased.add(source);
    else if (target && known !== undefined && isComplete(target)) this.recoverAt(known, target, at);
    else if (target && !this.recovered.has(target)) this.recovered.set(target, at);
  }

  /** Whether `whole` has a part at `offset` that the pointer can point to. A `void*` is checked as by a cast to it. */
  isPartOf(whole: CType, offset: number, pointer: Operand, at: Token): boolean {
    const parts = typesAt(whole, offset, at);
    if (pointer.type.kind !== "pointer" || parts.length === 0) return false;
    const { to } = pointer.type;
    if (to.kind !== "void") return parts.some((part) => this.areAlike(part, to));
    this.checkConversion(pointer, pointerTo(offset === 0 ? whole : parts.at(-1)!), at);
    return true;
  }

  private recoverAt(address: Value, type: CType, at: Token): void {
    const location = locationOf(address);
    const fresh = this.untyped.get(location);
    if (!fresh) return this.checkObject(address, type, at);
    this.untyped.delete(location);
    const element = layoutOf(type, at);
    const block: Layout =
      fresh.size === element.size || endsInOpenArray(type)
        ? { ...element, size: fresh.size }
        : { kind: "array", size: fresh.size, element };
    const spaced: Layout = { kind: "struct", size: BLOCK_SPACING, members: [{ offset: 0, layout: block }] };
    this.unit.layouts.set(
      location,
      fresh.repeats ? { kind: "array", size: Infinity, element: spaced } : block,
    );
    this.erased.add(type);
  }

  /** Of an array, the first element will do. */
  private checkObject(address: Value, type: CType, at: Token): void {
    if (type.kind === "array") this.checkObject(address, type.element, at);
    else if (type.kind !== "struct") this.checkCell(address, type, at);
    else
      for (const member of type.struct.body!.members)
        this.checkObject(address + BigInt(member.offset), member.type, at);
  }

  /** For an access whose address is known. One outside its location is left for the engines to report. */
  checkCell(address: Value, type: CType, at: Token): void {
    const layout = this.unit.layouts.get(locationOf(address));
    const offset = Number(signedPart(address));
    if (!layout || !isScalar(type) || offset < 0 || offset >= layout.size) return;
    const cell = partsAt(layout, offset).at(-1)?.layout;
    if (cell?.kind === "scalar" && this.fits(cell, type)) return;
    throw punned(
      at,
      `a part of ${this.unit.locations.names[locationOf(address)]} that has another type`,
      type,
    );
  }

  fits(cell: Layout & { kind: "scalar" }, type: ScalarType): boolean {
    if (this.canShare(cell.type, representation(type))) return true;
    // herd ignores types, and public tests keep pointers in an `int`.
    return this.unit.isLitmus && type.kind === "pointer" && cell.type.width === 4;
  }

  /** Once all code is lowered: what comes out of a `void*` must be of a type that went into one. */
  checkRecovered(): void {
    const erased = [...this.erased];
    if (this.untyped.size > 0 || erased.length === 0) return;
    for (const [type, at] of this.recovered) {
      if (!erased.some((source) => this.overlays(source, type)))
        throw punned(at, `what may be a pointer to ${describe(erased[0]!)}`, type);
    }
  }

  /** Whether one is the other, or what the other starts with. */
  private overlays(first: CType, second: CType): boolean {
    if (!isComplete(first) || !isComplete(second)) return true;
    return (
      leading(first).some((part) => this.areAlike(part, second)) ||
      leading(second).some((part) => this.areAlike(first, part))
    );
  }

  private areAlike(first: CType, second: CType, isMember: boolean = false): boolean {
    if (first.kind === "pointer" && second.kind === "pointer")
      return isMember || this.overlays(first.to, second.to);
    if (isScalar(first) && isScalar(second)) {
      const mixesPointers = this.unit.isLitmus && first.kind !== second.kind;
      return mixesPointers || this.canShare(representation(first), representation(second));
    }
    if (first.kind === "array" && second.kind === "array")
      return first.length === second.length && this.areAlike(first.element, second.element, isMember);
    if (first.kind !== "struct" || second.kind !== "struct") return false;
    const [ours, theirs] = [first.struct.body!.members, second.struct.body!.members];
    const matches = ({ offset, type }: (typeof ours)[number], index: number): boolean =>
      offset === theirs[index]!.offset && this.areAlike(type, theirs[index]!.type, true);
    return ours === theirs || (ours.length === theirs.length && ours.every(matches));
  }
}

/** A struct with a flexible array member, which takes up the rest of its block. */
function endsInOpenArray(type: CType): boolean {
  const last = type.kind === "struct" ? type.struct.body!.members.at(-1)?.type : undefined;
  return last?.kind === "array" && last.length === undefined;
}

function isComplete(type: CType): boolean {
  if (type.kind === "array") return isComplete(type.element);
  return isScalar(type) || (type.kind === "struct" && type.struct.body !== undefined);
}

/** A type, and the ever smaller parts that it starts with. */
function leading(type: CType): CType[] {
  const first =
    type.kind === "array" ? type.element : type.kind === "struct" && type.struct.body?.members[0]?.type;
  return first ? [type, ...leading(first)] : [type];
}

/** The ever smaller parts of a type that start at an offset. */
function typesAt(type: CType, offset: number, at: Token): CType[] {
  if (!isComplete(type)) return [];
  if (offset === 0) return leading(type);
  if (type.kind === "array") {
    const size = sizeOf(type.element, at);
    return offset < size * (type.length ?? Infinity) ? typesAt(type.element, offset % size, at) : [];
  }
  const member = type.kind === "struct" && type.struct.body!.members.findLast((one) => one.offset <= offset);
  return member ? typesAt(member.type, offset - member.offset, at) : [];
}

function punned(at: Token, what: string, type: CType): InputError {
  return errorAt(at, `type punning is not supported: this uses ${what} to reach ${describe(type)}`);
}
