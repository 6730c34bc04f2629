import { writeFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import type { Browser, Locator, Page } from "playwright-core";
import { afterAll, afterEach, beforeAll, beforeEach, describe, expect, it } from "vitest";
import { lacksChromium, launchChromium } from "../../scripts/chromium.js";
import type { Snapshot } from "../../src/machines/common/snapshot.js";
import type { TraceView } from "../../src/questions/results.js";
import { pageOf } from "../../src/report/page/page.js";
import { AWKWARD, AWKWARD_TEST, workspace } from "./support.js";

describe.skipIf(lacksChromium())("the page, in Chromium", () => {
  let path, check;
  let browser: Browser | undefined;
  let page: Page;
  let mishaps: string[];

  beforeAll(async () => {
    browser = await launchChromium();
  });
  afterAll(() => browser?.close());
  beforeEach(() => void ({ path, check } = workspace()));
  afterEach(async () => {
    await page.close();
    expect(mishaps).toEqual([]);
  });

  async function open(): Promise<void> {
    const url = pathToFileURL(path("page.html")).href;
    page = await browser!.newPage({ offline: true });
    mishaps = [];
    page.on(
      "request",
      (request) => request.url() === url || request.url().startsWith("data:") || mishaps.push(request.url()),
    );
    page.on("pageerror", ({ message }) => mishaps.push(message));
    page.on("console", (message) => mishaps.push(message.text()));
    await page.goto(url);
  }

  async function report(args: readonly string[], input?: string): Promise<void> {
    expect(check([...args, "--html", "page.html"], input).code).toBe(0);
    await open();
  }

  async function openRun(trace: TraceView): Promise<void> {
    const names = { file: AWKWARD, test: "T", model: AWKWARD, outcome: "true" };
    const result = {
      ...names,
      engine: "machine",
      verdict: "allowed",
      holds: true,
      bounded: false,
      trace,
    } as const;
    writeFileSync(path("page.html"), await pageOf({ name: "T", listing: "", answers: [{ result }] }));
    await open();
  }

  const shown = (within: Locator | Page, selector: string): Promise<string[]> =>
    within.locator(`${selector}:visible`).allTextContents();
  const button = (name: string): Locator => page.getByRole("button", { name });
  const unit = (name: string): Locator => page.getByRole("group", { name, exact: true });

  it("shows a stale value enter an invalidation buffer and be read, by button", async () => {
    await report(["@MP+Commit"]);
    expect(await shown(unit("Memory"), ".entry")).toEqual(["a=0", "b=0"]);
    await button("Next").click({ clickCount: 2 });
    expect(await shown(page, ".rule")).toEqual(["WMM-DeqSb"]);
    expect(await shown(unit("P1"), "[data-name=sb] .left")).toEqual(["a=1"]);
    expect(await shown(unit("P1"), "li:has(.pc:visible) code")).toEqual(["Commit"]);
    expect(await shown(unit("P2"), "[data-name=ib] .entered")).toEqual(["a=0"]);
    expect(await shown(unit("Memory"), ".entered")).toEqual(["a=1"]);

    while (await button("Next").isEnabled()) await button("Next").click();
    expect(await shown(page, ".count")).toEqual(["Step 7 of 7"]);
    expect(await shown(unit("P2"), "[data-name=ib] .read")).toEqual(["a=0"]);
    expect(await shown(unit("P2"), "[data-name=registers] .entry")).toEqual(["r1=1", "r2=0"]);
    await button("Back").click();
    expect(await shown(unit("Memory"), ".read")).toEqual(["b=1"]);
    await button("Start").click();
    expect(await shown(page, ".processor .entry")).toEqual([]);
  });

  it("marks the entry that a step read, whatever its note says", async () => {
    const entries = ["a=1", "b=1", "a=2"].map((text) => ({ text }));
    const state = {
      processors: [{ pc: 0, registers: [], buffers: [] }],
      shared: [{ name: "queue", entries }],
      memory: [{ name: "a", value: "0" }],
    };
    const read = { address: "a", value: "2", buffer: "queue", entry: 2 };
    const steps = [{ rule: "Ld", thread: 0, note: "reads a=0 from memory", read, after: state }];
    const trace = { machine: "m", threads: [{ thread: 0, code: [] }], initial: state, steps };
    await openRun(trace);
    await button("Next").click();
    expect(await shown(page, ".unit .read")).toEqual(["a=2"]);
  });

  it("steps by key, and stops at either end", async () => {
    await report(["@MP+Commit"]);
    const walk: [string, number][] = [
      ["ArrowLeft", 0],
      ...[1, 2, 3, 4, 5, 6, 7, 7].map((step): [string, number] => ["ArrowRight", step]),
      ["ArrowLeft", 6],
      ["Home", 0],
      ["End", 7],
    ];
    for (const [key, step] of walk) {
      await page.keyboard.press(key);
      expect(await shown(page, ".count")).toEqual([`Step ${step} of 7`]);
    }
  });

  it("gives each model its verdict and picture, and each run its own stepper, on a phone", async () => {
    await report(["@MP", "--model", "sc,pso,wmm,rmo"]);
    await page.setViewportSize({ width: 375, height: 700 });
    expect(await shown(page, "tbody td")).toEqual(["forbidden", "allowed", "allowed", "allowed"]);
    expect(await page.evaluate("[...document.images].filter((image) => image.naturalWidth > 0).length")).toBe(
      4,
    );
    expect(await page.evaluate("document.documentElement.scrollWidth")).toBe(375);
    await unit("A run of the wmm machine").getByRole("button", { name: "Next" }).click();
    await page.keyboard.press("ArrowRight");
    expect(await shown(page, ".count")).toEqual(["Step 0 of 6", "Step 2 of 6"]);
  });

  it("keeps a test's text as text", async () => {
    await report(["-"], AWKWARD_TEST);
    expect(await shown(page, "h1")).toEqual([AWKWARD]);
    expect(await shown(page, ".description")).toEqual(["</pre></title><img src=x> a|b &lt;"]);
    expect(await unit("The program").textContent()).toBe(AWKWARD_TEST.trim());
    expect(await shown(page, ".code code")).toContain("St b ((r1<2)&1)");
    expect(await page.locator("script, img").count()).toBe(2);
  });

  it("shows any machine's buffers and configuration, as text", async () => {
    const state = (texts: string[]): Snapshot => ({
      configuration: AWKWARD,
      processors: [{ pc: 0, registers: [], buffers: [{ name: "rob", entries: [{ text: "Ld a" }] }] }],
      shared: [{ name: AWKWARD, entries: texts.map((text) => ({ text })) }],
      memory: [],
    });
    const steps = [{ rule: AWKWARD, thread: 0, note: AWKWARD, after: state([AWKWARD]) }];
    const trace = { machine: "ooo", threads: [{ thread: 0, code: [] }], initial: state([]), steps };
    await openRun(trace);
    await button("End").click();
    expect(await shown(page, "h3")).toEqual([`A run of the ooo machine on ${AWKWARD}`]);
    expect(await shown(page, "[data-name=rob] .entry")).toEqual(["Ld a"]);
    for (const selector of ["tbody a", ".rule", ".note", ".shared b", ".shared .entered"])
      expect(await shown(page, selector)).toEqual([AWKWARD]);
  });
});
