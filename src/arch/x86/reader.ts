import type { DialectReader, Reading, Refusals } from "../../litmus/dialect.js";
import { readJump, skipOperands, type CellCode } from "../../litmus/table.js";
import type { Width } from "../../program/value.js";
import { withoutUnreadFlags } from "../flags.js";
import { NO_PAIRS, readAssembly, unreadInstruction } from "../instruction-set.js";
import { BINARY, BIT_TEST, BIT_UPDATES, CARRYING, SHIFTS, UNARY } from "./arithmetic.js";
import { CONDITIONS } from "./conditions.js";
import { readAttOperand, readIntelOperand, type Operand } from "./operands.js";
import { accumulator, dataRegister, registerFile, registerName } from "./registers.js";
import { Statement, type Syntax } from "./statement.js";
import { FENCES } from "./vocabulary.js";
import * as semantics from "./semantics.js";

interface Form {
  readonly operands: number;
  /** Whether one more operand may follow. */
  readonly hasOptionalOperand?: boolean;
  /** The size that the mnemonic gives. */
  readonly width?: Width;
  readonly lockable?: boolean;
  translate(statement: Statement): CellCode;
}

type Definition = readonly [mnemonic: string, form: Form];

const SUFFIXES = { b: 1, w: 2, l: 4, q: 8 } as const;

/** By the size of the result: the AT&T and Intel names that widen the accumulator, and those that fill `dx` with its sign. */
const SIGN_EXTENSIONS = [
  { width: 2, widening: ["cbtw", "cbw"], filling: ["cwtd", "cwd"] },
  { width: 4, widening: ["cwtl", "cwde"], filling: ["cltd", "cdq"] },
  { width: 8, widening: ["cltq", "cdqe"], filling: ["cqto", "cqo"] },
] as const;

/** Real instructions that would otherwise be taken for typing errors. */
const REFUSED_INSTRUCTIONS: Refusals = [
  [/^(push|pop|call|leave|enter)[wlq]?$/, "there is no stack, and code has no addresses"],
  [/^(movnt|clflush|clwb|prefetch|rep)/, "it is outside x86-TSO, which covers ordinary accesses only"],
  [/^(i?div|mul|cmpxchg(8|16))[bwlq]?$/, NO_PAIRS],
  [/^(ro|rc)[lr][bwlq]?$/, "write a rotation with shifts"],
  [/^(j|set|cmov)(n?p|pe|po)$/, "the parity flag is not kept"],
];

/** AT&T's notation, as in herd's `X86_64`. */
export const X86_64 = x86Dialect("X86_64", 8, { readOperand: readAttOperand, destinationLast: true });

/** Intel's notation for 32 bits, as in herd's `X86`. */
export const X86 = x86Dialect("X86", 4, {
  readOperand: readIntelOperand,
  destinationLast: false,
});

function x86Dialect(name: string, registerWidth: 4 | 8, notation: Omit<Syntax, "registers">): DialectReader {
  const syntax = { ...notation, registers: registerFile(registerWidth) };
  const definitions = [
    ...moves(),
    ...signExtensions(),
    ...calculations(),
    ...shifts(),
    ...bitTests(),
    ...multiplications(),
    ...conditionals(),
    ...withoutOperands(),
  ];
  const forms = new Map(definitions.filter(([, { width = 1 }]) => width <= registerWidth));
  return {
    name,
    register: (spelling) => registerName(syntax.registers, spelling),
    registerSpellings: [...syntax.registers.keys()].filter((spelling) => !spelling.endsWith("h")),
    isAssembly: true,
    allowsUnusedRegisters: true,
    registerWidth,
    wordExtension: registerWidth === 4 ? "sign" : "zero",
    readThreads: (reading) =>
      readAssembly(reading, () => readInstruction(reading, syntax, forms)).map(withoutUnreadFlags),
  };
}

function readInstruction(reading: Reading, syntax: Syntax, forms: ReadonlyMap<string, Form>): CellCode {
  const { scanner } = reading;
  const locked = scanner.accept("lock");
  if (locked) scanner.accept(";");
  const form = forms.get(scanner.word);
  if (!form) throw unreadInstruction(scanner, REFUSED_INSTRUCTIONS, [...forms.keys(), "lock"]);
  if (locked && !form.lockable) throw scanner.error(`"${scanner.text}" cannot be locked`);
  const mnemonic = { offset: scanner.start, width: form.width, locked };
  scanner.advance();
  const most = form.operands + (form.hasOptionalOperand ? 1 : 0);
  return form.translate(new Statement(reading, syntax, mnemonic, [form.operands, most]));
}

/** A mnemonic alone and with each size suffix. */
function* sized(name: string, form: Form): Generator<Definition> {
  yield [name, form];
  for (const [suffix, width] of Object.entries(SUFFIXES)) yield [name + suffix, { ...form, width }];
}

function* moves(): Generator<Definition> {
  for (const name of ["mov", "movabs"]) {
    yield* sized(name, {
      operands: 2,
      translate: (statement) =>
        semantics.move(statement.destination(), statement.operand(1), statement.width()),
    });
  }
  yield* sized("lea", {
    operands: 2,
    translate(statement) {
      statement.width(1);
      return semantics.loadAddress(statement.register(0), statement.memory(1));
    },
  });
  for (const [name, signed] of [
    ["movz", false],
    ["movs", true],
  ] as const) {
    yield [`${name}x`, extendingMove(signed)];
    for (const [from, source] of Object.entries(SUFFIXES)) {
      for (const [to, width] of Object.entries(SUFFIXES)) {
        if (source < width) yield [name + from + to, { ...extendingMove(signed, source), width }];
      }
    }
  }
  yield ["movsxd", { ...extendingMove(true, 4), width: 8 }];
}

function extendingMove(signed: boolean, sourceWidth?: Width): Form {
  return {
    operands: 2,
    translate(statement) {
      const source = statement.destination(1);
      const from =
        sourceWidth ?? source.width ?? statement.refuse(1, "the size of this operand is ambiguous");
      if (from >= statement.width(1) || from !== (source.width ?? from)) {
        statement.refuse(1, "this operand has the wrong size for the instruction");
      }
      return semantics.moveExtended(statement.register(0), source, from, signed);
    },
  };
}

function* signExtensions(): Generator<Definition> {
  for (const { width, widening, filling } of SIGN_EXTENSIONS) {
    const half = (width / 2) as Width;
    const widen = ({ syntax: { registers } }: Statement): CellCode =>
      semantics.moveExtended(accumulator(registers, width), accumulator(registers, half), half, true);
    const fill = ({ syntax: { registers } }: Statement): CellCode =>
      semantics.fillWithSign(dataRegister(registers, width), accumulator(registers, width));
    for (const name of widening) yield [name, { operands: 0, width, translate: widen }];
    for (const name of filling) yield [name, { operands: 0, width, translate: fill }];
  }
}

function updating(name: string, operands: number, translate: Form["translate"]): Generator<Definition> {
  return sized(name, { operands, lockable: true, translate });
}

function* calculations(): Generator<Definition> {
  for (const [name, operation] of Object.entries(CARRYING)) {
    yield* updating(name, 2, (statement) =>
      semantics.calculateWithCarry(operation, statement.update(), statement.operand(1)),
    );
  }
  for (const [name, operation] of Object.entries(BINARY)) {
    yield* updating(name, 2, (statement) =>
      semantics.calculate(operation, statement.update(), statement.operand(1)),
    );
  }
  for (const [name, [operation, value]] of Object.entries(UNARY)) {
    yield* updating(name, 1, (statement) =>
      semantics.calculate(operation, statement.update(), { kind: "immediate", value }),
    );
  }
  for (const [name, operation] of [
    ["cmp", BINARY.sub],
    ["test", BINARY.and],
  ] as const) {
    yield* sized(name, {
      operands: 2,
      translate: (statement) =>
        semantics.compare(operation, statement.destination(), statement.operand(1), statement.width()),
    });
  }
  yield* updating("xchg", 2, (statement) => {
    const place = statement.operand(1).kind === "memory" ? 1 : 0;
    statement.width();
    return semantics.exchange(statement.destination(place), statement.register(1 - place));
  });
  yield* updating("xadd", 2, (statement) =>
    semantics.exchangeAndAdd(statement.update(), statement.register(1)),
  );
  yield* updating("cmpxchg", 2, (statement) => {
    const update = statement.update();
    const expected = accumulator(statement.syntax.registers, update.width);
    return semantics.compareAndExchange(update, statement.register(1), expected);
  });
}

function* shifts(): Generator<Definition> {
  for (const [name, operation] of Object.entries(SHIFTS)) {
    yield* sized(name, {
      operands: 1,
      hasOptionalOperand: true,
      translate: (statement) => semantics.calculate(operation, statement.update(1), shiftCount(statement)),
    });
  }
}

function shiftCount(statement: Statement): Operand {
  if (statement.count === 1) return { kind: "immediate", value: 1n };
  const count = statement.operand(1);
  const isByte = count.kind === "immediate" && count.value < 256n;
  if (isByte || count === statement.syntax.registers.get("cl")) return count;
  return statement.refuse(1, "the count of a shift is a number from 0 to 255, or the register cl");
}

function* bitTests(): Generator<Definition> {
  yield* sized("bt", {
    operands: 2,
    translate: (statement) =>
      semantics.compare(BIT_TEST, statement.destination(), bitPosition(statement), statement.width()),
  });
  for (const [name, operation] of Object.entries(BIT_UPDATES)) {
    yield* updating(name, 2, (statement) =>
      semantics.calculate(operation, statement.update(), bitPosition(statement)),
    );
  }
}

/** In memory, a larger position would reach into other cells. */
function bitPosition(statement: Statement): Operand {
  const [position, bits] = [statement.operand(1), 8 * statement.width()];
  if (position.kind === "immediate" && position.value < bits) return position;
  if (position.kind === "register" && statement.operand(0).kind === "register") return position;
  return statement.refuse(
    1,
    `expected a number from 0 to ${bits - 1}; a register can only pick a bit of a register`,
  );
}

function multiplications(): Generator<Definition> {
  return sized("imul", {
    operands: 2,
    hasOptionalOperand: true,
    translate(statement) {
      const { count } = statement;
      statement.width();
      if (count === 3 && statement.operand(2).kind !== "immediate") statement.refuse(2, "expected a number");
      return semantics.multiply(
        statement.register(0),
        statement.destination(count - 2),
        statement.operand(count - 1),
      );
    },
  });
}

function* conditionals(): Generator<Definition> {
  yield ["jmp", { operands: 0, translate: ({ reading }) => [readJump(reading.scanner)] }];
  for (const [code, condition] of CONDITIONS) {
    yield [`j${code}`, { operands: 0, translate: ({ reading }) => [readJump(reading.scanner, condition)] }];
    const set = (statement: Statement): CellCode =>
      semantics.setIf(condition, statement.update().destination);
    yield [`set${code}`, { operands: 1, width: 1, translate: set }];
    const move: Form = {
      operands: 2,
      translate(statement) {
        statement.width();
        return semantics.moveIf(condition, statement.register(0), statement.destination(1));
      },
    };
    // There is no byte form, which leaves `cmovnb` to mean "not below".
    for (const definition of sized(`cmov${code}`, move)) if (definition[1].width !== 1) yield definition;
  }
}

function* withoutOperands(): Generator<Definition> {
  for (const [name, fence] of Object.entries(FENCES)) {
    yield [name, { operands: 0, translate: () => [fence] }];
  }
  for (const name of ["nop", "pause", "endbr32", "endbr64"])
    yield [name, { operands: 0, translate: () => [] }];
  // The operand of a long `nop` only takes up room, and is never accessed.
  for (const name of ["nopw", "nopl"])
    yield [name, { operands: 0, translate: ({ reading }) => skipOperands(reading.scanner) }];
  for (const name of ["ret", "retq"]) yield [name, { operands: 0, translate: () => [{ kind: "goto" }] }];
}
