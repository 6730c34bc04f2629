import { execFileSync } from "node:child_process";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { entry, FENCED_SB, SB, SB_HASH, SB_STATES } from "../observed/logs.js";
import { MAIN, scratch, wmm } from "../support/cli.js";

const LOG = entry("SB", SB_STATES, { hash: SB_HASH }) + entry("MP", SB_STATES);

test("it says which models the chip fits, and reads no test that the log lacks", () => {
  const at = scratch({ log: LOG, "t/SB.litmus": SB, "t/other.litmus": "MIPS other\n{" });
  const { code, stdout, stderr } = wmm(["observed", at("log"), at("t"), "--model", "sc,tso"]);
  expect([code, stderr]).toEqual([1, ""]);
  expect(stdout).toContain("0:x7=0, 1:x7=0, seen in 7 of 1,000 runs");
  expect(stdout).toContain("no test has the name: MP.");
  expect(stdout).toContain("The chip does not fit sc");
  expect(stdout).toContain("The chip fits tso in the 1 matched test.");
  expect(wmm(["observed", at("log"), at("t")]).code).toBe(0);
  expect(wmm(["observed", at("log"), at("t"), "--strict"]).code).toBe(1);
});

test("a log may be gzipped, piped or saved by Windows, and workers give the same lines", () => {
  const windows = Buffer.from(`\ufeff${LOG.replaceAll("\n", "\r\n")}`, "utf16le");
  const at = scratch({ log: LOG, packed: gzipSync(LOG), windows, "SB.litmus": SB });
  const run = (log, ...more) =>
    wmm(["observed", log, at("SB.litmus"), "-m", "sc,wmm", "--format", "json", ...more], {
      input: gzipSync(LOG),
    }).json();
  const lines = run(at("log"));
  expect(lines.map(({ test, model, status }) => `${test} ${model} ${status}`)).toEqual([
    "SB sc violation",
    "SB wmm within",
    "MP sc unmatched",
    "MP wmm unmatched",
  ]);
  for (const others of [run(at("packed")), run("-"), run(at("windows")), run(at("log"), "-j", "2")])
    expect(others).toEqual(lines);
});

test("a test may come through a pipe, which can be read only once", () => {
  const at = scratch({ log: LOG, "SB.litmus": SB });
  const script = 'cat SB.litmus | "$0" "$1" observed log /dev/stdin';
  const output = execFileSync("sh", ["-c", script, process.execPath, MAIN], { cwd: at(), encoding: "utf8" });
  expect(output).toContain("The chip fits wmm in the 1 matched test.");
});

test.each([
  ["an empty log", "", SB, 2, "not a litmus7 log"],
  ["a log that matches nothing", LOG, FENCED_SB, 2, "matches a test"],
  ["a damaged archive", Buffer.from([0x1f, 0x8b, 1, 2, 3, 4, 5, 6, 7, 8, 9]), SB, 2, "cannot read"],
  ["an archive that is cut short", gzipSync(LOG).subarray(0, -10), SB, 3, "cut short"],
  ["a test that is refused", entry("SB", SB_STATES), SB.replace("lw", "lh"), 2, "mixed-size"],
])("%s is no pass", (_, log, litmus, code, message) => {
  const at = scratch({ log, "SB.litmus": litmus });
  expect(wmm(["observed", at("log"), at("SB.litmus")])).toMatchObject({
    code,
    stderr: expect.stringContaining(message),
  });
});
