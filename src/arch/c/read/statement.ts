import { newLabel, type Block, type Label } from "../../../program/assemble.js";
import type { Origin } from "../../../program/instruction.js";
import { atFinalClauses } from "../../../litmus/read-condition.js";
import { threadNumberIn } from "../../../litmus/register-reference.js";
import { endOfLine, type Scanner } from "../../../litmus/scanner.js";
import { negation } from "./code.js";
import { CExpressionReader } from "./expression.js";
import type { Scopes } from "./scopes.js";
import { atType, readBaseType, readPointers } from "./types.js";
import { integer, type Evaluator } from "./values.js";

const UNSUPPORTED = ["goto", "switch", "case", "typedef", "asm", "__asm__"];

/** Reads the body of one thread. */
export class CStatementReader {
  private readonly expressions: CExpressionReader;
  private readonly threadEnd = newLabel();
  private readonly loops: { readonly break: Label; readonly continue: Label }[] = [];

  constructor(
    private readonly scanner: Scanner,
    private readonly scopes: Scopes,
    private readonly evaluator: Evaluator,
  ) {
    this.expressions = new CExpressionReader(scanner, scopes, evaluator);
  }

  /** From after the opening brace up to the closing one. */
  body(): Block {
    return [...this.statements(0), this.threadEnd];
  }

  private statements(depth: number): Block {
    const { scanner } = this;
    const blocks: Block[] = [];
    while (!scanner.is("}")) {
      const isOver = atFinalClauses(scanner) || threadNumberIn(scanner.word) !== undefined;
      if (isOver && !this.atVariable()) throw scanner.missing('"}"');
      blocks.push(
        this.atDeclaration() ? this.terminated(() => this.declaration(depth)) : this.statement(depth),
      );
    }
    return blocks.flat();
  }

  private statement(depth: number): Block {
    const { scanner, scopes } = this;
    scanner.checkNesting(depth);
    if (scanner.accept(";")) return [];
    if (scanner.accept("{")) {
      const block = scopes.within(() => this.statements(depth + 1));
      scanner.advance();
      return block;
    }
    if (scanner.is("if")) return this.conditional(depth);
    if (scanner.is("while") || scanner.is("for")) return scopes.within(() => this.loop(depth));
    if (scanner.accept("do")) return this.doWhile(depth);
    if (scanner.is("break") || scanner.is("continue") || scanner.is("return"))
      return this.terminated(() => this.leave());
    this.refuseForeign();
    return this.terminated(() => this.effects(depth));
  }

  private refuseForeign(): void {
    const { scanner } = this;
    const { source, start, text } = scanner;
    if (this.atVariable()) return;
    if (UNSUPPORTED.includes(scanner.word)) throw scanner.error(`"${text}" is not supported in C tests`);
    if (text === "#") throw scanner.error("the preprocessor is not supported in C tests");
    if (atType(scanner)) throw scanner.error("a declaration needs braces around it here");
    if (scanner.isKind("name") && scanner.isFollowedBy(":"))
      throw scanner.error("labels are not supported in C tests");
    if (
      source.text.startsWith("(* ", start) &&
      source.text.slice(start, endOfLine(source.text, start)).trimEnd().endsWith("*)")
    ) {
      throw scanner.error('inside a thread, a comment is "/* ... */" or "// ..."');
    }
  }

  private atVariable(): boolean {
    return this.scopes.find(this.scanner.text) !== undefined;
  }

  private atDeclaration(): boolean {
    return atType(this.scanner) && !this.atVariable();
  }

  private declaration(depth: number): void {
    const { scanner } = this;
    const base = readBaseType(scanner);
    do {
      const type = readPointers(scanner, base);
      const register = this.scopes.declareLocal(type);
      const { start } = scanner;
      const value = scanner.accept("=") ? this.expressions.value(depth) : integer(0n);
      this.evaluator.store({ kind: "local", register, type }, value, start);
    } while (scanner.accept(","));
  }

  private effects(depth: number): void {
    this.evaluator.discard(this.expressions.expression(depth));
  }

  private leave(): void {
    const { scanner } = this;
    const { word } = scanner;
    const label = word === "break" || word === "continue" ? this.loops.at(-1)?.[word] : this.threadEnd;
    if (!label) throw scanner.error(`"${word}" is outside any loop`);
    scanner.advance();
    this.evaluator.code.add({ kind: "jump", label });
  }

  private conditional(depth: number): Block {
    const [otherwise, end] = [newLabel(), newLabel()];
    const test = this.part(() => this.test(depth, otherwise, false));
    const then = this.statement(depth + 1);
    const { start } = this.scanner;
    if (!this.scanner.accept("else")) return [...test, ...then, otherwise];
    const skip = { kind: "jump", label: end, origin: this.originSince(start) } as const;
    return [...test, ...then, skip, otherwise, ...this.statement(depth + 1), end];
  }

  /** `while` or `for`. */
  private loop(depth: number): Block {
    const { scanner } = this;
    const { start } = scanner;
    const [top, end] = [newLabel(), newLabel()];
    let first: Block = [];
    let test: Block;
    let step: Block = [];
    if (scanner.accept("for")) {
      scanner.expect("(");
      first = this.clause(";", () => (this.atDeclaration() ? this.declaration(depth) : this.effects(depth)));
      test = this.clause(";", () => this.branch(depth, end, false));
      step = this.clause(")", () => this.effects(depth));
    } else test = this.part(() => this.test(depth, end, false));
    const repeat = { kind: "jump", label: top, origin: this.originSince(start) } as const;
    return [...first, top, ...test, ...this.loopBody(depth, end), ...step, repeat, end];
  }

  private doWhile(depth: number): Block {
    const [top, end] = [newLabel(), newLabel()];
    const body = this.loopBody(depth, end);
    if (!this.scanner.is("while")) throw this.scanner.expected('"while"', ["while"]);
    return [top, ...body, ...this.terminated(() => this.test(depth, top, true)), end];
  }

  private loopBody(depth: number, end: Label): Block {
    const next = newLabel();
    this.loops.push({ break: end, continue: next });
    const body = this.statement(depth + 1);
    this.loops.pop();
    return [...body, next];
  }

  /** A keyword and its condition in parentheses. */
  private test(depth: number, label: Label, jumpsIf: boolean): void {
    this.scanner.advance();
    this.scanner.expect("(");
    this.branch(depth, label, jumpsIf);
    this.scanner.expect(")");
  }

  private branch(depth: number, label: Label, jumpsIf: boolean): void {
    const { start } = this.scanner;
    const value = this.evaluator.valueOf(this.expressions.expression(depth));
    this.evaluator.checkTested(value, start);
    const { expression } = value;
    this.evaluator.code.add({ kind: "jump", condition: jumpsIf ? expression : negation(expression), label });
  }

  /** A part of a `for`, which may be left out. */
  private clause(closing: string, read: () => void): Block {
    const block = this.scanner.is(closing) ? [] : this.part(read);
    this.scanner.expect(closing);
    return block;
  }

  private terminated(read: () => void): Block {
    const { scanner } = this;
    const block = this.part(read);
    if (!scanner.accept(";")) throw scanner.startsLine() ? scanner.missing('";"') : scanner.expected('";"');
    return block;
  }

  /** The code that `read` emits, which reports then show as the text that it has read. */
  private part(read: () => void): Block {
    const { start } = this.scanner;
    read();
    return this.evaluator.code.take(this.originSince(start));
  }

  private originSince(start: number): Origin {
    return { text: this.scanner.textSince(start), place: this.scanner.source.placeOf(start) };
  }
}
