import { markup } from "../../report/page/html.js";
import { emptinessWarning } from "../../report/verdict-words.js";
import { Editor, type Mark } from "../editor/editor.js";
import { languageFor } from "../editor/languages.js";
import { notationOf, testFileOf } from "../notation.js";
import { byId, download, onInside, onPress } from "../page/dom.js";
import type { Panel, Session } from "../page/session.js";
import { View } from "../page/view.js";
import { MILLISECONDS_BEFORE_REMARKS, remarksFrom, showRemarks } from "./remarks.js";
import type { Verdicts } from "./verdicts.js";

/** The test in its editor, with the errors and warnings that the command would print. */
export class TestPanel implements Panel {
  private readonly editor: Editor;
  private readonly remarks = new View(byId("remarks"), { working: markup``, stopped: markup`` });
  /** Their numbers, in the order of the test's columns. */
  private threads: readonly number[] = [];

  constructor(
    private readonly session: Session,
    private readonly verdicts: Verdicts,
  ) {
    this.editor = new Editor(byId("editor"), "The test", (test) => session.edit({ test }));
    onPress(byId("save"), () => download(testFileOf(session.work.test), session.work.test));
  }

  /** Pointing at an element with `data-line` and `data-thread` inside `root` marks its place, and so does the focus. */
  followPointerIn(root: HTMLElement): void {
    for (const type of ["pointerover", "focusin"])
      onInside(root, type, "[data-line]", ({ dataset }) =>
        this.editor.mark({ line: Number(dataset.line), part: this.cellOf(Number(dataset.thread)) }),
      );
    for (const type of ["pointerout", "focusout"]) root.addEventListener(type, () => this.editor.mark());
  }

  render(): void {
    const { session, editor } = this;
    const { test } = session.work;
    editor.show(session.opened, test, languageFor(notationOf(test)));
    const question = session.questionFor();
    this.remarks.show(question, async ({ signal, put, pause }) => {
      const verdict = this.verdicts.shown;
      editor.remark([]);
      await pause(MILLISECONDS_BEFORE_REMARKS);
      const reading = session.light.ask("readTest", question, signal);
      const early = await remarksFrom(
        reading.then(({ warnings, threads }) => ((this.threads = threads), warnings)),
      );
      showRemarks(early, put, editor, testFileOf(test));
      const late = await remarksFrom(
        verdict.then((result) => {
          const emptiness = emptinessWarning(result);
          return [...(result.warnings ?? []), ...(emptiness ? [{ message: emptiness }] : [])];
        }),
      );
      showRemarks([...early, ...late], put, editor, testFileOf(test));
    });
  }

  /** Where a line has a cell for each thread, the stretch that is this thread's. */
  private cellOf(thread: number): Mark["part"] {
    if (notationOf(this.session.work.test).dialect.isSourceLanguage) return undefined;
    return (text) => {
      const cells = [...text.replace(/;.*/, "").matchAll(/(?<=^|\|)[^|]*/g)];
      const isOneRow = cells.length === this.threads.length && !/;.*;/.test(text);
      const cell = isOneRow ? cells[this.threads.indexOf(thread)] : undefined;
      return cell && [cell.index + cell[0].search(/\S|$/), cell.index + cell[0].trimEnd().length];
    };
  }
}
