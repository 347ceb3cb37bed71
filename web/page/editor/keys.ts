// The keys of the editor. Assembly is laid out in columns, with spaces.

import {
  acceptCompletion,
  completionStatus,
  moveCompletionSelection,
  selectedCompletion,
} from "@codemirror/autocomplete";
import { defaultKeymap, historyKeymap, indentLess, indentMore } from "@codemirror/commands";
import { indentUnit } from "@codemirror/language";
import { searchKeymap } from "@codemirror/search";
import { countColumn, EditorState, type Extension } from "@codemirror/state";
import { type Command, keymap } from "@codemirror/view";

import type { Engine } from "../engine/local";

const STOP = 8;

/** Takes the first completion. Without one, it goes to the next column, or indents the selection. */
const tab: Command = (view) => {
  const { state } = view;
  if (completionStatus(state) === "active") {
    if (!selectedCompletion(state)) moveCompletionSelection(true)(view);
    if (acceptCompletion(view)) return true;
  }
  if (!state.selection.main.empty) return indentMore(view);
  const { head } = state.selection.main;
  const line = state.doc.lineAt(head);
  const column = countColumn(line.text, STOP, head - line.from);
  view.dispatch(state.replaceSelection(" ".repeat(STOP - (column % STOP))), { userEvent: "input.indent" });
  return true;
};

export function keys(engine: Engine): Extension {
  /** A new line starts under the last instruction, past any label. */
  const enter: Command = (view) => {
    const { from } = view.state.selection.main;
    const line = view.state.doc.lineAt(from);
    const before = line.text.slice(0, from - line.from);
    const tokens = engine.classify([before])[0] ?? [];
    const first = tokens.find(({ kind }) => kind !== "definition" && kind !== "punctuation");
    const column = first ? countColumn(before, STOP, first.from) : STOP * Number(tokens.length > 0);
    view.dispatch(view.state.replaceSelection(`\n${" ".repeat(column)}`), {
      scrollIntoView: true,
      userEvent: "input",
    });
    return true;
  };
  return [
    EditorState.tabSize.of(STOP),
    indentUnit.of(" ".repeat(STOP)),
    EditorState.languageData.of(() => [{ commentTokens: { line: ";" } }]),
    keymap.of([
      { key: "Tab", run: tab, shift: indentLess },
      { key: "Enter", run: enter },
      // The page has Ctrl+Enter, to run the program.
      ...defaultKeymap.filter(({ key }) => key !== "Mod-Enter"),
      ...historyKeymap,
      ...searchKeymap,
    ]),
  ];
}
