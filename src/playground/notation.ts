import type { Architecture } from "../arch/architecture.js";
import { ARCHITECTURES } from "../arch/architectures.js";
import type { DialectReader } from "../litmus/dialect.js";

/** What a text seems to be written in. */
export interface Notation {
  readonly architecture: Architecture;
  readonly dialect: DialectReader;
  /** It is a whole program, and no litmus test. */
  readonly isProgram: boolean;
}

const DIALECTS = ARCHITECTURES.flatMap((architecture) =>
  architecture.dialects.map((dialect) => ({ architecture, dialect })),
);

/** All the spaces and comments that a text starts with. */
const PREAMBLE = /\s+|\(\*[^]*?\*\)|\/\*[^]*?\*\/|(?:\/\/|#).*/gy;

/** Goes by the title, or else by a `main` or an `#include`. It reads nothing more, so it also works on a text that is half written. */
export function notationOf(text: string): Notation {
  const title = /^\w+/.exec(text.replace(PREAMBLE, ""))?.[0].toUpperCase();
  const titled = DIALECTS.find(({ dialect }) => dialect.name.toUpperCase() === title);
  if (titled) return { ...titled, isProgram: false };
  if (/\bmain\s*\(|^#\s*include\b/m.test(text))
    return { ...DIALECTS.find(({ architecture }) => architecture.programs)!, isProgram: true };
  const words = new Set(Array.from(text.matchAll(/^\w+/gm), ([word]) => word.toUpperCase()));
  const likeliest = DIALECTS.find(({ dialect }) => words.has(dialect.name.toUpperCase())) ?? DIALECTS[0]!;
  return { ...likeliest, isProgram: false };
}

/** The name under which a test is read and saved. */
export function testFileOf(text: string): string {
  return notationOf(text).isProgram ? "program.c" : "test.litmus";
}
