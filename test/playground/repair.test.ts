import { expect, test } from "vitest";
import { check, parseLitmus } from "../../src/index.js";
import { TASKS } from "../../src/playground/worker/tasks.js";
import { armTest } from "../arm/support.js";
import { printLitmus } from "../../src/arch/litmus.js";

const repair = (test, model = "wmm") => TASKS.repair({ test, model, sc: false });

test("fences go in the user's own text, which keeps its comments and line ends", async () => {
  const lines = (expects, ...fences) => [
    "RISCV MP (* mine *)",
    `Expect=${expects}`,
    "{ 0:a0=data; 0:a1=flag; 0:t0=1; 1:a0=data; 1:a1=flag; }",
    "  P0          | P1          ;",
    "  sw t0,0(a0) | lw t0,0(a1) ; (* first | second; *)",
    ...fences,
    "  (* now the flag *)",
    "  sw t0,0(a1) | lw t1,0(a0) ;",
    "exists (1:t0=1 /\\ 1:t1=0) // stale",
  ];
  const { litmus, changes } = await repair(
    lines("sc:forbidden rvwmo:allowed rmo:allowed").join("\r\n"),
    "rvwmo",
  );
  expect(litmus).toBe(lines("sc:forbidden rvwmo:forbidden", "  fence w,w   | fence r,r   ;").join("\r\n"));
  expect(changes).toEqual([
    { line: 7, column: 3, before: "", after: "fence w,w" },
    { line: 7, column: 17, before: "", after: "fence r,r" },
  ]);
});

test.each([
  [
    "takes the label that a jump lands on",
    ["r1 = Ld b", "if (r1 == 1) goto A", "r1 = 0", "A: r2 = Ld a"],
    ["r1 = Ld b", "if (r1 == 1) goto A", "r1 = 0", "A: Reconcile", "r2 = Ld a"],
  ],
  [
    "stays above the label of a loop",
    ["r1 = Ld b", "L:", "r2 = Ld a", "if (r2 == 5) goto L"],
    ["r1 = Ld b", "Reconcile", "L:", "r2 = Ld a", "if (r2 == 5) goto L"],
  ],
])("a fence %s", async (_, reader, repaired) => {
  const rows = reader.map((cell, row) => `${cell} | ${["St a 1", "Commit", "St b 1"][row] ?? ""} ;`);
  const { litmus, changes } = await repair(`WMM T\nP0 | P1 ;\n${rows.join("\n")}\nexists (r1=1, r2=0)`);
  expect(changes).toHaveLength(1);
  expect(litmus.match(/^.*(?=\|)/gm).map((cell) => cell.trim())).toEqual(["P0", ...repaired]);
});

test.each([
  [
    "rows share a line",
    "wmm",
    "WMM T\nP0 | P1 ;\nSt a 1 | r1 = Ld b ; St b 1 | r2 = Ld a ;\nexists (r1=1, r2=0)",
  ],
  [
    "a comment would swallow the fence",
    "wmm",
    "WMM T\nP0 | P1 ;\nSt a 1 | r1 = Ld b ; (* one\ntwo *) St b 1 | r2 = Ld a ;\nexists (r1=1, r2=0)",
  ],
  [
    "an IT block must be split",
    "armv7",
    printLitmus(
      armTest(
        ["CMP R1,#1; itt eq; streq R1,[R10]; streq R1,[R11]", "LDR R0,[R11]; DMB; LDR R9,[R10]"],
        "1:R0=1 /\\ 1:R9=0",
      ),
    ),
  ],
])("the test is printed anew where %s", async (_, model, text) => {
  const { litmus, changes } = await repair(text, model);
  expect(changes).toBeUndefined();
  expect(litmus).toContain("It takes");
  expect((await check(parseLitmus(litmus), { model, explain: false })).verdict).toBe("forbidden");
});
