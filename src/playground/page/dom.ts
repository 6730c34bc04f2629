import { markup, type Html } from "../../report/page/html.js";
import { problemLines, type Severity } from "../../report/error-text.js";
import { PLAIN } from "../../report/style.js";
import type { Warning } from "../../text/errors.js";

/** An element of index.html. */
export function byId<Element extends HTMLElement = HTMLElement>(id: string): Element {
  return document.getElementById(id) as Element;
}

/** The only way by which markup enters the page. `markup` has escaped all text in it. */
export function fill(element: Element, content: Html): void {
  element.innerHTML = content.markup;
}

/** Leaves the same text alone, so that it is not laid out or read aloud again. */
export function setText(element: Element, text: string): void {
  if (element.textContent !== text) element.textContent = text;
}

/** For elements that come and go inside `root`. */
export function onInside(
  root: HTMLElement,
  type: string,
  selector: string,
  listener: (element: HTMLElement) => void,
): void {
  root.addEventListener(type, ({ target }) => {
    const element = (target as Element).closest<HTMLElement>(selector);
    if (element) listener(element);
  });
}

/** Unlike `disabled`, this leaves the focus where it is. */
export function setEnabled(button: HTMLElement, isEnabled: boolean): void {
  button.setAttribute("aria-disabled", String(!isEnabled));
}

export function onPress(button: HTMLElement, action: () => void): void {
  button.addEventListener("click", () => button.getAttribute("aria-disabled") === "true" || action());
}

/** Makes like elements one stop of the Tab key, among which the arrow keys move. */
export function roveAmong(root: HTMLElement, selector: string): void {
  const steps: Record<string, number> = { ArrowLeft: -1, ArrowUp: -1, ArrowRight: 1, ArrowDown: 1 };
  root.addEventListener("keydown", (event) => {
    const all = [...root.querySelectorAll<HTMLElement>(selector)];
    const from = all.indexOf(event.target as HTMLElement);
    const to = { Home: 0, End: -1 }[event.key] ?? (from + steps[event.key]!) % all.length;
    if (from < 0 || Number.isNaN(to) || event.altKey || event.metaKey) return;
    event.preventDefault();
    all[from]!.tabIndex = -1;
    all.at(to)!.tabIndex = 0;
    all.at(to)!.focus();
  });
}

/** Text as the command prints it. */
export function listing(label: string, text: string | readonly Html[]): Html {
  const content = typeof text === "string" ? text.trimEnd() : text;
  return markup`<pre class="scrolls" tabindex="0" role="group" aria-label="${label}">${content}</pre>`;
}

export function problemOf(severity: Severity, problem: Warning): Html {
  return markup`<pre class="problem ${severity}">${problemLines(severity, problem, PLAIN).join("\n")}</pre>`;
}

export function download(file: string, text: string): void {
  const href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  Object.assign(document.createElement("a"), { href, download: file }).click();
  URL.revokeObjectURL(href);
}
