import { readdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { defineConfig } from "rolldown";

/** Ships the licence of each package whose code is copied in. */
const licences = {
  name: "licences",
  generateBundle() {
    const folders = [...this.getModuleIds()].flatMap(
      (id) => /.*node_modules.(@[^/\\]+.)?[^/\\]+/.exec(id)?.[0] ?? [],
    );
    const texts = [...new Set(folders)].sort().flatMap((folder) =>
      readdirSync(folder)
        .filter((file) => /^licen[sc]e/i.test(file))
        .map(
          (file) => `${folder.replace(/.*node_modules./, "")}\n\n${readFileSync(join(folder, file), "utf8")}`,
        ),
    );
    this.emitFile({ type: "asset", fileName: "LICENSES.txt", source: texts.join("\n\n") });
  },
};

// Node takes longer to load the command's few hundred modules than Z3 takes to start, so they become a few files.
// The library loads the modules themselves.
const command = defineConfig({
  input: {
    wmm: "dist/cli/main.js",
    // What workers load, by these names. Bundled, it also runs faster: a call to another module costs a look-up.
    worker: "dist/node/worker.js",
    job: "dist/campaign/run/job.js",
    "answer-file": "dist/cli/answer-file.js",
    "answer-entry": "dist/cli/answer-entry.js",
    "simulate-job": "dist/cli/simulate-job.js",
    "proof-job": "dist/proof/induction/proof-job.js",
    // What `check --watch` starts.
    answerer: "dist/cli/watch/answerer.js",
  },
  platform: "node",
  external: ["@viz-js/viz", "bullmq", "fast-check", "ioredis", "piscina"],
  resolve: {
    // The main file of jsonc-parser hides its imports from a bundler.
    mainFields: ["module", "main"],
    // yargs has two copies of this. Its own is much quicker on ASCII, and each command lays out its help as it starts.
    alias: { "string-width": createRequire(import.meta.resolve("yargs")).resolve("string-width") },
  },
  plugins: [licences],
  // As deep as a folder of `dist`, so that paths relative to a module still hold.
  output: { dir: "dist/bin", cleanDir: true },
});

const pageFiles = {
  name: "page-files",
  generateBundle() {
    for (const fileName of ["index.html", "playground.css"])
      this.emitFile({ type: "asset", fileName, source: readFileSync(`src/playground/${fileName}`) });
  },
};

// Straight from the source, since the build need not wait for a second run of tsc. `npm run lint` checks its types.
const playground = defineConfig({
  input: { page: "src/playground/page/main.ts", worker: "src/playground/worker/main.ts" },
  platform: "browser",
  // Z3's glue code asks for these of Node only when it is on Node. `node/site.ts` adds Graphviz as it is.
  external: ["crypto", "fs", "path", "worker_threads", "@viz-js/viz"],
  resolve: { extensionAlias: { ".js": [".ts", ".js"] } },
  plugins: [licences, pageFiles],
  output: { dir: "dist/playground", cleanDir: true, minify: true, paths: { "@viz-js/viz": "./viz.js" } },
});

export default [command, playground];
