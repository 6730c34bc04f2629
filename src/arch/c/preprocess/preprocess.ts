import { dirname, isAbsolute, join } from "pathe";
import { InputError, type Warning } from "../../../text/errors.js";
import { fileExists, readInputFile } from "../../../text/files.js";
import { Source } from "../../../text/source.js";
import { suggestion } from "../../../text/suggest.js";
import { Macros } from "./macros.js";
import { STANDARD_HEADERS } from "./standard-headers.js";
import { errorAfter, errorAt, placeOf, tokenise, unexpected, type Token } from "./tokens.js";

const DEEPEST_INCLUDE = 32;
const MOST_INCLUDES = 1000;
const OPENING = ["if", "ifdef", "ifndef"];
const DIRECTIVES = [
  ...OPENING,
  "elif",
  "else",
  "endif",
  "define",
  "undef",
  "include",
  "error",
  "warning",
  "pragma",
];

/** An `#if` whose `#endif` is still to come. */
interface Conditional {
  readonly at: Token;
  state: "taking" | "seeking" | "done";
  hasElse?: boolean;
}

/** Carries out directives and expands macros. */
export class Preprocessor {
  private readonly macros = new Macros();
  private readonly output: Token[] = [];
  private readonly includedOnce = new Set<string>();
  private includes = 0;

  constructor(
    private readonly warnings: Warning[],
    /** Evaluates the condition of an `#if`, whose last token is an `end`. */
    private readonly holds: (condition: readonly Token[]) => boolean,
  ) {}

  run(tokens: readonly Token[]): Token[] {
    this.file(tokens, 0);
    return [...this.output, tokens.at(-1)!];
  }

  private file(tokens: readonly Token[], depth: number): void {
    const open: Conditional[] = [];
    const isDirective = (token: Token): boolean => token.startsLine && token.text === "#";
    for (let from = 0, to = 1; tokens[from]!.kind !== "end"; from = to++) {
      const first = tokens[from]!;
      const endsPart = isDirective(first) ? (token: Token): boolean => token.startsLine : isDirective;
      while (tokens[to]!.kind !== "end" && !endsPart(tokens[to]!)) to++;
      const part = tokens.slice(from, to);
      const isTaking = open.every(({ state }) => state === "taking");
      if (!isDirective(first)) {
        if (isTaking) for (const token of this.macros.expand(part)) this.output.push(token);
      } else if (part[1] && !this.conditional(part[1], part.slice(2), open, isTaking) && isTaking)
        this.directive(part[1], part.slice(2), depth);
    }
    if (open[0]) throw errorAt(open[0].at, `this #${open[0].at.text} has no #endif`);
  }

  /** False for any other kind of directive. */
  private conditional(at: Token, rest: readonly Token[], open: Conditional[], isTaking: boolean): boolean {
    const { text } = at;
    if (OPENING.includes(text)) {
      open.push({ at, state: !isTaking ? "done" : this.test(at, rest) ? "taking" : "seeking" });
      return true;
    }
    if (!["elif", "elifdef", "elifndef", "else", "endif"].includes(text)) return false;
    const innermost = open.at(-1);
    if (!innermost) throw errorAt(at, `this #${text} has no #if`);
    if (text === "endif") open.pop();
    else if (innermost.hasElse) throw errorAt(at, `this #${text} comes after #else`);
    else if (innermost.state !== "seeking") innermost.state = "done";
    else if (text === "else" || this.test(at, rest)) innermost.state = "taking";
    innermost.hasElse = text === "else";
    return true;
  }

  private test(at: Token, rest: readonly Token[]): boolean {
    if (at.text.endsWith("def"))
      return this.macros.has(macroName(at, rest[0]).text) !== at.text.endsWith("ndef");
    const number = (token: Token, value: boolean): Token => ({
      ...token,
      kind: "number",
      text: `${Number(value)}L`,
    });
    const resolved: Token[] = [];
    for (let index = 0; index < rest.length; index++) {
      const token = rest[index]!;
      if (token.text !== "defined") {
        resolved.push(token);
        continue;
      }
      const isEnclosed = rest[index + 1]?.text === "(";
      const name = macroName(token, rest[(index += isEnclosed ? 2 : 1)]);
      if (isEnclosed && rest[++index]?.text !== ")") throw errorAfter(name, 'expected ")"');
      resolved.push(number(token, this.macros.has(name.text)));
    }
    // Here every integer is as wide as a long, and a name that is left over is 0.
    const condition = this.macros.expand(resolved).map((token) => {
      if (token.kind === "name") return number(token, token.text === "true");
      return token.kind === "number" && !/l/i.test(token.text) ? { ...token, text: `${token.text}L` } : token;
    });
    if (condition.length === 0) throw errorAfter(at, "expected a condition");
    return this.holds([...condition, { ...condition.at(-1)!, kind: "end", text: "" }]);
  }

  private directive(at: Token, rest: readonly Token[], depth: number): void {
    const line = `#${at.text} ${at.source.text.slice(at.end, rest.at(-1)?.end ?? at.end).trim()}`;
    switch (at.text) {
      case "define":
        if (rest[0]?.text === "NDEBUG")
          this.warnings.push({
            message: "NDEBUG is ignored: assertions are checked",
            place: placeOf(rest[0]),
          });
        return this.macros.define(macroName(at, rest[0]), rest.slice(1));
      case "undef":
        return this.macros.undefine(macroName(at, rest[0]).text);
      case "include":
        return this.include(at, rest[0]?.kind === "name" ? this.macros.expand(rest) : rest, depth);
      case "error":
        throw errorAt(at, line);
      case "warning":
        return void this.warnings.push({ message: line, place: placeOf(at) });
      case "pragma":
        if (rest[0]?.text === "once") this.includedOnce.add(at.source.file);
        // Any other could change the meaning, as OpenMP's do.
        else if (!/^(GCC|clang|unroll|nounroll|message|region|endregion)$/.test(rest[0]?.text ?? "GCC"))
          throw errorAt(at, `"${line}" is not supported`);
        return;
      default:
        throw errorAt(at, `the directive "#${at.text}" is not supported${suggestion(at.text, DIRECTIVES)}`);
    }
  }

  private include(at: Token, rest: readonly Token[], depth: number): void {
    const [, quoted, angled] = /^(?:"(.+)"|<(.+)>)$/.exec(rest.map(({ text }) => text).join("")) ?? [];
    const name = quoted ?? angled;
    if (!name) throw errorAfter(at, 'expected the name of a file, as <stdatomic.h> or "lock.h"');
    const path = isAbsolute(name) ? name : join(dirname(at.source.file), name);
    if (!quoted || !fileExists(path)) {
      if (STANDARD_HEADERS.includes(name)) return;
      const hint = suggestion(name, STANDARD_HEADERS) || "; a header of your own goes in quotes";
      throw errorAt(
        rest[0]!,
        quoted ? `there is no file ${path}` : `the header <${name}> is not supported${hint}`,
      );
    }
    if (this.includedOnce.has(path)) return;
    if (depth === DEEPEST_INCLUDE || ++this.includes > MOST_INCLUDES)
      throw errorAt(rest[0]!, `files are included too often or too deeply; does ${name} include itself?`);
    this.file(tokenise(new Source(contentOf(path, rest[0]!), path)), depth + 1);
  }
}

function macroName(before: Token, name: Token | undefined): Token {
  if (!name) throw errorAfter(before, "expected the name of a macro");
  if (name.kind !== "name") throw unexpected(name, "the name of a macro");
  return name;
}

function contentOf(path: string, at: Token): Uint8Array {
  try {
    return readInputFile(path);
  } catch (error) {
    throw error instanceof InputError && !error.place ? errorAt(at, error.problem) : error;
  }
}
