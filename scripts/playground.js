// Drives the playground, for its tests and for the benchmark.
import { createInterface } from "node:readline";

/** For `wmm serve`, that is its URL. */
export async function firstLineOf(child) {
  for await (const line of createInterface(child.stdout)) return line;
  throw new Error("the command printed nothing");
}

/** Waits until every part of the page has its answer. */
export const settled = (page) => page.locator("[aria-busy=true]").first().waitFor({ state: "detached" });

export async function openPlayground(page, url) {
  // A busy machine takes long to compile Z3.
  page.setDefaultTimeout(120_000);
  await page.goto(url);
  await page.locator("#status", { hasText: "Z3 is ready" }).waitFor();
  await settled(page);
}
