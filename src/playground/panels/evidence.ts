import type { Result } from "../../questions/results.js";
import { figuresOf, type Figure } from "../../report/graph/figures.js";
import { Html, markup } from "../../report/page/html.js";
import { sizeClassOf } from "../../report/page/stylesheet.js";
import { evidenceLines, qualificationsOf, verdictLine } from "../../report/result-text.js";
import { PLAIN } from "../../report/style.js";
import { byId, listing, roveAmong } from "../page/dom.js";
import type { Panel, Session } from "../page/session.js";
import { View } from "../page/view.js";
import type { TestPanel } from "./test.js";
import type { Verdicts } from "./verdicts.js";

const MILLISECONDS_BEFORE_EVIDENCE = 120;

/** What `check` prints, and the graphs that `--graph` draws. */
export function evidenceOf(session: Session, verdicts: Verdicts, test: TestPanel): Panel {
  const view = new View(byId("evidence"));
  test.followPointerIn(view.element);
  roveAmong(view.element, ".event");
  return {
    rest: () => view.rest(),
    render() {
      const question = session.questionFor();
      view.show(question, async ({ signal, put, meanwhile, pause }) => {
        const working = (what: string): Html => markup`<p class="working">${what}…</p>`;
        let result = await verdicts.shown;
        put(headingOf(result));
        await pause(MILLISECONDS_BEFORE_EVIDENCE);
        if (result.verdict === "forbidden") {
          meanwhile(markup`${headingOf(result)}${working("Looking for the reason")}`);
          result = await session.laneFor(question).ask("check", { ...question, explain: true }, signal);
        }

        const words = evidenceLines(result, PLAIN).join("\n");
        const withWords = (pictures: Html | readonly Html[]): Html =>
          markup`${headingOf(result)}<div class="figures">${pictures}${words && listing("In words", withSentencesWrapped(words))}</div>`;
        // A large graph takes long, and the words need not wait for it.
        meanwhile(withWords(working("Drawing")));
        const pictures = figuresOf(result)
          .filter(({ diagram }) => diagram)
          .map(async (figure) => pictureOf(figure, await session.light.ask("draw", figure, signal)));
        put(withWords(await Promise.all(pictures)));
        makeEventsPointable(view.element);
      });
    },
  };
}

/** The verdict, the question, and all that qualifies the answer. */
export function headingOf(result: Result): Html {
  const remarks = qualificationsOf(result).map(
    ({ text, isAlert }) => markup`<p class="${isAlert ? "alert" : "remark"}">${text}</p>`,
  );
  return markup`<h2 data-asks="${result.quantifier}"><span class="${result.verdict}">${verdictLine(result, PLAIN)}</span></h2>${remarks}`;
}

/** An indented line is a row of a table, which has to scroll. */
function withSentencesWrapped(words: string): Html[] {
  const lines = words.trimEnd().split(/^/m);
  return lines.map((line) =>
    /^\S/.test(line) ? markup`<span class="sentence">${line}</span>` : markup`${line}`,
  );
}

/** Graphviz has escaped the text in its SVG. Its ids go, since each picture has the same. */
function pictureOf({ notes }: Figure, svg: string): Html {
  const inline = new Html(svg.slice(svg.indexOf("<svg")).replaceAll(/(?<=<g) id="[^"]*"/g, ""));
  const zoom = sizeClassOf(svg) !== "narrow" && markup`<label><input type="checkbox"> Full size</label>`;
  return markup`<figure><figcaption>${notes.join(" ")} Point at an event to mark its line. ${zoom}</figcaption>
<div class="scrolls">${inline}</div></figure>`;
}

function makeEventsPointable(root: HTMLElement): void {
  root.querySelectorAll<SVGElement>(".event").forEach((event, index) => {
    const [, thread, line] = /thread(\d+) line(\d+)/.exec(event.getAttribute("class")!)!;
    Object.assign(event.dataset, { thread, line });
    event.setAttribute("role", "img");
    event.setAttribute("aria-label", `P${thread}, line ${line}: ${event.textContent.trim()}`);
    event.tabIndex = index === 0 ? 0 : -1;
  });
}
