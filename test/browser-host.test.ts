import { readdirSync } from "node:fs";
import { isBuiltin } from "node:module";
import { join } from "node:path";
import { runInNewContext } from "node:vm";
import { rolldown } from "rolldown";
import { beforeAll, expect, test } from "vitest";
import { campaign, check, parseLitmus } from "../src/index.js";
import { shippedTexts } from "../src/node/site.js";
import { loadZ3Build } from "../src/node/z3.js";
import { ROOT } from "./support/cli.js";
import { litmusText } from "./support/litmus.js";

const MP = litmusText(["St a 1; St b 1", "r1 = Ld b; r2 = Ld a"], "r1=1, r2=0");

const filesIn = (folder) =>
  readdirSync(join(ROOT, folder), { recursive: true })
    .map((path) => path.replaceAll("\\", "/"))
    .filter((path) => /\.\w+$/.test(path));
const source = (path) => JSON.stringify(join(ROOT, "src", path));

/** Every module below the hosts, and the few names that the tests use. */
const ENTRY = [
  ...filesIn("src")
    .filter((path) => !/^(cli\/|node\/|playground\/|index\.ts)/.test(path))
    .map((path) => `import ${source(path)};`),
  `export { installHost } from ${source("host/host.ts")};`,
  `export { browserHost } from ${source("playground/host.ts")};`,
  `export { parseLitmus } from ${source("questions/options.ts")};`,
  `export { check } from ${source("questions/check.ts")};`,
  `export { campaignWith } from ${source("campaign/campaign.ts")};`,
].join("\n");

const nodeImports = [];
let bundled;
beforeAll(async () => {
  const plugin = {
    resolveId(specifier, importer) {
      if (isBuiltin(specifier)) nodeImports.push(`${importer}: ${specifier}`);
      return specifier === "core" ? specifier : null;
    },
    load: (id) => (id === "core" ? ENTRY : null),
  };
  const bundle = await rolldown({
    input: "core",
    platform: "browser",
    resolve: { extensionAlias: { ".js": [".ts", ".js"] } },
    transform: { define: { "import.meta.url": '"https://wmm.invalid/core.js"' } },
    plugins: [plugin],
  });
  bundled = (await bundle.generate({ format: "iife", name: "core" })).output[0].code;
  await bundle.close();
});

/** The bundle, run where there are only the web's globals, on a host with no disk, watchdog or workers. */
function startCore(files = {}) {
  const globals = {
    AbortController,
    TextDecoder,
    TextEncoder,
    Uint8Array,
    URL,
    btoa,
    performance,
    setTimeout,
    clearTimeout,
    setInterval,
    clearInterval,
  };
  const core = runInNewContext(`${bundled}; core`, globals);
  const host = core.browserHost(shippedTexts(["encodings"]), loadZ3Build);
  for (const [path, text] of Object.entries(files)) host.files.write(path, text);
  core.installHost(host);
  return { core, files: host.files };
}

const asData = (value) => JSON.parse(JSON.stringify(value));

test("below the hosts, a bundle for a browser imports nothing from Node", () => {
  expect(nodeImports).toEqual([]);
});

test.each([{ model: "wmm" }, { model: "sc" }, { model: "rvwmo" }, { machine: "wmm" }])(
  "a host in memory gives Node's answer for %j",
  async (options) => {
    const { core } = startCore();
    const answer = await core.check(core.parseLitmus(MP), options);
    expect(asData(answer)).toEqual(asData(await check(parseLitmus(MP), options)));
    expect(answer.verdict).toBe(options.model === "sc" ? "forbidden" : "allowed");
  },
);

test("a user's model and what it includes are read through the host", async () => {
  const { core } = startCore({
    "/mine/sc.cat": 'include "part.cat" acyclic kept | rf | co | fr',
    "/mine/part.cat": "let kept = po",
  });
  const ask = (model) => core.check(core.parseLitmus(MP), { model });
  expect((await ask("/mine/sc.cat")).verdict).toBe("forbidden");
  await expect(ask("/absent.cat")).rejects.toThrow("cannot read /absent.cat: no such file");
});

test("on a host without workers, a campaign has Node's totals and keeps its state there", async () => {
  const { core, files } = startCore();
  const options = { seed: 1, count: 5 };
  const result = await core.campaignWith({ ...options, jobs: 2, state: "/state.json" });
  expect(asData(result)).toEqual(asData(await campaign(options)));
  expect(JSON.parse(new TextDecoder().decode(files.read("/state.json", Infinity))).next).toBe(5);
});
