// A source that can be read and not changed.

import { EditorState } from "@codemirror/state";
import { EditorView, highlightSpecialChars } from "@codemirror/view";

import type { Engine } from "../engine/local";
import { hoverHelp } from "./help";
import { highlighting } from "./highlight";
import { margin, showSpot } from "./margin";

/** Returns what shows a source, with any line at fault. */
export function listing(
  parent: HTMLElement,
  engine: Engine,
  label: string,
): (source: string, fault: number | null) => void {
  const view = new EditorView({
    parent,
    extensions: [
      EditorState.readOnly.of(true),
      EditorState.tabSize.of(8),
      EditorView.contentAttributes.of({ "aria-label": label, inputmode: "none" }),
      EditorView.lineWrapping,
      margin(),
      highlighting(engine),
      hoverHelp(engine),
      highlightSpecialChars(),
    ],
  });
  return (source, fault) => {
    if (source !== view.state.doc.toString())
      view.dispatch({ changes: { from: 0, to: view.state.doc.length, insert: source } });
    showSpot(view, fault, "fault");
  };
}
