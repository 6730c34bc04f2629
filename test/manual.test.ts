import { spawnSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, test } from "vitest";
import { check, compare, loadModel, parseLitmus } from "../src/index.js";
import { MAIN, ROOT, scratch, wmm } from "./support/cli.js";

const PAGES = [
  "README.md",
  ...readdirSync(join(ROOT, "docs"), { recursive: true }).map((name) => `docs/${name}`),
].filter((name) => name.endsWith(".md"));
const read = (path) => readFileSync(join(ROOT, path), "utf8");
const blocksOf = (page, language) =>
  [...read(page).matchAll(/^(`{3,})(\w*)\n(.*?)^\1$/gms)]
    .filter(([, , it]) => it === language)
    .map(([, , , text]) => text);

/** A `console` block is commands after `$ `, each followed by all that it prints, or by its start and `…`. They run in one folder. */
const transcripts = PAGES.flatMap((page) =>
  blocksOf(page, "console").map((block) => {
    const entries = block
      .split(/^\$ /m)
      .slice(1)
      .map((entry) => entry.split(/\n(.*)/s, 2));
    return [page, entries[0][0], entries];
  }),
);

test("the README shows commands and a library example", () => {
  expect(transcripts.filter(([page]) => page === "README.md").length).toBeGreaterThan(2);
  expect(blocksOf("README.md", "js")).toHaveLength(1);
});

function shell(script, cwd) {
  const prelude = `set -o pipefail; wmm() { "${process.execPath}" "${MAIN}" "$@"; }`;
  return spawnSync("bash", ["-c", `${prelude}\n${script}`], { cwd, encoding: "utf8" });
}

test.each(transcripts)("%s: %s", (_, __, entries) => {
  const folder = scratch()();
  for (const [command, shown] of entries) {
    const { stdout, stderr } = shell(command, folder);
    const start = shown.endsWith("\n…\n") ? shown.slice(0, -2) : undefined;
    expect((stderr + stdout).slice(0, start?.length)).toBe(start ?? shown);
  }
});

test("the README's C is that of the shipped program", () => {
  expect(read("litmus/programs/ticket-lock-broken.c").replaceAll("\n\n", "\n")).toContain(
    blocksOf("README.md", "c")[0],
  );
});

test("the README's tour runs, and writes its files", () => {
  const tour = blocksOf("README.md", "sh").find((block) => block.startsWith("wmm "));
  const path = scratch();
  for (const line of tour.trim().split("\n")) {
    const { status, stdout, stderr } = shell(line, path());
    // A difference between two models is exit code 1.
    expect({ line, status, stderr }).toEqual({ line, status: Number(line.includes("compare")), stderr: "" });
    expect(stdout).not.toBe("");
  }
  expect(readdirSync(path()).sort()).toEqual(["mp.html", "mp.svg"]);
});

test.each(["README.md", "docs/scripting.md"])("the library example in %s prints what is shown", (page) => {
  const [code] = blocksOf(page, "js");
  const run = spawnSync(process.execPath, ["--input-type=module", "-e", code], {
    cwd: ROOT,
    encoding: "utf8",
  });
  expect(run.stderr + run.stdout).toBe(blocksOf(page, "text").at(-1));
});

test.each(["MP", "MP+fences"])("the picture of %s is what the tool draws", (name) => {
  const path = scratch();
  expect(wmm(["check", `@${name}`, "--graph", path("drawn.svg")]).code).toBe(0);
  expect(readFileSync(path("drawn.svg"), "utf8")).toBe(read(`docs/images/${name}.svg`));
});

describe("the models in docs/models.md", () => {
  const modelIn = (language, file) =>
    loadModel(scratch({ [file]: blocksOf("docs/models.md", language)[0] })(file));

  test("the table keeps dependent loads in order", async () => {
    const litmus = parseLitmus(read("litmus/paper/MP+Data.litmus"));
    expect((await check(litmus, { model: modelIn("json", "mine.json") })).verdict).toBe("forbidden");
  });

  test("the cat file is TSO on loads and stores", async () => {
    expect((await compare("tso", modelIn("ocaml", "mine.cat"), { max: 3 })).status).toBe("agree");
    const verdictOf = async (name) =>
      (await check(parseLitmus(read(`litmus/paper/${name}.litmus`)), { model: modelIn("ocaml", "mine.cat") }))
        .verdict;
    expect([await verdictOf("SB"), await verdictOf("MP")]).toEqual(["allowed", "forbidden"]);
  });
});

test.each(PAGES)("each link in %s leads somewhere", (page) => {
  const anchorsOf = (path) =>
    [...read(path).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, "")
        .replaceAll(" ", "-"),
    );
  const broken = [...read(page).matchAll(/\]\((?!https:)([^)#]*)(?:#([^)]*))?\)/g)].filter(
    ([, file, anchor]) => {
      const path = file ? join(dirname(page), file) : page;
      return !existsSync(join(ROOT, path)) || (anchor && !anchorsOf(path).includes(anchor));
    },
  );
  expect(broken.map(([link]) => link)).toEqual([]);
});

test("the README leads to each page, or else the developers' page does", () => {
  const isLinked = (page) =>
    read("README.md").includes(`(${page}`) ||
    read("docs/development.md").includes(`(${page.slice("docs/".length)}`);
  expect(PAGES.slice(1).filter((page) => !isLinked(page))).toEqual([]);
});

test("the manual has every option of every command", () => {
  const manual = PAGES.map(read).join("\n");
  const commands = [...wmm(["--help"]).stdout.matchAll(/^ {2}(?:wmm )?([a-z]+) /gm)].map(([, name]) => name);
  expect(commands).toEqual(expect.arrayContaining(["check", "serve", "simulate"]));
  const options = commands
    .filter((name) => name !== "completion")
    .flatMap((name) => wmm([name, "--help"]).stdout.match(/--[a-z][a-z-]+/g));
  const isMentioned = (option) => new RegExp(`--(no-)?${option.slice(2)}(?![a-z-])`).test(manual);
  expect([...new Set(options)].filter((option) => !isMentioned(option))).toEqual([]);
});

test.each(PAGES.filter((page) => !page.startsWith("docs/development")))("%s stays short", (page) => {
  const words = read(page)
    .split(/\s+/)
    .filter((word) => /\w/.test(word));
  expect(words.length).toBeLessThan(3000);
});
