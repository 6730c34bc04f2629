import { describe, expect, test } from "vitest";
import { check, loadModel } from "../../src/index.js";
import { MACHINE_NAMES } from "../../src/machines/catalogue.js";
import { shippedModelNames } from "../../src/models/load.js";
import { riscvTest, statesOf } from "../support/litmus.js";
import { codeOf, expectRefusal, expectState, oneThread } from "./support.js";

const MODELS = shippedModelNames().filter((name) => name !== "rc11");
const WAYS = [
  ...MODELS.map((name) => [`model ${name}`, { model: loadModel(name) }]),
  ...MACHINE_NAMES.map((name) => [`machine ${name}`, { machine: name }]),
];

const sb = (load) =>
  riscvTest([`sw t1,0(s1); ${load}`, "sw t1,0(s2); fence rw,rw; lw a0,0(s1)"], "0:a0=0, 1:a0=0");
const READER = "lw a0,0(s2); fence r,r; lw a1,0(s1)";
const mpWriter = (between) => riscvTest([`sw t1,0(s1); ${between}`, READER], "1:a0=1, 1:a1=0");
const mpReader = (load) =>
  riscvTest(["sw t1,0(s1); fence w,w; sw t1,0(s2)", `${load}; lw a1,0(s1)`], "1:a0=1, 1:a1=0");
const verdictOf = async (litmus, options) => (await check(litmus, options)).verdict;

describe("a lone .rl on lr, or .aq on sc", () => {
  const meaning = (code) =>
    codeOf("RISCV", code).map((instruction) => ({ ...instruction, origin: undefined }));

  test.each([
    ["lr.w.rl a0,(s1)", ".rl"],
    ["LR.D.rl a0,(s1)", ".rl"],
    ["lr.w a0,(s1); sc.w.aq a0,t1,(s1)", ".aq"],
    ["lr.d a0,(s1); sc.d.aq a0,t1,(s1)", ".aq"],
  ])("%s is read without it, and gets a warning", (code, annotation) => {
    expect(meaning(code)).toEqual(meaning(code.replace(annotation, "")));
    expect(riscvTest([code], "true").warnings).toMatchObject([
      { message: expect.stringContaining(`"${annotation}" alone orders nothing`) },
    ]);
  });

  test.each(["rvwmo", "tso", "wmm"])("orders nothing under %s, unlike .aqrl", async (name) => {
    const options = { model: loadModel(name) };
    expect(await verdictOf(sb("lr.w.rl a0,(s2)"), options)).toBe("allowed");
    expect(await verdictOf(sb("lr.w.aq.rl a0,(s2)"), options)).toBe("forbidden");
  });
});

describe("amocas", () => {
  test.each([
    ["x=5; 0:t0=5", "amocas.w t0,t1,(a0)", "0:x5=5 x=9"],
    ["x=5; 0:t0=4", "amocas.w.aq t0,t1,(a0)", "0:x5=5 x=5"],
    ["x=-1; 0:t0=0x7ffffffff", "amocas.w.rl t0,t1,(a0)", "0:x5=-1 x=9"],
    ["x=-1; 0:t0=0x7ffffffff", "amocas.d.aqrl t0,t1,(a0)", "0:x5=-1 x=-1"],
    ["x=0", "amocas.d.aq.rl zero,t1,0(a0)", "x=9"],
    ["x=1", "amocas.d zero,t1,(a0)", "x=1"],
    ["x=y; 0:t0=y", "amocas.d t0,t1,(a0)", "0:x5=y x=9"],
  ])("from %s, %s gives %s", (initial, code, state) =>
    expectState("RISCV", `0:a0=x; 0:t1=9; ${initial}`, code, state),
  );

  test("of 128 bits is refused", () =>
    expectRefusal(oneThread("RISCV", "", "‸amocas.q.aq a0,a2,(a4)"), "pair of registers"));

  describe.each(WAYS)("under the %s", (_, options) => {
    test("lets just one of two threads in", async () => {
      const litmus = riscvTest(["amocas.w.aqrl a0,t1,(s1)", "amocas.w.rl a0,t2,(s1)"], "0:a0=0, 1:a0=0, x=1");
      expect(await statesOf(litmus, options)).toEqual(["0:x10=0 1:x10=1 x=1", "0:x10=2 1:x10=0 x=2"]);
    });

    test("releases if it succeeds, and acquires even if it fails", async () => {
      expect(await verdictOf(mpWriter("amocas.w.rl a0,t1,(s2)"), options)).toBe("forbidden");
      expect(await verdictOf(mpReader("li a0,7; amocas.w.aq a0,t1,(s2)"), options)).toBe("forbidden");
    });

    test.each([
      ["amocas.w.rl", "lw"],
      ["amocas.w.aqrl", "lr.w.aq"],
    ])("%s that fails orders what %s does", async (cas, load) => {
      for (const shape of [
        (access) => sb(access("s2")),
        (access) => mpWriter(`${access("s3")}; sw t1,0(s2)`),
      ]) {
        expect(
          await statesOf(
            shape((at) => `li a0,7; ${cas} a0,t1,(${at})`),
            options,
          ),
        ).toEqual(
          await statesOf(
            shape((at) => `${load} a0,(${at})`),
            options,
          ),
        );
      }
    });
  });

  test("that fails is still RCsc", async () => {
    const thread = (own, other) => `amoswap.w.rl x0,t1,(${own}); li a0,7; amocas.w.aq a0,t1,(${other})`;
    const litmus = riscvTest([thread("s1", "s2"), thread("s2", "s1")], "0:a0=0, 1:a0=0");
    expect(await verdictOf(litmus, { model: loadModel("rvwmo") })).toBe("forbidden");
  });
});

describe("a store-conditional", () => {
  const warningsOf = (code) => riscvTest([code], "true").warnings.map(({ message }) => message);
  const sc = (address) => `sc.w a2,t1,(${address})`;

  test.each([
    [`lr.w a0,(s1); ${sc("s2")}`, "another address (y) than its reservation (x)"],
    [`lr.w a0,(s1); addi s1,s1,4; ${sc("s1")}`, "another address (x+4)"],
    [`lr.w a0,(s1); lr.w a0,(s2); ${sc("s1")}`, "another address"],
    [`ld a3,0(s1); lr.w a0,(a3); addi a4,a3,4; ${sc("a4")}`, "another address than"],
    [`lr.w a0,(s1); xor a3,a0,a0; add a3,a3,s2; ${sc("a3")}`, "another address"],
    [`1: lr.w a0,(s1); ${sc("s2")}; bnez a2,1b`, "another address"],
    [`lr.w a0,(s1); beqz a0,1f; lr.w a0,(s2); 1: ${sc("s3")}`, "another address"],
    [sc("s1"), "no reservation"],
    [`lr.w a0,(s1); ${sc("s1")}; ${sc("s1")}`, "no reservation"],
    [`j 1f; lr.w a0,(s1); 1: ${sc("s1")}`, "no reservation"],
  ])("gets a warning in %s", (code, words) => {
    expect(warningsOf(code)).toEqual([expect.stringContaining(words)]);
  });

  test.each([
    `1: lr.w a0,(s1); ${sc("s1")}; bnez a2,1b`,
    `lr.w a0,(s1); addi a3,s1,4; addi a3,a3,-4; ${sc("a3")}`,
    `lr.w a0,(s1); ld a3,0(s2); ${sc("a3")}`,
    `lr.w a0,(s1); beqz a0,1f; lr.w a0,(s2); 1: ${sc("s1")}`,
    `lw a0,0(s2); beqz a0,1f; lr.w a0,(s1); 1: ${sc("s1")}`,
    `lr.w a0,(s1); beqz a0,1f; mv s2,s1; 1: ${sc("s2")}`,
    `1: ${sc("s1")}; lr.w a0,(s1); bnez a2,1b`,
    `1: lr.w a0,(s1); addi s2,s1,0; ${sc("s2")}; addi s1,s1,4; bnez a2,1b`,
    `1: ld a3,0(s1); addi a4,a3,4; ${sc("a4")}; lr.w a0,(a3); bnez a2,1b`,
  ])("gets none in %s", (code) => expect(warningsOf(code)).toEqual([]));
});
