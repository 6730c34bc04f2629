import { findMachine } from "../../machines/catalogue.js";
import { Drafts, type Draft } from "../state/drafts.js";
import { consistent, MINE, type Work } from "../state/work.js";
import type { ShippedFiles } from "../host.js";
import type { Question } from "../worker/question.js";
import { Lane } from "./lane.js";

/** A part of the page that follows the session. */
export interface Panel {
  render(): void;
  /** It has gone out of sight. */
  rest?(): void;
}

/** The user's work, and the workers that answer for it. */
export class Session {
  /** For the questions about the test. */
  readonly solver: Lane;
  /** For the searches of a machine, which need no Z3. */
  readonly explorer: Lane;
  /** For what is quick: reading, drawing, and a machine's single steps. */
  readonly light: Lane;
  /** For the long searches about an edited model, which must not hold up a verdict. */
  readonly background: Lane;
  readonly drafts = new Drafts();
  isZ3Ready = false;
  /** Counts the times that other work was opened, as against edited. */
  opened = 0;
  onChange: () => void = () => {};

  constructor(
    public work: Work,
    shipped: ShippedFiles,
    z3: Promise<WebAssembly.Module>,
  ) {
    const withZ3 = z3.then((module) => ({ shipped, z3: module }));
    this.solver = new Lane(withZ3);
    this.background = new Lane(withZ3);
    this.explorer = new Lane(Promise.resolve({ shipped }));
    this.light = new Lane(Promise.resolve({ shipped }));
  }

  /** A change to the text of the test or of the model, which makes the work a draft. */
  edit(change: Partial<Work>): void {
    this.set({ ...this.work, ...change }, true);
  }

  choose(change: Partial<Work>): void {
    this.set({ ...this.work, ...change }, false);
  }

  /** What was edited so far stays a draft of its own. If it could not be stored, the user may choose to stay. */
  open(work: Work, draft?: Draft): boolean {
    if (this.drafts.isAtRisk && !confirm("Your edit is not stored, and would be lost. Go on?")) return false;
    this.drafts.turnTo(draft);
    this.opened++;
    this.set(work, false);
    return true;
  }

  /** Until Z3 has started, a model that has a machine is answered by it. */
  questionFor(name: string = this.work.shown): Question {
    const { test, mine, unroll, asSource } = this.work;
    const engine = !this.isZ3Ready && findMachine(name) ? "machine" : undefined;
    return { test, model: name === MINE ? mine! : name, engine, unroll, asSource };
  }

  laneFor({ engine }: Question): Lane {
    return engine === "machine" ? this.explorer : this.solver;
  }

  private set(work: Work, isEdit: boolean): void {
    this.work = consistent(work);
    this.drafts.keep(this.work, isEdit);
    this.onChange();
  }
}
