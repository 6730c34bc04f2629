import { readModelFile, type ModelFile } from "../../models/load.js";
import { parseTable, tableJson } from "../../models/table/table-file.js";
import type { TableModel } from "../../models/table/table.js";
import { failureOf } from "../../report/error-text.js";
import { markup } from "../../report/page/html.js";
import { Source } from "../../text/source.js";
import { Editor } from "../editor/editor.js";
import { CAT } from "../editor/languages.js";
import { byId, download, fill, onPress, problemOf } from "../page/dom.js";
import type { Panel, Session } from "../page/session.js";
import { View } from "../page/view.js";
import { fileOf, MINE, type EditedModel } from "../state/work.js";
import { effectsOf } from "./effects.js";
import { Grid } from "./grid.js";
import { MILLISECONDS_BEFORE_REMARKS, remarksFrom, showRemarks } from "./remarks.js";

const shipped = (name: string): ModelFile => readModelFile(name, () => {}, {});

function textOf(file: ModelFile): string {
  if (file.kind === "cat") return file.source.text;
  return `${JSON.stringify(tableJson({ ...file, name: MINE, description: undefined }), null, 2)}\n`;
}

/** The shown model's definition. To change a shipped model is to make it `MINE`, beside the original. */
export function modelPanelOf(session: Session): Panel {
  const remarks = new View(byId("model-remarks"), { working: markup``, stopped: markup`` });
  const effects = effectsOf(session);
  const base = (): string => (session.work.shown === MINE ? session.work.mine!.base : session.work.shown);

  /** Without `text`, or with the shipped one, there is no edit any more. */
  const edit = (text?: string): void => {
    const { work } = session;
    const name = base();
    // An edit that is given up stays in its draft.
    if (work.mine && (work.shown !== MINE || text === undefined)) session.drafts.branch();
    const models = [...work.models, name];
    if (text === undefined || text === textOf(shipped(name)))
      session.choose({ mine: undefined, models, shown: name });
    else session.edit({ mine: { base: name, kind: kindShown(), text }, models, shown: MINE });
  };
  const kindShown = (): EditedModel["kind"] =>
    session.work.shown === MINE ? session.work.mine!.kind : shipped(base()).kind;
  const grid = new Grid(byId("grid"), (table) => edit(textOf(table)));
  const editor = new Editor(byId("cat"), "The cat model", edit);
  onPress(byId("revert"), () => {
    byId("tab-model").focus();
    edit();
  });
  onPress(byId("save-model"), () => download(fileOf(session.work.mine!), session.work.mine!.text));

  const showDefinition = (mine: EditedModel | undefined): void => {
    const original = shipped(base());
    const isCat = kindShown() === "cat";
    if (isCat) editor.show(`${session.opened} ${base()}`, mine?.text ?? textOf(original), CAT);
    else {
      const table = mine
        ? parseTable(new Source(mine.text, fileOf(mine)), () => {})
        : (original as TableModel);
      grid.show(table, original.kind === "table" ? original : table);
    }
    byId(isCat ? "cat" : "grid").hidden = false;
    byId(isCat ? "grid" : "cat").hidden = true;
    const about = mine
      ? `${base()}, as you have changed it`
      : original.kind === "table" && original.description;
    const other = !mine && session.work.mine;
    fill(
      byId("model-title"),
      markup`<h2>${session.work.shown}</h2><p class="remark">${about || "A cat model. Edit it to make it your own."}</p>
${other && markup`<p class="unknown">A change here replaces ${MINE} (from ${other.base}). To go on with that, select its card.</p>`}`,
    );
  };

  return {
    rest() {
      remarks.rest();
      effects.rest();
    },
    render() {
      const mine = session.work.shown === MINE ? session.work.mine : undefined;
      byId("model-actions").hidden = !mine;
      effects.show(mine);
      try {
        showDefinition(mine);
      } catch (error) {
        // Only a link can hold a table that does not parse, or name a model that is not shipped.
        byId("cat").hidden = byId("grid").hidden = true;
        fill(byId("model-title"), problemOf("error", failureOf(error)));
        return remarks.clear();
      }
      if (!mine) return remarks.clear();
      remarks.show(mine, async ({ signal, put, pause }) => {
        await pause(MILLISECONDS_BEFORE_REMARKS);
        showRemarks(
          await remarksFrom(session.light.ask("readModel", mine, signal)),
          put,
          editor,
          fileOf({ kind: "cat" }),
        );
      });
    },
  };
}
