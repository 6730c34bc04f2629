import { randomBytes } from "node:crypto";
import { deflateSync } from "node:zlib";
import fc from "fast-check";
import { expect, test } from "vitest";
import { fragmentOf, workOf } from "../../src/playground/state/link.js";

/** As format 1 wrote it. It never changes: if it stops opening, the code is at fault. */
const FORMAT_1 =
  "v1.eJxNzTEKwjAUh_GrhP-kkMHi9opHKAgdHIxDjE8Mpi-SpLZSewDP5cWkm-P3W74JhXMB4dA06vsxst_URtqirKpqIzz6XLJa2V21NgKNLl44ZNARJcelvTBOGvkWBwH9K00428wgpOfQLXz3cgHB2QKNwuPyte7lgnfqEdVbpStmjV5SDAG01bC5jX1yDCqp5_kHHWU4cA";

const WORK = { test: "WMM t", models: ["wmm"], shown: "wmm" };
const holding = (value) => `v1.${deflateSync(JSON.stringify(value)).toString("base64url")}`;

test("a link of format 1 opens", async () => {
  expect(await workOf(FORMAT_1)).toEqual({
    test: "WMM É\nP0;\nSt a 1;\nexists (a=1)\n",
    models: ["tso", "mine"],
    shown: "tso",
    mine: { base: "rvwmo", kind: "cat", text: "acyclic po | rf" },
    unroll: 3,
    asSource: true,
  });
});

test("any text comes back from a link, which needs no escaping in a URL", async () => {
  const property = fc.asyncProperty(fc.string({ unit: "binary" }), async (text) => {
    const fragment = await fragmentOf({ ...WORK, test: text });
    expect(fragment).toMatch(/^v1\.[\w-]+$/);
    expect(await workOf(fragment)).toEqual({ ...WORK, test: text });
  });
  await fc.assert(property, { seed: 1, numRuns: 30 });
});

test("a link that is cut short anywhere is refused", async () => {
  for (let length = 1; length < FORMAT_1.length; length++)
    await expect(workOf(FORMAT_1.slice(0, length))).rejects.toThrow("damaged");
});

test.each([
  ["a later format", "v2.abc", "has format 2"],
  ["a path as a model", holding({ ...WORK, models: ["/etc/model.cat"] }), "damaged"],
  ["no test", holding({ ...WORK, test: 1 }), "damaged"],
  ["too many characters", `v1.${"A".repeat(40_000)}`, "more than a link may"],
  ["too much once unpacked", holding({ ...WORK, test: " ".repeat(2e7) }), "more than a link may"],
])("a link with %s is refused", async (_, fragment, message) => {
  await expect(workOf(fragment)).rejects.toThrow(message);
});

test.each([randomBytes(30_000).toString("hex"), " ".repeat(300_000)])(
  "no link is made that would not open (%#)",
  async (text) => {
    await expect(fragmentOf({ ...WORK, test: text })).rejects.toThrow("too large for a link");
  },
);

test("the model that a link shows is one that it has", async () => {
  expect(await workOf(holding({ ...WORK, models: ["sc", "mine", "sc"], shown: "mine" }))).toMatchObject({
    models: ["sc"],
    shown: "sc",
  });
});
