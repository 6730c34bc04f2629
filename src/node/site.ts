import { mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join, sep } from "node:path";
import { STYLESHEET } from "../report/page/stylesheet.js";
import { fileError, shippedPath } from "../text/files.js";

/** The playground's files, by name. They are all in one folder. */
export type Site = ReadonlyMap<string, Buffer>;

/** What the build has bundled, and what would only make the package larger if it were copied in. */
export function readSite(): Site {
  const require = createRequire(import.meta.url);
  const bundled = shippedPath("dist", "playground");
  const paths = [
    ...readdirSync(bundled).map((name) => [name, join(bundled, name)] as const),
    ["z3-built.wasm", require.resolve("z3-solver/build/z3-built.wasm")] as const,
    // Its ES module, which `require` does not resolve to.
    ["viz.js", join(require.resolve("@viz-js/viz"), "../viz.js")] as const,
  ];
  return new Map([
    ...paths.map(([name, path]) => [name, readFileSync(path)] as const),
    ["report.css", Buffer.from(STYLESHEET)],
    ["shipped.json", Buffer.from(JSON.stringify(shippedTexts(["encodings", "litmus"])))],
  ]);
}

/** The texts in these folders of the package, by their paths in it. */
export function shippedTexts(folders: readonly string[]): Record<string, string> {
  const paths = folders.flatMap((folder) =>
    readdirSync(shippedPath(folder), { recursive: true, encoding: "utf8" })
      .map((path) => `${folder}/${path.replaceAll(sep, "/")}`)
      .filter((path) => statSync(shippedPath(path)).isFile()),
  );
  return Object.fromEntries(paths.sort().map((path) => [path, readFileSync(shippedPath(path), "utf8")]));
}

export function writeSite(site: Site, folder: string): void {
  try {
    mkdirSync(folder, { recursive: true });
    for (const [name, content] of site) writeFileSync(join(folder, name), content);
  } catch (error) {
    throw fileError("write", folder, error);
  }
}
