import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { parseLitmus } from "../../src/arch/litmus.js";
import { codeOf, expectRefusal, expectState, oneThread, stateOf } from "./support.js";

const signed = (value: bigint, bits = 64) => BigInt.asIntN(bits, value);
const unsigned = (value: bigint, bits = 64) => BigInt.asUintN(bits, value);
const divide = (a: bigint, b: bigint) => (b === 0n ? -1n : a / b);
const remainder = (a: bigint, b: bigint) => (b === 0n ? a : a % b);

/** The ISA manual's definitions, on unbounded integers. */
const OPERATIONS: Record<string, (a: bigint, b: bigint) => bigint | boolean> = {
  add: (a, b) => a + b,
  sub: (a, b) => a - b,
  and: (a, b) => a & b,
  or: (a, b) => a | b,
  xor: (a, b) => a ^ b,
  slt: (a, b) => a < b,
  sltu: (a, b) => unsigned(a) < unsigned(b),
  sll: (a, b) => a << (b & 63n),
  srl: (a, b) => unsigned(a) >> (b & 63n),
  sra: (a, b) => a >> (b & 63n),
  mul: (a, b) => a * b,
  mulh: (a, b) => (a * b) >> 64n,
  mulhu: (a, b) => (unsigned(a) * unsigned(b)) >> 64n,
  mulhsu: (a, b) => (a * unsigned(b)) >> 64n,
  div: divide,
  divu: (a, b) => divide(unsigned(a), unsigned(b)),
  rem: remainder,
  remu: (a, b) => remainder(unsigned(a), unsigned(b)),
  addw: (a, b) => signed(a + b, 32),
  subw: (a, b) => signed(a - b, 32),
  mulw: (a, b) => signed(a * b, 32),
  sllw: (a, b) => signed(a << (b & 31n), 32),
  srlw: (a, b) => signed(unsigned(a, 32) >> (b & 31n), 32),
  sraw: (a, b) => signed(a, 32) >> (b & 31n),
  divw: (a, b) => signed(divide(signed(a, 32), signed(b, 32)), 32),
  divuw: (a, b) => signed(divide(unsigned(a, 32), unsigned(b, 32)), 32),
  remw: (a, b) => remainder(signed(a, 32), signed(b, 32)),
  remuw: (a, b) => signed(remainder(unsigned(a, 32), unsigned(b, 32)), 32),
};

const operand = fc.oneof(
  fc.constantFrom(0n, 1n, -1n, 32n, 2n ** 31n, 2n ** 32n, -(2n ** 31n), -(2n ** 63n)),
  fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n - 1n }),
);

describe("RISC-V", () => {
  test.each(Object.entries(OPERATIONS))("%s agrees with its definition", (name, define) => {
    const agrees = fc.property(operand, operand, (a, b) => {
      expectState(
        "RISCV",
        `0:a0=${a}; 0:a1=${b}`,
        `${name} t0,a0,a1`,
        `0:x5=${signed(BigInt(define(a, b)))}`,
      );
    });
    fc.assert(agrees, { seed: 1, numRuns: 150 });
  });

  test.each([
    ["li t0,511; sb t0,0(a0); lb t1,0(a0); lbu t2,0(a0)", "0:x6=-1 0:x7=255"],
    ["li t0,0x18000; sh t0,0(a0); lh t1,(a0); lhu t2,(a0)", "0:x6=-32768 0:x7=32768"],
    ["li t0,-1; sw t0,0(a0); lw t1,0(a0); lwu t2,0(a0)", "0:x6=-1 0:x7=4294967295 x=-1"],
    ["li t0,0x100000001; sd t0,-8(a0); ld t1,-8(a0)", "0:x6=4294967297 x-8=4294967297"],
    ["addi t0,zero,-3; srli t1,t0,62; sraiw t2,t0,1; lui s0,0x80000", "0:x6=3 0:x7=-2 0:x8=-2147483648"],
    ["li t0,5; not t1,t0; neg t2,t0; mv fp,t0; nop", "0:x6=-6 0:x7=-5 0:x8=5"],
    ["seqz t0,a0; snez t1,a0; sltiu t2,a0,1; la s0,x+4", "0:x5=0 0:x6=1 0:x7=0 0:x8=x+4"],
    ["li x0,1; lw zero,0(a0); addi t0,x0,2", "0:x0=0 0:x5=2"],
    ["li %v,3; sw %v,0(a0)", "0:%v=3 x=3"],
    ["li t0,1; j End; li t0,2; End: ret; li t0,3", "0:x5=1"],
    ["li t0,9; lr.w t1,(a0); sc.w t2,t0,(a0)", "0:x7=0 x=9"],
  ])("%s ends with %s", (code, state) => expectState("RISCV", "0:a0=x", code, state));

  test.each(Object.entries({ swap: 3, add: 1, and: 2, or: -1, xor: -3, min: -2, max: 3, minu: 3, maxu: -2 }))(
    "amo%s of -2 and 3 writes %d",
    (name, written) => {
      expectState(
        "RISCV",
        "x=-2; 0:a0=x; 0:a1=0x100000003",
        `amo${name}.w t0,a1,(a0)`,
        `0:x5=-2 x=${written}`,
      );
    },
  );

  test.each([
    ...["bne", "blt", "ble", "bgtu", "bgeu"].map((name) => [`${name} a0,a1`, 0] as const),
    ...["beq", "bgt", "bge", "bltu", "bleu"].map((name) => [`${name} a0,a1`, 1] as const),
    ...["bnez", "bltz", "blez"].map((name) => [`${name} a0`, 0] as const),
    ...["beqz", "bgtz", "bgez"].map((name) => [`${name} a0`, 1] as const),
  ])("%s on -1 and 1", (branch, fallsThrough) => {
    expectState("RISCV", "0:a0=-1; 0:a1=1", `${branch},End; li t0,1; End:`, `0:x5=${fallsThrough}`);
  });

  test("a store-conditional that fails gives 1, writes nothing and goes on", () => {
    const code = "li t0,9; lr.w t1,(a0); sc.w t2,t0,(a0); li s0,4";
    expect(stateOf(oneThread("RISCV", "0:a0=x", code, "0:x7; 0:x8; x"), true)).toBe("0:x7=1 0:x8=4 x=0");
  });

  test("orderings", () => {
    const code = codeOf("RISCV", "lw.aq t0,(a0); sw.rl t0,(a0); amoor.d.aqrl x0,t0,(a0); lr.w.aq.rl t0,(a0)");
    expect(code).toMatchObject([
      { kind: "load", tags: ["Acq"], fenceAfter: "r,rw", width: 4 },
      { kind: "store", tags: ["Rel"], fenceBefore: "rw,w" },
      {
        kind: "rmw",
        tags: expect.arrayContaining(["AMO", "AcqRel"]),
        fenceBefore: "rw,w",
        fenceAfter: "r,rw",
        width: 8,
        target: undefined,
      },
      {
        kind: "load",
        tags: expect.arrayContaining(["X", "AcqRel"]),
        fenceBefore: "rw,rw",
        fenceAfter: "r,rw",
        reserves: true,
      },
    ]);
  });

  test("fences", () => {
    const code = codeOf("RISCV", "fence; fence r,rw; fence iorw,ow; fence i,o; fence.tso; fence.i");
    expect(code).toMatchObject(["rw,rw", "r,rw", "rw,w", "tso", "none"].map((fence) => ({ fence })));
  });

  test("a jump to a failure label that diy left out ends the thread", () => {
    const { threads, warnings } = parseLitmus(oneThread("RISCV", "", "bne t0,x0,Fail10; li t0,1"));
    expect(threads[0]!.code[0]).toMatchObject({ kind: "jump", to: 2 });
    expect(warnings).toMatchObject([{ message: expect.stringContaining("no label Fail10") }]);
  });

  test.each([
    ["", "‸jalr x0,t0,0", "jalr"],
    ["", "‸jr t0", "jalr"],
    ["", "jal ‸ra,L; L:", "jalr"],
    ["0:x9=‸P0:L", "L:", "jalr"],
    ["", "‸amoswop.w t0,t1,(a0)", 'did you mean "amoswap.w"?'],
    ["", "lw ‸x32,0(a0)", "expected a register"],
    ["", "lw t0,‸x", "expected an address"],
    ["", "slliw t0,t0,‸32", "from 0 to 31"],
    ["", "fence r,‸x", 'expected "r", "w" or "rw"'],
    ["‸0:x0=1", "nop", "always 0"],
  ])("refuses { %s } %s", (initial, code, problem) =>
    expectRefusal(oneThread("RISCV", initial, code), problem),
  );
});
