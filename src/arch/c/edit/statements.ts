import type { Edit, Source } from "../../../text/source.js";
import { tokenise, type Token } from "../preprocess/tokens.js";

/** Where a new statement can stand in the text of a function. */
export interface Gap {
  /** The offset of the statement or the closing brace that follows. */
  readonly at: number;
  readonly endsBlock?: boolean;
  /** The end of that statement, if it is a body without braces. */
  readonly needsBracesTo?: number;
}

/** As written: macros are not expanded, and both sides of an `#if` are there. */
export function tokensIn(source: Source): Token[] {
  // What stands around the functions of a litmus file is not C, and may have a stray quote or brace in a comment.
  const skipped = /(?:\s+|\(\*[^]*?\*\))*/y;
  const resume = (offset: number): { start: number; isOver: boolean } => {
    skipped.lastIndex = offset;
    return { start: offset + skipped.exec(source.text)![0].length, isOver: false };
  };
  return tokenise(source, 0, { resume });
}

/** The tree that the parser makes has its macros expanded, so the statements are found in the tokens. */
export function gapsIn(source: Source): Gap[] {
  let inDirective = false;
  const tokens = tokensIn(source).filter(({ kind, text, startsLine }) => {
    if (startsLine) inDirective = text === "#";
    return !inDirective || kind === "end";
  });
  return new StatementWalk(tokens).file();
}

const CLOSERS: Readonly<Record<string, string>> = { "(": ")", "[": "]", "{": "}" };

class StatementWalk {
  private readonly gaps: Gap[] = [];
  private index = 0;

  constructor(private readonly tokens: readonly Token[]) {}

  file(): Gap[] {
    while (!this.isOver) {
      if (this.text !== "{") this.index++;
      else if (this.tokens[this.index - 1]?.text === ")") this.block();
      else this.skip();
    }
    return this.gaps;
  }

  private get isOver(): boolean {
    return this.index >= this.tokens.length - 1;
  }

  private get text(): string {
    return this.tokens[this.index]?.text ?? "";
  }

  /** One token, or a bracket with all that is in it. */
  private skip(): void {
    const closers: string[] = [];
    do {
      if (Object.hasOwn(CLOSERS, this.text)) closers.push(CLOSERS[this.text]!);
      else if (this.text === closers.at(-1)) closers.pop();
      this.index++;
    } while (closers.length > 0 && !this.isOver);
  }

  private skipPast(end: string): void {
    while (!this.isOver && this.text !== end && this.text !== "}") this.skip();
    if (this.text === end) this.index++;
  }

  private skipLabels(): void {
    while (!this.isOver && (this.text === "case" || this.tokens[this.index + 1]?.text === ":")) {
      if (this.text === "}") return;
      this.skipPast(":");
    }
  }

  private block(): void {
    this.index++;
    while (!this.isOver) {
      const { start } = this.tokens[this.index]!;
      this.skipLabels();
      if (this.isOver) return;
      const at = this.tokens[this.index]!.start;
      if (at > start) this.gaps.push({ at: start });
      this.gaps.push({ at, endsBlock: this.text === "}" });
      if (this.text === "}") return void this.index++;
      this.statement();
    }
  }

  private body(): void {
    this.skipLabels();
    if (this.isOver || this.text === "{" || this.text === ";") return this.statement();
    const at = this.tokens[this.index]!.start;
    this.statement();
    const last = this.tokens[this.index - 1];
    if (last && last.end > at) this.gaps.push({ at, needsBracesTo: last.end });
  }

  private statement(): void {
    const keyword = this.text;
    if (keyword === "{") return this.block();
    const isCompound = ["if", "while", "for", "switch", "do"].includes(keyword);
    if (
      !isCompound &&
      (keyword === "return" || this.tokens[this.index + 1]?.text !== "(" || !/^\w/.test(keyword))
    )
      return this.skipPast(";");
    this.index++;
    if (keyword !== "do") this.skip();
    // A macro may stand for the head of a loop.
    if (!isCompound && this.text !== "{") return this.skipPast(";");
    this.body();
    if (keyword === "do") this.skipPast(";");
    else if (keyword === "if" && this.text === "else") {
      this.index++;
      this.body();
    }
  }
}

/** Puts a statement in a gap, on the line of what follows. */
export function insertedInline({ at, needsBracesTo: end }: Gap, statement: string): Edit[] {
  if (end === undefined) return [{ from: at, to: at, text: `${statement} ` }];
  return [
    { from: at, to: at, text: `{ ${statement} ` },
    { from: end, to: end, text: " }" },
  ];
}

/** Puts a statement in a gap, on a line of its own if what follows has one. */
export function inserted(source: Source, gap: Gap, statement: string): Edit[] {
  const { lineText, column } = source.placeOf(gap.at);
  const indent = lineText.slice(0, column - 1);
  if (indent.trim() || gap.needsBracesTo !== undefined) return insertedInline(gap, statement);
  const deeper = !gap.endsBlock ? "" : /^\t/m.test(source.text) ? "\t" : "  ";
  return [{ from: gap.at, to: gap.at, text: `${deeper}${statement}\n${indent}` }];
}
