import type { Expression } from "../program/expression.js";
import { isAccess, targetOf, type Instruction } from "../program/instruction.js";
import { reachable, successorsOf } from "../program/loops/shape.js";
import type { Thread } from "../program/program.js";
import { extend, isAddress, locationOf, signedPart, type Value, type Width } from "../program/value.js";
import type { DialectReader, ValueType } from "./dialect.js";
import { fitsIn, INT } from "./types.js";

// herd reads whatever has no declared type as an `int`, and so drops the upper half of a 64-bit value.
// Here it is an `int` only where the program shows that nothing is lost.

/** The registers of a thread that may hold more than a 32-bit result. */
export function wideRegisters({ registers, code }: Thread, dialect: DialectReader): Set<string> {
  const signed = dialect.wordExtension === "sign";
  const fits = (width: Width, extendsSign: boolean): boolean =>
    width <= 4 && (extendsSign === signed || (width < 4 && !extendsSign));
  const isWord = (value: Expression, target: string): boolean => {
    switch (value.kind) {
      case "constant":
        return extend(value.value, 4, signed) === value.value;
      case "register":
        return value.name === target;
      case "extend":
        return fits(value.width, value.signed);
      case "select":
        return isWord(value.then, target) && isWord(value.otherwise, target);
      case "binary":
        return false;
    }
  };
  const wide = new Set<string>();
  for (const [name, value] of registers)
    if (extend(value, 4, signed) !== value && mayKeepInitialValue(code, name)) wide.add(name);
  for (const instruction of code) {
    if (instruction.kind === "assign") {
      if (!isWord(instruction.value, instruction.target)) wide.add(instruction.target);
    } else if ((instruction.kind === "load" || instruction.kind === "rmw") && instruction.target) {
      if (!fits(instruction.width ?? 8, !instruction.unsigned)) wide.add(instruction.target);
    }
  }
  return wide;
}

function mayKeepInitialValue(code: readonly Instruction[], register: string): boolean {
  const sets = (at?: Instruction): boolean => !!at && at.kind !== "mayFail" && targetOf(at) === register;
  return reachable([0], (pc) => (sets(code[pc]) ? [] : successorsOf(code, pc))).has(code.length);
}

const ANY_LOCATION = -1;

/** By location, the widest store that may reach it. */
export class StoreWidths {
  private readonly widest = new Map<number, number>();

  constructor(threads: readonly Thread[]) {
    for (const thread of threads) {
      const pointers = pointersOf(thread);
      for (const instruction of thread.code) {
        if (!isAccess(instruction) || instruction.kind === "load") continue;
        const location = pointee(instruction.address, pointers);
        this.widest.set(location, Math.max(this.widest.get(location) ?? 0, instruction.width ?? 8));
      }
    }
  }

  /** The type through which a cell's final value is read. */
  typeOf(address: Value, initial: Value, declared: ValueType | undefined): ValueType | undefined {
    const reaching = [locationOf(address), ANY_LOCATION].map((location) => this.widest.get(location) ?? 0);
    const width = Math.max(...reaching) as Width | 0;
    if (width === 0 || width >= (declared?.width ?? 8) || !fitsIn(initial, width)) return declared;
    // A narrow store leaves the upper bytes of its variable as they were.
    return !declared && width === 4 ? INT : { width, signed: signedPart(initial) < 0n };
  }
}

/** The location that each register points into, for those that have only one wherever they are set. */
function pointersOf({ registers, code }: Thread): Map<string, number> {
  const pointers = new Map<string, number>();
  for (const [name, value] of registers) if (isAddress(value)) pointers.set(name, locationOf(value));
  const note = (instruction: Instruction): boolean => {
    if (!("target" in instruction) || !instruction.target) return false;
    const location = instruction.kind === "assign" ? pointee(instruction.value, pointers) : ANY_LOCATION;
    const earlier = pointers.get(instruction.target);
    const merged = earlier === undefined || earlier === location ? location : ANY_LOCATION;
    pointers.set(instruction.target, merged);
    return merged !== earlier;
  };
  code.forEach(note);
  // A second pass that still learns something means that pointers are passed along, so trust none.
  return code.some(note) ? new Map<string, number>() : pointers;
}

function pointee(expression: Expression, pointers: ReadonlyMap<string, number>): number {
  if (expression.kind === "constant") return locationOf(expression.value);
  if (expression.kind === "register") return pointers.get(expression.name) ?? ANY_LOCATION;
  if (expression.kind === "extend") return pointee(expression.operand, pointers);
  if (expression.kind !== "binary" || expression.operator !== "add") return ANY_LOCATION;
  return Math.max(pointee(expression.left, pointers), pointee(expression.right, pointers));
}
