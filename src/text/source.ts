import { InputError, type Place } from "./errors.js";
import { LIMITS } from "./limits.js";

/** New text in place of a stretch of `Source.text`. `to` is just past its end. */
export interface Edit {
  readonly from: number;
  readonly to: number;
  readonly text: string;
}

/** A user's file as text, with the means to say where in it something is. */
export class Source {
  /** No byte-order mark, `\n` between lines, and exotic spaces made plain. */
  readonly text: string;
  private readonly written: string;
  private lineStarts: number[] | undefined;

  constructor(
    content: string | Uint8Array,
    readonly file: string,
  ) {
    if (content.length > LIMITS.fileBytes) throw tooLarge(file);
    this.written = typeof content === "string" ? content : decode(content);
    this.text = madePlain(this.written);
    const nul = this.text.indexOf("\0");
    if (nul >= 0) throw this.error(nul, "this is not a text file: it holds a NUL character");
  }

  placeOf(offset: number): Place {
    const starts = (this.lineStarts ??= lineStartsIn(this.text));
    let line = 0;
    for (let last = starts.length - 1; line < last;) {
      const middle = (line + last + 1) >> 1;
      if (starts[middle]! <= offset) line = middle;
      else last = middle - 1;
    }
    const start = starts[line]!;
    const lineText = this.text.slice(start, (starts[line + 1] ?? this.text.length + 1) - 1);
    return { file: this.file, line: line + 1, column: offset - start + 1, lineText };
  }

  /** The offset in `text`. Lines count from 1. */
  startOfLine(line: number): number {
    return (this.lineStarts ??= lineStartsIn(this.text))[line - 1]!;
  }

  /** The file with edits that do not overlap. It keeps its own line ends and spaces. */
  edited(edits: readonly Edit[]): string {
    const { written } = this;
    const shortened = Array.from(written.matchAll(/\r\n|[\u00ad\u200b\u2060\ufeff]/g), ({ index }) => index);
    const inWritten = (offset: number): number =>
      shortened.reduce((at, index) => at + Number(index < at), offset);
    const lineEnd = written.includes("\r\n") ? "\r\n" : "\n";
    let [result, done] = ["", 0];
    for (const { from, to, text } of edits.toSorted((first, second) => first.from - second.from)) {
      result += written.slice(done, inWritten(from)) + text.replaceAll("\n", lineEnd);
      done = inWritten(to);
    }
    return result + written.slice(done);
  }

  error(offset: number, problem: string): InputError {
    return new InputError(problem, this.placeOf(offset));
  }
}

export function tooLarge(file: string): InputError {
  const problem = `the file is larger than the limit of ${LIMITS.fileBytes / 2 ** 20} MiB`;
  return new InputError(problem, { file, line: 1, column: 1, lineText: "" });
}

/** As `Source.text`, for a file of any size. */
export function plainText(content: Uint8Array): string {
  return madePlain(decode(content));
}

function madePlain(text: string): string {
  if (!/[^\t\n -~]/.test(text)) return text;
  return text
    .replace(/\r\n?|[\u0085\u2028\u2029]/g, "\n")
    .replace(/[\u00ad\u200b\u2060\ufeff]/g, "")
    .replace(/[\f\v\u00a0\u2000-\u200a\u202f\u205f\u3000]/g, " ");
}

function lineStartsIn(text: string): number[] {
  const starts = [0];
  for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) starts.push(at + 1);
  return starts;
}

const UTF_8 = new TextDecoder("utf-8", { fatal: true });

function decode(bytes: Uint8Array): string {
  const [first, second] = bytes;
  // Every format starts with an ASCII character, so a zero byte gives away UTF-16 that lacks its mark.
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) {
    return new TextDecoder("utf-16le").decode(bytes);
  }
  if ((first === 0xfe && second === 0xff) || (first === 0 && second)) {
    return new TextDecoder("utf-16be").decode(bytes);
  }
  try {
    return UTF_8.decode(bytes);
  } catch {
    // Names are ASCII, so a wrong guess at the code page can only garble a comment or a description.
    return new TextDecoder("windows-1252").decode(bytes);
  }
}
