import type { Expectation } from "../program/program.js";
import type { Edit, Source } from "../text/source.js";

/** Rewrites or removes the entries of a file's `Expect` lines. A line that has none left loses its `Expect=` too. */
export function revisedExpectations(
  source: Source,
  expectations: readonly Expectation[],
  revise: (old: Expectation) => Expectation["verdict"] | undefined,
): Edit[] {
  return [...new Set(expectations.map(({ place }) => place!.line))].flatMap((line): Edit[] => {
    const entries = expectations.filter(({ place }) => place!.line === line);
    if (entries.every((entry) => revise(entry) === entry.verdict)) return [];
    const [written, first, last] = [
      entries[0]!.place!.lineText,
      entries[0]!.place!.column - 1,
      entries.at(-1)!.place!.column - 1,
    ];
    const kept = entries.flatMap((entry) => (revise(entry) ? `${entry.model}:${revise(entry)}` : []));
    const start = source.startOfLine(line);
    const from = kept.length > 0 ? first : written.search(/[ \t]*Expect/i);
    const to = last + /^[^:]+:[ \t]*\w+[,;]?/.exec(written.slice(last))![0].length;
    return [{ from: start + from, to: start + to, text: kept.join(" ") }];
  });
}
