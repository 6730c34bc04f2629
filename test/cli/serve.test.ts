import { readdirSync, readFileSync } from "node:fs";
import { request } from "node:http";
import { expect, test } from "vitest";
import { firstLineOf } from "../../scripts/playground.js";
import { scratch, startWmm, wmm } from "../support/cli.js";

async function served() {
  const { child, ended } = startWmm(["serve", "--port", "0"]);
  const url = await firstLineOf(child);
  /** Unlike `fetch`, this sends the path and the host as they are given. */
  const ask = (path, options = {}) =>
    new Promise((resolve, reject) =>
      request(url, { path, ...options }, async (response) =>
        resolve({ status: response.statusCode, body: Buffer.concat(await response.toArray()) }),
      )
        .on("error", reject)
        .end(),
    );
  return { child, ended, url, ask };
}

test("the server gives the files that --emit writes, with their licences, and nothing else", async () => {
  const { url, ask, child, ended } = await served();
  expect(url).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/$/);
  const path = scratch();
  expect(wmm(["serve", "--emit", path("new/site")]).code).toBe(0);
  const emitted = readdirSync(path("new/site"), { recursive: true }).map((name) => name.replace("\\", "/"));
  // Only these two keep their addresses from one release to the next.
  expect(emitted.filter((name) => !/^[\da-f]{12}\b/.test(name)).sort()).toEqual([
    "LICENSES.txt",
    "index.html",
  ]);
  for (const name of emitted.filter((name) => name.includes(".")))
    expect((await ask(`/${name}`)).body.equals(readFileSync(path(`new/site/${name}`))), name).toBe(true);
  expect(String((await ask("/?from=elsewhere")).body)).toContain("<title>wmm playground");
  expect(String((await ask("/LICENSES.txt")).body)).toMatch(/@codemirror.view[^]*z3-solver/);

  const others = [
    "/package.json",
    "/../bin/wmm.js",
    "/%2e%2e/index.js",
    "/..\\index.js",
    "//index.html",
    "/%",
    "/__proto__",
  ];
  for (const other of others) expect((await ask(other)).status, other).toBe(404);
  for (const method of ["POST", "PUT", "DELETE", "OPTIONS"])
    expect((await ask("/", { method })).status).toBe(405);
  expect(await ask("/", { method: "HEAD" })).toEqual({ status: 200, body: Buffer.alloc(0) });
  for (const [host, status] of [
    ["localhost:9000", 200],
    ["example.org", 403],
    ["localhost.example.org", 403],
  ])
    expect((await ask("/", { headers: { host } })).status, host).toBe(status);

  const second = wmm(["serve", "--port", new URL(url).port]);
  expect([second.code, second.stdout]).toEqual([2, ""]);
  expect(second.stderr).toContain("it is in use; --port 0 picks a free one");
  child.kill("SIGINT");
  expect((await ended).signal).toBe("SIGINT");
});

test.each([
  [["--port", "70000"], "--port takes a whole number"],
  [["--port", "http"], "--port takes a whole number"],
  [["--port", "0", "--emit", "site"], "cannot go with --port"],
  [["--emit", "package.json/site"], "cannot write package.json/site"],
])("serve %j is refused", (args, message) => {
  const { code, stderr } = wmm(["serve", ...args]);
  expect(stderr).toContain(message);
  expect(code).toBe(2);
});
