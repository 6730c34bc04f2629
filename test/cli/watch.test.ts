import { renameSync, rmSync, writeFileSync } from "node:fs";
import { expect, test, vi } from "vitest";
import { scratch, startWmm, wmm } from "../support/cli.js";
import { ENDLESS, litmusText } from "../support/litmus.js";

const mp = (name, fences = ["", ""]) =>
  litmusText([`St a 1; ${fences[0]}; St b 1`, `r1 = Ld b; ${fences[1]}; r2 = Ld a`], "r1=1, r2=0", { name });

/** `after(save, text)` saves, and waits until what is printed from then on has the text. */
function watching(args) {
  const started = startWmm(["check", "--watch", ...args]);
  const { output } = started;
  const after = async (save, text) => {
    Object.assign(output, { stdout: "", stderr: "" });
    save();
    await vi.waitFor(() => expect(output.stdout + output.stderr).toMatch(text), { timeout: 120_000 });
  };
  return { ...started, after };
}

test("it answers each save, whether in place or by a rename, and outlives errors and a missing file", async () => {
  const path = scratch({ "t.litmus": mp("first") });
  const file = path("t.litmus");
  const { after, child, ended } = watching([file]);
  await after(() => {}, /first under wmm: allowed/);
  await after(
    () => writeFileSync(file, mp("second", ["Commit", "Reconcile"])),
    /second under wmm: forbidden/,
  );
  for (const name of ["third", "fourth"]) {
    writeFileSync(path("t.tmp"), mp(name));
    await after(() => renameSync(path("t.tmp"), file), `${name} under wmm: allowed`);
  }
  await after(() => writeFileSync(file, mp("bad", ["Comit", ""])), /t\.litmus:5:2: error/);
  await after(() => rmSync(file), /cannot read .*t\.litmus/);
  await after(() => writeFileSync(file, mp("back")), /back under wmm: allowed[^]*watching until Ctrl-C/);
  child.kill("SIGINT");
  // This also waits for the process that answers, which shares the pipes.
  expect((await ended).signal).toBe("SIGINT");
});

test("it follows a model, what that includes, and a folder, and a save ends a query that would not", async () => {
  const model = 'include "part.cat"\nacyclic kept | rf | co | fr';
  const path = scratch({ "tests/t.litmus": mp("mp"), "m.cat": model });
  const { after, child, ended, output } = watching([path("tests"), "--model", path("m.cat"), "--explain"]);
  await after(() => {}, /cannot read part\.cat/);
  await after(() => writeFileSync(path("part.cat"), "let kept = po"), /mp under m: forbidden/);
  await after(() => writeFileSync(path("m.cat"), "acyclic ("), /m\.cat:1:\d+: error/);
  await after(() => writeFileSync(path("m.cat"), model), /mp under m: forbidden/);
  await after(() => writeFileSync(path("part.cat"), "let kept = po-loc"), /mp under m: allowed/);

  await after(() => writeFileSync(path("tests/u.litmus"), ENDLESS), /mp under m: allowed/);
  await after(() => writeFileSync(path("tests/u.litmus"), mp("quick")), /quick under m: allowed/);
  expect(output.stderr).toContain("stopped, since a file has changed");
  await after(() => writeFileSync(path("tests/u.litmus"), ENDLESS), /mp under m: allowed/);
  child.kill("SIGTERM");
  expect((await ended).signal).toBe("SIGTERM");
});

test("it follows a header that only worker threads read", async () => {
  const program = '#include "v.h"\nint main(void) { assert(V); }';
  const path = scratch({ "a.c": program, "b.c": program, "v.h": "#define V 1" });
  const { after, child, ended } = watching([path("a.c"), path("b.c"), "--jobs", "2"]);
  await after(() => {}, /b +assertions hold/);
  await after(() => writeFileSync(path("v.h"), "#define V 0"), /b +an assertion can fail/);
  child.kill("SIGINT");
  await ended;
});

test.each([
  [["-"], "cannot watch standard input"],
  [["@MP", "--unroll", "-1"], "--unroll takes"],
  [["@MP", "--model", "wmn"], "unknown model"],
  [["@MP", "--model", "rvwmo", "--trace"], "has no machine"],
  [["@MP", "--graph", "mp.png"], "--graph takes"],
])("check --watch %j is refused, since no save could mend it", (args, message) => {
  const { code, stderr } = wmm(["check", "--watch", ...args], { input: "", timeout: 120_000 });
  expect(stderr).toContain(message);
  expect(code).toBe(2);
});
