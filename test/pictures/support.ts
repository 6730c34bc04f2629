import { spawnSync, type SpawnSyncReturns } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll } from "vitest";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));

export const AWKWARD = String.raw`<script>alert(1)</script>"'|&amp;&\N\n{}`;

export const AWKWARD_TEST = `WMM ${AWKWARD}
"</pre></title><img src=x> a|b &lt;"
{ }
 P0     | P1                ;
 St a 1 | r1 = Ld a         ;
        | St b ((r1<2)&1)   ;
exists (1:r1=1)
`;

/** A folder that lasts for one test file, and the built command run in it. */
export function workspace(): {
  path: (name: string) => string;
  check: (args: readonly string[], input?: string) => SpawnSyncReturns<string>;
} {
  const cwd = mkdtempSync(join(tmpdir(), "wmm-pictures-"));
  afterAll(() => rmSync(cwd, { recursive: true }));
  const main = join(ROOT, "dist/bin/wmm.js");
  return {
    path: (name) => join(cwd, name),
    check: (args, input) =>
      spawnSync(process.execPath, [main, "check", ...args], { cwd, input, encoding: "utf8" }),
  };
}

/** The text that an SVG shows, line by line. */
export function textsIn(svg: string): string[] {
  const named: Record<string, string> = { lt: "<", gt: ">", amp: "&", quot: '"' };
  return Array.from(svg.matchAll(/<text[^>]*>([^<]*)<\/text>/g), ([, text]) =>
    text!.replace(/&(?:#(\d+)|(\w+));/g, (_, code?: string, name?: string) =>
      code ? String.fromCodePoint(Number(code)) : named[name!]!,
    ),
  );
}
