import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { FENCE_NAMES, INFIX, UNSIGNED_OPERATORS } from "../../src/arch/wmm/syntax.js";
import { printThread } from "../../src/arch/wmm/printer.js";
import { printLitmus, parseLitmus } from "../../src/arch/litmus.js";
import { observablesIn, type Observable, type Proposition } from "../../src/program/condition.js";
import {
  binary,
  constant,
  extended,
  register,
  select,
  type Expression,
} from "../../src/program/expression.js";
import { OLD_VALUE, type Fence, type Operation } from "../../src/program/instruction.js";
import type { Program } from "../../src/program/program.js";
import { addressValue, numberValue } from "../../src/program/value.js";
import { SAMPLES } from "./samples.js";
import { meaningOf, oneThread, refusalOf } from "./support.js";

const LOCATIONS = ["m", "cas", "not", "a"];
const LENGTH = 4;

const address = fc
  .tuple(fc.nat(LOCATIONS.length - 1), fc.constantFrom(0n, 0n, 100n, -8n))
  .map(([location, offset]) => addressValue(location, offset));
const value = fc.oneof(address, fc.constantFrom(0n, 1n, -1n, 42n, 2n ** 63n).map(numberValue));
const target = fc.constantFrom("r1", "r2");

const { expression } = fc.letrec<{ expression: Expression }>((tie) => ({
  expression: fc.oneof(
    { maxDepth: 4 },
    fc.oneof(value.map(constant), target.map(register)),
    fc
      .tuple(fc.constantFrom(...INFIX.keys(), ...UNSIGNED_OPERATORS), tie("expression"), tie("expression"))
      .map((parts) => binary(...parts)),
    fc
      .tuple(fc.constantFrom("add", "sub"), tie("expression"), tie("expression"))
      .map((parts) => binary(...parts)),
    fc.tuple(tie("expression"), tie("expression"), tie("expression")).map((parts) => select(...parts)),
    fc.tuple(tie("expression"), fc.constantFrom(1, 2, 4), fc.boolean()).map((parts) => extended(...parts)),
  ),
}));

const withOld = (operator: "add" | "eq") =>
  expression.map((operand) => binary(operator, register(OLD_VALUE), operand));
const kind = <const Kind>(name: Kind) => fc.constant(name);
const optional = <T>(arbitrary: fc.Arbitrary<T>) => fc.option(arbitrary, { nil: undefined });

const operation: fc.Arbitrary<Operation> = fc.oneof(
  fc.record({ kind: kind("assign"), target, value: expression }),
  fc.record({ kind: kind("jump"), condition: optional(expression), to: fc.nat(LENGTH) }),
  fc.record({ kind: kind("fence"), fence: fc.constantFrom(...(Object.keys(FENCE_NAMES) as Fence[])) }),
  fc.record({ kind: kind("load"), target: optional(target), address: expression }),
  fc.record({ kind: kind("store"), address: expression, value: expression }),
  fc.record({ kind: kind("rmw"), target, address: expression, value: fc.oneof(expression, withOld("add")) }),
  fc.record({ kind: kind("rmw"), target, address: expression, value: expression, condition: withOld("eq") }),
);

/** In the order of a final state. */
const OBSERVABLES: Observable[] = [
  { kind: "register", name: "1:r1", thread: 0, register: "r1" },
  { kind: "register", name: "2:r1", thread: 1, register: "r1" },
  { kind: "memory", name: "0", address: 0n },
  { kind: "memory", name: "a-8", address: addressValue(3, -8n) },
  { kind: "memory", name: "m", address: addressValue(0) },
  { kind: "memory", name: "not", address: addressValue(2) },
];
const observable = fc.constantFrom(...OBSERVABLES);

const { proposition } = fc.letrec<{ proposition: Proposition }>((tie) => ({
  proposition: fc.oneof(
    { maxDepth: 3 },
    fc.record({ kind: kind("equals"), left: observable, right: fc.oneof(value, observable) }),
    fc.record({ kind: kind("not"), operand: tie("proposition") }),
    fc.record({
      kind: fc.constantFrom("and", "or"),
      operands: fc.array(tie("proposition"), { maxLength: 3 }).filter(({ length }) => length !== 1),
    }),
  ),
}));

const thread = (number: number) =>
  fc.record({
    number: fc.constant(number),
    registers: value.map((initial) => new Map([["r1", initial]])),
    code: fc.array(
      operation.map((part) => ({ ...part, origin: { text: "" } })),
      { minLength: LENGTH, maxLength: LENGTH },
    ),
  });

const program: fc.Arbitrary<Program> = fc
  .record({
    description: optional(fc.constantFrom("", 'a "b" | <c> (* d', "two\nlines", 'ends in "quotes"', "/\\")),
    memory: fc.array(fc.tuple(value, value)).map((cells) => new Map(cells.filter(([, held]) => held !== 0n))),
    threads: fc.tuple(thread(1), thread(2)),
    observed: fc.subarray(OBSERVABLES),
    filter: optional(proposition),
    condition: fc.record({ quantifier: fc.constantFrom("exists", "~exists", "forall"), proposition }),
  })
  .map((parts) => {
    const named = [...parts.observed, ...observablesIn(parts.condition.proposition)];
    return {
      ...parts,
      dialect: "WMM",
      name: "Generated",
      expectations: [],
      locations: LOCATIONS,
      declaredWidths: new Map(),
      observed: OBSERVABLES.filter((candidate) => named.includes(candidate)),
      warnings: [],
    };
  });

describe("printLitmus", () => {
  test("aligns the columns and keeps the labels", () => {
    expect(printLitmus(parseLitmus(SAMPLES.WMM))).toBe(String.raw`WMM Sample
"A description"
Expect=wmm:allowed rmo:forbidden
{ a=0; b=-1; [a+100]=b; 2:r9=7; }
 P1                  | P2                       ;
 I1: St a 1          | L: r1 = Ld b             ;
 Commit              | if (r1 != 1) goto L      ;
 r3 = Cas b -1 (a+8) | r2 = ((r1 | 2) * r9 - 1) ;
 FenceSS             | r4 = FetchAdd a r2       ;
locations [2:r4; b;]
filter (1:r3!=5)
exists (2:r1=a /\ 2:r2!=0 \/ m[a+100]=-2)
`);
  });

  test("a generated program reads back as itself", () => {
    const survives = fc.property(program, (generated) => {
      const read = parseLitmus(printLitmus(generated));
      // A random program may well have these two slips. Any other warning is the printer's fault.
      const warnings = read.warnings.filter(
        ({ message }) => !/^nothing sets|^this stores an address/.test(message),
      );
      expect(meaningOf({ ...read, warnings })).toEqual(meaningOf(generated));
    });
    fc.assert(survives, { seed: 3, numRuns: 500 });
  });

  test.each([
    SAMPLES.WMM,
    "WMM Empty\nP0 | P1;",
    "WMM Types\n{ uint8_t a = -1; int t[2] = {1, 2}; uint64_t 0:r1; 0:r2; }\nP0;\nexists t[1]=2 /\\ a=-1 /\\ r1=r2",
  ])("a file reads back as itself", (text) => {
    const original = parseLitmus(text);
    expect(meaningOf(parseLitmus(printLitmus(original)))).toEqual(meaningOf(original));
  });

  test.each(["RISCV", "X86_64", "X86"])("keeps %s as it was written", (dialect) => {
    const meaning = ({ threads, observed, condition, memory }) => ({
      threads: threads.map((thread) => ({
        ...thread,
        code: thread.code.map((one) => ({ ...one, origin: one.origin.text })),
      })),
      ...{ observed, condition, memory },
    });
    const program = parseLitmus(SAMPLES[dialect]);
    expect(meaning(parseLitmus(printLitmus(program)))).toEqual(meaning(program));
  });

  test("refuses C", () => {
    expect(refusalOf(() => printLitmus(parseLitmus(SAMPLES.C))).problem).toContain("once it is compiled");
  });
});

test("the paper's printer names what its notation lacks", () => {
  const printed = (cells) => {
    const program = parseLitmus(oneThread("RISCV", "", cells));
    return printThread(program.threads[0]!, program);
  };
  expect(printed("fence r,rw; bne t0,x0,End; End:")).toEqual(["P0", "FenceLA", "if (x5 != 0) exit"]);
  expect(() => printed("lw.aq t0,0(a0)")).toThrow('cannot express "lw.aq t0,0(a0)"');
});
