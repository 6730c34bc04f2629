import { parse } from "pathe";
import { listShipped, readInputFile, shippedPath } from "../text/files.js";
import { Source } from "../text/source.js";

export interface Example {
  /** Its folder in `litmus`. */
  readonly group: string;
  readonly name: string;
  readonly text: string;
}

export const PAPERS_GROUP = "paper";

/** The shipped tests and programs, the paper's first. A test comes before its variants. */
export function examples(): Example[] {
  const groups = new Set([PAPERS_GROUP, ...listShipped("litmus").sort()]);
  return [...groups].flatMap((group) =>
    listShipped(`litmus/${group}`)
      .filter((file) => /\.(litmus|c)$/.test(file))
      .map((file) => ({
        group,
        name: parse(file).name,
        text: new Source(readInputFile(shippedPath("litmus", group, file)), file).text,
      }))
      .sort((first, second) => (first.name < second.name ? -1 : 1)),
  );
}
