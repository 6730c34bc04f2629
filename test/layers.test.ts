import { join } from "node:path";
import { expect, test } from "vitest";
import { layerProblem } from "../scripts/layers.js";
import { ROOT } from "./support/cli.js";

test.each([
  ["smt/model/query.ts", "../program/encoding.js", true],
  ["smt/program/encoding.ts", "../model/query.js", false],
  ["smt/search.ts", "../machines/catalogue.js", false],
  ["machines/hardware/fm.ts", "../search/explore.js", false],
  ["execution/verify.ts", "../smt/search.js", false],
  ["models/load.ts", "../arch/architectures.js", false],
  ["questions/check.ts", "../arch/pairing.js", true],
  ["questions/check.ts", "../arch/riscv/reader.js", false],
  ["campaign/campaign.ts", "node:os", false],
  ["node/files.ts", "node:fs", true],
  ["elsewhere/new.ts", "../text/errors.js", false],
])("%s may import %s: %s", (file, specifier, isAllowed) => {
  expect(layerProblem(join(ROOT, "src", file), specifier) === undefined).toBe(isAllowed);
});
