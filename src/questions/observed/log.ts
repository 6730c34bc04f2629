import { InputError, type Warning } from "../../text/errors.js";
import { grouped, plural } from "../../text/words.js";

// Reads what litmus7 prints, in any of its versions and modes, and what msum7 and herd7 print. A log is mostly other
// text, such as assembler and the machine's description, so a line that fits nothing is skipped.

/** A line of a histogram. */
export interface LoggedState {
  /** Each name with its value, as the log spells them. */
  readonly cells: readonly (readonly [name: string, value: string])[];
  readonly count: number;
  readonly line: number;
}

/** All the runs of one test. */
export interface LogEntry {
  readonly name: string;
  /** Where it is first logged. */
  readonly line: number;
  readonly states: LoggedState[];
  /** The test itself, if litmus7 printed it above the results. */
  readonly source?: string;
  hash?: string;
  condition?: string;
  /** Why the log may lack states that were seen. */
  gap?: string;
}

export interface Log {
  readonly entries: readonly LogEntry[];
  readonly warnings: readonly Warning[];
}

const BANNER = /^% Results for .* %$/;
const TITLE = /^\w+\s+(\S+)/;
const TEST = /^Test\s+(\S+)(?:\s+(?:Allow|Forbid|Require|Unknown|Undefined|NoKind|Error)\w*)?$/;
const HISTOGRAM = /^(?:Histogram(?:\s*\((\d+)\s+states?\s*\))?|States(?:\s+(\d+))?)$/;
const COUNTED = /^(\d+)\s*[:*]>\s*(.*)$/;
const VERDICT = /^(?:Loop\s+)?(?:Ok|No|Undef|Succeeded|Failed|\?\?)(?:\s|$)|^Witnesses$/;
const CONDITION = /^Condition\s+(.*?)(?:\s+is\s+(?:not\s+)?validated)?$/i;
const HASH = /^Hash\s*=\s*([\da-f]{32})$/i;
/** Either line splits the runs into those that meet the condition and the others. */
const TOTALS = /^(?:Positive:\s*(\d+),?\s+Negative:\s*|Observation\s+\S+\s+\w+\s+(\d+)\s+)(\d+)$/;
/** Only `wmm simulate` writes this. */
const UNFINISHED = /^Unfinished=(\d+)$/;

/** Throws an `InputError` if the text has no entry. */
export function readLog(text: string, file: string): Log {
  const reader = new LogReader(file);
  for (let start = 0, line = 1; start < text.length; line++) {
    const end = text.indexOf("\n", start) + 1 || text.length;
    reader.read(text.slice(start, end).trim(), line);
    start = end;
  }
  reader.endEntry();
  if (reader.entries.length === 0) {
    const problem = 'this is not a litmus7 log: it has no line such as "Test SB Allowed"';
    throw new InputError(problem, { file, line: 1, column: 1, lineText: "" });
  }
  return { entries: merged(reader.entries), warnings: reader.warnings };
}

class LogReader {
  readonly entries: LogEntry[] = [];
  readonly warnings: Warning[] = [];
  /** The lines under a banner, while its results have not begun. */
  private echo: { readonly line: number; readonly lines: string[]; isWhole?: boolean } | undefined;
  private entry: LogEntry | undefined;
  private part: "heading" | "histogram" | "rest" = "rest";
  private promised: number | undefined;
  private hasCounts = true;

  constructor(private readonly file: string) {}

  read(text: string, line: number): void {
    const name = TEST.exec(text)?.[1];
    if (name !== undefined) return this.startEntry(name, line);
    if (BANNER.test(text)) {
      this.endEntry();
      this.echo = { line, lines: [] };
    } else if (this.echo) {
      this.echo.isWhole ||= text === "Generated assembler";
      if (!this.echo.isWhole && !/^%*$/.test(text)) this.echo.lines.push(text);
    } else if (this.entry) this.readResults(this.entry, text, line);
    else if (COUNTED.test(text)) this.warn("this state belongs to no test, and is ignored", text, line);
  }

  endEntry(): void {
    const { entry, echo, promised } = this;
    const unfinished = echo && TITLE.exec(echo.lines[0] ?? "")?.[1];
    if (unfinished) this.entries.push({ ...newEntry(unfinished, echo.line), gap: "it has no results" });
    this.entry = this.echo = undefined;
    if (!entry) return;
    const found = entry.states.length;
    if (this.part === "heading") entry.gap = "it has no histogram";
    else if (promised !== undefined && found < promised)
      entry.gap ??= `its histogram has only ${found} of ${promised} states`;
    else if (promised === undefined && this.part === "histogram") entry.gap ??= "its histogram has no end";
    this.entries.push(entry);
  }

  private startEntry(name: string, line: number): void {
    const { echo } = this;
    this.echo = undefined;
    this.endEntry();
    const entry = newEntry(name, line);
    const isItsOwn = echo?.isWhole && plainName(TITLE.exec(echo.lines[0] ?? "")?.[1] ?? "") === entry.name;
    this.entry = isItsOwn ? { ...entry, source: echo.lines.join("\n") } : entry;
    this.part = "heading";
  }

  private readResults(entry: LogEntry, text: string, line: number): void {
    const histogram = HISTOGRAM.exec(text);
    const counted = COUNTED.exec(text);
    const size = histogram?.[1] ?? histogram?.[2];
    if (histogram && this.part === "heading") {
      this.promised = size === undefined ? undefined : Number(size);
      this.hasCounts = text.startsWith("Histogram");
      this.part = "histogram";
    } else if (this.part !== "histogram" && (histogram || counted)) {
      // The line that named another test may be lost, so these states could be anyone's.
      entry.gap ??= `line ${line} has results outside its histogram`;
    } else if (counted) this.addState(entry, counted[2]!, Number(counted[1]), line);
    else if (this.part === "histogram") {
      if (VERDICT.test(text)) this.part = "rest";
      else if (!this.hasCounts && (text || entry.states.length === 0)) this.addState(entry, text, 1, line);
      else if (/=.*;/.test(text)) entry.gap ??= `line ${line} is not a whole state`;
      else this.readLabel(entry, text, line);
    } else this.readLabel(entry, text, line);
  }

  private readLabel(entry: LogEntry, text: string, line: number): void {
    entry.hash ??= HASH.exec(text)?.[1]!.toLowerCase();
    entry.condition ??= CONDITION.exec(text)?.[1];
    const unfinished = Number(UNFINISHED.exec(text)?.[1]);
    if (unfinished > 0) entry.gap ??= `${plural(unfinished, "run")} reached no final state`;
    const totals = TOTALS.exec(text);
    // herd7 counts executions there, and its states have no counts.
    if (totals && this.hasCounts)
      this.checkTotal(entry, Number(totals[1] ?? totals[2]) + Number(totals[3]), line);
  }

  private checkTotal(entry: LogEntry, total: number, line: number): void {
    const runs = entry.states.reduce((sum, { count }) => sum + count, 0);
    // msum7 prints zeros for a log that had no such line.
    if (total > 0 && runs !== total)
      entry.gap ??= `line ${line} counts ${plural(total, "run")}, but its histogram has ${grouped(runs)}`;
  }

  private addState(entry: LogEntry, text: string, count: number, line: number): void {
    const cells = cellsOf(text);
    const first = entry.states[0];
    // A line that is cut after a semicolon looks whole, but is shorter than the others.
    if (cells && (!first || namesOf(cells) === namesOf(first.cells)))
      entry.states.push({ cells, count, line });
    else entry.gap ??= `line ${line} is not a whole state`;
  }

  private warn(message: string, lineText: string, line: number): void {
    if (this.warnings.length === 0)
      this.warnings.push({ message, place: { file: this.file, line, column: 1, lineText } });
  }
}

/** herd's tools drop this ending from a test's name. */
export function plainName(name: string): string {
  return name.replace(/\.litmus$/, "");
}

function newEntry(name: string, line: number): LogEntry {
  return { name: plainName(name), line, states: [] };
}

function cellsOf(text: string): LoggedState["cells"] | undefined {
  const parts = text.replace(/#.*/, "").split(";");
  if (parts.pop()!.trim() !== "") return undefined;
  const cells = parts.map((part) => part.split("=").map((side) => side.trim()));
  const isWhole = (sides: string[]): sides is [string, string] => sides.length === 2 && !sides.includes("");
  return cells.every(isWhole) ? cells : undefined;
}

function namesOf(cells: LoggedState["cells"]): string {
  return cells
    .map(([name]) => name.replace(/^\[(.*)\]$/, "$1"))
    .sort()
    .join();
}

/** A test that is logged several times becomes one entry, if nothing in the log tells the runs apart. */
function merged(entries: readonly LogEntry[]): LogEntry[] {
  const distinct = new Map<string, LogEntry>();
  for (const entry of entries) {
    const { name, hash, source, condition, states } = entry;
    const key = JSON.stringify([name, hash, source, hash ? "" : condition, namesOf(states[0]?.cells ?? [])]);
    const earlier = distinct.get(key);
    if (!earlier) distinct.set(key, entry);
    else {
      for (const state of states) earlier.states.push(state);
      earlier.gap ??= entry.gap;
    }
  }
  return [...distinct.values()];
}
