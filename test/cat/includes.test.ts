import { readFileSync, rmSync } from "node:fs";
import { expect, test } from "vitest";
import { fromPortable } from "../../src/arch/models.js";
import { campaign, check, compare, loadModel } from "../../src/index.js";
import { BUILT_IN_FILES } from "../../src/models/cat/built-in-files.js";
import { digestOf } from "../../src/models/cat/includes.js";
import { toPortable } from "../../src/models/portable.js";
import { Source } from "../../src/text/source.js";
import { scratch, wmm } from "../support/cli.js";
import { riscvTest } from "../support/litmus.js";

const SB = riscvTest(["sw t1,0(s1); lw a0,0(s2)", "sw t1,0(s2); lw a0,0(s1)"], "0:a0=0 /\\ 1:a0=0");
const SC = "acyclic po | rf | co | fr";
const FILES = {
  "model/main.cat": 'include "library.cat" acyclic kept | rf | co | fr',
  "strong/library.cat": 'include "part.cat"',
  "strong/part.cat": "let kept = po",
  "weak/part.cat": 'let kept = if "strong" then po else 0',
};

/** A model that has been through a state file or a queue must agree. */
async function verdictOf(path, options) {
  const model = loadModel(path, undefined, options);
  const copy = fromPortable(JSON.parse(JSON.stringify(toPortable(model))));
  const { verdict } = await check(SB, { model: path, ...options, explain: false });
  expect((await check(SB, { model: copy, explain: false })).verdict).toBe(verdict);
  return verdict;
}

test.each([
  [["strong"], [], "forbidden"],
  [["strong", "weak"], [], "forbidden"],
  [["weak", "strong"], [], "allowed"],
  [["weak", "strong"], ["strong"], "forbidden"],
])(
  "the first folder of %j that has a file supplies it, with variants %j",
  async (folders, variants, verdict) => {
    const path = scratch(FILES);
    const includeFolders = folders.map((folder) => path(folder));
    expect(await verdictOf(path("model/main.cat"), { includeFolders, variants })).toBe(verdict);
  },
);

test("a file beside the model wins over the folders, and the model may be in one of them", async () => {
  const path = scratch({ ...FILES, "model/part.cat": "let kept = 0" });
  expect(await verdictOf(path("model/main.cat"), { includeFolders: [path("strong")] })).toBe("allowed");
  expect(await verdictOf("main.cat", { includeFolders: [path("strong"), path("model")] })).toBe("forbidden");
});

test("a missing file or folder is named", () => {
  const path = scratch(FILES);
  const load = (folder) => () =>
    loadModel(path("model/main.cat"), undefined, { includeFolders: [path(folder)] });
  expect(load("weak")).toThrow(/main.cat:1:1: cannot read library.cat: .* in \S+model or \S+weak; -I/);
  expect(load("absent")).toThrow(/absent \(-I\): no such folder/);
  expect(load("weak/part.cat")).toThrow(/no such folder/);
});

test.each(["cos.cat", "cos-no-opt.cat", "cross.cat"])(
  "a user's %s wins over the built-in one",
  async (name) => {
    const path = scratch({ "main.cat": 'include "cos.cat"', [name]: `include "${name}" ${SC}` });
    expect(await verdictOf(path("main.cat"))).toBe("forbidden");
    expect(await verdictOf("rvwmo", { includeFolders: [path("")] })).toBe("allowed");
  },
);

test("a user's file may enumerate co itself", async () => {
  const path = scratch({
    "main.cat": `include "cos.cat" ${SC}`,
    "cos.cat": 'include "cross.cat" with co from generate_cos(co0 | rf; [W]) let fr = (rf^-1; co) \\ id',
  });
  expect(await verdictOf(path("main.cat"))).toBe("forbidden");
  expect(loadModel(path("main.cat")).orders).toEqual([]);
});

test("a file with the digest of herd's own is not run, whatever its comments and layout", async ({
  onTestFinished,
}) => {
  const path = scratch({ "main.cat": 'include "cos.cat"', "cos.cat": `(* a copy *)\n  ${SC}\n` });
  const builtIn = BUILT_IN_FILES.get("cos.cat");
  const { digests } = builtIn;
  onTestFinished(() => void (builtIn.digests = digests));
  builtIn.digests = digestOf(new Source(SC, "cos.cat"));
  expect(await verdictOf(path("main.cat"))).toBe("allowed");
});

test("a campaign resumes with the files and variants that it started with", async () => {
  const path = scratch(FILES);
  const found = { includeFolders: [path("weak"), path("strong")], variants: ["strong"] };
  const [model, state] = [path("model/main.cat"), path("state.json")];
  expect((await compare(model, "sc", { ...found, max: 2 })).status).toBe("agree");
  await campaign({ model, ...found, machine: "sc", count: 2, instructions: 2, seed: 1, state, jobs: 1 });
  expect(JSON.parse(readFileSync(state, "utf8")).plan.subject.model.variants).toEqual(["strong"]);
  for (const folder of found.includeFolders) rmSync(folder, { recursive: true });
  expect(await campaign({ state, count: 4, jobs: 1 })).toMatchObject({ status: "agree", programs: 4 });
});

test("the command takes -I more than once, and --variant", async () => {
  const path = scratch(FILES);
  const flags = [
    "-m",
    path("model/main.cat"),
    "-I",
    path("weak"),
    "-I",
    path("strong"),
    "--variant",
    "strong",
  ];
  expect((await wmm(["check", ...flags, "@SB"])).stdout).toContain("SB under main: forbidden");
});
