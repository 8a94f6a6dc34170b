// The spec in CodeMirror.

import { acceptCompletion, autocompletion } from "@codemirror/autocomplete";
import * as commands from "@codemirror/commands";
import { yaml } from "@codemirror/lang-yaml";
import { bracketMatching, syntaxHighlighting } from "@codemirror/language";
import { lintGutter, setDiagnostics } from "@codemirror/lint";
import { EditorState } from "@codemirror/state";
import { EditorView, keymap, lineNumbers, placeholder } from "@codemirror/view";
import { classHighlighter } from "@lezer/highlight";
import { html } from "../editor/dom.js";
import { withCode } from "../editor/messages.js";
import { completions } from "./completion.js";

/** @import { Diagnostic } from "@codemirror/lint" */
/** @import { Message } from "../editor/types.js" */
/** @import { Schema } from "./completion.js" */

export class SpecText {
  view = new EditorView();
  /** @type {Schema | null} Nothing is completed until the core has given it. */
  schema = null;

  /** @param {() => void} onChange */
  constructor(onChange) {
    const { history, historyKeymap, defaultKeymap, indentWithTab } = commands;
    this.extensions = [
      yaml(),
      history(),
      lineNumbers(),
      lintGutter(),
      bracketMatching(),
      syntaxHighlighting(classHighlighter),
      placeholder("Type rules, such as a->ab, b->a"),
      autocompletion({
        icons: false,
        override: [
          ({ state, pos, explicit }) => this.schema && completions(this.schema, state.sliceDoc(), pos, explicit),
        ],
      }),
      keymap.of([{ key: "Tab", run: acceptCompletion }, indentWithTab, ...defaultKeymap, ...historyKeymap]),
      EditorView.contentAttributes.of({ "aria-label": "Spec" }),
      EditorView.updateListener.of((update) => update.docChanged && onChange()),
      // A dropped file is opened by the page, and not pasted.
      EditorView.domEventHandlers({ drop: (event) => (event.dataTransfer?.files.length ?? 0) > 0 }),
    ];
  }

  get value() {
    return this.view.state.sliceDoc();
  }

  get history() {
    const { state } = this.view;
    return { canUndo: commands.undoDepth(state) > 0, canRedo: commands.redoDepth(state) > 0 };
  }

  /** @param {"undo" | "redo"} way */
  travel(way) {
    commands[way](this.view);
  }

  /** @param {string} doc It starts with nothing to undo. */
  reset(doc) {
    this.view.setState(EditorState.create({ doc, extensions: this.extensions }));
  }

  /**
   * Changes only the part that differs, so that the cursor stays. Gives whether any does.
   * @param {string} text
   */
  replace(text) {
    const old = this.value;
    const shortest = Math.min(old.length, text.length);
    let [start, end] = [0, 0];
    while (start < shortest && old[start] === text[start]) {
      start++;
    }
    while (start + end < shortest && old.at(-1 - end) === text.at(-1 - end)) {
      end++;
    }
    const changes = { from: start, to: old.length - end, insert: text.slice(start, text.length - end) };
    this.view.dispatch({ changes, annotations: commands.isolateHistory.of("full") });
    return old !== text;
  }

  /**
   * Underlines those messages whose line is still as they quote it.
   * @param {Message[]} faults
   * @param {Message[]} remarks
   */
  mark(faults, remarks) {
    const { doc } = this.view.state;
    /** @type {(message: Message, level: "error" | "warning") => Diagnostic[]} */
    const diagnostic = ({ message, hint, place, isNote }, level) => {
      const line = place && place.line <= doc.lines && doc.line(place.line);
      // The core composes accents.
      if (!place || !line || line.text.normalize() !== place.text.join("")) {
        return [];
      }
      const from = Math.min(line.from + place.text[0].length, line.to);
      const renderMessage = () =>
        html("div", {}, html("p", {}, ...withCode(message)), html("p", { class: "hint" }, ...withCode(hint)));
      const to = Math.min(from + place.text[1].length, line.to);
      return [{ from, to, severity: isNote ? "info" : level, message, renderMessage }];
    };
    const all = [
      ...faults.flatMap((fault) => diagnostic(fault, "error")),
      ...remarks.flatMap((remark) => diagnostic(remark, "warning")),
    ];
    const distinct = new Map(all.map((own) => [`${own.from} ${own.message}`, own]));
    this.view.dispatch(setDiagnostics(this.view.state, [...distinct.values()]));
  }
}
