import { expect, test } from "vitest";
import { ARCHITECTURES } from "../src/arch/architectures.js";
import { parseLitmus as read } from "../src/arch/litmus.js";
import { check, encode, fences, loadModel, outcomes, parseLitmus } from "../src/index.js";
import { wmm } from "./support/cli.js";
import { litmusText, riscvTest, wmmTest } from "./support/litmus.js";

const x86 = litmusText(["movl $1,(x); movl $1,(y)", "movl (y),%eax; movl (x),%ebx"], "1:rax=1 /\\ 1:rbx=0", {
  dialect: "X86_64",
});
const loadBuffering = riscvTest(
  ["lw a0,0(s1); sw t1,0(s2)", "lw a0,0(s2); sw t1,0(s1)"],
  "0:a0=1 /\\ 1:a0=1",
);

test.each([
  ["tso", "forbidden", parseLitmus(x86)],
  ["rvwmo", "allowed", loadBuffering],
  ["rc11", "allowed", parseLitmus("C one\n{ }\nP0(int* x) { *x = 1; }\nexists (x=1)")],
  ["wmm", "forbidden", wmmTest(["r1 = Ld a; St b 1", "r2 = Ld b; St a 1"], "r1=1, r2=1")],
])("native stands for %s", async (model, verdict, litmus) => {
  for (const ask of [check, outcomes])
    expect(await ask(litmus, { model: "native" })).toMatchObject({ model, verdict });
  expect(await encode(litmus, { model: "native" })).toContain(`Model: ${model}`);
});

test("native serves fences, the machines and a matrix", async () => {
  expect(await fences(loadBuffering, { model: "native" })).toMatchObject({
    model: "rvwmo",
    fences: { length: 2 },
  });
  expect(await check(parseLitmus(x86), { model: "native", engine: "machine" })).toMatchObject({
    model: "tso",
  });
  await expect(check(loadBuffering, { model: "native", engine: "machine" })).rejects.toThrow(
    "rvwmo has no machine",
  );
  expect(wmm(["check", "-", "@MP", "-m", "native"], { input: x86 })).toMatchObject({
    stdout: expect.stringMatching(/forbidden \(tso\)\nMP +allowed \(wmm\)/),
    stderr: "",
  });
});

test.each(ARCHITECTURES)(
  "$title has a shipped model, and its reader knows each fence on its menu",
  (architecture) => {
    expect(loadModel(architecture.ownModel).name).toBe(architecture.ownModel);
    const { full, weaker = [], others = [], papers = [] } = architecture.assembly?.fences ?? {};
    for (const { text, fence } of full ? [full, ...weaker, ...others, ...papers] : []) {
      for (const { name } of architecture.dialects)
        expect(read(litmusText([text], "true", { dialect: name })).threads[0].code).toMatchObject([
          { fence },
        ]);
    }
  },
);
