import { createHash } from "node:crypto";
import { describe, expect, test } from "vitest";
import { architectureOf } from "../../src/arch/architectures.js";
import { job } from "../../src/cli/answer-entry.js";
import { parseLitmus } from "../../src/index.js";
import { herdHash } from "../../src/litmus/herd-hash.js";
import { readLog } from "../../src/questions/observed/log.js";
import { entry, FENCED_SB, SB, SB_HASH, SB_STATES } from "./logs.js";

/** The result for the log's first test. */
async function observe(log, tests, options = {}, byName = false) {
  const inputs = tests.map((text, index) => ({ file: `${index}.litmus`, content: Buffer.from(text) }));
  const holding = { columns: [{ name: "column", options: { model: "sc", ...options } }], byName };
  for await (const { results } of job.run(holding, [{ entry: readLog(log, "log").entries[0], inputs }]))
    return results[0];
}

describe("herd's hash", () => {
  const hashOf = (text) => {
    const program = parseLitmus(text);
    const md5 = (bytes) => createHash("md5").update(bytes).digest();
    return herdHash(text, program, architectureOf(program).herdSpelling, md5);
  };

  test.each([
    [SB_HASH, SB],
    [SB_HASH, SB.replace("sw x5,0(x6) |", "sw  t0, (t1) (* another spelling *) |")],
    [
      "9b8350d2bb61b396f8c7929127848b38",
      "X86 intel\n{ x=1; }\nP0 | P1 ;\nMOV [x],$2 | MOV EAX,[x] ;\nMFENCE | ;\nexists (1:EAX=2)",
    ],
    [
      "bf2b9fa05421f9504bc9c9b50fe3b476",
      `RISCV hashed
       { uint64_t y; int t[2]={1,2}; 0:a0=x; 0:t1=y; 1:s2=x; 1:x6=y; }
       P0                          | P1               ;
       li t0, 1                    | Top: lw a1, (s2) ;
       amoswap.w.aq.rl x0,t0,0(a0) | beq a1,zero,End  ;
       fence                       |                  ;
       sd t0,0(t1)                 | ld x9,0(x6)      ;
                                   | End:             ;
       locations [t;]
       filter (0:t0=1)
       exists (1:a1=1 /\\ 1:x9=0 /\\ y=1)`,
    ],
    [
      "173b980b89ba3f91f626a8f8ac94cf10",
      "PPC spelt\n{ int64_t x; %x0=x; 1:r2=x; }\nP0 | P1 ;\nli r1, 1 | ld r1,0(r2) ;\nstd r1,0(%x0) | cmpw r1,r1 ;\n| beq L ;\n| b L ;\n| L: isync ;\nexists (1:r1=1)\n",
    ],
    [
      "7ca03c193b2b0b42cf6c4607b14b6de8",
      "ARM spelt\n{ 0:R2=x; }\nP0 ;\nMOV R1, #1 ;\nSTR R1, [R2] ;\nDMB ST ;\nexists (x=1)\n",
    ],
    [
      "b3a6cf3a3d3f6c32560d00cba568aa38",
      "AArch64 spelt\n{ 0:X2=x; }\nP0 ;\nMOV W1, #1 ;\nSTLR W1, [X2] ;\nDMB SY ;\nexists (x=1)\n",
    ],
  ])("is %s", (hash, text) => expect(hashOf(text)).toEqual({ hash, isCertain: true }));

  test("is not certain where herd's spelling is not known", () => {
    expect(hashOf(SB.replace("sw x5,0(x6) |", "sw x5,0x0(x6) |")).isCertain).toBe(false);
  });
});

describe("reading a log", () => {
  test.each([
    ["litmus7's", entry("SB", SB_STATES)],
    [
      "msum7's",
      "Test SB Allow\nHistogram (3 states)\n7 :> 0:x7=0; 1:x7=0;\n500:> 0:x7=1; 1:x7=0;\n493:> 0:x7=0; 1:x7=1;\nOk\nPositive: 0 Negative: 0\n",
    ],
    [
      "one without a size",
      entry("SB.litmus", SB_STATES).replace(" (3 states)", "").replace("Ok", "Succeeded"),
    ],
    ["one in hexadecimal, with other names", entry("SB", SB_STATES).replace(/x7=(\d)/g, "t2=0x$1")],
    ["one with the machine's remarks", entry("SB", SB_STATES).replace("500 ", "[ 12.5] eth0: link up\n500 ")],
  ])("%s", async (_, log) => {
    const result = await observe(log, [SB]);
    expect(result).toMatchObject({ test: "SB", status: "violation", states: 3, runs: 1000, why: undefined });
    expect(result.violations).toMatchObject([
      { state: { "0:x7": "0", "1:x7": "0" }, count: 7, reason: { kind: "orderings" }, confirmed: true },
    ]);
    expect((await observe(log, [SB], { model: "tso" })).status).toBe("within");
  });

  test("herd7's log counts each state once", async () => {
    const log = "Test SB Allowed\nStates 2\n0:x7=0; 1:x7=0;\n0:x7=1; 1:x7=1;\nOk\nPositive: 1 Negative: 5\n";
    expect(await observe(log, [SB])).toMatchObject({ runs: 2, why: undefined, violations: [{ count: 1 }] });
  });

  test("runs of one test are added up, and runs of different ones are not", async () => {
    const run = entry("SB", SB_STATES, { hash: SB_HASH });
    const log = run + entry("SB", SB_STATES, { hash: "f".repeat(32) }) + run;
    expect(readLog(log, "log").entries).toHaveLength(2);
    expect(await observe(log, [SB])).toMatchObject({ states: 3, runs: 2000, violations: [{ count: 14 }] });
  });

  test("wherever a histogram is cut, it is no pass and no false violation", async () => {
    const log = entry("SB", SB_STATES);
    for (let end = log.indexOf("\n"); end < log.indexOf("\nOk"); end++) {
      const { status } = await observe(log.slice(0, end), [SB], { model: "tso" });
      expect(["unknown", "unmatched"], log.slice(0, end)).toContain(status);
    }
    const cut = await observe(log.slice(0, log.indexOf("493")), [SB]);
    expect(cut).toMatchObject({ status: "violation", why: expect.stringContaining("only 2 of 3 states") });
  });

  test.each([
    ["no state", entry("SB", [])],
    ["no results", entry("SB", SB_STATES, { source: SB }).split("Test SB")[0]],
    ["a second histogram", entry("SB", SB_STATES) + entry("MP", SB_STATES).replace("Test", "T#st")],
    ["two values for one register", entry("SB", ["1 :>0:x7=0; 1:x7=0; 1:t2=9;"], { hash: SB_HASH })],
    ["only a state that was not seen", entry("SB", ["0 :>0:x7=0; 1:x7=0;"])],
    ["runs that did not finish", entry("SB", SB_STATES).replace("Observation", "Unfinished=2\nObservation")],
    ["a value that is none", entry("SB", [...SB_STATES, "1 :>0:x7=???; 1:x7=0;"])],
  ])("an entry with %s is no pass", async (_, log) => {
    expect((await observe(log, [SB], { model: "tso" })).status).toBe("unknown");
  });

  test("a histogram must add up to the totals under it, so a violation cannot be edited away", async () => {
    const edited = entry("SB", SB_STATES).replace(`(3 states)\n${SB_STATES[0]}`, "(2 states)");
    for (const log of [edited, edited.replace(/Positive.*/, ""), edited.replace(/Observation.*/, "")])
      expect(await observe(log, [SB])).toMatchObject({
        status: "unknown",
        why: expect.stringContaining("counts 1,000 runs, but its histogram has 993"),
      });
  });

  test("a state that was seen in no run is no violation", async () => {
    const log = entry("SB", ["0 *>0:x7=0; 1:x7=0;", SB_STATES[1]]);
    expect(await observe(log, [SB])).toMatchObject({ status: "within", states: 1, runs: 500 });
  });

  test("states that name no location are no pass", async () => {
    const result = await observe(entry("SB", ["9 :>"]), [SB.replace(/exists.*/, "")]);
    expect(result).toMatchObject({ status: "unknown", why: expect.stringContaining("name no location") });
  });

  test("a text without an entry is refused", () => {
    expect(() => readLog(SB, "SB.litmus")).toThrow("SB.litmus:1:1: this is not a litmus7 log");
  });
});

describe("matching", () => {
  const other = "0".repeat(32);
  const declaring = (hash) => SB.replace("\n", `\nHash=${hash}\n`);
  const unspelt = SB.replace("sw x5,0(x6) |", "sw x5,0x0(x6) |");

  test.each([
    ["the hash picks among tests of one name", { hash: SB_HASH }, [FENCED_SB, SB], "hash", "1.litmus"],
    ["so does the source", { source: SB }, [FENCED_SB, unspelt], "source", "1.litmus"],
    ["and so do the locations", {}, [SB.replace("exists (", "exists (x=1 /\\ "), SB], "name", "1.litmus"],
    [
      "the source has real registers for symbolic ones",
      { source: SB },
      [SB.replaceAll("x5", "%one")],
      "name",
      "0.litmus",
    ],
    ["a declared hash counts", { hash: other }, [declaring(other)], "hash", "0.litmus"],
    ["copies of a test are one", {}, [SB, SB.replaceAll("x5", "t0")], "name", "0.litmus"],
    ["a hash that cannot be worked out rules nothing out", { hash: other }, [unspelt], "name", "0.litmus"],
    [
      "a condition may be turned round",
      { condition: "forall (not (1:x7=0 /\\ 0:x7=0))" },
      [SB],
      "name",
      "0.litmus",
    ],
    [
      "the hash outweighs the condition",
      { hash: SB_HASH, condition: "exists (0:x7=1)" },
      [SB],
      "hash",
      "0.litmus",
    ],
    ["a proven test outweighs an unreadable one", { hash: SB_HASH }, ["RISCV SB\n{", SB], "hash", "1.litmus"],
  ])("%s", async (_, logged, tests, matchedBy, file) => {
    const result = await observe(entry("SB", SB_STATES, logged), tests, { model: "tso" });
    expect(result).toMatchObject({ status: "within", matchedBy, file });
  });

  test.each([
    ["no test has this name", {}, []],
    ["has another hash", { hash: SB_HASH }, [FENCED_SB]],
    ["has another hash", { hash: SB_HASH }, [declaring(other).replace("x5=1", "x5=0x1")]],
    [
      "is not the program that the log prints",
      { source: SB, hash: other },
      [declaring(other).replace("x5=1", "x5=2")],
    ],
    ["it fits tests that differ", {}, [SB, FENCED_SB]],
    ["observes 0:x7, 1:x7, x, and the log 0:x7, 1:x7", {}, [SB.replace("exists", "locations [x;]\nexists")]],
    ["has another condition", { condition: "exists (0:x7=1 /\\ 1:x7=1)" }, [SB]],
    ["has a filter that rules out", { hash: SB_HASH }, [SB.replace("exists", "filter (0:x7=1)\nexists")]],
    ["has probably changed", { hash: other }, [unspelt.replace("1:x5=1", "1:x5=2")]],
    ["cannot be read", {}, [SB, "RISCV SB\n{"]],
  ])("an entry is unmatched: %s", async (why, logged, tests) => {
    const result = await observe(entry("SB", SB_STATES, logged), tests);
    expect(result).toMatchObject({ status: "unmatched", violations: [], why: expect.stringContaining(why) });
  });

  test("an entry with no state that can be read says which value is at fault", async () => {
    expect(await observe(entry("SB", ["1 :>0:x7=nowhere; 1:x7=0;"]), [SB])).toMatchObject({
      status: "unmatched",
      why: expect.stringContaining('"0:x7=nowhere" in line 3 means nothing'),
    });
  });

  test("--by-name overrides the hash", async () => {
    const result = await observe(entry("SB", SB_STATES, { hash: SB_HASH }), [FENCED_SB], {}, true);
    expect(result).toMatchObject({ status: "violation", matchedBy: "name" });
  });
});

describe("judging", () => {
  test.each([[{}], [{ machine: "sc" }]])(
    "a value that nothing stores is a violation (%o)",
    async (options) => {
      const log = entry("SB", [SB_STATES[1], "1 :>0:x7=9; 1:x7=0;"], { hash: SB_HASH });
      const { violations } = await observe(log, [SB], options);
      expect(violations).toMatchObject([{ state: { "0:x7": "9" }, count: 1, reason: {} }]);
    },
  );

  const VALUES = `X86_64 values
    { int *p=x; int t[2]={1,2}; uint32_t u; 0:rsi=y; }
    P0             | P1            ;
    movl $-1,(x)   | movl (x),%eax ;
    movq %rsi,(p)  | movq (p),%rcx ;
    movl $-3,(u)   | addq $-5,%rdx ;
    locations [t; u; 1:rdx;]
    exists (1:rax=-1 /\\ 1:rcx=y)`;

  test.each([
    ["within", "1:rax=-1; 1:rcx=y; 1:rdx=18446744073709551611; t={1,2}; [u]=4294967293;"],
    ["within", "1:rax=0xffffffff; 1:rcx=x; 1:rdx=0xfffffffb; t={0x1,0x2}; u=-3;"],
    ["violation", "1:rax=0; 1:rcx=NULL; 1:rdx=-5; t={1,2}; u=-3;"],
    ["violation", "1:rax=0; 1:rcx=x; 1:rdx=-5; t={1,1}; u=-3;"],
    ["violation", "1:rax=0; 1:rcx=x; 1:rdx=0x1fffffffb; t={1,2}; u=-3;"],
    ["unknown", "1:rax=0; 1:rcx=140737488355328; 1:rdx=-5; t={1,2}; u=-3;"],
  ])("%s: %s", async (status, state) => {
    expect((await observe(entry("values", [`1 :>${state}`]), [VALUES])).status).toBe(status);
  });

  test("the members of a C struct are read", async () => {
    const members =
      "C st\n{}\nstruct { int head; int buf[2]; } q;\nP0() { q.head = 1; q.buf[1] = -2; }\nexists (q.head=1 /\\ q.buf[1]=-2)";
    expect((await observe(entry("st", ["1 :>[q.head]=1; q.buf[1]=-2;"]), [members])).status).toBe("within");
  });

  test("so is a pointer into one, as it is printed", async () => {
    const pointer =
      "C st\n{}\nstruct { int head; int buf[2]; } q; int *p;\nP0() { p = &q.buf[1]; }\nexists (p=&q.buf[1])";
    expect((await observe(entry("st", ["1 :>[p]=q+8;"]), [pointer])).status).toBe("within");
    expect((await observe(entry("st", ["1 :>[p]=q+4;"]), [pointer])).status).toBe("violation");
  });

  test("a filter on a register that the log lacks still applies", async () => {
    const filtered = SB.replace(/exists.*/, "filter (0:x7=0)\nexists (1:x7=0)");
    const log = entry("SB", ["7 *>1:x7=0;"]);
    expect((await observe(log, [filtered])).status).toBe("violation");
    expect((await observe(log, [filtered], { model: "tso" })).status).toBe("within");
  });

  test("a state beyond the loop bound is no violation", async () => {
    const counting =
      "WMM count\nP0 | P1;\nSt a 1 | L: r1 = r1 + 1;\n | r2 = Ld a;\n | if (r2 == 0) goto L;\nexists (r1=1)";
    const log = entry("count", ["9 :>1:r1=1;", "1 :>1:r1=5;"]);
    expect(await observe(log, [counting])).toMatchObject({
      status: "unknown",
      violations: [],
      undecided: [{ state: { "1:r1": "5" }, count: 1 }],
    });
    expect((await observe(log, [counting], { unroll: 4 })).status).toBe("within");
  });

  test("a limit gives no verdict", async () => {
    const result = await observe(entry("SB", SB_STATES), [SB], { machine: "tso", maxStates: 1 });
    expect(result).toMatchObject({ status: "unknown", violations: [] });
  });

  test("a racy C test may do anything", async () => {
    const racy = "C racy\n{}\nP0(int *x) { *x = 1; }\nP1(int *x) { int r0 = *x; }\nexists (1:r0=1)";
    const result = await observe(entry("racy", ["1 :>1:r0=2;"]), [racy], { model: "rc11" });
    expect(result).toMatchObject({ status: "unknown", why: expect.stringContaining("undefined behaviour") });
  });
});
