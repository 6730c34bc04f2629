import { createHash } from "node:crypto";
import { readdirSync, readFileSync, statSync } from "node:fs";
import { createRequire } from "node:module";
import { join, sep } from "node:path";
import { STYLESHEET } from "../report/page/stylesheet.js";
import { shippedPath } from "../text/files.js";

/** The playground's files, by their paths. The page comes after all that it needs. */
export type Site = ReadonlyMap<string, Buffer>;

/**
 * All that the page loads is in a folder that is named after its content. So whatever a browser has cached, it never
 * mixes two releases, such as the code of one with the models of another.
 */
export function readSite(): Site {
  const { "index.html": page, "LICENSES.txt": licences, ...parts } = readFiles();
  const hash = createHash("sha1");
  for (const content of Object.values(parts)) hash.update(content);
  const release = hash.digest("hex").slice(0, 12);
  return new Map([
    ...Object.entries(parts).map(([name, content]) => [`${release}/${name}`, content] as const),
    ["LICENSES.txt", licences!],
    ["index.html", Buffer.from(String(page).replaceAll("{release}", release))],
  ]);
}

/** What the build has bundled, and what would only make the package larger if it were copied in. */
function readFiles(): Record<string, Buffer> {
  const require = createRequire(import.meta.url);
  const bundled = shippedPath("dist", "playground");
  return {
    ...Object.fromEntries(readdirSync(bundled).map((name) => [name, readFileSync(join(bundled, name))])),
    "z3-built.wasm": readFileSync(require.resolve("z3-solver/build/z3-built.wasm")),
    // Its ES module, which `require` does not resolve to.
    "viz.js": readFileSync(join(require.resolve("@viz-js/viz"), "../viz.js")),
    "report.css": Buffer.from(STYLESHEET),
    "shipped.json": Buffer.from(JSON.stringify(shippedTexts(["encodings", "litmus"]))),
  };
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
