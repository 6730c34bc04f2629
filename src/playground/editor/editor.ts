import { defaultKeymap, history, historyKeymap, isolateHistory } from "@codemirror/commands";
import { bracketMatching, syntaxHighlighting, type Language } from "@codemirror/language";
import { lintGutter, setDiagnostics, type Diagnostic } from "@codemirror/lint";
import { Annotation, Compartment, EditorState, StateEffect, StateField } from "@codemirror/state";
import { Decoration, EditorView, keymap, lineNumbers, type DecorationSet } from "@codemirror/view";
import { classHighlighter } from "@lezer/highlight";
import type { Severity } from "../../report/error-text.js";
import type { Warning } from "../../text/errors.js";

export interface Remark extends Warning {
  readonly severity: Severity;
}

/** A line, and perhaps a stretch of it by its offsets in the line. */
export interface Mark {
  readonly line: number;
  readonly part?: (text: string) => readonly [from: number, to: number] | undefined;
}

const byThePage = Annotation.define<true>();
const setMarks = StateEffect.define<DecorationSet>();
const marks = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update: (marked, { docChanged, effects }) =>
    effects.find((effect) => effect.is(setMarks))?.value ?? (docChanged ? Decoration.none : marked),
  provide: (field) => EditorView.decorations.from(field),
});

/**
 * A phone's keyboard or dictation may give several lines at once. Left to the browser, that can take a line break from
 * elsewhere in a text that is too long to be drawn whole.
 */
const linesAtOnce = EditorView.domEventHandlers({
  beforeinput({ inputType, data }, view) {
    if (inputType !== "insertText" || !data?.includes("\n")) return false;
    view.dispatch(view.state.replaceSelection(data), { userEvent: "input.paste", scrollIntoView: true });
    return true;
  },
});

/** CodeMirror, for a test or a cat file. Tab is left to the browser, so the keyboard can always get out. */
export class Editor {
  private readonly view: EditorView;
  private readonly syntax = new Compartment();
  private language: Language | undefined;
  private text = "";
  private document: unknown;
  private hasRemarks = false;

  constructor(
    parent: HTMLElement,
    private readonly label: string,
    private readonly onEdit: (text: string) => void,
  ) {
    this.view = new EditorView({
      parent,
      // Told after the update, since CodeMirror takes no other while one is under way.
      dispatchTransactions: (transactions, view) => {
        view.update(transactions);
        if (!transactions.some((it) => it.docChanged && !it.annotation(byThePage))) return;
        this.text = view.state.doc.toString();
        this.remark([]);
        this.onEdit(this.text);
      },
    });
  }

  /** Within one `document`, a change of the text can be undone. */
  show(document: unknown, text: string, language: Language): void {
    const { view } = this;
    if (document !== this.document) {
      view.setState(this.stateOf(text, language));
      view.scrollDOM.scrollTo(0, 0);
    } else if (text !== this.text) {
      this.remark([]);
      view.dispatch({
        changes: { from: 0, to: view.state.doc.length, insert: text },
        annotations: [byThePage.of(true), isolateHistory.of("full")],
      });
    }
    if (language !== this.language) view.dispatch({ effects: this.syntax.reconfigure(language) });
    Object.assign(this, { document, text, language });
  }

  /** Underlines the word at each remark's place. */
  remark(remarks: readonly Remark[]): void {
    if (remarks.length === 0 && !this.hasRemarks) return;
    this.hasRemarks = remarks.length > 0;
    const { state } = this.view;
    const diagnostics = remarks.flatMap(({ severity, message, place }): Diagnostic[] => {
      if (!place) return [];
      const line = state.doc.line(Math.min(place.line, state.doc.lines));
      const from = Math.min(line.from + place.column - 1, line.to);
      const { length } = /^(\w+|.?)/.exec(state.sliceDoc(from, line.to))![0];
      return [{ from, to: from + length, severity, message }];
    });
    this.view.dispatch(setDiagnostics(state, diagnostics));
  }

  mark(mark?: Mark): void {
    const { view } = this;
    if (!mark || mark.line > view.state.doc.lines)
      return view.dispatch({ effects: setMarks.of(Decoration.none) });
    const line = view.state.doc.line(mark.line);
    const [from, to] = mark.part?.(line.text) ?? [0, 0];
    const ranges = [
      Decoration.line({ class: "marked-line" }).range(line.from),
      ...(from < to
        ? [Decoration.mark({ class: "marked-part" }).range(line.from + from, line.from + to)]
        : []),
    ];
    view.dispatch({ effects: setMarks.of(Decoration.set(ranges, true)) });
    // Only the editor scrolls. If the page did, the event would move from under the pointer.
    const { top, bottom } = view.lineBlockAt(line.from);
    const { scrollTop, scrollLeft, clientHeight, clientWidth } = view.scrollDOM;
    if (top < scrollTop || bottom > scrollTop + clientHeight)
      view.scrollDOM.scrollTop = top - clientHeight / 2;
    const [left, right] = [from * view.defaultCharacterWidth, to * view.defaultCharacterWidth];
    // The gutters stay in place, and cover what has scrolled under them.
    const width = clientWidth - view.contentDOM.offsetLeft;
    if (left < scrollLeft || right > scrollLeft + width)
      view.scrollDOM.scrollLeft = Math.min(left, (left + right - width) / 2);
  }

  private stateOf(doc: string, language: Language): EditorState {
    return EditorState.create({
      doc,
      extensions: [
        lineNumbers(),
        lintGutter(),
        history(),
        bracketMatching(),
        keymap.of([...defaultKeymap, ...historyKeymap]),
        syntaxHighlighting(classHighlighter),
        this.syntax.of(language),
        marks,
        linesAtOnce,
        EditorView.contentAttributes.of({ "aria-label": this.label }),
      ],
    });
  }
}
