import { findMachine, MACHINE_NAMES } from "../../machines/catalogue.js";
import type { MachineRun } from "../../machines/common/machine.js";
import type { Position } from "../../questions/by-hand.js";
import { DEFAULTS } from "../../questions/options.js";
import type { Verdict } from "../../questions/results.js";
import { showStep } from "../../report/page/browser.js";
import { markup } from "../../report/page/html.js";
import { LEFT_OUT, subjectOf } from "../../report/verdict-words.js";
import { byId, fill, onInside, onPress, setEnabled } from "../page/dom.js";
import type { Panel, Session } from "../page/session.js";
import { View } from "../page/view.js";
import { MINE } from "../state/work.js";
import type { MachineQuestion } from "../worker/tasks.js";
import { positionOf } from "./position.js";
import type { TestPanel } from "./test.js";

const EMPTY_RUN: MachineRun = { start: 0, steps: [] };

/** A machine that the user drives. The steps that were undone stay in the run until another rule is chosen. */
export class MachinePanel implements Panel {
  private readonly view = new View(byId("machine"));
  private readonly search = new View(byId("search"), { working: markup`<p class="working">Searching…</p>` });
  private readonly menu = byId<HTMLSelectElement>("machine-name");
  private readonly shapes = byId<HTMLSelectElement>("machine-shape");
  /** The test and the machine that the run belongs to. */
  private loaded = "";
  private followedModel = "";
  private run = EMPTY_RUN;
  private at = 0;
  private position: Position | undefined;
  /** A run was asked for and is still owed, also if its search has been stopped. */
  private isSought = false;

  constructor(
    private readonly session: Session,
    test: TestPanel,
  ) {
    const { menu, shapes, view } = this;
    fill(menu, markup`${MACHINE_NAMES.map((name) => markup`<option>${name}</option>`)}`);
    menu.addEventListener("change", () => this.render());
    shapes.addEventListener("change", () => this.go(0, { start: shapes.selectedIndex, steps: [] }));
    onPress(byId("restart"), () => this.go(0));
    onPress(byId("undo"), () => this.go(this.at - 1));
    onPress(byId("redo"), () => this.go(this.at + 1));
    onPress(byId("find"), () => {
      this.search.clear();
      this.findRun();
    });
    onInside(view.element, "click", "[data-step]", ({ dataset }) => this.go(Number(dataset.step)));
    onInside(view.element, "click", "[data-move]", ({ dataset }) => {
      // Those on the screen are still the last step's.
      if (view.isBusy) return;
      const { move } = this.position!.enabled[Number(dataset.move)]!;
      this.go(this.at + 1, { ...this.run, steps: [...this.run.steps.slice(0, this.at), move] });
    });
    test.followPointerIn(view.element);
  }

  rest(): void {
    this.view.rest();
    this.search.rest();
    this.isSought = false;
  }

  render(): void {
    const { shown, mine } = this.session.work;
    const nearest = shown === MINE ? mine!.base : shown;
    if (shown !== this.followedModel) this.menu.value = findMachine(nearest) ? nearest : DEFAULTS.model;
    this.followedModel = shown;
    byId("machine-note").textContent =
      shown === this.menu.value
        ? ""
        : `This is the ${this.menu.value} machine, so its outcomes may differ from those of ${shown}.`;
    const loaded = JSON.stringify(this.question());
    const isSame = loaded === this.loaded;
    if (!isSame) {
      Object.assign(this, { loaded, run: EMPTY_RUN, at: 0 });
      this.dropSearch();
      this.shapes.parentElement!.hidden = true;
    }
    this.show(isSame);
    if (this.isSought) this.findRun();
  }

  private question(): MachineQuestion {
    const { test, unroll, asSource } = this.session.work;
    return { test, unroll, asSource, machine: this.menu.value };
  }

  private go(at: number, run: MachineRun = this.run): void {
    if (run !== this.run) this.dropSearch();
    Object.assign(this, { at, run });
    this.show(true);
  }

  /** From one step to the next the picture stays, so that it does not flicker. */
  private show(isSameMachine: boolean): void {
    const { view, shapes, run, at } = this;
    for (const id of ["restart", "undo"]) setEnabled(byId(id), at > 0);
    setEnabled(byId("redo"), at < run.steps.length);
    const question = { ...this.question(), run, at };
    view.show(
      question,
      async ({ signal, put }) => {
        const position = await this.session.light.ask("drive", question, signal);
        const hadFocus = view.element.contains(document.activeElement);
        put(positionOf(position, at));
        this.position = position;
        showStep(view.element, at);
        for (const pc of view.element.querySelectorAll(".pc:not([hidden])")) centre(pc.parentElement!);
        if (hadFocus) (view.element.querySelector("button") ?? byId("undo")).focus({ preventScroll: true });
        fill(shapes, markup`${position.configurations.map((shape) => markup`<option>${shape}</option>`)}`);
        shapes.selectedIndex = run.start;
        shapes.parentElement!.hidden = position.configurations.length < 2;
      },
      isSameMachine ? "keep" : "empty",
    );
  }

  private dropSearch(): void {
    this.isSought = false;
    this.search.clear();
  }

  private findRun(): void {
    const question = this.question();
    this.isSought = true;
    this.search.show(question, async ({ signal, put }) => {
      const { run, bounded, quantifier } = await this.session.explorer.ask("findRun", question, signal);
      this.isSought = false;
      const say = (verdict: Verdict, text: string): void =>
        put(markup`<p data-asks="${quantifier}"><span class="${verdict}">${text}</span></p>`);
      const within = bounded ? ` It is bounded: ${LEFT_OUT}.` : "";
      const sought = `gives ${subjectOf({ quantifier })}`;
      if (quantifier === "none")
        return put(markup`<p>The test has no condition or assertion, so there is nothing to find.</p>`);
      if (!run) return say("forbidden", `No run of the ${question.machine} machine ${sought}.${within}`);
      say("allowed", `This run ${sought}. Restart and Redo step through it.`);
      Object.assign(this, { run, at: run.steps.length });
      this.show(true);
    });
  }
}

/** Scrolls a long listing to this line of it, and leaves the page where it is. */
function centre(line: HTMLElement): void {
  const listing = line.parentElement!;
  listing.scrollTop = line.offsetTop - (listing.clientHeight - line.offsetHeight) / 2;
}
