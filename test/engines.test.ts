import { readFileSync } from "node:fs";
import { join } from "node:path";
import semver from "semver";
import { expect, test } from "vitest";
import { ROOT } from "./support/cli.js";

const read = (file) => JSON.parse(readFileSync(join(ROOT, file), "utf8"));

// The tools count too: a clone, or an install from git, builds the package.
test("engines admits only Nodes that every package in the lockfile does", () => {
  const { node } = read("package.json").engines;
  const { "": root, ...packages } = read("package-lock.json").packages;
  const demands = Object.entries(packages).filter(([, { engines }]) => engines?.node);
  expect(demands.length).toBeGreaterThan(0);
  expect(
    demands.filter(([, { engines }]) => !semver.subset(node, engines.node)).map(([name]) => name),
  ).toEqual([]);
  expect(root.engines.node).toBe(node);
});
