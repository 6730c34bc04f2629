import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { extname, join } from "node:path";
import { afterAll, beforeAll, expect, onTestFinished } from "vitest";
import { launchChromium } from "../../scripts/chromium.js";
import { firstLineOf, openPlayground, settled } from "../../scripts/playground.js";
import { MAIN, ROOT, wmm } from "../support/cli.js";

export const shipped = (path) => readFileSync(join(ROOT, path), "utf8");

/** The two ways to host the page. Each gives its URL, and how to end it. */
export const HOSTS = {
  async "wmm serve"() {
    const child = spawn(process.execPath, [MAIN, "serve", "--port", "0"]);
    return { url: await firstLineOf(child), close: () => child.kill() };
  },

  /** Below the root, and with no header but the type of what a browser takes only by its type. */
  async "a plain static server"() {
    const folder = mkdtempSync(join(tmpdir(), "wmm-site-"));
    expect(wmm(["serve", "--emit", folder]).code).toBe(0);
    const types = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css" };
    const server = createServer(({ url }, response) => {
      if (!url.startsWith("/some/where/")) return response.writeHead(404).end();
      const name = url.replace("/some/where/", "") || "index.html";
      response.setHeader("Content-Type", types[extname(name)] ?? "application/octet-stream");
      response.end(readFileSync(join(folder, name)));
    });
    await once(server.listen(0, "127.0.0.1"), "listening");
    return {
      url: `http://127.0.0.1:${server.address().port}/some/where/`,
      close() {
        server.close().closeAllConnections();
        rmSync(folder, { recursive: true });
      },
    };
  },
};

/** One browser for a file, and one host for each `describe` that calls the result. */
export function inChromium() {
  let browser;
  beforeAll(async () => void (browser = await launchChromium()));
  afterAll(() => browser?.close());
  return (hostName) => {
    let host;
    beforeAll(async () => void (host = await HOSTS[hostName]()));
    afterAll(() => host?.close());
    /** A new user's browser. It must fetch nothing from elsewhere, and log nothing. */
    const visitor = async () => {
      const context = await browser.newContext();
      const mishaps = [];
      context.on("request", (request) => request.url().startsWith(host.url) || mishaps.push(request.url()));
      context.on("weberror", (error) => mishaps.push(error.error().message));
      context.on("console", (message) => mishaps.push(message.text()));
      onTestFinished(async () => {
        await context.close();
        expect(mishaps).toEqual([]);
      });
      return { page: await context.newPage(), url: host.url, mishaps };
    };
    const open = async (fragment = "") => {
      const { page, url } = await visitor();
      await openPlayground(page, url + fragment);
      return page;
    };
    return { visitor, open };
  };
}

/** Does something, and waits for the answers. */
export async function after(page, action) {
  await action;
  await settled(page);
}

export const openTab = (page, name) => after(page, page.getByRole("tab", { name }).click());
export const press = (page, name) => after(page, page.getByRole("button", { name, exact: true }).click());

export const verdictsIn = (page) =>
  page.$$eval(".card", (cards) =>
    Object.fromEntries(
      cards.map((card) => [card.dataset.model, card.querySelector(".verdict b")?.textContent]),
    ),
  );

/** Only for a text that is short enough for the editor to draw whole. */
export const textIn = (page, editor = "#editor") =>
  page.$$eval(`${editor} .cm-line`, (lines) => lines.map((line) => line.textContent).join("\n"));

export async function replaceText(page, text, editor = "#editor") {
  await page.focus(`${editor} .cm-content`);
  await page.keyboard.press("ControlOrMeta+a");
  await page.keyboard.insertText(text);
}
