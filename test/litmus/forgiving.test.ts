import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { parseLitmus } from "../../src/arch/litmus.js";
import { InputError } from "../../src/text/errors.js";
import { LIMITS } from "../../src/text/limits.js";
import { SAMPLES } from "./samples.js";
import { meaningOf, refusalOf } from "./support.js";

const VARIANTS: Record<string, (text: string) => string | Uint8Array> = {
  "CRLF and a byte-order mark": (text) => Buffer.from(`\ufeff${text.replaceAll("\n", "\r\n")}`),
  "UTF-16": (text) => Buffer.from(`\ufeff${text}`, "utf16le"),
  "a Latin-1 comment above the title": (text) => Buffer.from(`(* café *)\n${text}`, "latin1"),
  tabs: (text) => text.replace(/ (?!description)/g, "\t"),
  "non-breaking spaces": (text) => text.replaceAll(" ", "\u00a0"),
  "blank lines": (text) => `\n${text.replaceAll("\n", " \n\n")}`,
  "a comment on every line": (text) =>
    text.replaceAll("\n", text.startsWith("C ") ? " /* ; (* | { */ // }\n" : " (* ; (* | *) { *)\n"),
  "typeset symbols": (text) =>
    text
      .replaceAll("/\\", "∧")
      .replaceAll("\\/", "∨")
      .replaceAll("not ", "¬")
      .replaceAll("!=", "≠")
      .replaceAll("-", "−")
      .replace(/"(.*)"/, "“$1”"),
  "other letter case": (text) =>
    text
      .replace(
        /\b(St|Ld|Cas|Commit|goto|exists|forall|not|li|fence|rw|lock|movq|eax|r\d|[at]\d)\b/g,
        (word) => word.toUpperCase(),
      )
      .replace(/\b(WMM|RISCV|X86|X86_64|MOV|EAX|P\d|Expect)\b/g, (word) => word.toLowerCase()),
  "no last semicolon": (text) => text.replace(/;(?=\n(locations|~?exists|forall))/, ""),
};

describe.each(Object.entries(SAMPLES))("a %s test", (_, text) => {
  test.each(Object.entries(VARIANTS))("reads the same with %s", (_, vary) => {
    expect(meaningOf(parseLitmus(vary(text)))).toEqual(meaningOf(parseLitmus(text)));
  });

  test("gives a program or a placed error however it is damaged", () => {
    const pieces = text.split(/\b|(?=\W)/);
    const foreign = [
      "(*",
      "*)",
      '"',
      "{",
      "}",
      "|",
      ";",
      "\n",
      "%",
      "-",
      "[",
      "constructor",
      "__proto__",
      "😀",
      "",
    ];
    const piece = fc.oneof(
      fc.constantFrom(...pieces),
      fc.constantFrom(...foreign),
      fc.string({ maxLength: 3 }),
    );
    const edit = fc.tuple(fc.noBias(fc.nat(pieces.length)), fc.nat(3), piece);
    const survives = fc.property(fc.array(edit, { minLength: 1, maxLength: 3 }), (edits) => {
      const damaged = [...pieces];
      for (const [at, removed, inserted] of edits) damaged.splice(at, removed, inserted);
      try {
        return parseLitmus(damaged.join("")).threads.every(({ code }) =>
          code.every((instruction) => !("to" in instruction) || instruction.to <= code.length),
        );
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        return error.place !== undefined && error.place.column <= error.place.lineText.length + 1;
      }
    });
    fc.assert(survives, { seed: 7, numRuns: 4000 });
  });
});

describe("limits", () => {
  const many = 100_000;
  const threads = Array.from({ length: LIMITS.threads + 1 }, (_, number) => `P${number}`);

  test.each([
    ["parentheses", `WMM T\nP0;\nr1 = ${"(".repeat(many)}`, LIMITS.nesting],
    ["a chain of operators", `WMM T\nP0;\nr1 = r2${" + r2".repeat(many)}`, LIMITS.nesting],
    ["unary operators", `WMM T\nP0;\nr1 = ${"~".repeat(many)}1`, LIMITS.nesting],
    ["conditionals", `WMM T\nP0;\nr1 = ${"1 ? 1 : ".repeat(many)}1`, LIMITS.nesting],
    ["C blocks", `C T\nP0() ${"{".repeat(many)}`, LIMITS.nesting],
    ["C branches", `C T\nP0() { ${"if (1) ; else ".repeat(many)}`, LIMITS.nesting],
    ["C calls", `C T\nP0(int* x) { ${"atomic_load(".repeat(many)}`, LIMITS.nesting],
    ["C assignments", `C T\nP0(int* x) { ${"*x = ".repeat(many)}`, LIMITS.nesting],
    ["C conditionals", `C T\nP0() { ${"1 ? 1 : ".repeat(many)}`, LIMITS.nesting],
    ["a chain of C operators", `C T\nP0() { 1${" + 1".repeat(many)}`, LIMITS.nesting],
    [
      "C statements",
      `C T\nP0(int* x) { ${"*x += 1;".repeat(LIMITS.instructions / 2 + 1)} }`,
      LIMITS.instructions,
    ],
    ["an address", `X86 T\nP0;\nMOV EAX,[EBX${"+EBX".repeat(many)}]`, LIMITS.nesting],
    ["negations", `WMM T\nP0;\nexists ${"not ".repeat(many)}true`, LIMITS.nesting],
    ["implications", `WMM T\nP0;\nexists ${"true => ".repeat(many)}true`, LIMITS.nesting],
    ["threads", `WMM T\n${threads.join("|")};`, LIMITS.threads],
    ["cells", `WMM T\nP0;\n${"Commit;".repeat(LIMITS.instructions + 1)}`, LIMITS.instructions],
    ["instructions", `X86 T\nP0;\n${"INC [x];".repeat(LIMITS.instructions / 2 + 1)}`, LIMITS.instructions],
    ["an array", "RISCV T\n{ int t[4000000000] }\nP0;", LIMITS.events],
    ["a number", `WMM T\nP0;\nSt a ${"9".repeat(many)}`, 255],
  ])("a refusal of %s names the limit", (_, text, limit) => {
    expect(refusalOf(() => parseLitmus(text)).problem).toContain(`limit of ${limit}`);
  });

  test("a long flat condition and a deep comment are not nesting", () => {
    const text = `WMM T\n${"(*".repeat(many)}${"*)".repeat(many)}\n{ a=0 }\nP0;\nexists a=0${" \\/ a=1".repeat(many)}`;
    expect(parseLitmus(text).condition.proposition).toHaveProperty("operands.length", many + 1);
  });
});
