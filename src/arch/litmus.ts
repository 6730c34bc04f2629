import { printTest } from "../litmus/print.js";
import { readTest, withCondition } from "../litmus/read.js";
import type { Program } from "../program/program.js";
import { InputError } from "../text/errors.js";
import { Source } from "../text/source.js";
import type { ReadOptions } from "./architecture.js";
import { architectureOf, ARCHITECTURES } from "./architectures.js";

const DIALECTS = ARCHITECTURES.flatMap(({ dialects }) => dialects);

/** Reads a litmus test in any dialect or a whole program. Throws an `InputError` that gives the place of the first fault. */
export function parseLitmus(
  content: string | Uint8Array,
  file: string = "<input>",
  options: ReadOptions = {},
): Program {
  const source = new Source(content, file);
  const reader = ARCHITECTURES.find(({ programs }) => programs?.isOne(source));
  return reader?.programs!.read(source, options) ?? readTest(source, DIALECTS);
}

/** The same test, asking about another outcome. `text` is a condition, and `exists` is implied. */
export function withOutcome(program: Program, text: string): Program {
  const dialect = DIALECTS.find(({ name }) => name === program.dialect)!;
  return withCondition(program, dialect, new Source(text, "--outcome"));
}

/** A test in its own dialect, which `parseLitmus` reads back as the same program. */
export function printLitmus(program: Program): string {
  const { assembly, title } = architectureOf(program);
  if (assembly) return printTest(program, assembly.printThread);
  throw new InputError(`${program.name} is a ${title} test, which can be printed only once it is compiled`);
}
