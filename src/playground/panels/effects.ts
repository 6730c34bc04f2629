import type { CampaignResult } from "../../campaign/result.js";
import type { Counterexample } from "../../campaign/trials/counterexample.js";
import { findingText, searchedText } from "../../report/campaign-text.js";
import { verdictText } from "../../report/verdict-words.js";
import { markup, type Html } from "../../report/page/html.js";
import { plural } from "../../text/words.js";
import { byId, listing, onInside, setText } from "../page/dom.js";
import { openTest } from "../page/opener.js";
import type { Session } from "../page/session.js";
import { View, type Looks } from "../page/view.js";
import type { EditedModel } from "../state/work.js";
import type { MovedVerdicts } from "../worker/moved-verdicts.js";
import type { Progress } from "../worker/tasks.js";

const MILLISECONDS_BEFORE_EFFECTS = { table: 50, cat: 500 };

const LOOKS: Partial<Looks> = {
  failed: ({ problem }) => markup`<p class="unknown">No answer: ${problem.message}</p>`,
};

/** What an edit of a model does: the verdicts that it moves, and a smallest program that shows it. */
export function effectsOf(session: Session): { show(mine: EditedModel | undefined): void; rest(): void } {
  const root = byId("effects");
  const [moved, smallest] = [new View(byId("moved"), LOOKS), new View(byId("smallest"), LOOKS)];
  onInside(root, "click", "[data-test]", ({ dataset }) => openTest(session, dataset.test!));
  return {
    rest: () => [moved, smallest].forEach((view) => view.rest()),
    show(mine) {
      root.hidden = !mine;
      if (!mine) return [moved, smallest].forEach((view) => view.clear());
      const delay = MILLISECONDS_BEFORE_EFFECTS[mine.kind];
      moved.show(mine, async ({ signal, put, pause }) => {
        await pause(delay);
        put(movedMarkup(mine, await session.background.ask("movedVerdicts", mine, signal)));
      });
      smallest.show(mine, async ({ signal, put, pause }) => {
        await pause(delay);
        let showsProgram = false;
        const tell = ({ programs, found }: Progress): void => {
          if (signal.aborted) return;
          // A program is put once, so that its button keeps the focus.
          if (!showsProgram) put(markup`${found && programMarkup(found)}<p class="working"></p>`);
          showsProgram = found !== undefined;
          const tried = `${plural(programs, "program")} tried…`;
          setText(
            smallest.element.querySelector(".working")!,
            found ? `Looking for a smaller one: ${tried}` : tried,
          );
        };
        put(smallestMarkup(await session.background.ask("compare", mine, signal, tell)));
      });
    },
  };
}

function movedMarkup({ base }: EditedModel, { language, asked, moved }: MovedVerdicts): Html {
  const tests = language
    ? `the catalogue's ${plural(asked, `${language} test`)}`
    : `the paper's ${plural(asked, "test")}`;
  const rows = moved.map(
    ({ name, text, before, after }) =>
      markup`<tr><th scope="row"><button class="link" data-test="${text}">${name}</button></th>${[
        before,
        after,
      ].map((result) => markup`<td class="${result.verdict}">${verdictText(result)}</td>`)}</tr>`,
  );
  return markup`<p>${moved.length || "None"} of ${tests} ${moved.length > 1 ? "get" : "gets"} another verdict.</p>
${
  rows.length > 0 &&
  markup`<table><thead><tr><th scope="col">Test</th><th scope="col">${base}</th><th scope="col">mine</th></tr></thead><tbody>${rows}</tbody></table>`
}`;
}

function smallestMarkup(result: CampaignResult): Html {
  const { counterexample } = result;
  if (!counterexample) return markup`<p>${searchedText(result)}</p>`;
  return markup`${programMarkup(counterexample)}<p><small>${searchedText(result)}</small></p>`;
}

function programMarkup(found: Counterexample): Html {
  return markup`<p>${findingText(found)}</p>${listing("The program", found.litmus)}
<p><button data-test="${found.litmus}">Open it</button></p>`;
}
