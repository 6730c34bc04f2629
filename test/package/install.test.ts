import { spawnSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { lacksChromium, launchChromium } from "../../scripts/chromium.js";
import { firstLineOf, openPlayground } from "../../scripts/playground.js";
import { ROOT, scratch, start } from "../support/cli.js";

function run(cwd, command, ...args) {
  const { status, stdout, stderr } = spawnSync(command, args, { cwd, encoding: "utf8", timeout: 280_000 });
  expect(status, `${command} ${args.join(" ")}\n${stdout}${stderr}`).toBe(0);
  return stdout;
}

/** Each makes something to install from a copy of the tree in which nothing has been built. */
const sources = {
  "npm pack": (copy) => {
    symlinkSync(join(ROOT, "node_modules"), join(copy, "node_modules"));
    return join(copy, run(copy, "npm", "pack", "--silent").trim().split("\n").at(-1));
  },
  "a git URL": (copy) => {
    run(copy, "git", "init", "--quiet");
    run(copy, "git", "add", ".");
    run(copy, "git", "-c", "user.name=test", "-c", "user.email=test@example.org", "commit", "-qm", "Test");
    return `git+${pathToFileURL(copy)}`;
  },
};

const PROGRAM = `
import { campaign, check, InputError, parseLitmus, type CheckResult, type Verdict } from "wmm";

const result: CheckResult = await check(parseLitmus("WMM t\\nP0 | P1;\\nSt a 1 | r1 = Ld a;\\nexists (r1=1)"));
const verdict: Verdict = result.verdict;
const { status } = await campaign({ count: 20, seed: 1, jobs: 2 });
// @ts-expect-error The options are typed.
await campaign({ count: "many" }).catch((error) => console.log(verdict, status, error instanceof InputError));
`;

async function expectPlayground(command) {
  const { child } = start(command, ["serve", "--port", "0"]);
  const url = await firstLineOf(child);
  expect(await (await fetch(url)).text()).toContain("wmm playground");
  if (lacksChromium()) return;
  const browser = await launchChromium();
  try {
    const page = await browser.newPage();
    await openPlayground(page, url);
    expect(await page.innerText("#evidence h2")).toBe("MP under wmm: allowed");
    expect(await page.locator("#evidence svg .event").count()).toBe(4);
  } finally {
    await browser.close();
  }
}

test.each(Object.keys(sources))("installed from %s, the command and the library work", async (source) => {
  const path = scratch();
  const isSource = (file) => !["node_modules", "dist", ".git"].includes(basename(file));
  cpSync(ROOT, path("copy"), { recursive: true, filter: isSource });
  const user = path("user");
  mkdirSync(user);
  writeFileSync(join(user, "package.json"), '{ "type": "module" }');
  run(
    user,
    "npm",
    "install",
    "--prefer-offline",
    "--no-audit",
    "--omit=optional",
    sources[source](path("copy")),
  );

  const wmm = (...args) => run(user, join(user, "node_modules/.bin/wmm"), ...args);
  expect(wmm("check", "@MP", "--graph", "mp.svg", "--html", "mp.html")).toContain("MP under wmm: allowed");
  expect(readFileSync(join(user, "mp.svg"), "utf8")).toContain("<svg");
  expect(readFileSync(join(user, "mp.html"), "utf8")).toContain("WMM-DeqSb");
  expect(JSON.parse(wmm("campaign", "--count", "50", "--jobs", "2", "--format", "json"))).toMatchObject({
    status: "agree",
    programs: 50,
  });
  cpSync(join(ROOT, "litmus/programs/seqlock.c"), join(user, "mine.c"));
  expect(wmm("check", "mine.c", "--model", "rc11")).toContain("mine under rc11: assertions hold");
  await expectPlayground(join(user, "node_modules/.bin/wmm"));
  expect(wmm("simulate", "@SB", "--core", "sc,tso", "--jobs", "2")).toContain("pendSt");
  expect(wmm("prove", "sc", "--jobs", "2")).toContain("the sc machine: proved");
  for (const file of [
    "workloads/radix.c",
    "workloads/workload.h",
    "LICENSE",
    "dist/bin/LICENSES.txt",
    "dist/playground/LICENSES.txt",
    "encodings/schema/table.schema.json",
  ])
    expect(existsSync(join(user, "node_modules/wmm", file)), file).toBe(true);

  writeFileSync(join(user, "main.ts"), PROGRAM);
  const tsc = join(ROOT, "node_modules/typescript/bin/tsc");
  run(user, process.execPath, tsc, "--strict", "--module", "nodenext", "--target", "es2022", "main.ts");
  expect(run(user, process.execPath, "main.js")).toBe("allowed agree true\n");
});
