// From an edit to its verdict with Z3 warm, in the playground and under `check --watch`, beside herd7's whole run.
import { spawn } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import process from "node:process";
import { createInterface } from "node:readline";
import { setTimeout as sleep } from "node:timers/promises";
import { lacksChromium, launchChromium } from "../scripts/chromium.js";
import { firstLineOf, openPlayground, settled } from "../scripts/playground.js";
import { medians, printTable, ratio, ROOT, secondsSince } from "./measure.js";

const ROUNDS = 41;
const WARMING_ROUNDS = 10;

const startWmm = (...args) =>
  spawn(process.execPath, [`${ROOT}dist/bin/wmm.js`, ...args], { stdio: ["ignore", "pipe", "ignore"] });

/** Runs in the page. `timed` gets the time from the next key until its verdict is in the document. */
function timeNextKey() {
  const { document, performance, MutationObserver } = globalThis;
  const card = document.querySelector("[data-model=wmm] .verdict");
  let began;
  document.addEventListener("keydown", () => (began = performance.now()), { capture: true, once: true });
  globalThis.timed = new Promise((resolve) => {
    const observer = new MutationObserver(() => {
      const verdict = card.querySelector("b")?.textContent;
      if (!verdict) return;
      resolve({ seconds: (performance.now() - began) / 1000, verdict });
      observer.disconnect();
    });
    observer.observe(card, { childList: true });
  });
}

/** `file` is a small test, and `herd` runs herd7 on it under WMM. */
export async function warmAnswers(file, herd) {
  if (lacksChromium()) return;
  const text = readFileSync(file, "utf8");
  let edits = 0;
  // Each edit gives the test a new name, so that no answer can be an old one.
  const edited = () => text.replace(/^\S+ \S+/, (title) => `${title}${edits++}`);
  const folder = mkdtempSync(join(tmpdir(), "wmm-bench-"));
  const watched = join(folder, "test.litmus");
  writeFileSync(watched, text);
  const [server, watcher] = [
    startWmm("serve", "--port=0"),
    startWmm("check", watched, "--watch", "--format=json"),
  ];
  const answers = createInterface(watcher.stdout)[Symbol.asyncIterator]();
  const browser = await launchChromium();
  try {
    const page = await browser.newPage();
    await openPlayground(page, await firstLineOf(server));
    await answers.next();
    await page.focus("#editor .cm-content");
    await page.keyboard.press("ControlOrMeta+a");
    await page.keyboard.insertText(text);
    for (const key of ["ControlOrMeta+Home", "End"]) await page.keyboard.press(key);
    await settled(page);
    const inPage = async () => {
      await page.evaluate(timeNextKey);
      await page.keyboard.press("x");
      const run = await page.evaluate("timed");
      await settled(page);
      return run;
    };
    const onSave = async () => {
      const saved = edited();
      const began = process.hrtime.bigint();
      writeFileSync(watched, saved);
      for (;;) {
        // A save that is slow may be answered twice, the first time half written.
        const { test, verdict } = JSON.parse((await answers.next()).value);
        if (test === saved.split(/\s+/)[1]) return { seconds: secondsSince(began), verdict };
      }
    };
    // Each starts once the one before has come to rest.
    const contenders = [inPage, onSave, herd].map((run) => () => sleep(150).then(run));
    await medians(WARMING_ROUNDS, ...contenders.slice(0, 2));
    const [playground, watch, theirs] = await medians(ROUNDS, ...contenders);
    const expected = /^Ok$/m.test(theirs.output) ? "allowed" : "forbidden";
    if (playground.verdict !== expected || watch.verdict !== expected) process.exitCode = 1;
    const milliseconds = ({ seconds }) => `${(1000 * seconds).toFixed(1)} ms`;
    const row = (name, run) => [
      name,
      milliseconds(run),
      ratio(theirs, run),
      run.verdict === expected ? "agree" : "DIFFER",
    ];
    printTable(
      `From an edit to its verdict, against herd7's whole run: ${milliseconds(theirs)}`,
      ["Where", "Time", "Speed-up over herd7", "Verdict"],
      [row("The playground", playground), row("`check --watch`", watch)],
    );
  } finally {
    await browser.close();
    for (const child of [server, watcher]) child.kill();
    rmSync(folder, { recursive: true });
  }
}
