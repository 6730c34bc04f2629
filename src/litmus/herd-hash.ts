import { listedName } from "../program/condition.js";
import type { Program } from "../program/program.js";
import { hex } from "../text/bytes.js";
import { endOfNestedComment } from "../text/comments.js";

// herd's tools name a test's content by a digest of three texts: its initial state, its code and what it observes.
// They print those texts anew, in their own spelling, so the digest can be had only where that spelling is known.

/** An instruction as herd prints it, or nothing if that is not known. It is given without spare blanks. */
export type HerdSpelling = (instruction: string) => string | undefined;

export type Md5 = (bytes: Uint8Array) => Uint8Array;

export interface HerdHash {
  readonly hash: string;
  /** herd's own is surely the same. Otherwise only an equal hash proves anything. */
  readonly isCertain: boolean;
}

interface Part {
  readonly text: string;
  readonly isCertain: boolean;
}

const SECTIONS =
  /^([^]*?)\{([^]*?)\}\s*;?\s*P\d+\s*[|;][^\n]*\n([^]*?)(?=\b(?:locations|filter|forall|final|exists)\b|~\s*exists|<<|$)([^]*)$/;
const DIGESTED_KEY = /^\s*(?:MemoryType|MT|CacheType)\s*=/im;
const DECLARATION =
  /^(?:(\w+(?=[\s*]))\s*)?(\*)?\s*(?:P?(\d+):(%?\w+)|\[?(%?[a-z_]\w*)\]?)(?:\s*=\s*&?(-?\w+))?$/i;
const ARRAY = /^(\w+)\s+(\w+)\[(\d+)\](?:\s*=\s*\{[^}]*\})?$/;

/** What a test's `Hash=` line says. herd's tools copy it to their logs, unchecked. */
export function declaredHash(text: string): string | undefined {
  return /^\s*Hash\s*=\s*([\da-f]{32})\s*$/im.exec(text)?.[1]!.toLowerCase();
}

/** `test` is what `text` was read as. Nothing if the text is not laid out as herd's tests are. */
export function herdHash(text: string, test: Program, spell: HerdSpelling, md5: Md5): HerdHash | undefined {
  const sections = SECTIONS.exec(withoutComments(text).replace(/"[^"\n]*"/g, ""));
  if (!sections) return undefined;
  const [, header, initial, code, clauses] = sections;
  const parts = [initialPart(initial!), codePart(code!, spell), observedPart(clauses!, test)];
  const digests = parts.flatMap((part) => [...md5(new TextEncoder().encode(part.text))]);
  return {
    hash: hex(md5(Uint8Array.from(digests))),
    isCertain: parts.every(({ isCertain }) => isCertain) && !DIGESTED_KEY.test(header!),
  };
}

function withoutComments(text: string): string {
  for (let start; (start = text.indexOf("(*")) >= 0;) {
    const end = endOfNestedComment(text, start);
    text = text.slice(0, start) + (end < 0 ? text.slice(start + 2) : text.slice(end));
  }
  return text;
}

/** Registers by thread and then by name as text, then symbolic registers, then memory. */
function sortKey(thread: string | undefined, name: string): string {
  if (thread !== undefined) return `0 ${thread.padStart(6, "0")} ${name}`;
  return `${name.startsWith("%") ? 1 : name.endsWith("]") ? 3 : 2} ${name}`;
}

function inOrder(texts: ReadonlyMap<string, string>): string {
  return [...texts.keys()]
    .sort()
    .map((key) => texts.get(key))
    .join("; ");
}

function initialPart(text: string): Part {
  const texts = new Map<string, string>();
  let isCertain = true;
  for (const item of text.split(";").map((part) => part.trim())) {
    const array = ARRAY.exec(item);
    const match = DECLARATION.exec(item);
    if (array) texts.set(sortKey(undefined, array[2]!), `${array[1]} ${array[2]}[${array[3]}]`);
    else if (!match) isCertain &&= item === "";
    else {
      const [, type, star = "", thread, register, location, value = "0"] = match;
      const key = sortKey(thread, register ?? location!);
      const name = register ? `${thread}:${register}` : location!.replace("%", "");
      if (!texts.has(key)) texts.set(key, `${type ? `${type} ` : ""}${star}${name}=${value}`);
    }
  }
  return { text: inOrder(texts), isCertain };
}

function codePart(text: string, spell: HerdSpelling): Part {
  const rows = text
    .split(";")
    .filter((row) => row.trim())
    .map((row) => row.split("|"));
  const columns = (rows[0] ?? []).map((_, thread) =>
    rows.flatMap((row) => (row[thread] ?? "").split(/(?<=^\s*[\w.]+\s*:)/).map(tidy)).filter(Boolean),
  );
  const labels = [...new Set(columns.flat().filter((cell) => cell.endsWith(":")))].sort();
  const renamed = (label: string): string | undefined =>
    labels.includes(`${label}:`) ? `L${String(labels.indexOf(`${label}:`)).padStart(2, "0")}` : undefined;
  let isCertain = rows.every(({ length }) => length === columns.length);
  const printed = columns.map((cells) =>
    cells.map((cell) => {
      if (cell.endsWith(":")) return `${renamed(cell.slice(0, -1))}:`;
      const spelt = spell(cell);
      isCertain &&= spelt !== undefined;
      return (spelt ?? cell).replace(/(?<=[ ,])[\w.]+$/, (last) => renamed(last) ?? last);
    }),
  );
  const widths = printed.map((cells) => Math.max(0, ...cells.map(({ length }) => length)));
  const lines = Array.from({ length: Math.max(0, ...printed.map(({ length }) => length)) }, (_, row) =>
    printed.map((cells, thread) => ` ${(cells[row] ?? "").padEnd(widths[thread]!)} `).join("|"),
  );
  return { text: lines.map((line) => `${line};\n`).join(""), isCertain };
}

function tidy(cell: string): string {
  return cell
    .trim()
    .replace(/\s+/g, " ")
    .replace(/ ?, ?/g, ",")
    .replace(/(?<=[([]) | (?=[)\]:])/g, "");
}

/** A register counts as the test spells it. */
function observedPart(clauses: string, { observed }: Program): Part {
  const visible = clauses.replace(/<<[^]*|\bfilter\b[^]*?(?=\b(?:locations|forall|final|exists)\b|$)/g, "");
  const texts = new Map<string, string>();
  for (const [, thread, name] of visible.matchAll(/\bP?(\d+)\s*:\s*(%?\w+)/g))
    texts.set(sortKey(thread, name!), `${thread}:${name}`);
  const isCertain = texts.size === observed.filter(({ kind }) => kind === "register").length;
  for (const name of observed.filter(({ kind }) => kind === "memory").map(listedName))
    texts.set(sortKey(undefined, name), name);
  return { text: inOrder(texts), isCertain };
}
