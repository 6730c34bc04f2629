import type { Reading } from "../../litmus/dialect.js";
import type { Scanner } from "../../litmus/scanner.js";
import { atCellEnd, type CellCode } from "../../litmus/table.js";
import { binary, ONE, register, ZERO, type Expression } from "../../program/expression.js";
import type { Operation } from "../../program/instruction.js";
import type { Width } from "../../program/value.js";
import { leading, readNumberWithin, type Definition, type ReadOperands } from "../instruction-set.js";
import { bitName, setField } from "./conditions.js";
import { readDisplaced, readIndexed, readRegister, type Address } from "./operands.js";
import { FENCES, RESERVED_TAGS } from "./vocabulary.js";

const WIDTHS = { b: 1, h: 2, w: 4, d: 8 } as const;

/** Holds 0, and depends on all that the address of the latest load-reserved does. */
export const RESERVED_FROM = "$reservedFrom";

type Transfer = (name: string, address: Expression) => Operation;

/** The four ways to address memory. An update leaves the address in the base register. */
function* modes(stem: string, transfer: Transfer): Generator<Definition> {
  for (const [suffix, readAddress] of [
    ["", readDisplaced],
    ["x", readIndexed],
  ] as const) {
    yield [
      stem + suffix,
      (scanner, reading) => [transfer(leading(scanner, readRegister), readAddress(reading).address)],
    ];
    yield [`${stem}u${suffix}`, (_, reading) => readUpdate(reading, readAddress, transfer)];
  }
}

function readUpdate(
  reading: Reading,
  readAddress: (reading: Reading) => Address,
  transfer: Transfer,
): CellCode {
  const { scanner } = reading;
  const { start } = scanner;
  const name = leading(scanner, readRegister);
  const { base, address } = readAddress(reading);
  const access = transfer(name, address);
  if (base === undefined || base === "r0" || (access.kind === "load" && base === name))
    throw scanner.error(
      "this form is invalid: an update cannot go to r0, or to the register that is loaded",
      start,
    );
  // A store may write the old base, and a load may overwrite the index.
  if (access.kind === "store") return [access, { kind: "assign", target: base, value: address }];
  return [{ kind: "assign", target: base, value: address }, transfer(name, register(base))];
}

/** 0, with the dependencies of the operand. */
function nothingOf(operand: Expression): Expression {
  return binary("and", operand, ZERO);
}

function loadReserved(width: Width): ReadOperands {
  return (scanner, reading) => {
    const target = leading(scanner, readRegister);
    const { address } = readIndexed(reading);
    // A hint that a lock is being taken.
    if (scanner.accept(",")) readNumberWithin(scanner, 0, 1);
    return [
      { kind: "assign", target: RESERVED_FROM, value: nothingOf(address) },
      { kind: "load", target, address, width, unsigned: true, reserves: true, tags: RESERVED_TAGS },
    ];
  };
}

/** As in herd, `cr0` then depends on the instruction's operands, but on neither the store nor the load-reserved. */
function storeConditional(width: Width): ReadOperands {
  return (scanner, reading) => {
    const value = binary("or", register(leading(scanner, readRegister)), register(RESERVED_FROM));
    const { address } = readIndexed(reading);
    const clear = binary("or", nothingOf(value), nothingOf(address));
    return [
      ...setField(0, { lt: clear, gt: clear, eq: clear }),
      { kind: "mayFail", to: 0 },
      { kind: "storeConditional", value, address, width, tags: RESERVED_TAGS },
      { kind: "assign", target: bitName(0, "eq"), value: binary("or", clear, ONE) },
    ];
  };
}

/** `sync 1` is `lwsync`. */
function readSync(scanner: Scanner): CellCode {
  if (atCellEnd(scanner)) return [FENCES.sync];
  const { start } = scanner;
  const kind = readNumberWithin(scanner, 0, 7);
  if (kind > 1) throw scanner.error(`"sync ${kind}" is not supported: it is a system instruction`, start);
  return [kind === 0 ? FENCES.sync : FENCES.lwsync];
}

/** A cache is coherent, so to fill or to flush it changes no value. */
const readCacheHint: ReadOperands = (scanner, reading) => {
  readIndexed(reading);
  if (scanner.accept(",")) readNumberWithin(scanner, 0, 31);
  return [];
};

export function* memoryInstructions(): Generator<Definition> {
  for (const [size, width] of Object.entries(WIDTHS)) {
    const load =
      (unsigned: boolean): Transfer =>
      (target, address) => ({ kind: "load", target, address, width, unsigned });
    yield* modes(width === 8 ? "ld" : `l${size}z`, load(true));
    if (width === 2 || width === 4) yield* modes(`l${size}a`, load(false));
    yield* modes(`st${size}`, (name, address) => ({ kind: "store", value: register(name), address, width }));
    yield [`l${size}arx`, loadReserved(width)];
    yield [`st${size}cx.`, storeConditional(width)];
  }
  for (const [name, fence] of Object.entries(FENCES))
    yield [name, name === "sync" ? readSync : () => [fence]];
  yield ["hwsync", () => [FENCES.sync]];
  for (const name of ["dcbf", "dcbst", "dcbt", "dcbtst"]) yield [name, readCacheHint];
}
