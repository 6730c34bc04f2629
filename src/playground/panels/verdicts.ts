import type { CheckResult } from "../../questions/results.js";
import { markup, type Html } from "../../report/page/html.js";
import { verdictOf } from "../../report/page/verdict.js";
import { emptinessWarning } from "../../report/verdict-words.js";
import { byId, fill } from "../page/dom.js";
import type { Panel, Session } from "../page/session.js";
import { View, type Looks } from "../page/view.js";
import { MINE } from "../state/work.js";

const LOOKS: Looks = {
  working: markup`<span class="working">checking…</span>`,
  stopped: markup`<b class="unknown">unknown</b> <small>stopped</small>`,
  failed: ({ isBadInput }) => markup`<b class="alert">${isBadInput ? "error" : "no answer"}</b>`,
};

interface Card {
  readonly element: HTMLElement;
  readonly view: View;
  result?: Promise<CheckResult>;
}

/** A card for each chosen model, with its verdict. The card that is selected decides whose evidence is shown. */
export class Verdicts implements Panel {
  private readonly root = byId("verdicts");
  private readonly cards = new Map<string, Card>();

  constructor(private readonly session: Session) {
    this.root.addEventListener("change", ({ target }) =>
      session.choose({ shown: (target as HTMLInputElement).value }),
    );
  }

  /** The shown model's answer, without a reason. */
  get shown(): Promise<CheckResult> {
    return this.cards.get(this.session.work.shown)!.result!;
  }

  render(): void {
    const { models, shown, mine } = this.session.work;
    for (const [name, { element, view }] of this.cards) {
      if (models.includes(name)) continue;
      view.clear();
      element.remove();
      this.cards.delete(name);
    }
    models.forEach((name, index) => {
      const { element } = this.cards.get(name) ?? this.add(name);
      if (this.root.children[index] !== element)
        this.root.insertBefore(element, this.root.children[index] ?? null);
      element.querySelector("input")!.checked = name === shown;
      if (name === MINE) element.querySelector(".model")!.textContent = `${MINE} (from ${mine!.base})`;
    });
    for (const name of new Set([shown, ...models])) this.ask(name);
  }

  private ask(name: string): void {
    const card = this.cards.get(name)!;
    const question = this.session.questionFor(name);
    card.view.show(question, async ({ signal, put }) => {
      card.result = this.session.laneFor(question).ask("check", { ...question, explain: false }, signal);
      put(cardOf(await card.result));
    });
  }

  private add(name: string): Card {
    const element = Object.assign(document.createElement("label"), { className: "card" });
    element.dataset.model = name;
    fill(
      element,
      markup`<input type="radio" name="shown" value="${name}"><span class="model">${name}</span> <span class="verdict"></span>`,
    );
    const card = { element, view: new View(element.querySelector<HTMLElement>(".verdict")!, LOOKS) };
    this.cards.set(name, card);
    return card;
  }
}

/** With all that the command's matrix marks. */
function cardOf(result: CheckResult): Html {
  const { engine, compiled, filterHidesOutcome, warnings, problemsLimit } = result;
  const notes = [
    engine === "machine" && "by its machine",
    compiled && "compiled",
    filterHidesOutcome && "by the filter",
    (warnings ?? emptinessWarning(result)) !== undefined && "with a warning",
    problemsLimit !== undefined && "may have more problems",
  ].filter((note) => typeof note === "string");
  return markup`<span data-asks="${result.quantifier}">${verdictOf(result)}</span>${notes.length > 0 && markup` <small>${notes.join(", ")}</small>`}`;
}
