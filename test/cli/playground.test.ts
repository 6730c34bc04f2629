import { describe, expect, test } from "vitest";
import { lacksChromium } from "../../scripts/chromium.js";
import { openPlayground, settled } from "../../scripts/playground.js";
import { fragmentOf } from "../../src/playground/state/link.js";
import { verdictText } from "../../src/report/verdict-words.js";
import { AWKWARD, AWKWARD_TEST } from "../pictures/support.js";
import { wmm } from "../support/cli.js";
import { ENDLESS, litmusText } from "../support/litmus.js";
import {
  after,
  HOSTS,
  inChromium,
  openTab,
  press,
  replaceText,
  shipped,
  textIn,
  verdictsIn,
} from "../playground/support.js";

const MP = shipped("litmus/paper/MP.litmus");
const SB = shipped("litmus/paper/SB.litmus");

const IN_THIN_AIR = {
  test: ENDLESS,
  mine: { base: "rvwmo", kind: "cat", text: "acyclic po-loc | rf | co | fr" },
  models: ["mine"],
  shown: "mine",
};

const fire = (page, note) => after(page, page.locator(".move", { hasText: note }).click());
const linkTo = async (work) => `#${await fragmentOf(work)}`;

describe.skipIf(lacksChromium())("the playground", () => {
  const hostedBy = inChromium();

  describe.each(Object.keys(HOSTS))("through %s", (host) => {
    const { open } = hostedBy(host);

    test("MP is edited into MP+fences, a cell is flipped, and a link takes both to another browser", async () => {
      const page = await open();
      expect(await page.evaluate("crossOriginIsolated")).toBe(host === "wmm serve");
      expect(await verdictsIn(page)).toEqual({ sc: "forbidden", tso: "forbidden", wmm: "allowed" });
      expect(await page.innerText("#evidence")).toContain('"I2: St b 1" overtakes "I1: St a 1"');

      await page.locator(".cm-line", { hasText: "I1:" }).click();
      await page.keyboard.press("End");
      await after(page, page.keyboard.type("\nCommit | Reconcile ;"));
      expect((await verdictsIn(page)).wmm).toBe("forbidden");
      expect(await page.innerText("[data-model=wmm]")).toContain("expected allowed");
      expect(await page.innerText("#evidence")).toContain("ruled out by 4 kept orderings");
      await page.locator(".event", { hasText: "Reconcile" }).hover();
      expect(await page.innerText(".marked-line")).toContain("Commit | Reconcile");
      expect(await page.innerText(".marked-part")).toBe("Reconcile");

      await openTab(page, "Model");
      await press(page, "Commit→St: true");
      expect(await verdictsIn(page)).toMatchObject({ wmm: "forbidden", mine: "allowed" });
      const moved = await page.locator("#moved tbody tr").allTextContents();
      expect(moved).toContain("MP+fencesforbiddenallowed");
      expect(moved.join()).not.toContain("SB");
      expect(await page.innerText("#smallest")).toContain("allowed by mine, forbidden by wmm");

      await press(page, "Share");
      const other = await open(new URL(await page.inputValue("#link")).hash);
      expect(await textIn(other)).toBe(await textIn(page));
      expect(await verdictsIn(other)).toEqual(await verdictsIn(page));

      await press(page, "Open it");
      expect(await textIn(page)).toMatch(/^WMM counterexample/);
      expect(await verdictsIn(page)).toMatchObject({ wmm: "forbidden", mine: "allowed" });
    });

    test("the machine is stepped to a stale read, and a long query is stopped", async () => {
      const page = await open();
      await openTab(page, "Machine");
      for (const note of ["puts a=1", "puts b=1", "moves a=1", "moves b=1", "reads b=1 from memory"])
        await fire(page, note);
      await fire(page, "reads a=1 from memory");
      expect(await page.innerText(".end")).toContain("2:r1=1, 2:r2=1. This is not the outcome.");
      await press(page, "Undo");
      await fire(page, "reads a=0 from ib");
      expect(await page.locator("[data-name=ib] .entry.read").allTextContents()).toEqual(["a=0"]);
      expect(await page.innerText(".end")).toContain("2:r1=1, 2:r2=0. This is the outcome.");

      await openTab(page, "Why");
      await page.evaluate((fragment) => (location.hash = fragment), await linkTo(IN_THIN_AIR));
      await page.locator("[data-model=mine] .working").waitFor();
      // Long enough for the query to be inside Z3.
      await page.waitForTimeout(2000);
      await press(page, "Stop");
      expect(await verdictsIn(page)).toEqual({ mine: "unknown" });
      expect(await page.innerText("#evidence")).toContain("Stopped");
      await page.getByRole("button", { name: "Run again" }).click();
      await page.locator("[data-model=mine] .working").waitFor();
      await after(page, replaceText(page, MP));
      expect(await verdictsIn(page)).toEqual({ mine: "allowed" });
    });
  });

  describe("in detail", () => {
    const { open, visitor } = hostedBy("wmm serve");

    test("the catalogue's verdicts are the command's", async () => {
      const page = await open();
      const examples = await page.$$eval("#open optgroup option", (all) => all.map(({ value }) => value));
      const paths = examples.map((name) => `litmus/${name}.${name.startsWith("programs/") ? "c" : "litmus"}`);
      const ask = (files, models) =>
        wmm(["check", ...files, "-m", models, "--format=json", "--no-reason", "-j", "1"]).json();
      const programs = paths.filter((path) => path.endsWith(".c"));
      const expected = [...ask(["litmus"], "sc,tso,wmm,native"), ...ask(programs, "rc11")];
      expect(new Set(expected.map(({ file }) => file))).toEqual(new Set(paths));

      // The evidence would take longer than the verdicts.
      await openTab(page, "Model");
      const shown = new Map();
      for (const [index, name] of examples.entries()) {
        if (programs.includes(paths[index])) continue;
        await after(page, page.selectOption("#open", name));
        shown.set(paths[index], await verdictsIn(page));
      }
      await page.selectOption("#open", "c/C-SB+sc");
      for (const model of ["sc", "tso", "wmm"]) await page.uncheck(`#models [value=${model}]`);
      for (const path of programs) {
        await after(page, page.selectOption("#open", examples[paths.indexOf(path)]));
        shown.set(path, await verdictsIn(page));
      }
      for (const result of expected)
        expect(shown.get(result.file)[result.model], `${result.file} ${result.model}`).toBe(
          verdictText(result),
        );
    });

    test("the machines answer while Z3 loads, and if it never does", async () => {
      const { page, url, mishaps } = await visitor();
      let release;
      await page.route("**/*.wasm", (route) => (release = () => route.fulfill({ body: "not Z3" })));
      await page.goto(url);
      await page.locator("#evidence svg").waitFor();
      expect(await page.innerText("#evidence h2")).toBe("MP on the wmm machine: allowed");
      await page.check("#models [value=rmo]");
      await release();
      await page.locator("#status", { hasText: "Only the machines can answer" }).waitFor();
      await settled(page);
      expect(await verdictsIn(page)).toMatchObject({ tso: "forbidden", wmm: "allowed", rmo: "no answer" });
      expect(mishaps).toEqual([]);
    });

    test("an edit takes every answer away at once, and errors, bounds and problems are shown", async () => {
      const page = await open();
      await page.evaluate(() =>
        new MutationObserver(() => {
          window.seen ??= document.querySelector(".answers").innerText;
        }).observe(document.querySelector("#verdicts"), { childList: true, subtree: true }),
      );
      await after(page, replaceText(page, MP.replace("Ld a", "Lod a")));
      expect(await page.evaluate("seen")).not.toMatch(/allowed|forbidden/);
      expect(await verdictsIn(page)).toEqual({ sc: "error", tso: "error", wmm: "error" });
      const { stderr } = wmm(["check", "-"], { input: MP.replace("Ld a", "Lod a") });
      expect(await page.textContent("#remarks")).toBe(stderr.replace(/^-/, "test.litmus").trimEnd());
      expect(await page.locator(".cm-line:has(.cm-lintRange-error)").innerText()).toContain("Lod a");

      const counter = litmusText(["L: r1 = FetchAdd a 1; r2 = Ld b; if (r2 == 0) goto L", "St b 1"], "a=5");
      await after(page, replaceText(page, counter));
      expect((await verdictsIn(page)).wmm).toBe("forbidden (bounded)");
      expect(await page.textContent("#remarks")).toBe("");
      await after(page, page.fill("#unroll", "4"));
      expect((await verdictsIn(page)).wmm).toBe("allowed (bounded)");

      await after(page, replaceText(page, litmusText(["L: r1 = Ld b; if (r1 == 0) goto L"], "r1=1")));
      expect(await page.innerText("[data-model=wmm]")).toMatch(/unknown\s+hang/);
      await after(page, page.selectOption("#open", "c/C-MP+race"));
      expect(await page.innerText("#evidence")).toMatch(/under rc11[^]*Data race on/);
    });

    test("outcomes, a repair, a found run and a cat model, by keyboard alone", async () => {
      const page = await open();
      const key = (name) => after(page, page.keyboard.press(name));
      const tabTo = async (selector, name = "Tab") => {
        for (
          let left = 60;
          !(await page.evaluate((it) => document.activeElement.matches(it), selector));
          left--
        ) {
          expect(left, selector).toBeGreaterThan(0);
          await page.keyboard.press(name);
        }
      };
      await tabTo(".event");
      await key("ArrowRight");
      expect(await page.innerText(".marked-part")).toBe("I2: St b 1");

      await tabTo("[role=tab]", "Shift+Tab");
      await key("ArrowRight");
      expect(await page.locator("#outcomes tbody tr").allTextContents()).toEqual([
        "00",
        "01",
        "10← the outcome",
        "11",
      ]);
      await key("ArrowRight");
      await key("ArrowRight");
      await tabTo("#find");
      await key("Enter");
      expect(await page.innerText(".end")).toContain("This is the outcome");
      await tabTo("#restart", "Shift+Tab");
      await key("Enter");
      await tabTo(".move");
      await key("Enter");
      await key("Enter");
      expect(await page.innerText(".last-step")).toContain("Step 2");

      await tabTo("[role=tab]", "Shift+Tab");
      await key("ArrowLeft");
      await tabTo("#repair button");
      await key("Enter");
      expect(await textIn(page)).toContain(" I1: St a 1 | I3: r1 = Ld b ;\n Commit     | Reconcile     ;\n");
      expect(await textIn(page)).toContain('"Message passing');
      expect((await verdictsIn(page)).wmm).toBe("forbidden");
      await key("ArrowRight");
      await tabTo("#find");
      await key("Enter");
      expect(await page.innerText("#search")).toBe("No run of the wmm machine gives the outcome.");
      await tabTo("#editor .cm-content", "Shift+Tab");
      await key("ControlOrMeta+z");
      expect(await textIn(page)).toBe(MP);

      await tabTo("#models [value=rvwmo]");
      await key("Space");
      await tabTo("[role=tab]");
      await key("End");
      await tabTo("#cat .cm-content");
      await key("ControlOrMeta+a");
      await after(page, page.keyboard.insertText("acyclic po | rf | co | frr"));
      expect(await page.innerText("#model-remarks")).toMatch(/^mine.cat:1:24: error/);
      expect(await page.innerText("#cat .cm-lintRange-error")).toBe("frr");
      await key("Backspace");
      expect(await verdictsIn(page)).toMatchObject({ rvwmo: "allowed", mine: "forbidden" });
      expect(await page.locator("#moved tbody tr").allTextContents()).toContain("SBallowedforbidden");
    });

    test("no edit is lost to a reload, a link, an example or a closed tab", async () => {
      const { page, url } = await visitor();
      await openPlayground(page, url + (await linkTo({ test: SB, models: ["tso"], shown: "tso" })));
      const edited = SB.replace("WMM SB", "WMM mine-alone");
      await replaceText(page, edited.slice(0, -1));
      // The page goes before any timer could store the last edit.
      await page.evaluate(() => (window.setTimeout = () => 0));
      await page.keyboard.press("Enter");
      await page.reload();
      await page.locator("#evidence h2", { hasText: "mine-alone" }).waitFor();
      expect(await textIn(page)).toBe(edited);

      await page.goto(`${url}#v1.AAAA`);
      await page.locator("#notice", { hasText: "the link is damaged" }).waitFor();
      expect(await textIn(page)).toBe(edited);
      await page.goto(url + (await linkTo({ test: MP, models: ["sc"], shown: "sc" })));
      await page.locator("#notice", { hasText: "among your drafts" }).waitFor();
      expect(await textIn(page)).toBe(MP);
      await replaceText(page, MP.replace("WMM MP", "WMM second"));
      await page.selectOption("#open", "paper/LB");

      const later = await page.context().newPage();
      await page.close();
      await later.goto(url);
      await later.locator("#notice", { hasText: "2 drafts" }).waitFor();
      await later.selectOption(
        "#open",
        await later.locator("option", { hasText: "mine-alone" }).getAttribute("value"),
      );
      expect(await textIn(later)).toBe(edited);
    });

    test("two tabs on one draft each keep their own edit", async () => {
      const page = await open();
      await replaceText(page, MP.replace("WMM MP", "WMM common"));
      const other = await page.context().newPage();
      await openPlayground(other, page.url());
      await other.selectOption("#open", await page.inputValue("#open"));
      await replaceText(page, MP.replace("WMM MP", "WMM left"));
      await replaceText(other, MP.replace("WMM MP", "WMM right"));
      await page.reload();
      await page.locator("#evidence h2", { hasText: "left" }).waitFor();
      await page.focus("#open");
      expect(await page.locator("option", { hasText: "(draft" }).allTextContents()).toEqual([
        expect.stringContaining("WMM right"),
        expect.stringContaining("WMM left"),
      ]);
    });

    test("an edit that the browser will not store is not given up without a question", async () => {
      const { page, url } = await visitor();
      await page.addInitScript(() => {
        const get = () => {
          throw new DOMException("Access is denied", "SecurityError");
        };
        for (const name of ["localStorage", "sessionStorage"]) Object.defineProperty(window, name, { get });
      });
      await openPlayground(page, url);
      await after(page, replaceText(page, SB));
      expect(await page.innerText("#notice")).toContain("does not store your edits");
      await openTab(page, "Model");
      await page.getByRole("button", { name: "Commit→St: true" }).click();
      await press(page, "Revert");

      // With no listener, a question is answered with no.
      await page.selectOption("#open", "paper/LB");
      await page.goto(url + (await linkTo({ test: MP, models: ["sc"], shown: "sc" })));
      await page.waitForURL(url);
      expect([await textIn(page), await page.inputValue("#open")]).toEqual([SB, "paper/SB"]);
      page.once("dialog", (dialog) => dialog.accept());
      await page.selectOption("#open", "paper/MP");
      expect([await textIn(page), await page.textContent("#notice")]).toEqual([MP, ""]);
    });

    test("however fast the keys come, a verdict is about the text beside it", async () => {
      const page = await open();
      await after(page, replaceText(page, "WMM t\nP0;\nSt a 1;\nexists a=1"));
      await page.evaluate(() => {
        window.seen = new Set();
        const note = () => {
          const verdict = document.querySelector("[data-model=wmm] b")?.textContent;
          if (verdict)
            window.seen.add(`${document.querySelector(".cm-line:last-child").textContent} ${verdict}`);
        };
        new MutationObserver(note).observe(document.body, {
          childList: true,
          characterData: true,
          subtree: true,
        });
      });
      for (const delay of [0, 2, 5, 10, 20, 40, 80])
        for (const key of ["0", "Backspace", "0", "Backspace"]) await page.keyboard.press(key, { delay });
      await settled(page);
      await after(page, page.keyboard.press("0"));
      expect(await page.evaluate("[...seen].sort()")).toEqual([
        "exists a=1 allowed",
        "exists a=10 forbidden",
      ]);
    });

    test("whatever a link holds stays text, and its table cannot pass for a shipped one", async () => {
      const table = JSON.parse(shipped("encodings/sc.json"));
      const mine = {
        base: "wmm",
        kind: "table",
        text: JSON.stringify({ ...table, name: "wmm", [AWKWARD]: 1 }),
      };
      const page = await open(
        await linkTo({ test: AWKWARD_TEST, mine, models: ["wmm", "nope"], shown: "mine" }),
      );
      expect(await page.innerText("#evidence h2")).toBe(`${AWKWARD} under mine: allowed`);
      expect((await verdictsIn(page)).nope).toBe("error");
      for (const tab of ["Why", "Outcomes", "Repair", "Machine", "Model"]) {
        await openTab(page, tab);
        expect(await page.$$eval("body :is(script, img)", (all) => all.map((it) => it.outerHTML))).toEqual(
          [],
        );
      }
      expect(await page.innerText("#model-remarks")).toContain("<script>");
    });
  });
});
