import type { Program } from "../program/program.js";
import type { Warning } from "../text/errors.js";
import { suggestion } from "../text/suggest.js";

/** What the user should know about a test, whoever judges it. `knownModels` are the names that `Expect` may use. */
export function warningsAbout(
  { warnings, expectations }: Program,
  knownModels: readonly string[],
): Warning[] {
  const unknown = expectations
    .filter(({ model }) => !knownModels.includes(model))
    .map(({ model, place }) => ({
      message: `Expect names "${model}", which is not a model here${suggestion(model, knownModels)}`,
      place,
    }));
  return [...warnings, ...unknown];
}
