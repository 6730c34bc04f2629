import type { Reading } from "../../litmus/dialect.js";
import type { Scanner } from "../../litmus/scanner.js";
import { register, registersIn, ZERO, type Expression } from "../../program/expression.js";
import type { Operation } from "../../program/instruction.js";
import type { Width } from "../../program/value.js";
import {
  ACQUIRE,
  ACQUIRE_PC,
  checkTargets,
  eachCell,
  exclusive,
  PLAIN,
  RELEASE,
  type Addressing,
  type Ordering,
} from "../arm-common/accesses.js";
import { readLiteral } from "../arm-common/operands.js";
import type { Definition, ReadOperands } from "../instruction-set.js";
import { readAddressing, readBareAddress, readTableEntry } from "./operands.js";
import { readLeading, write, type Operand } from "./registers.js";

/** Without a suffix, an access is as wide as its register. */
export const WIDTH_SUFFIXES = [["", undefined], ["b", 1], ["h", 2]] as const; // prettier-ignore
const SIGNED_SUFFIXES = [["sb", 1], ["sh", 2], ["sw", 4]] as const; // prettier-ignore

const NON_TEMPORAL: Ordering = { tags: ["NT"] };

interface Form {
  readonly ordering: Ordering;
  readonly width?: Width;
  readonly isSigned?: boolean;
  readonly isPair?: boolean;
  /** It takes `[X1]` and no other addressing mode. */
  readonly isBare?: boolean;
  readonly reserves?: boolean;
}

export function* accesses(): Generator<Definition> {
  for (const [suffix, width] of WIDTH_SUFFIXES) {
    const [indexed, bare] = [{ width }, { width, isBare: true }];
    for (const name of ["ldr", "ldur"]) yield [name + suffix, load({ ...indexed, ordering: PLAIN })];
    for (const name of ["str", "stur"]) yield [name + suffix, store({ ...indexed, ordering: PLAIN })];
    yield [`ldar${suffix}`, load({ ...bare, ordering: ACQUIRE })];
    for (const name of ["ldapr", "ldapur"]) yield [name + suffix, load({ ...indexed, ordering: ACQUIRE_PC })];
    for (const name of ["stlr", "stlur"]) yield [name + suffix, store({ ...indexed, ordering: RELEASE })];
    yield [`ldxr${suffix}`, load({ ...bare, reserves: true, ordering: exclusive(PLAIN) })];
    yield [`ldaxr${suffix}`, load({ ...bare, reserves: true, ordering: exclusive(ACQUIRE) })];
    yield [`stxr${suffix}`, storeExclusive(width, PLAIN)];
    yield [`stlxr${suffix}`, storeExclusive(width, RELEASE)];
  }
  for (const [suffix, width] of SIGNED_SUFFIXES) {
    for (const name of ["ldr", "ldur"])
      yield [name + suffix, load({ width, isSigned: true, ordering: PLAIN })];
    yield [`ldapur${suffix}`, load({ width, isSigned: true, ordering: ACQUIRE_PC })];
  }
  yield ["ldp", load({ isPair: true, ordering: PLAIN })];
  yield ["ldpsw", load({ isPair: true, width: 4, isSigned: true, ordering: PLAIN })];
  yield ["stp", store({ isPair: true, ordering: PLAIN })];
  yield ["ldnp", load({ isPair: true, ordering: NON_TEMPORAL })];
  yield ["stnp", store({ isPair: true, ordering: NON_TEMPORAL })];
}

function readRegisters(scanner: Scanner, { width, isSigned, isPair }: Form): [Operand, ...Operand[]] {
  const size = isSigned ? (width === 4 ? 8 : undefined) : width && 4;
  const first = readLeading(scanner, size);
  return isPair ? [first, readLeading(scanner, first.size)] : [first];
}

function readWhere(reading: Reading, { isBare }: Form): Addressing {
  return isBare ? { address: readBareAddress(reading.scanner) } : readAddressing(reading);
}

function load(form: Form): ReadOperands {
  const { ordering, isSigned, reserves } = form;
  const takesLiteral = ordering === PLAIN && !form.width && !form.isPair;
  return (scanner, reading) => {
    const { start } = scanner;
    const targets = readRegisters(scanner, form);
    const literal = takesLiteral && (readLiteral(reading) ?? readTableEntry(reading));
    if (literal) return write(targets[0], literal);
    const where = readWhere(reading, form);
    checkTargets(
      scanner,
      start,
      targets.flatMap(({ name }) => name ?? []),
      where,
    );
    const width = form.width ?? targets[0].size;
    return eachCell(where, width, targets, (target, address): Operation[] => {
      const access = { kind: "load", address, width, unsigned: !isSigned, reserves, ...ordering } as const;
      if (!isSigned || target.size === 8) return [{ target: target.name, ...access }];
      return [{ target: "$loaded", ...access }, ...write(target, register("$loaded"))];
    });
  };
}

function store(form: Form): ReadOperands {
  return (scanner, reading) => {
    const sources = readRegisters(scanner, form);
    const width = form.width ?? sources[0].size;
    return eachCell(readWhere(reading, form), width, sources, ({ value }, address: Expression) => [
      { kind: "store", address, value, width, ...form.ordering },
    ]);
  };
}

/** The status is set apart from the store, since it depends on nothing. */
function storeExclusive(width: Width | undefined, ordering: Ordering): ReadOperands {
  return (scanner, { warnings }) => {
    const { start } = scanner;
    const status = readLeading(scanner, 4);
    const { value, size } = readLeading(scanner, width && 4);
    const address = readBareAddress(scanner);
    if ([value, address].flatMap(registersIn).some((name) => name === status.name)) {
      const message = `as in herd, ${status.name} is read as an operand before it gets the status; on a processor the result is unpredictable`;
      warnings.push({ message, place: scanner.source.placeOf(start) });
    }
    return [
      { kind: "mayFail", target: status.name, to: 0 },
      { kind: "storeConditional", address, value, width: width ?? size, ...exclusive(ordering) },
      ...write(status, ZERO),
    ];
  };
}
