import { describe, expect, test } from "vitest";
import { check, fences, parseLitmus } from "../../src/index.js";
import { printLitmus } from "../../src/arch/litmus.js";
import { litmusText } from "../support/litmus.js";
import { expectRefusal, expectState, meaningOf, oneThread } from "./support.js";

describe("numeric labels", () => {
  test.each([
    ["RISCV", "j 1f; li t0,1; 1: addi t0,t0,2; j 1f; li t0,7; 1:", "0:x5=2"],
    ["RISCV", "li t1,3; 1: li t0,9; 1: addi t0,t0,1; addi t1,t1,-1; bnez t1,1b", "0:x5=12"],
    ["RISCV", "1: jal x0,1f; li t0,1; 1: 02: addi t0,t0,1; li t1,2; blt t0,t1,2b", "0:x5=2"],
    ["RISCV", "li t1,2; 0: addi t0,t0,1; bne t0,t1,0b; j 10f; li t0,5; 10:", "0:x5=2"],
    ["X86_64", "1: incq %rax; cmpq $3,%rax; jne 1b; jmp 1f; incq %rax; 1:", "0:rax=3"],
    ["X86", "1: INC EAX; CMP EAX,3; JNE 1B; JMP 1F; INC EAX; 1:", "0:EAX=3"],
  ])("%s %s", (dialect, code, state) => {
    expectState(dialect, "", code, state);
    const program = parseLitmus(oneThread(dialect, "", code, state));
    expect(meaningOf(parseLitmus(printLitmus(program)))).toEqual(meaningOf(program));
  });

  test.each([
    ["RISCV T\n{}\nP0 | P1;\nj ‸1f | nop;\nnop | 1:;", "P0 has no label 1 after this jump"],
    [oneThread("RISCV", "", "1: j ‸1f"), "no label 1 after"],
    [oneThread("X86_64", "", "jmp ‸1b; 1:"), "no label 1 before"],
    [oneThread("RISCV", "", "1: j ‸1"), 'write "1f"'],
    ["RISCV T\n{}\nP0;\nli t0,1;\n‸0:t0=1", 'a condition starts with "exists"'],
  ])("refuses %j", expectRefusal);

  test("survive the placing of fences", async () => {
    const threads = [
      "sw t1,0(s1); j 1f; 1: sw t1,0(s2)",
      "1: lw a0,0(s2); beqz a0,1b; bnez a0,1f; 1: lw a1,0(s1)",
    ];
    const init = "0:s1=x; 0:s2=y; 0:t1=1; 1:s1=x; 1:s2=y;";
    const given = parseLitmus(litmusText(threads, "1:a1<1", { dialect: "RISCV", init }));
    const fenced = parseLitmus((await fences(given)).litmus);
    expect(fenced.threads.map(({ code }) => code.filter(({ kind }) => kind === "fence").length)).toEqual([
      1, 1,
    ]);
    expect((await check(fenced)).verdict).toBe("forbidden");
  });
});

describe("# comments", () => {
  const PLAIN = `RISCV T
"Two threads"
Expect=sc:allowed
{ 0:a0=x;
  1:a0=x; }
 P0 | P1 ;
 li t0,1 | lw t0,0(a0) ;
 sw t0,0(a0) | ;
exists (1:t0=1)
`;

  test.each([
    ["RISCV T", "# above; the | title\nRISCV T # name"],
    ['threads"', 'threads" # one\n# x is in {0,1}\n# P0 | P1'],
    ["allowed", "allowed # tso too"],
    ["0:a0=x;", "0:a0=x; # the flag; 0:a1=y; }"],
    ["P0 | P1 ;", "P0 # writer | P1 # reader ; # a | b"],
    ["lw t0,0(a0) ;", "lw t0,0(a0) ; # P0 | P1; both"],
    ["lw t0,0(a0) ;", "lw t0,0(a0) # reads 0 | 1; not 2 ;"],
    ["lw t0,0(a0) ;", "lw t0,0(a0) # reads ; // more"],
    ["lw t0,0(a0) ;", "lw t0,0(a0) # reads\n;"],
    ["li t0,1 |", "li t0,1 # one; a|b |"],
    ["li t0,1 | ", "li t0,1#one|"],
    ["li t0,1 |", "li # one\n t0,1 |"],
    [" sw", " # first | second; then (* this\n sw"],
    ["| ;", "| # idle ;"],
    ["| ;\n", "| # idle ; "],
    ["| ;", "| # idle"],
    ["(1:t0=1)", "(1:t0=1 # seen; | or\n) # done"],
  ])("%j may be %j", (plain, commented) => {
    const [program, expected] = [PLAIN.replace(plain, commented), PLAIN].map((text) => parseLitmus(text));
    expect(meaningOf(program)).toEqual(meaningOf(expected));
    expect(printLitmus(program)).toBe(printLitmus(expected));
  });

  test("one that hides a whole row gets a warning", () => {
    const { threads, warnings } = parseLitmus(PLAIN.replace(" li t0,1", " # idle"));
    expect(threads[1].code).toEqual([]);
    expect(warnings.slice(0, 1)).toMatchObject([
      { message: expect.stringContaining("whole row"), place: { line: 7, column: 2 } },
    ]);
  });

  test.each([
    ["AArch64", "mov w8, #1", "dmb sy"],
    ["ARM", "mov r8, #1", "dmb"],
  ])("in %s, a compiler's // ends with its cell too", (dialect, move, barrier) => {
    const text = (comment) =>
      `${dialect} T\n{ }\nP0 | P1 ;\n${move} ${comment} | ${barrier} ${comment} ;\n | ${move} ; ${comment}\n`;
    const [program, expected] = ["// =0x1", ""].map((comment) => parseLitmus(text(comment)));
    expect(meaningOf(program)).toEqual(meaningOf(expected));
    expect(program.warnings).toEqual([]);
  });

  test("a name or a description may have a #", () => {
    const text = PLAIN.replace("RISCV T", "RISCV T#1").replace("Two", 'Test "a" #2:');
    expect(parseLitmus(text)).toMatchObject({ name: "T#1", description: 'Test "a" #2: threads' });
  });

  test.each([
    ["X86_64", "lock; incl (x) # up by 1 ;\nnopw 0(%rax) # pad"],
    ["X86", "INC [x] # up by 1"],
  ])("%s has them", (dialect, code) => expectState(dialect, "", code, "x=1"));
});

test.each([
  ["RISCV", "li t0,1", "0:x5=1"],
  ["X86_64", "incl %eax", "0:rax=1"],
])("%s passes over an assembler's idle directives", (dialect, code, state) =>
  expectState(dialect, "", `.cfi_startproc; .p2align 4,,10; ${code}`, state),
);

describe("x86 addresses in 32-bit registers", () => {
  test.each([
    ["leaq -1(%eax),%rbx", "0:rbx=4294967295"],
    ["movq $-1,%rax; leaq (%eax),%rbx", "0:rbx=4294967295"],
    ["movq $-1,%rax; leaq 3(%eax,%eax),%rbx", "0:rbx=1"],
    ["movl $0x60000000,%eax; leaq 1(,%eax,8),%rbx; leaq (%eax,%eax,1),%rcx", "0:rbx=1 0:rcx=3221225472"],
    ["leaq -1(%rax),%rbx", "0:rbx=-1"],
    ["movl $7,-4(%eax); movl $-4,%ecx; movl (%rcx),%ebx", "0:rbx=7"],
    ["movl $0x40000001,%eax; movl $7,t(,%eax,4); movl t+4,%ebx", "0:rbx=7"],
    ["movl $-1,%eax; movl $t+4,%ecx; movl $7,(%ecx,%eax,4); movl (t),%ebx", "0:rbx=7"],
  ])("%s", (code, state) => expectState("X86_64", "", code, state));

  test.each([
    "MOV [EAX-4],7; MOV EBX,[0xfffffffc]",
    "MOV EAX,0x40000001; MOV [t+EAX*4],7; MOV EBX,[t+4]",
    "MOV EAX,-1; MOV ECX,$t+4; MOV [EAX*4+ECX],7; MOV EBX,[t]",
  ])("%s", (code) => expectState("X86", "", code, "0:EBX=7"));
});

test.each([
  ["cbtw cbw", "0x1111111122223380", "0x111111112222ff80", "0x5555555555555555"],
  ["cwtl cwde", "0x1111111122228000", "0xffff8000", "0x5555555555555555"],
  ["cltq cdqe", "0x1111111180000000", "0xffffffff80000000", "0x5555555555555555"],
  ["cwtd cwd", "0x8000", "0x8000", "0x555555555555ffff"],
  ["cltd cdq", "0x80000000", "0x80000000", "0xffffffff"],
  ["cltd cdq", "0xf00000001", "0xf00000001", "0"],
  ["cqto cqo", "0x8000000000000000", "0x8000000000000000", "0xffffffffffffffff"],
])("%s extend the sign of %s", (names, before, rax, rdx) => {
  const initial = `uint64_t 0:rax=${before}; uint64_t 0:rdx=0x5555555555555555;`;
  for (const name of names.split(" "))
    expectState("X86_64", initial, name, `0:rax=${BigInt(rax)} 0:rdx=${BigInt(rdx)}`);
});

test("X86 extends signs up to 32 bits", () => {
  expectState("X86", "", "MOV AL,0x80; CBW; CWDE; CDQ", "0:EAX=-128 0:EDX=-1");
  expectRefusal(oneThread("X86", "", "‸CDQE"), "unknown instruction");
});
