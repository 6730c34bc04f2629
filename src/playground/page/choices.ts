import { shippedModelNames } from "../../models/load.js";
import { markup } from "../../report/page/html.js";
import { LIMITS } from "../../text/limits.js";
import { notationOf } from "../notation.js";
import { MINE } from "../state/work.js";
import { byId, fill, setText } from "./dom.js";
import type { Panel, Session } from "./session.js";

/** Which models give a verdict, and the options of `check` that a text may need. */
export function choicesOf(session: Session): Panel {
  const names = shippedModelNames();
  const chips = byId("models");
  const unroll = byId<HTMLInputElement>("unroll");
  const asSource = byId<HTMLInputElement>("as-source");
  fill(
    chips,
    markup`${names.map((name) => markup`<label class="chip"><input type="checkbox" value="${name}">${name}</label>`)}`,
  );
  chips.addEventListener("change", ({ target }) => {
    const { value, checked } = target as HTMLInputElement;
    // A link may name a model that this release lacks, and there is no box to take that away.
    const others = session.work.models.filter(
      (name) => name !== value && (name === MINE || names.includes(name)),
    );
    session.choose(checked ? { models: [...others, value], shown: value } : { models: others });
  });
  unroll.max = String(LIMITS.unroll);
  unroll.addEventListener("input", () => {
    const given = unroll.value === "" ? undefined : unroll.valueAsNumber;
    // A value that is refused is taken back, so that it does not stay beside an answer that did not use it.
    session.choose(unroll.validity.valid ? { unroll: given } : {});
  });
  asSource.addEventListener("change", () => session.choose({ asSource: asSource.checked || undefined }));
  return {
    render() {
      const { work } = session;
      const { title, ownModel, compiler } = notationOf(work.test).architecture;
      setText(byId("own-model"), work.models.includes(ownModel) ? "" : `(${ownModel} is native to ${title})`);
      for (const box of chips.querySelectorAll("input")) box.checked = work.models.includes(box.value);
      if (!unroll.validity.valid || unroll.value !== String(work.unroll ?? ""))
        unroll.value = String(work.unroll ?? "");
      asSource.checked = work.asSource === true;
      asSource.parentElement!.hidden = !work.asSource && !compiler;
    },
  };
}
