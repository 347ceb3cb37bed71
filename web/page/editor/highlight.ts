// Highlighting, by the assembler's own lexer.

import { type Extension, RangeSetBuilder } from "@codemirror/state";
import {
  Decoration,
  type DecorationSet,
  type EditorView,
  ViewPlugin,
  type ViewUpdate,
} from "@codemirror/view";

import type { Engine } from "../engine/local";

export function highlighting(engine: Engine): Extension {
  function decorate(view: EditorView): DecorationSet {
    const lines = view.viewportLineBlocks.map((block) => view.state.doc.lineAt(block.from));
    const tokens = engine.classify(lines.map(({ text }) => text));
    const builder = new RangeSetBuilder<Decoration>();
    lines.forEach((line, index) => {
      for (const { from, to, kind } of tokens[index] ?? []) {
        if (from < to)
          builder.add(line.from + from, line.from + to, Decoration.mark({ class: `token-${kind}` }));
      }
    });
    return builder.finish();
  }

  return ViewPlugin.define(
    (view) => ({
      decorations: decorate(view),
      update(update: ViewUpdate) {
        if (update.docChanged || update.viewportChanged) this.decorations = decorate(update.view);
      },
    }),
    { decorations: (plugin) => plugin.decorations },
  );
}
