import { describe, expect, test } from "vitest";
import { parseLitmus as read, printLitmus } from "../../src/arch/litmus.js";
import { check, fences, parseLitmus } from "../../src/index.js";
import { catModel, litmusText, statesOf } from "../support/litmus.js";
import { expectRefusal, expectState, meaningOf, oneThread, stateOf } from "./support.js";

const ppcText = (threads, condition) =>
  litmusText(threads, condition, {
    dialect: "PPC",
    init: threads.map((_, t) => `${t}:r3=x; ${t}:r4=y; ${t}:r7=1;`).join(" "),
  });
const ppc = (threads, condition) => parseLitmus(ppcText(threads, condition));
const warningsOf = (code) => ppc([code], "true").warnings.map(({ message }) => message);

test.each([
  ["subf r1,r5,r6", "5", "7", "2"],
  ["mullw r1,r5,r6", "0x1ffffffff", "0x7fffffff", "-2147483647"],
  ["mulhd r1,r5,r6", "-1", "5", "-1"],
  ["mulhwu r1,r5,r6", "-1", "2", "1"],
  ["divw r1,r5,r6", "0xfffffff9", "2", "-3"],
  ["divdu r1,r5,r6", "-2", "2", "9223372036854775807"],
  ["moduw r1,r5,r6", "-1", "10", "5"],
  ["nand r1,r5,r6", "12", "10", "-9"],
  ["andc r1,r5,r6", "12", "10", "4"],
  ["slw r1,r5,r6", "3", "31", "2147483648"],
  ["slw r1,r5,r6", "3", "32", "0"],
  ["sraw r1,r5,r6", "0x80000000", "40", "-1"],
  ["srad r1,r5,r6", "-16", "2", "-4"],
  ["rlwinm r1,r5,8,24,31", "0xab000000", "0", "171"],
  ["rlwinm r1,r5,0,0xff", "0x1234", "0", "52"],
  ["rlwinm r1,r5,0,31,0", "0xffffffff", "0", "-2147483647"],
  ["mr r1,r6; rlwimi r1,r5,4,24,27", "0xf", "0x101", "497"],
  ["rldicl r1,r5,58,63", "64", "0", "1"],
  ["sldi r1,r5,33", "1", "0", "8589934592"],
  ["srwi r1,r5,5", "-1", "0", "134217727"],
  ["cntlzw r1,r5", "0x100000000", "0", "32"],
  ["cntlzd r1,r5", "1", "0", "63"],
  ["extsb r1,r5", "0x80", "0", "-128"],
  ["lis r1,0xffff; ori r1,r1,1", "0", "0", "-65535"],
  ["li r0,9; addi r1,r0,1", "0", "0", "1"],
  ["addic r1,r5,-1; subfe r1,r1,r5", "7", "0", "1"],
  ["addic r1,r5,-1; subfe r1,r1,r5", "0", "0", "0"],
  ["srawi r1,r5,1; addze r1,r1", "-3", "0", "-1"],
  ["cmpw r5,r6; mfcr r1", "0xffffffff", "0", "2147483648"],
  ["cmpld cr7,r5,r6; mfcr r1", "-1", "0", "4"],
  ["cmplw 1,5,6; isel 1,5,6,4*cr1+lt", "3", "-1", "3"],
  ["li r0,9; cmpd r5,r6; iseleq r1,r0,r6", "4", "4", "0"],
  ["cmpwi 1,r5,0; cmpwi r6,0; cror 2,2,4; setbc r1,eq", "-1", "1", "1"],
  ["sub. r1,r5,r6; bge L; neg r1,r1; L:", "2", "5", "3"],
  ["andi. r1,r5,4; beqlr; li r1,9", "3", "0", "0"],
  ["mtctr r5; 1: add r1,r1,r6; bdnz 1b", "3", "4", "12"],
  ["cmpw r5,r6; bc 4,2,L; li r1,1; L: addi r1,r1,1", "1", "2", "1"],
])("%s of %s and %s is %s", (code, first, second, result) => {
  expectState("PPC", `int64_t 0:r1; 0:r5=${first}; 0:r6=${second};`, code, `0:r1=${result}`);
});

test.each([
  ["lwz r1,4(r3)", "0:r1=6"],
  ["lwz r1,4,r3", "0:r1=6"],
  ["lwz %r1,4(%r3)", "0:r1=6"],
  ["li r2,8; lwzx r1,r3,r2", "0:r1=-7"],
  ["li r0,4; lwzx r1,r0,r3", "0:r1=5"],
  ["lwzu r1,4(r3); lwzu r2,4(r3)", "0:r1=6 0:r2=-7 0:r3=t+8"],
  ["li r1,4; lwzux r1,r3,r1", "0:r1=6 0:r3=t+4"],
  ["li r1,9; stwu r1,4(r3)", "0:r3=t+4 t[1]=9"],
  ["lwz r1,8(r3); addi r2,r1,7; mr r1,r1", "0:r1=-7 0:r2=0"],
  ["lwz r1,8(r3); sldi r1,r1,0; lwa r2,8(r3); sldi r2,r2,0", "0:r1=4294967289 0:r2=-7"],
  [
    "addis 2,12,.TOC.-.LCF0@ha; addi 2,2,.TOC.-.LCF0@l; .p2align 4,,15; addis 9,2,t@toc@ha; lwz 1,t+4@toc@l(9)",
    "0:r1=6",
  ],
  ["lis 9,t@ha; addi 9,9,t@l; lwz 1,0(9)", "0:r1=5"],
])("%s leaves %s", (code, state) => {
  expectState("PPC", "int t[3]={5,6,-7}; 0:r3=t;", code, state);
});

test.each(["b", "h", "w", "d"])("l%sarx and its store-conditional set cr0 if it stores", (size) => {
  const code = `l${size}arx 1,0,3,1; addi 1,1,2; st${size}cx. 1,0,3; mfcr 2,128; rlwinm 2,2,3,1`;
  const text = oneThread("PPC", "x=1; 0:r3=x;", code, "0:r2=0 x=0");
  expect([stateOf(text), stateOf(text, true)]).toEqual(["0:r2=1 x=3", "0:r2=0 x=1"]);
});

test("gcc's result of a compare-exchange on pointers has a value", () => {
  expectState("PPC", "0:r3=x; 0:r4=y;", "cmpd 0,3,4; mfcr 5,128; rlwinm 5,5,3,1", "0:r5=0");
});

test.each([
  ["lwz r1,0(r3); cmpw r1,r1; bne- 0,$+4; stw r7,0(r4)", "ctrl"],
  ["lwz r1,0(r3); cmpw cr1,r1,r1; cmpw r7,r7; bne L; L: stw r7,0(r4)", ""],
  ["lwz r1,0(r3); xor. r2,r1,r1; beq .+4; stwx r7,r2,r4", "addr ctrl"],
  ["lwz r0,0(r3); stwx r7,r0,r4", ""],
  ["lwz r1,0(r3); cmpwi r1,0; iseleq r2,r7,r7; stw r2,0(r4)", "data"],
  ["lwzu r1,0(r3); stw r7,0(r3)", ""],
  ["lwarx r1,0,r3; stwcx. r7,0,r3; bne L; L: stw r7,0(r4)", ""],
  ["lwarx r1,0,r3; stwcx. r1,0,r3; bne L; L: stw r7,0(r4)", "data ctrl"],
  ["lwz r1,0(r4); xor r1,r1,r1; lwarx r2,r1,r3; stwcx. r7,0,r3", "data"],
])("the stores of %s depend by: %s", async (code, expected) => {
  const model = catModel(
    ["addr", "data", "ctrl"].map((it) => `flag ~empty ${it}; [W] as ${it}`).join("\n") + " acyclic po | rf",
  );
  expect(((await check(ppc([code], "true"), { model })).flags ?? []).join(" ")).toBe(expected);
});

test.each([
  ["‸tlbie r1", "page tables"],
  ["‸icbi r0,r1", "instruction fetch"],
  ["‸mtspr 1,r1", "system instruction"],
  ["sync ‸2", "system instruction"],
  ["‸lxvd2x 0,0,3", "vector"],
  ["‸lfd 1,0(3)", "floating-point"],
  ["‸lqarx r2,r0,r1", "mixed-size"],
  ["‸bl f", "code has no addresses"],
  ["bne ‸$-8", "jump to a label"],
  ["‸stwcx r1,r0,r2", 'did you mean "stwcx."'],
  ["lwz ‸r32,0(r1)", "expected a register"],
  ["lwzu ‸r1,0(r1)", "invalid"],
  ["cmpwi ‸cr8,r1,0", "condition register"],
  ["ld 9,‸.LC0@toc@l(9)", "initial state"],
  ["ld 9,‸x@got@pcrel(9)", "not supported"],
  ["srawi r1,r1,‸32", "from 0 to 31"],
])("%s is refused", (code, problem) => expectRefusal(oneThread("PPC", "", code), problem));

test("accesses of two sizes to one place are refused", async () => {
  await expect(check(ppc(["stb r7,0(r3)", "lwz r1,0(r3)"], "1:r1=1"), { model: "power" })).rejects.toThrow(
    "mixed-size",
  );
});

test.each([
  ["lwz r1,0(r0)", "a processor takes the number 0"],
  ["stwcx. r7,0,r3", "no reservation"],
  ["L: lwarx 9,0,3; stwcx. 7,0,3; bne L; isync", "does not wait"],
])("%s gets a warning", (code, warning) => expect(warningsOf(code)[0]).toContain(warning));

test("an isync after a branch on the value gets none", () => {
  expect(warningsOf("L: lwarx 9,0,3; addi 8,9,1; stwcx. 8,0,3; bne L; isync")).toEqual([]);
});

test("a comparison in the last row does not take the condition's commas for its own", () => {
  expect(stateOf("PPC T\n{}\nP0;\nli r1,1;\ncmpw r1,r1\nexists (0:r1=1, 0:r1=1)")).toBe("0:r1=1");
});

test("the forms of old tests are read", () => {
  const text =
    'PPC old.litmus (Old)\n"open\n{ %x0=x; }\nP0;\nli r1,1;\nstw r1,0,%x0;\nfinal (x=1);\nwith default: exists;';
  expect([read(text).name, stateOf(text)]).toEqual(["old", "x=1"]);
});

const lock = (acquired, releasing) =>
  `.L2: lwarx 9,0,3; cmpwi 0,9,0; bne- 0,.L2; stwcx. 7,0,3; bne- 0,.L2; ${acquired}; ` +
  `lwz 5,0(4); addi 5,5,1; stw 5,0(4); ${releasing}; li 5,0; stw 5,0(3)`;

describe("a lock", () => {
  test.each([{ model: "power" }, { model: "wmm" }, { machine: "wmm-s" }, { machine: "tso" }])(
    "holds for any number of rounds: %o",
    async (options) => {
      const code = lock("isync", "lwsync");
      expect(await check(ppc([code, code], "y=1"), options)).toMatchObject({
        verdict: "forbidden",
        bounded: false,
      });
    },
  );

  test("is printed back as the same program", () => {
    const program = read(ppcText([`${lock("cmpw 9,9; bne- $+4; isync", "hwsync")}; beqlr`], "y=1"));
    expect(meaningOf(read(printLitmus(program)))).toEqual(meaningOf(program));
  });
});

test.each([
  ["stw r7,0(r3); stw r7,0(r4)", "lwz r1,0(r4); lwz r2,0(r3)", "1:r1=1 /\\ 1:r2=0", "eieio lwsync"],
  [
    "stw r7,0(r3); sync; stw r7,0(r4)",
    "lwz r1,0(r4); cmpw r1,r1; bne- $+4; lwz r2,0(r3)",
    "1:r1=1 /\\ 1:r2=0",
    "isync",
  ],
  ["stw r7,0(r3); lwz r1,0(r4)", "stw r7,0(r4); lwz r1,0(r3)", "0:r1=0 /\\ 1:r1=0", "sync sync"],
])("the cheapest fences for %s | %s", async (first, second, outcome, expected) => {
  const result = await fences(ppc([first, second], outcome), { model: "native" });
  expect(result.fences.map(({ fence }) => fence).join(" ")).toBe(expected);
  expect((await check(parseLitmus(result.litmus), { model: "power" })).verdict).toBe("forbidden");
});

test.each(["sc", "tso", "pso", "wmm", "wmm-s"])(
  "the solver and the machine agree under %s",
  async (model) => {
    const litmus = ppc(
      [
        "stw r7,0(r3); eieio; lwarx r1,0,r4; stwcx. r7,0,r4; mfcr r2",
        "lwz r1,0(r4); isync; stw r7,0(r4); lwsync; lwz r2,0(r3)",
      ],
      "0:r1=0 /\\ 0:r2=0 /\\ 1:r1=0 /\\ 1:r2=0",
    );
    expect(await statesOf(litmus, { machine: model })).toEqual(await statesOf(litmus, { model }));
  },
);
