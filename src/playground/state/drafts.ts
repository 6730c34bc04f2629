import * as z from "zod/mini";
import { consistent, isSameWork, workSchema, type Work } from "./work.js";

const PREFIX = "wmm.v1.draft.";
const CURRENT = "wmm.v1.current";
const MOST_DRAFTS = 50;
/** Time for a small test's verdict, which storing would hold up. */
const MILLISECONDS_BEFORE_STORING = 50;

const draftSchema = z.object({ savedAt: z.number(), work: workSchema });
const currentSchema = z.object({ work: workSchema, draft: z.optional(z.string()), savedAt: z.number() });

export interface Draft {
  readonly key: string;
  readonly savedAt: number;
  readonly work: Work;
}

/**
 * Keeps the user's edits in the browser. A tab remembers what it shows, for a reload. Whatever has been edited is also
 * a draft, which outlives the tab and stays when something else is opened.
 */
export class Drafts {
  /** There is an edit that the browser has refused to store. */
  isAtRisk = false;
  /** The draft that edits go to, as this tab last saw it. */
  private open: Omit<Draft, "work"> | undefined;
  /** An edit to that draft that is about to be stored. */
  private pending: Work | undefined;

  constructor() {
    addEventListener("pagehide", () => this.flush());
  }

  get openKey(): string | undefined {
    return this.open?.key;
  }

  /** What this tab showed before it was reloaded. */
  restore(): Work | undefined {
    const current = stored(() => sessionStorage.getItem(CURRENT), currentSchema);
    if (current?.draft) this.open = { key: current.draft, savedAt: current.savedAt };
    return current && consistent(current.work);
  }

  /** Newest first. */
  list(): Draft[] {
    const keys = attempt(() => Object.keys(localStorage)) ?? [];
    return keys
      .filter((key) => key.startsWith(PREFIX))
      .flatMap((key) => draftAt(key) ?? [])
      .sort((first, second) => second.savedAt - first.savedAt);
  }

  /** The open draft stays as it is, and the work goes on in a new one. */
  branch(): void {
    this.flush();
    this.open = undefined;
  }

  /** Other work has been opened. Its edits go to this draft, or else to a new one. */
  turnTo(draft?: Draft): void {
    this.flush();
    this.open = draft;
    this.isAtRisk = false;
  }

  keep(work: Work, isEdited: boolean): void {
    if (!isEdited || !this.open) return this.store(work, isEdited);
    if (!this.pending) setTimeout(() => this.flush(), MILLISECONDS_BEFORE_STORING);
    this.pending = work;
  }

  private flush(): void {
    if (this.pending) this.store(this.pending, true);
  }

  private store(work: Work, isEdited: boolean): void {
    this.pending = undefined;
    if (isEdited || this.open || this.isAtRisk) this.isAtRisk = !attempt(() => this.write(work));
    const current = { work, draft: this.open?.key, savedAt: this.open?.savedAt ?? 0 };
    attempt(() => sessionStorage.setItem(CURRENT, JSON.stringify(current)));
  }

  private write(work: Work): true {
    const last = this.open && draftAt(this.open.key);
    if (last && isSameWork(last.work, work)) return true;
    // If another tab has written to the draft since, each keeps its own.
    const isOurs = last !== undefined && last.savedAt === this.open!.savedAt;
    const savedAt = Date.now();
    const key = isOurs ? last.key : `${PREFIX}${savedAt}.${Math.random().toString(36).slice(2, 8)}`;
    if (!isOurs) for (const old of this.list().slice(MOST_DRAFTS - 1)) localStorage.removeItem(old.key);
    localStorage.setItem(key, JSON.stringify({ savedAt, work }));
    this.open = { key, savedAt };
    return true;
  }
}

function draftAt(key: string): Draft | undefined {
  const draft = stored(() => localStorage.getItem(key), draftSchema);
  return draft && { key, savedAt: draft.savedAt, work: consistent(draft.work) };
}

function stored<T>(read: () => string | null, schema: z.ZodMiniType<T>): T | undefined {
  return attempt(() => schema.parse(JSON.parse(read() ?? "")));
}

/** Storage may be full, switched off, or hold anything. */
function attempt<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}
