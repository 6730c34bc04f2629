import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { parseLitmus } from "../../src/arch/litmus.js";
import { codeOf, expectRefusal, expectState, oneThread } from "./support.js";

const SIZES = [
  { bits: 8, left: "%al", right: "%bl", suffix: "b" },
  { bits: 16, left: "%ax", right: "%bx", suffix: "w" },
  { bits: 32, left: "%eax", right: "%ebx", suffix: "l" },
  { bits: 64, left: "%rax", right: "%rbx", suffix: "q" },
];

const EXACT: Record<string, (a: bigint, b: bigint) => bigint> = {
  add: (a, b) => a + b,
  sub: (a, b) => a - b,
  cmp: (a, b) => a - b,
  and: (a, b) => a & b,
  test: (a, b) => a & b,
  or: (a, b) => a | b,
  xor: (a, b) => a ^ b,
};

/** The conditions as Intel's manual defines them, from ZF, CF, SF and OF. */
function conditions(
  exact: (a: bigint, b: bigint) => bigint,
  a: bigint,
  b: bigint,
  bits: number,
): Record<string, boolean> {
  const signed = exact(BigInt.asIntN(bits, a), BigInt.asIntN(bits, b));
  const unsigned = exact(BigInt.asUintN(bits, a), BigInt.asUintN(bits, b));
  const result = BigInt.asIntN(bits, signed);
  const [e, s, o, c] = [
    result === 0n,
    result < 0n,
    result !== signed,
    unsigned !== BigInt.asUintN(bits, unsigned),
  ];
  const l = s !== o;
  return {
    e,
    ne: !e,
    s,
    ns: !s,
    o,
    no: !o,
    b: c,
    ae: !c,
    be: c || e,
    a: !(c || e),
    l,
    ge: !l,
    le: l || e,
    g: !(l || e),
  };
}

const operand = fc.oneof(
  fc.constantFrom(0n, 1n, -1n, 127n, 128n, 2n ** 15n, 2n ** 31n, 2n ** 63n - 1n, -(2n ** 63n)),
  fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n - 1n }),
);

describe("X86_64", () => {
  test.each(Object.keys(EXACT))("%s sets the flags, in a register and in memory", (name) => {
    const agrees = fc.property(operand, operand, fc.constantFrom(...SIZES), fc.nat(2), (a, b, size, form) => {
      const expected = Object.entries(conditions(EXACT[name]!, a, b, size.bits)).sort(([x], [y]) =>
        x < y ? -1 : 1,
      );
      const lock = form === 2 && name !== "cmp" && name !== "test" ? "lock " : "";
      const code = [
        `mov${size.suffix} ${size.left},(x)`,
        `${lock}${name} ${size.right},${form === 0 ? size.left : "(x)"}`,
        ...expected.map(([condition]) => `set${condition} (is_${condition})`),
      ];
      const state = expected.map(([condition, value]) => `is_${condition}=${Number(value)}`).join(" ");
      expectState("X86_64", `0:rax=${a}; 0:rbx=${b}`, code.join(";"), state);
    });
    fc.assert(agrees, { seed: 1, numRuns: 200 });
  });

  /** Runs `code` on two operands, and checks the low bits of `rax` and the given conditions. */
  function expectResult(
    code: string,
    a: bigint,
    b: bigint,
    bits: number,
    result: bigint,
    flags: Record<string, boolean>,
  ): void {
    const sorted = Object.entries(flags).sort(([x], [y]) => (x < y ? -1 : 1));
    const sets = sorted.map(([condition]) => `set${condition} (is_${condition})`);
    const state = sorted.map(([condition, value]) => `is_${condition}=${Number(value)}`);
    expectState(
      "X86_64",
      `uint64_t 0:rax=${a}; 0:rbx=${b}; 0:rcx=${b}; 0:rdx=${2n ** BigInt(bits) - 1n}`,
      [code, ...sets, "andq %rdx,%rax"].join(";"),
      [`0:rax=${BigInt.asUintN(bits, result)}`, ...state].join(" "),
    );
  }

  test.each([
    ["adc", 1n],
    ["sbb", -1n],
  ])("%s takes the carry in, and sets the flags", (name, sign) => {
    const agrees = fc.property(
      operand,
      operand,
      fc.constantFrom(...SIZES),
      fc.nat(1),
      (a, b, size, carry) => {
        const exact = (x: bigint, y: bigint): bigint => x + sign * (y + BigInt(carry));
        const code = `cmpq $${carry},%rsi; ${name} ${size.right},${size.left}`;
        expectResult(code, a, b, size.bits, exact(a, b), conditions(exact, a, b, size.bits));
      },
    );
    fc.assert(agrees, { seed: 1, numRuns: 500 });
  });

  test("imul reports a product that was cut", () => {
    const agrees = fc.property(operand, operand, fc.constantFrom(...SIZES.slice(1)), (a, b, size) => {
      const o = conditions((x, y) => x * y, a, b, size.bits).o!;
      expectResult(`imul ${size.right},${size.left}`, a, b, size.bits, a * b, { o, c: o });
    });
    fc.assert(agrees, { seed: 1, numRuns: 500, examples: [[-1n, -(2n ** 63n), SIZES[3]!]] });
  });

  test.each(["shl", "shr", "sar"])("%s agrees with a shift of one bit at a time", (name) => {
    const counts = fc.oneof(fc.nat(2), fc.nat(70));
    const agrees = fc.property(
      operand,
      counts,
      fc.constantFrom(...SIZES),
      fc.boolean(),
      (a, written, size, inCl) => {
        const { bits } = size;
        const count = written % (bits === 64 ? 64 : 32);
        const isNegative = (value: bigint): boolean => BigInt.asIntN(bits, value) < 0n;
        let [value, c] = [name === "sar" ? BigInt.asIntN(bits, a) : BigInt.asUintN(bits, a), true];
        for (let step = 0; step < count; step++) {
          [value, c] = name === "shl" ? [value * 2n, isNegative(value)] : [value >> 1n, (value & 1n) === 1n];
        }
        const [e, s] = count === 0 ? [false, true] : [BigInt.asUintN(bits, value) === 0n, isNegative(value)];
        const o = name === "shl" ? s !== c : name === "shr" && isNegative(a);
        const flags = {
          e,
          s,
          ...((name === "sar" || (inCl ? 31 : count) < bits) && { c }),
          ...(count === 1 && !inCl && { o, l: s !== o }),
        };
        const code = `cmpq $1,%rsi; ${name} ${inCl ? "%cl" : `$${written}`},${size.left}`;
        expectResult(code, a, BigInt(written), bits, value, flags);
      },
    );
    fc.assert(agrees, { seed: 1, numRuns: 500 });
  });

  test("a number without its $ is a number, as in herd, with a warning", () => {
    expectState("X86_64", "0:rax=1", "shl 2,%eax", "0:rax=4");
    const { warnings } = parseLitmus(oneThread("X86_64", "", "movq 1,(x)"));
    expect(warnings.map(({ message }) => message)).toEqual([expect.stringContaining('write a "$"')]);
  });

  test.each([
    ["shlq (x); sarq $2,(x); imulq $-3,(x),%rax; imulq $2,%rax", "0:rax=-12 x=2"],
    [
      "lock btsq $1,(x); setc %al; lock btrq $0,(x); setc %bl; btcq $63,%rcx",
      `0:rax=0 0:rbx=1 0:rcx=${-(2n ** 63n)} x=6`,
    ],
    ["movl $33,%ecx; movl $2,%eax; cmpq $5,(x); btl %ecx,%eax; setc %bl; sete %dl", "0:rbx=1 0:rdx=1"],
    ["cmpq $6,(x); lock adcq $1,(x); sbbq %rax,%rax", "0:rax=0 x=7"],
    ["endbr64; nopl %cs:0(%rax,%eax,0); incq %rax", "0:rax=1"],
    ["movq $-1,%rax; movl $1,%eax", "0:rax=1"],
    ["movq $-1,%rax; movl %eax,%eax", "0:rax=4294967295"],
    ["movq $0x11223344,%rax; movb $0x55,%ah; movb $0x66,%al", `0:rax=${0x11225566}`],
    ["movq $-1,%r8; movw $0,%r8w", "0:r8=-65536"],
    ["movq $0x1234,%rax; movzbq %ah,%rbx", "0:rbx=18"],
    ["movb $-1,(y); movzbl (y),%eax; movsbq (y),%rbx", "0:rax=255 0:rbx=-1"],
    ["movl $-2,(y); movslq (y),%rax", "0:rax=-2"],
    ["movq $2,%rcx; leaq 4(%rdi,%rcx,8),%rax; leaq x+8(%rip),%rbx", "0:rax=x+20 0:rbx=x+8"],
    ["movq $x,%rax; movq (%rax),%rbx; movq x,%rcx", "0:rbx=5 0:rcx=5"],
    ["movq $7,%rax; xchgq %rax,(x)", "0:rax=5 x=7"],
    ["movq $7,%rax; movq $8,%rbx; xchg %rax,%rbx", "0:rax=8 0:rbx=7"],
    ["movq $7,%rax; lock xaddq %rax,(x)", "0:rax=5 x=12"],
    ["movq $7,%rax; movq $1,%rbx; xadd %rax,%rbx; xadd %rax,%rax", "0:rax=2 0:rbx=8"],
    ["movq $5,%rax; movq $9,%rbx; lock cmpxchgq %rbx,(x); sete %cl", "0:rax=5 0:rcx=1 x=9"],
    ["movq $4,%rax; movq $9,%rbx; lock cmpxchgq %rbx,(x); sete %cl", "0:rax=5 0:rcx=0 x=5"],
    ["movq $0x100000000,%rax; movl $9,%ebx; cmpxchgl %ebx,(y)", "0:rax=4294967296 y=9"],
    ["movq $9,%rbx; cmpxchg %rbx,%rcx; cmpxchg %rcx,%rbx", "0:rax=9 0:rbx=9 0:rcx=9"],
    ["lock; incq (x); lock negq (x); notq (x); decq (x); lock subq $2,(x)", "x=2"],
    ["cmpq $6,(x); incq %rax; setc %bl", "0:rbx=1"],
    ["movq $3,%rbx; cmpq $5,(x); cmove %rbx,%rax; cmovneq (x),%rbx", "0:rax=3 0:rbx=3"],
    ["movl $3,%ecx; L: addq $2,%rax; decl %ecx; jnz L", "0:rax=6"],
    ["cmpq $0,%rax; jmp Test; Back: cmpq $1,%rax; Test: je Back; movq $1,%rbx", "0:rbx=1"],
    ["addq $8,%rdi; cmpq $y,%rdi; je End; testq %rdi,%rdi; jz End; incq %rdi; End:", "0:rdi=x+9"],
  ])("%s ends with %s", (code, state) => expectState("X86_64", "x=5; 0:rdi=x", code, state));

  test.each([
    ["movl $1,(x); movl (x),%eax", "store load"],
    ["lock addl $1,(x); xchgl (x),%eax", "rmw rmw"],
    ["addl $1,(x)", "load store"],
    ["cmpl $1,%eax; cmpl $2,%eax; jne L; L:", "assign jump"],
  ])("%s is %s", (code, kinds) => {
    expect(codeOf("X86_64", code).map(({ kind }) => kind)).toEqual(kinds.split(" "));
  });

  test("a locked cmpxchg writes even when it fails", () => {
    const [rmw] = codeOf("X86_64", "lock cmpxchgl %ebx,(x)");
    expect(rmw!.kind).toBe("rmw");
    expect(rmw).not.toHaveProperty("condition");
  });

  test("fences", () => {
    expect(codeOf("X86_64", "mfence; lfence; sfence")).toMatchObject(
      ["rw,rw", "r,r", "w,w"].map((fence) => ({ fence })),
    );
  });

  test.each([
    ["movl (x),‸%rax", "has 8 bytes, but the instruction works on 4"],
    ["movq (x),‸(y)", "only one operand may be in memory"],
    ["movq %rax,‸$1", "the destination comes last"],
    ["shlq ‸%rbx,%rax", "or the register cl"],
    ["‸shlq $2,%rax; jo L; L:", 'a flag that "shlq $2,%rax" may leave undefined'],
    ["‸shrb $8,%al; setc %bl", "may leave undefined"],
    ["‸imulq %rbx,%rax; shlq %cl,%rax; jz L; L:", "may leave undefined"],
    ["‸btq $1,%rax; js L; L:", "may leave undefined"],
    ["lock btsl ‸%eax,(x)", "a number from 0 to 31"],
    ["imulq ‸%rax,%rbx,%rcx", "expected a number"],
    ["‸movnti %eax,(x)", "outside x86-TSO"],
    ["‸pushq %rax", "there is no stack"],
    ["movq (x),‸rax", 'write "%rax"'],
    ["movq (x),%‸rxa", "expected a register"],
    ["movb ‸$256,(x)", "does not fit in 8 bits"],
    ["lock ‸movq $1,(x)", "cannot be locked"],
    ["lock ‸incq %rax", "needs an operand in memory"],
    ["‸mfense", 'did you mean "mfence"?'],
  ])("refuses %s", (code, problem) => expectRefusal(oneThread("X86_64", "", code), problem));
});

describe("X86", () => {
  test.each([
    ["MOV [x],$1; mov EAX,[x]; MOV [y],2", "0:EAX=1 x=1 y=2"],
    ["MOV EAX,$4294967295; MOV EBX,EAX; INC EBX", "0:EAX=-1 0:EBX=0"],
    ["MOV EAX,7; XCHG [x],EAX; XCHG EAX,[y]", "0:EAX=0 x=7 y=5"],
    ["MOV ECX,-1; MOV EBX,x; MOV [EBX+ECX*4+4],9; LEA EDX,[x-4]", "0:EDX=x-4 x=9"],
    ["MOV byte ptr [y],200; MOVZX EAX,byte ptr [y]; MOVSX EBX,AL", "0:EAX=200 0:EBX=-56"],
    ["MOV EAX,-8; SHR EAX,28; MOV CL,2; SHL [x],CL; IMUL EBX,[x],-1", "0:EAX=15 0:EBX=-20 x=20"],
    ["MOV EAX,-1; CMP EAX,[x]; JB End; LOCK DEC [x]; End:", "x=4"],
  ])("%s ends with %s", (code, state) => expectState("X86", "x=5", code, state));

  test.each([
    ["MOV ‸RAX,[x]", 'did you mean "EAX"?'],
    ["MOV ‸$1,EAX", "the destination comes first"],
    ["MOV EAX,‸$4294967296", "does not fit in 32 bits"],
  ])("refuses %s", (code, problem) => expectRefusal(oneThread("X86", "", code), problem));
});
