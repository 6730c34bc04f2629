import {
  findNodeAtLocation,
  getNodeValue,
  parseTree,
  printParseErrorCode,
  type Node,
  type ParseError,
} from "jsonc-parser";
import { InputError, type Place } from "./errors.js";
import { LIMITS, TOO_DEEP } from "./limits.js";
import type { Source } from "./source.js";
import type * as z from "zod/mini";

type Path = (string | number)[];

/** A JSON file that can say where each of its parts stands. Comments and trailing commas are accepted. */
export class JsonDocument {
  private readonly root: Node;

  constructor(private readonly source: Source) {
    this.checkNesting();
    const errors: ParseError[] = [];
    const root = parseTree(source.text, errors, { allowTrailingComma: true });
    const [error] = errors;
    if (error || !root) {
      const offset = error?.offset ?? 0;
      throw source.error(offset, `not valid JSON: ${syntaxProblem(error, source.text.charAt(offset))}`);
    }
    this.root = root;
    this.rejectRepeatedKeys(root);
  }

  /** The document's value, or an error at the first part that does not fit the schema. */
  validated<Schema extends z.ZodMiniType>(schema: Schema): z.output<Schema> {
    const result = schema.safeParse(getNodeValue(this.root));
    if (result.success) return result.data;
    // A misspelt key also leaves the right one missing, and the misspelling is the cause.
    const { issues } = result.error;
    const issue = issues.find(({ code }) => code === "unrecognized_keys") ?? issues[0]!;
    const path = issue.path as Path;
    const at = (steps: Path): string => (steps.length > 0 ? `${steps.join(".")}: ` : "");
    if (issue.code === "unrecognized_keys") {
      throw new InputError(at(path) + issue.message, this.placeOfKey([...path, issue.keys[0]!]));
    }
    const node = findNodeAtLocation(this.root, path);
    if (node) throw this.source.error(node.offset, at(path) + issue.message);
    const parent = path.slice(0, -1);
    throw new InputError(`${at(parent)}"${path.at(-1)}" is missing`, this.placeOfKey(parent));
  }

  placeOfKey(path: Path): Place {
    return this.source.placeOf((findNodeAtLocation(this.root, path)?.parent ?? this.root).offset);
  }

  private checkNesting(): void {
    let depth = 0;
    for (const { 0: token, index } of this.source.text.matchAll(/[[\]{}]/g)) {
      depth = Math.max(0, depth + ("[{".includes(token) ? 1 : -1));
      if (depth > LIMITS.nesting) throw this.source.error(index, TOO_DEEP);
    }
  }

  private rejectRepeatedKeys(node: Node): void {
    const seen = new Set<unknown>();
    for (const child of node.children ?? []) {
      if (node.type === "object") {
        const key: unknown = child.children?.[0]?.value;
        if (seen.has(key))
          throw this.source.error(child.offset, `the key ${JSON.stringify(key)} stands here twice`);
        seen.add(key);
      }
      this.rejectRepeatedKeys(child);
    }
  }
}

function syntaxProblem(error: ParseError | undefined, character: string): string {
  if (/['‘’“”]/.test(character)) return `strings take straight double quotes, not ${character}`;
  const code = error ? printParseErrorCode(error.error) : "ValueExpected";
  return code.replace(/(?<=.)[A-Z]/g, " $&").toLowerCase();
}
