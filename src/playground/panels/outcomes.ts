import type { OutcomesResult } from "../../questions/results.js";
import { markup, type Html } from "../../report/page/html.js";
import { statesText } from "../../report/result-text.js";
import { matchMark } from "../../report/verdict-words.js";
import { grouped } from "../../text/words.js";
import { byId } from "../page/dom.js";
import type { Panel, Session } from "../page/session.js";
import { View } from "../page/view.js";
import { headingOf } from "./evidence.js";

const MOST_ROWS = 2000;

/** Every final state, as `outcomes` lists them. */
export function outcomesOf(session: Session): Panel {
  const view = new View(byId("outcomes"));
  return {
    rest: () => view.rest(),
    render() {
      const question = session.questionFor();
      view.show(question, async ({ signal, put }) => {
        const result = await session.laneFor(question).ask("outcomes", question, signal);
        put(markup`${headingOf(result)}<p>${statesText(result)}</p>${tableOf(result)}`);
      });
    },
  };
}

function tableOf(result: OutcomesResult): Html | false {
  const { states } = result;
  const matching = new Set(result.matching);
  const names = Object.keys(states[0] ?? {});
  const rows = states.slice(0, MOST_ROWS).map((state, index) => {
    const cells = names.map((name) => markup`<td>${state[name]}</td>`);
    return matching.has(index)
      ? markup`<tr class="matches allowed">${cells}<td>${matchMark(result)}</td></tr>`
      : markup`<tr>${cells}<td></td></tr>`;
  });
  return (
    names.length > 0 &&
    markup`<div class="scrolls" tabindex="0" role="group" aria-label="Final states"><table class="states" data-asks="${result.quantifier}">
<thead><tr>${names.map((name) => markup`<th scope="col">${name}</th>`)}<td></td></tr></thead><tbody>${rows}</tbody></table></div>
${states.length > MOST_ROWS && markup`<p>These are the first ${grouped(MOST_ROWS)}. <code>wmm outcomes</code> lists them all.</p>`}`
  );
}
