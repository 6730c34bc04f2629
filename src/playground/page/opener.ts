import { markup, type Html } from "../../report/page/html.js";
import { examples, type Example } from "../catalogue.js";
import { notationOf } from "../notation.js";
import type { Draft } from "../state/drafts.js";
import { MINE, type Work } from "../state/work.js";
import { byId, fill } from "./dom.js";
import type { Panel, Session } from "./session.js";

const FIRST = { example: "MP", models: ["sc", "tso", "wmm"], shown: "wmm" };
/** By then the draft is stored, and a small test has its verdict. */
const MILLISECONDS_BEFORE_RENAMING = 100;

export function firstWork(): Work {
  const { example, models, shown } = FIRST;
  return { test: examples().find(({ name }) => name === example)!.text, models, shown };
}

/** Opens another test under the same models. Its architecture's own model takes the place of the last test's. */
export function openTest(session: Session, test: string): void {
  const { work } = session;
  const [left, own] = [work.test, test].map((text) => notationOf(text).architecture.ownModel) as [
    string,
    string,
  ];
  if (left === own) return void session.open({ ...work, test });
  const stays = (name: string): boolean =>
    name !== left || FIRST.models.includes(name) || name === work.mine?.base;
  const models = [...work.models.filter(stays), own];
  session.open({ ...work, test, models, shown: work.shown === MINE ? MINE : own });
}

/** The menu of the catalogue and the user's drafts. */
export function openerOf(session: Session): Panel {
  const menu = byId<HTMLSelectElement>("open");
  const all = examples();
  const valueOf = ({ group, name }: Example): string => `${group}/${name}`;
  const groups = [...new Set(all.map(({ group }) => group))].map((group) => {
    const options = all
      .filter((example) => example.group === group)
      .map((example) => markup`<option value="${valueOf(example)}">${example.name}</option>`);
    return markup`<optgroup label="${group}">${options}</optgroup>`;
  });
  fill(
    menu,
    markup`<option value="" hidden>Not in the catalogue</option><optgroup label="your drafts"></optgroup>${groups}`,
  );
  const drafted = menu.querySelector("optgroup")!;

  const select = (): void => {
    const example = all.find(({ text }) => text === session.work.test);
    menu.value = session.drafts.openKey ?? (example ? valueOf(example) : "");
  };
  const listDrafts = (): void => {
    const drafts = session.drafts.list();
    drafted.hidden = drafts.length === 0;
    fill(drafted, markup`${drafts.map(optionOf)}`);
    select();
  };
  menu.addEventListener("change", () => {
    const draft = session.drafts.list().find(({ key }) => key === menu.value);
    const example = all.find((found) => valueOf(found) === menu.value);
    if (draft) session.open(draft.work, draft);
    else if (example) openTest(session, example.text);
    // The user may have chosen to stay.
    select();
  });
  // Reading every draft would be too slow for each key that is pressed.
  menu.addEventListener("focus", listDrafts);
  let listed: string | undefined | null = null;
  let name = "";
  let renaming: ReturnType<typeof setTimeout> | undefined;
  return {
    render() {
      const { openKey } = session.drafts;
      const newName = nameOf(session.work);
      if (listed !== openKey) listDrafts();
      else if (!openKey) select();
      else if (newName !== name) {
        clearTimeout(renaming);
        renaming = setTimeout(listDrafts, MILLISECONDS_BEFORE_RENAMING);
      }
      [listed, name] = [openKey, newName];
    },
  };
}

function nameOf({ test, mine }: Work): string {
  const title = /\w.{0,31}/.exec(test)?.[0] ?? "Empty";
  return mine ? `${title}, ${mine.base} edited` : title;
}

function optionOf({ key, savedAt, work }: Draft): Html {
  const time = new Date(savedAt).toLocaleString(undefined, { dateStyle: "short", timeStyle: "short" });
  return markup`<option value="${key}">${nameOf(work)} (draft, ${time})</option>`;
}
