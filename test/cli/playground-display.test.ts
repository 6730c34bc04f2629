import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { lacksChromium } from "../../scripts/chromium.js";
import { litmusText } from "../support/litmus.js";
import { after, inChromium, openTab, press, replaceText, shipped } from "../playground/support.js";

const boxOf = (page, selector) => page.locator(selector).first().boundingBox();
const colourOf = (page, selector) => page.$eval(selector, (element) => getComputedStyle(element).color);

async function expectInside(page, inner, outer) {
  const [part, whole] = [await boxOf(page, inner), await boxOf(page, outer)];
  expect(part.x).toBeGreaterThanOrEqual(whole.x);
  expect(part.y).toBeGreaterThanOrEqual(whole.y);
  expect(part.x + part.width).toBeLessThanOrEqual(whole.x + whole.width);
  expect(part.y + part.height).toBeLessThanOrEqual(whole.y + whole.height);
}

describe.skipIf(lacksChromium())("what the playground displays", () => {
  const { open, visitor } = inChromium()("wmm serve");

  test("the machine lists each written instruction once, and keeps the pc in sight", async () => {
    const page = await open();
    await openTab(page, "Machine");
    const code = ["L: r1 = Swap a 1", "if (r1 != 0) goto L", "Commit", "Commit", "St a 0"];
    await after(page, replaceText(page, litmusText([code.join(";")], "a=0")));
    expect(await page.locator(".code code").allTextContents()).toEqual([...code, "end"]);
    const visited = new Set();
    for (;;) {
      visited.add(await page.locator(".code li:has(.pc:not([hidden])) code").textContent());
      if (await page.isVisible(".end")) break;
      await after(page, page.locator(".move").first().click());
    }
    expect([...visited]).toEqual([...new Set(code), "end"]);

    await after(page, page.selectOption("#open", "programs/ticket-lock-broken"));
    await press(page, "Find a run to the outcome");
    await expectInside(page, "[aria-label=P1] .pc:not([hidden])", "[aria-label=P1] .code");
    expect(await colourOf(page, "#search span")).toBe(await colourOf(page, "[data-model=wmm] b"));
  });

  test("a program that shows a changed cell comes while smaller ones are tried, and stays when that is stopped", async () => {
    const page = await open();
    await openTab(page, "Model");
    await page.getByRole("button", { name: "Reconcile→Ld: true" }).click();
    await page.getByText("Looking for a smaller one").waitFor({ timeout: 0 });
    await press(page, "Stop");
    expect(await page.innerText("#smallest")).toContain("6 instructions, with an outcome allowed by mine");
    await page.getByRole("button", { name: "Open it" }).click();
    await page.locator("[data-model=wmm] .verdict b", { hasText: "forbidden" }).waitFor();
    expect(await page.innerText(".cm-content >> nth=0")).toContain("WMM counterexample");
  });

  test("a test with no condition gets advice that can be followed in the page", async () => {
    const page = await open();
    const text = "WMM T\n P0 ;\n St a 1 ;\n";
    await after(page, replaceText(page, text));
    const [, condition] = /such as "(.*)"/.exec(await page.innerText("#evidence"));
    await after(page, replaceText(page, text + condition));
    expect(await page.innerText("[data-model=wmm] b")).toBe("allowed");
  });

  test("a counterexample has the colour of its verdict everywhere", async () => {
    const page = await open();
    await after(page, replaceText(page, litmusText(["St a 1"], "a=2").replace("exists", "forall")));
    const verdict = await colourOf(page, "[data-model=wmm] b");
    await openTab(page, "Outcomes");
    expect(await colourOf(page, ".matches td")).toBe(verdict);
    await openTab(page, "Machine");
    await press(page, "Find a run to the outcome");
    expect(await colourOf(page, ".end b")).toBe(verdict);
  });

  test("a search for a run that was stopped is run again", async () => {
    const page = await open();
    await openTab(page, "Machine");
    // Both in one turn, so that the search cannot end in between.
    await page.evaluate(() => ["find", "stop"].forEach((id) => document.getElementById(id).click()));
    expect(await page.innerText("#search")).toContain("Stopped");
    await press(page, "Run again");
    expect(await page.innerText(".end")).toContain("This is the outcome");
  });

  test("the menu names the open draft by the title that it has now", async () => {
    const page = await open();
    await replaceText(page, "W");
    await replaceText(page, litmusText(["St a 1"], "a=1", { name: "renamed" }));
    const chosen = () => page.$eval("#open", (menu) => menu.selectedOptions[0].text);
    await expect.poll(chosen, { timeout: 60_000 }).toMatch(/^WMM renamed \(draft/);
  });

  test("lines that come at once change nothing else, and a change that would replace mine says so", async () => {
    const page = await open();
    await page.check("#models [value=armv7]");
    await openTab(page, "Model");
    await page.focus("#cat .cm-content");
    await page.keyboard.press("ControlOrMeta+End");
    await page.locator("#cat .cm-line").first().filter({ hasNotText: "ARMv7" }).waitFor();
    const added = "\nacyclic po | rf | co | fr\n";
    await after(page, page.keyboard.insertText(added));
    const [saved] = await Promise.all([page.waitForEvent("download"), press(page, "Save the model")]);
    expect(readFileSync(await saved.path(), "utf8")).toBe(shipped("encodings/armv7.cat") + added);

    expect(await page.innerText("#model-title")).not.toContain("replaces");
    await page.click("[data-model=wmm]");
    expect(await page.innerText("#model-title")).toContain("replaces mine (from armv7)");
  });

  test("a line of two rows is marked whole", async () => {
    const page = await open();
    await after(page, replaceText(page, "WMM t\nP0;\nSt a 1; St b 1;\nexists b=1"));
    await page.locator(".event", { hasText: "St b" }).hover();
    expect(await page.innerText(".marked-line")).toBe("St a 1; St b 1;");
    expect(await page.locator(".marked-part").count()).toBe(0);
  });

  test("on a phone, the verdicts follow the editor, and words and marks stay in sight", async () => {
    const page = await open();
    await page.setViewportSize({ width: 360, height: 740 });
    await after(page, page.selectOption("#open", "paper/IRIW"));
    expect((await boxOf(page, "#verdicts")).y).toBeLessThan((await boxOf(page, "#models")).y);
    await expectInside(page, ".sentence", "#evidence pre");
    for (const thread of [4, 1]) {
      await page.locator(`.event.thread${thread}`).first().focus();
      await expectInside(page, ".marked-part", "#editor");
    }
    await openTab(page, "Model");
    const overflowing = (all) =>
      all.filter((it) => it.scrollWidth > it.clientWidth).map((it) => it.innerText);
    expect(await page.$$eval("html, #grid, .grid :is(th, td)", overflowing)).toEqual([]);
  });

  test("the page says that Z3 is loading before the host has answered", async () => {
    const { page, url } = await visitor();
    await page.route("**/*.wasm", () => {});
    await page.goto(url);
    await page.locator("#evidence svg").waitFor();
    expect(await page.innerText("#status")).toContain("Loading Z3");
  });
});
