import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { loadModel, parseLitmus } from "../../src/index.js";
import { shippedModelNames } from "../../src/models/load.js";
import { ROOT } from "./cli.js";

export const tests = readdirSync(join(ROOT, "litmus"), { recursive: true })
  .filter((file) => file.endsWith(".litmus"))
  .map((file) => parseLitmus(readFileSync(join(ROOT, "litmus", file)), file));
export const models = new Map(shippedModelNames().map((name) => [name, loadModel(name)]));
