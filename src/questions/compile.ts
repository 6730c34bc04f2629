import { architectureOf, ARCHITECTURES } from "../arch/architectures.js";
import { printLitmus } from "../arch/litmus.js";
import { InputError } from "../text/errors.js";
import { listed } from "../text/words.js";
import type { LitmusTest } from "./options.js";

/** A C test as the WMM test that the paper's mapping makes of it. It has no `Expect`, which is about the source. */
export function compile(test: LitmusTest): string {
  const { compiler } = architectureOf(test);
  if (compiler) return printLitmus({ ...compiler.compileToTest(test), expectations: [] });
  const languages = ARCHITECTURES.filter((it) => it.compiler).map(({ title }) => title);
  throw new InputError(
    `${test.name} is a ${test.dialect} test, and only ${listed(languages)} tests are compiled`,
  );
}
