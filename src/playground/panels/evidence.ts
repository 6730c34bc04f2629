import type { Result } from "../../questions/results.js";
import { figuresOf, type Figure } from "../../report/graph/figures.js";
import { Html, markup } from "../../report/page/html.js";
import { sizeClassOf } from "../../report/page/stylesheet.js";
import { evidenceText, headingText } from "../../report/result-text.js";
import { byId, listing, PLAIN, roveAmong } from "../page/dom.js";
import type { Panel, Session } from "../page/session.js";
import { View } from "../page/view.js";
import type { TestPanel } from "./test.js";
import type { Verdicts } from "./verdicts.js";

const MILLISECONDS_BEFORE_EVIDENCE = 120;
/** Leads a line that the command prints in red. No text of the user's gets there with a control character. */
const RED = "\x01";

/** What `check` prints, and the graphs that `--graph` draws. */
export function evidenceOf(session: Session, verdicts: Verdicts, test: TestPanel): Panel {
  const view = new View(byId("evidence"));
  test.followPointerIn(view.element);
  roveAmong(view.element, ".event");
  return {
    rest: () => view.rest(),
    render() {
      const question = session.questionFor();
      view.show(question, async ({ signal, put, pause }) => {
        let result = await verdicts.shown;
        const working = (what: string): Html => markup`<p class="working">${what}…</p>`;
        put(
          markup`${headingOf(result)}${working(result.verdict === "forbidden" ? "Looking for the reason" : "Drawing")}`,
        );
        await pause(MILLISECONDS_BEFORE_EVIDENCE);
        if (result.verdict === "forbidden")
          result = await session.laneFor(question).ask("check", { ...question, explain: true }, signal);

        const words = evidenceText(result, PLAIN).replace(/^\n/, "");
        const putWith = (pictures: Html | readonly Html[]): void =>
          put(
            markup`${headingOf(result)}<div class="figures">${pictures}${words && listing("In words", words)}</div>`,
          );
        const figures = figuresOf(result).filter(({ diagram }) => diagram);
        const drawing = Promise.all(
          figures.map(async (figure) => pictureOf(figure, await session.light.ask("draw", figure, signal))),
        );
        // A large graph takes long, and the words need not wait for it.
        const slowly = setTimeout(() => signal.aborted || putWith(working("Drawing")), 400);
        putWith(await drawing.finally(() => clearTimeout(slowly)));
        makeEventsPointable(view.element);
      });
    },
  };
}

/** The verdict, the question, and all that qualifies the answer. */
export function headingOf(result: Result): Html {
  const text = headingText(result, { ...PLAIN, red: (line) => RED + line });
  const [first, ...others] = text.trimEnd().split("\n");
  const remarks = others.map(
    (line) => markup`<p class="${line.startsWith(RED) ? "alert" : "remark"}">${line.replace(RED, "")}</p>`,
  );
  return markup`<h2 data-asks="${result.quantifier}"><span class="${result.verdict}">${first}</span></h2>${remarks}`;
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
