import { readdirSync } from "node:fs";
import { extname, join, parse } from "node:path";
import { fileURLToPath } from "node:url";
import { InputError, type Warning } from "../text/errors.js";
import { readInputFile } from "../text/files.js";
import { Source } from "../text/source.js";
import { suggestion } from "../text/suggest.js";
import { parseCat } from "./cat/cat-file.js";
import type { Model } from "./model.js";
import { parseTable } from "./table/table-file.js";

const ENCODINGS = fileURLToPath(new URL("../../encodings", import.meta.url));
const EXTENSIONS = [".json", ".cat"];

function shippedFiles(): Map<string, string> {
  const files = readdirSync(ENCODINGS).filter((file) => EXTENSIONS.includes(extname(file)));
  return new Map(files.map((file) => [parse(file).name, join(ENCODINGS, file)]));
}

export function shippedModelNames(): string[] {
  return [...shippedFiles().keys()].sort();
}

/** With the shipped models that it includes written out, so that its text can be saved and used anywhere. */
function shippedText(path: string): string {
  const { text } = new Source(readInputFile(path), path);
  return text.replace(/^include "(.+)\.cat"$/gm, (line, name: string) => {
    const included = shippedFiles().get(name);
    return included?.endsWith(".cat")
      ? shippedText(included)
          .replace(/^"(.*)"/, "(* $1 *)")
          .trimEnd()
      : line;
  });
}

/** Loads a shipped model by its name, or a user's by its path. */
export function loadModel(nameOrPath: string, warn: (warning: Warning) => void = () => {}): Model {
  const isPath = EXTENSIONS.includes(extname(nameOrPath).toLowerCase());
  const path = isPath ? nameOrPath : shippedFiles().get(nameOrPath.toLowerCase());
  if (path === undefined) {
    const names = shippedModelNames();
    throw new InputError(
      `unknown model "${nameOrPath}": a model is one of ${names.join(", ")}, ` +
        `or a path that ends in ${EXTENSIONS.join(" or ")}${suggestion(nameOrPath, names)}`,
    );
  }
  const source = new Source(isPath ? readInputFile(path) : shippedText(path), path);
  const model = extname(path).toLowerCase() === ".cat" ? parseCat(source) : parseTable(source, warn);
  return { ...model, shipped: !isPath };
}
