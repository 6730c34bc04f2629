import { failureOf } from "../../report/error-text.js";
import { markup, type Html } from "../../report/page/html.js";
import { plural } from "../../text/words.js";
import { fragmentOf, workOf } from "../state/link.js";
import { isSameWork, type Work } from "../state/work.js";
import { byId, fill, onPress } from "./dom.js";
import type { Panel, Session } from "./session.js";

const NOT_KEPT = markup`<span class="alert">This browser does not store your edits, so a reload would lose them. Save the test, or share it.</span>`;

/** Links, and what the user must be told about where the work is. The address has a fragment only while that is the work. */
export class Sharing implements Panel {
  private readonly notice = byId("notice");
  /** The work that the address and the notice are about. */
  private subject: Work | undefined;

  constructor(private readonly session: Session) {
    onPress(byId("share"), () => void this.share());
    addEventListener("hashchange", () => void this.openLink());
    addEventListener("beforeunload", (event) => session.drafts.isAtRisk && event.preventDefault());
  }

  /** Opens the work in the address, if there is any. */
  async openLink(): Promise<void> {
    const { session } = this;
    const { hash } = location;
    if (hash.length <= 1) return;
    try {
      const work = await workOf(hash.slice(1));
      if (hash !== location.hash) return;
      const isSame = isSameWork(work, session.work);
      const hadEdit = !isSame && session.drafts.openKey !== undefined;
      if (!isSame && !session.open(work)) return forgetLink();
      history.replaceState(null, "", hash);
      this.say(
        markup`${hadEdit && "This is from a link. What you had edited is among your drafts, in the menu of examples."}`,
      );
    } catch (error) {
      this.say(markup`<span class="alert">Not opened: ${failureOf(error).message}.</span>`);
    }
  }

  /** For a new tab. */
  mentionDrafts(): void {
    const { length } = this.session.drafts.list();
    if (length > 0) this.say(markup`The menu of examples has your ${plural(length, "draft")}.`);
  }

  render(): void {
    const { work, drafts } = this.session;
    if (this.subject === work) return;
    forgetLink();
    this.say(drafts.isAtRisk ? NOT_KEPT : markup``);
  }

  private async share(): Promise<void> {
    const { work } = this.session;
    try {
      const fragment = await fragmentOf(work);
      if (work !== this.session.work) return;
      history.replaceState(null, "", `#${fragment}`);
      this.say(
        markup`<label>Link <input id="link" readonly value="${location.href}"></label> <span id="copied"></span>`,
      );
      const copied = byId("copied");
      byId<HTMLInputElement>("link").select();
      // Only a secure context has a clipboard, and it may refuse. The link is selected either way.
      await navigator.clipboard?.writeText(location.href).then(
        () => (copied.textContent = "Copied."),
        () => {},
      );
    } catch (error) {
      this.say(markup`<span class="alert">No link: ${failureOf(error).message}.</span>`);
    }
  }

  private say(content: Html): void {
    this.subject = this.session.work;
    fill(this.notice, content);
  }
}

function forgetLink(): void {
  if (location.hash) history.replaceState(null, "", location.pathname + location.search);
}
