import { constant, register, type Expression } from "../../../program/expression.js";
import { OLD_VALUE, type Origin, type Tags } from "../../../program/instruction.js";
import type { Span } from "../../../program/sequencing.js";
import { locationOf } from "../../../program/value.js";
import { errorAt, type Token } from "../preprocess/tokens.js";
import { atomicTags, NON_ATOMIC, updateTags } from "../vocabulary.js";
import type { Lowering } from "./lowering.js";
import { constantIn, operand, variableAt, type Lvalue, type Meaning, type Operand } from "./operand.js";
import { converted, offsetBy } from "./operators.js";
import { unsequence } from "./sequencing.js";
import {
  cellsOf,
  describe,
  isScalar,
  pointerTo,
  sizeOf,
  type CType,
  type Part,
  type ScalarType,
} from "./types.js";

// Reading and writing objects, other than through the functions of <stdatomic.h>.

export type Cell = Lvalue & { readonly type: ScalarType };

export function valueOf(lowering: Lowering, meaning: Meaning): Operand {
  if (meaning.kind === "value") return meaning;
  if (meaning.kind === "void") throw errorAt(meaning.at, `${meaning.name} gives no value`);
  const { type, address } = meaning;
  if (type.kind === "array") return { ...address, type: pointerTo(type.element) };
  return type.kind === "function" ? address : load(lowering, asCell(meaning));
}

export function asCell(object: Lvalue): Cell {
  const { type, at } = object;
  if (isScalar(type)) return { ...object, type };
  sizeOf(type, at);
  throw errorAt(at, `expected a number or a pointer here, but this is ${describe(type)}`);
}

/** Evaluates for the side effects alone. */
export function discard(lowering: Lowering, meaning: Meaning): void {
  if (meaning.kind === "void" || !isScalar(meaning.type)) return;
  lowering.code.assign(undefined, valueOf(lowering, meaning).expression);
}

export function pointee(pointer: Operand, at: Token): Lvalue {
  if (pointer.type.kind === "pointer") return { kind: "object", address: pointer, type: pointer.type.to, at };
  const name = describe(pointer.type);
  throw errorAt(at, `expected a pointer here, but this is ${/^[iu]/.test(name) ? "an" : "a"} ${name}`);
}

export function partIn({ address, at }: Lvalue, { offset, type }: Part): Lvalue {
  return { kind: "object", address: offsetBy(address, offset, pointerTo(type), at), type, at };
}

export function registerOf({ locals }: Lowering, { address, type }: Cell): string | undefined {
  return locals.registerAt(constantIn(address), type);
}

/** The address for an access to memory, once it has been checked. */
export function addressOf(lowering: Lowering, { address, type, at }: Cell): Expression {
  const known = constantIn(address);
  if (known !== undefined && lowering.code.isReachable) lowering.unit.punning.checkCell(known, type, at);
  if (type.kind === "integer" && type.isHandle && !lowering.isMain)
    throw errorAt(at, "only main can use a pthread_t that is in memory");
  return address.expression;
}

/** Whether C makes an access through the ordinary operators `seq_cst`. */
export function isSeqCst({ unit }: Lowering, { type }: Cell): boolean {
  return !unit.isLitmus && type.isAtomic === true;
}

function implicitlyOrdered({ code }: Lowering): Origin {
  return { ...code.origin, orders: { arguments: [{ kind: "implicit" }] } };
}

function plainAccess(lowering: Lowering, cell: Cell): [{ address: Expression; tags: Tags }, Origin] {
  const address = addressOf(lowering, cell);
  if (isSeqCst(lowering, cell))
    return [{ address, tags: atomicTags("seq_cst") }, implicitlyOrdered(lowering)];
  if (cell.type.isAtomic)
    lowering.unit.warn(
      "as in herd, a plain access to an atomic_int is non-atomic, where C makes it seq_cst",
      cell.at,
    );
  const isHandle = cell.type.kind === "integer" && cell.type.isHandle;
  return [{ address, tags: NON_ATOMIC, ...(isHandle && { isHandle }) }, lowering.code.origin];
}

/** The value of what an access has read. */
export function contentOf({ unit }: Lowering, read: Expression, type: ScalarType): Operand {
  return operand(unit.punning.asRead(read, type), type);
}

function load(lowering: Lowering, cell: Cell): Operand {
  const { code, unit } = lowering;
  const { pending } = cell.address;
  const type = { ...cell.type, isAtomic: false, isConst: false };
  const local = registerOf(lowering, cell);
  if (local) return operand(register(local), type);
  const [access, origin] = plainAccess(lowering, cell);
  const known = constantIn(cell.address) ?? 0n;
  if (unit.constants.has(locationOf(known)) && !cell.type.isAtomic && unit.holds(known))
    return contentOf(lowering, constant(unit.memory.get(known) ?? 0n), type);
  const target = code.temporary();
  code.add({ kind: "load", target, ...access }, origin);
  overtake(lowering, pending, cell.at);
  return { ...contentOf(lowering, register(target), type), pending };
}

/** Gives the value of the assignment. */
export function store(lowering: Lowering, cell: Cell, given: Operand, at: Token): Operand {
  const { code } = lowering;
  const value = assignable(lowering, given, cell.type, at);
  const local = registerOf(lowering, cell);
  if (local) {
    code.assign(local, value.expression);
    return { ...operand(register(local), value.type), pending: value.pending };
  }
  const [access, origin] = plainAccess(lowering, cell);
  code.add({ kind: "store", value: value.expression, ...access }, origin);
  const pending = [...new Set([...cell.address.pending, ...value.pending])];
  return { ...value, pending: [...pending, overtake(lowering, pending, at)] };
}

/** A pointer in an integer is only a warning, because herd ignores types and public tests keep pointers in an `int`. */
export function assignable(lowering: Lowering, value: Operand, type: ScalarType, at: Token): Operand {
  if (value.type.kind === "pointer" && type.kind === "integer" && !type.isBool && constantIn(value) !== 0n)
    lowering.unit.warn('this puts a pointer in an int; is a "*" missing?', at);
  return converted(lowering, value, { ...type, isAtomic: false, isConst: false }, at);
}

/** `x += 1` on an atomic object, as one read-modify-write. Gives the old value. */
export function update(lowering: Lowering, cell: Cell, change: (old: Operand) => Operand): Operand {
  const target = lowering.code.hidden("old");
  const type = { ...cell.type, isAtomic: false };
  const value = change(contentOf(lowering, register(OLD_VALUE), type)).expression;
  const address = addressOf(lowering, cell);
  lowering.code.add(
    { kind: "rmw", target, address, value, tags: updateTags("seq_cst") },
    implicitlyOrdered(lowering),
  );
  return contentOf(lowering, register(target), type);
}

/** Leaves the access that has just been added unsequenced with `pending`, and gives its span. */
function overtake(lowering: Lowering, pending: readonly Span[], at: Token): Span {
  const access = { from: lowering.code.position - 1, to: lowering.code.position };
  for (const earlier of pending) unsequence(lowering, earlier, access, at);
  return access;
}

/** The cells of an object as plain memory, which is how C initialises and copies even atomic ones. */
export function plainCells(object: Lvalue): Cell[] {
  return cellsOf(object.type, object.at).map(({ offset, type }) =>
    asCell(partIn(object, { offset, type: { ...type, isAtomic: false } })),
  );
}

/** Gives an object its first value, or a struct a new one. */
export function copy(lowering: Lowering, target: Lvalue, given: Meaning, at: Token): void {
  if (isScalar(target.type))
    return void store(lowering, plainCells(target)[0]!, valueOf(lowering, given), at);
  const values = plainCells(asStruct(given, target.type, at)).map((cell) => load(lowering, cell));
  plainCells(target).forEach((cell, index) => store(lowering, cell, values[index]!, at));
}

export function isStructOf(given: Meaning, type: CType): given is Lvalue {
  return (
    given.kind === "object" &&
    given.type.kind === "struct" &&
    type.kind === "struct" &&
    given.type.struct === type.struct
  );
}

function asStruct(given: Meaning, type: CType, at: Token): Lvalue {
  if (type.kind === "array") throw errorAt(at, "an array cannot be assigned to as a whole");
  sizeOf(type, at);
  if (isStructOf(given, type)) return given;
  throw errorAt(
    at,
    `expected ${describe(type)} here, but this is ${given.kind === "void" ? "void" : describe(given.type)}`,
  );
}

/** An object without a name, which belongs to a `node` of the tree. */
export function temporaryObject(lowering: Lowering, node: object, type: CType, at: Token): Lvalue {
  return variableAt(lowering.locals.allocate(lowering.keyOf(node), "value", type, at), type, at);
}
