import { architectureOf, ARCHITECTURES } from "../arch/architectures.js";
import { printLitmus } from "../arch/litmus.js";
import { InputError } from "../text/errors.js";
import { suggestion } from "../text/suggest.js";
import { aTestIn, listed } from "../text/words.js";
import type { LitmusTest } from "./options.js";

export interface CompileOptions {
  /** `wmm`, which is the default, or `power`. A dialect's name will do too. */
  readonly to?: string;
}

/** A C test as the test that the paper's mapping makes of it. It has no `Expect`, which is about the source. */
export function compile(test: LitmusTest, { to }: CompileOptions = {}): string {
  const { compiler } = architectureOf(test);
  if (compiler) {
    const target = to === undefined ? to : targetNamed(to, compiler.targets);
    return printLitmus({ ...compiler.compileToTest(test, target), expectations: [] });
  }
  const languages = ARCHITECTURES.filter((it) => it.compiler).map(({ title }) => title);
  throw new InputError(
    `${test.name} is ${aTestIn(test.dialect)}, and only ${listed(languages)} tests are compiled`,
  );
}

function targetNamed(given: string, targets: readonly string[]): string {
  const name = given.toLowerCase();
  const { ownModel = name } =
    ARCHITECTURES.find(({ dialects }) => dialects.some((it) => it.name.toLowerCase() === name)) ?? {};
  if (targets.includes(ownModel)) return ownModel;
  throw new InputError(
    `there is no mapping to "${given}": --to takes ${targets.join(" or ")}${suggestion(given, targets)}`,
  );
}
