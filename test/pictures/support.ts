import { scratch, wmm } from "../support/cli.js";

export const AWKWARD = String.raw`<script>alert(1)</script>"'|&amp;&\N\n{}`;

export const AWKWARD_TEST = `WMM ${AWKWARD}
"</pre></title><img src=x> a|b &lt;"
{ }
 P0     | P1                ;
 St a 1 | r1 = Ld a         ;
        | St b ((r1<2)&1)   ;
exists (1:r1=1)
`;

/** A folder for this test alone, and `check` run in it. */
export function workspace() {
  const path = scratch();
  return { path, check: (args, input?) => wmm(["check", ...args], { cwd: path(), input }) };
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
