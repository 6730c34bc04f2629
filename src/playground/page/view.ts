import { failureOf } from "../../report/error-text.js";
import { markup, type Html } from "../../report/page/html.js";
import { fill, problemOf } from "./dom.js";
import { Failure, unlessAborted } from "./lane.js";

/** A shorter wait goes unmentioned, or the page would flicker at each key. */
const MILLISECONDS_UNNOTICED = 250;

/** What the work on one question may do to its view. Once the question is no longer the view's, `put` throws. */
export interface Turn {
  readonly signal: AbortSignal;
  readonly put: (content: Html) => void;
  /** Puts this only if nothing else comes soon. */
  readonly meanwhile: (content: Html) => void;
  /** Waits, so that what is not urgent is not started for each key that is pressed. */
  readonly pause: (milliseconds: number) => Promise<void>;
}

export interface Looks {
  readonly working: Html;
  readonly stopped: Html;
  readonly failed: (failure: Failure) => Html;
}

const USUAL: Looks = {
  working: markup`<p class="working">Working…</p>`,
  stopped: markup`<p class="unknown">Stopped before it was finished.</p>`,
  failed: ({ problem }) => problemOf("error", problem),
};

/** Fires `change` whenever a view starts or ends its work. */
export const activity = new EventTarget();
const busy = new Set<View>();
const stopped = new Set<View>();

export const isBusy = (): boolean => busy.size > 0;
export const isStopped = (): boolean => stopped.size > 0;
export const stopAll = (): void => busy.forEach((view) => view.stop());
/** The stopped views take up their questions when they are next shown them. */
export const forgetStops = (): void => stopped.forEach((view) => view.clear());

/**
 * A part of the page that holds the answer to one question. A new question empties it at once and ends the work on the
 * old one, so it never shows an answer to anything else.
 */
export class View {
  private key: string | undefined;
  private turn = new AbortController();
  private readonly looks: Looks;
  /** Some of the answer is in. */
  private isPartial = false;
  private waiting: ReturnType<typeof setTimeout> | undefined;

  constructor(
    readonly element: HTMLElement,
    looks: Partial<Looks> = {},
  ) {
    this.looks = { ...USUAL, ...looks };
  }

  get isBusy(): boolean {
    return busy.has(this);
  }

  /** `question` is all that the answer depends on. If it is the same as before, nothing happens. */
  show(question: unknown, answer: (turn: Turn) => Promise<void>, old: "empty" | "keep" = "empty"): void {
    const key = JSON.stringify(question);
    if (key === this.key) return;
    this.key = key;
    if (this.isBusy) this.turn.abort();
    const { signal } = (this.turn = new AbortController());
    this.isPartial = false;
    this.setState(busy);
    const put = (content: Html): void => {
      signal.throwIfAborted();
      clearTimeout(this.waiting);
      this.isPartial = true;
      fill(this.element, content);
    };
    const meanwhile = (content: Html): void => {
      signal.throwIfAborted();
      clearTimeout(this.waiting);
      this.waiting = setTimeout(() => fill(this.element, content), MILLISECONDS_UNNOTICED);
    };
    if (old === "empty") {
      this.element.replaceChildren();
      meanwhile(this.looks.working);
    }
    const pause = (milliseconds: number): Promise<void> =>
      unlessAborted(new Promise((resolve) => setTimeout(resolve, milliseconds)), signal);
    answer({ signal, put, meanwhile, pause }).then(
      () => signal.aborted || this.setState(),
      (error: unknown) => signal.aborted || this.fail(error),
    );
  }

  /** Ends any work, and empties the view. */
  clear(): void {
    this.key = undefined;
    this.turn.abort();
    this.element.replaceChildren();
    this.setState();
  }

  /** For a view that is out of sight. A finished answer stays, since its question may come again. */
  rest(): void {
    if (busy.has(this) || stopped.has(this)) this.clear();
  }

  stop(): void {
    this.turn.abort();
    this.endWith(this.looks.stopped);
    this.setState(stopped);
  }

  private fail(error: unknown): void {
    // It was waiting for the answer of a view that has been stopped.
    if (error instanceof DOMException && error.name === "AbortError") return this.stop();
    this.endWith(this.looks.failed(error instanceof Failure ? error : new Failure(failureOf(error))));
    this.setState();
  }

  private endWith(last: Html): void {
    if (!this.isPartial) return fill(this.element, last);
    const holder = document.createElement("div");
    fill(holder, last);
    const unfinished = this.element.querySelector(".working");
    if (unfinished) unfinished.replaceWith(holder);
    else this.element.append(holder);
  }

  private setState(state?: Set<View>): void {
    clearTimeout(this.waiting);
    busy.delete(this);
    stopped.delete(this);
    state?.add(this);
    this.element.setAttribute("aria-busy", String(state === busy));
    activity.dispatchEvent(new Event("change"));
  }
}
