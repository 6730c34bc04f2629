import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { campaign } from "../../src/index.js";
import { ROOT, scratch } from "../support/cli.js";
import { installation, WEAKER_WMM } from "./processes.js";

const fixture = (name) => readFileSync(join(ROOT, "test/campaign", name), "utf8");
/** Each is a state that the first release wrote, and the report that it gave on resuming. */
const RELEASED = fixture("states-format-1.jsonl")
  .trim()
  .split("\n")
  .map((line) => JSON.parse(line));

test.each(RELEASED)(
  "a state of format 1 for $flags resumes with its release's totals",
  async ({ state, count, result }) => {
    const file = scratch({ "state.json": JSON.stringify(state) })("state.json");
    const warnings = [];
    const totals = (report) => JSON.parse(JSON.stringify({ ...report, rules: undefined }));
    for (let run = 0; run < 2; run++) {
      const resumed = await campaign({ state: file, count, onWarning: (message) => warnings.push(message) });
      expect(totals(resumed)).toEqual(totals(result));
    }
    expect(warnings).toEqual([expect.stringContaining("has format 1")]);
    expect(JSON.parse(readFileSync(file, "utf8"))).toMatchObject({
      version: 2,
      plan: { pins: expect.any(Object) },
    });
  },
);

const inBundle = (from, to) => (copy) => {
  const file = readdirSync(copy.path("dist/bin")).find((name) =>
    readFileSync(copy.path(`dist/bin/${name}`), "utf8").includes(from),
  );
  copy.edit(`dist/bin/${file}`, from, to);
};
const weakerWmm = (copy) => copy.edit(...WEAKER_WMM);

test.each([
  ["the shipped model wmm differs", [], weakerWmm],
  ["the shipped model wmm differs", ["--claim", "locks"], weakerWmm],
  ["the shipped model wmm differs", ["--model", "alpha", "--machine", "wmm"], weakerWmm],
  [
    "the shipped model rc11 differs",
    ["--claim", "cpp-mapping"],
    (copy) => copy.edit("encodings/rc11.cat", /$/, "empty co"),
  ],
  [
    "the shipped model rvwmo-zalasr differs",
    ["--model", "rvwmo-zalasr", "--machine", "sc"],
    (copy) => copy.edit("encodings/rvwmo.cat", /$/, "empty co"),
  ],
  [
    "the C mapping differs",
    ["--claim", "cpp-mapping"],
    (copy) => copy.edit("encodings/mappings/c-to-wmm.json", '"Ld", "Reconcile"', '"Ld"'),
  ],
  ['"tso" is not a shipped model', ["--model", "tso"], (copy) => rmSync(copy.path("encodings/tso.json"))],
  ["the generator differs", [], inBundle('[40, "enough"]', '[41, "enough"]')],
  ["the enumeration differs", ["--exhaustive", "1"], inBundle('"SLCR"', '"LSCR"')],
  ["the machine wmm differs", [], inBundle("p.ib = [];", "")],
])("resuming is refused, and the file left as it is, if %s in %j", async (cause, flags, change) => {
  const copy = installation();
  const state = copy.path("state.json");
  const count = flags.includes("--exhaustive") ? [] : ["--count", "1", "--instructions", "2"];
  await copy.start(["campaign", ...flags, ...count, "--seed", "1", "--state", state]).ended;
  const content = readFileSync(state, "utf8");
  change(copy);
  const { code, stderr } = await copy.start(["campaign", "--state", state]).ended;
  expect([code, stderr, readFileSync(state, "utf8")]).toEqual([2, expect.stringContaining(cause), content]);
});

test("a state of format 1 resumes despite line endings and other models, but not an edit of its own", async () => {
  const copy = installation();
  const resume = (content) => {
    writeFileSync(copy.path("state.json"), content);
    return copy.start(["campaign", "--state", copy.path("state.json"), "--count", "5"]).ended;
  };
  const content = JSON.stringify(RELEASED.find(({ flags }) => flags.includes("cpp-mapping")).state);
  for (const file of ["wmm.json", "wmm-s.cat", "rc11.cat", "mappings/c-to-wmm.json"])
    copy.edit(`encodings/${file}`, /\r?\n/g, "\r\n\r\n");
  copy.edit("encodings/rc.cat", /$/, "empty co");
  expect((await resume(content)).code).toBe(0);
  weakerWmm(copy);
  expect(await resume(content)).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("the shipped model wmm differs"),
  });
  expect(readFileSync(copy.path("state.json"), "utf8")).toBe(content);
});
