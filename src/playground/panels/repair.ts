import type { FenceResult } from "../../questions/fences.js";
import { markup, type Html } from "../../report/page/html.js";
import { BOUNDED_REPAIR, changeLines, leftText } from "../../report/repair-text.js";
import { byId, listing, onInside, problemOf } from "../page/dom.js";
import type { Panel, Session } from "../page/session.js";
import { View } from "../page/view.js";

const MILLISECONDS_BEFORE_REPAIR = 200;

/** What `fences` finds, and a button that puts it in the editor. */
export function repairOf(session: Session): Panel {
  const view = new View(byId("repair"));
  const onlySc = byId<HTMLInputElement>("sc");
  let repaired = "";
  const render = (): void => {
    const question = { ...session.questionFor(), engine: undefined, asSource: undefined, sc: onlySc.checked };
    view.show(question, async ({ signal, put, pause }) => {
      await pause(MILLISECONDS_BEFORE_REPAIR);
      const result = await session.solver.ask("repair", question, signal);
      put(repairMarkup(result));
      repaired = result.litmus ?? "";
    });
  };
  onlySc.addEventListener("change", render);
  onInside(view.element, "click", "button", () => {
    // The button is about to go.
    byId("tab-repair").focus();
    session.edit({ test: repaired });
  });
  return { render, rest: () => view.rest() };
}

function repairMarkup(result: FenceResult): Html {
  const { test, model, status, summary, litmus, fences, changes, bounded, compiled, warnings = [] } = result;
  const isChanged = litmus !== undefined && (changes ?? fences ?? []).length > 0;
  const details = [...changeLines(result), leftText(result)].join("\n");
  return markup`<h2 class="${status === "repaired" ? "" : "unknown"}">Repair of ${test} under ${model}</h2>
<p>${summary}</p>
${compiled && markup`<p class="remark">The test was compiled by the paper's mapping.</p>`}
${[...warnings, ...(bounded ? [BOUNDED_REPAIR] : [])].map((warning) => problemOf("warning", warning))}
${details && listing("The changes", details)}
${
  isChanged &&
  markup`<p><button class="primary">Apply to the text</button> <span class="remark">${!changes && "The test is printed anew, without its comments. "}The editor can undo it.</span></p>
${listing("The repaired test", litmus)}`
}`;
}
