// Errors and warnings in their places: underlined, and spelt out at the end of their line.

import { setDiagnostics } from "@codemirror/lint";
import { StateEffect, StateField } from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView, WidgetType } from "@codemirror/view";

import type { Checked } from "../engine/protocol";
import { make } from "../ui/dom";

export type Problem = Checked["problems"][number];

export function explanation({ severity, message, hint }: Problem): string {
  return `${severity}: ${message}${hint === null ? "" : `; ${hint}`}`;
}

class Remark extends WidgetType {
  constructor(private readonly problem: Problem) {
    super();
  }

  /** A browser may copy it in an edit, and any text in it would join the program. So the style sheet shows that. */
  toDOM(): HTMLElement {
    return make("span", { class: `remark ${this.problem.severity}`, "data-text": explanation(this.problem) });
  }
}

const setRemarks = StateEffect.define<DecorationSet>();

export const remarks = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update(old, { effects, changes }) {
    const given = effects.find((effect) => effect.is(setRemarks));
    if (given) return given.value;
    // One on a line that is being edited is outdated.
    let kept = old.map(changes);
    changes.iterChangedRanges((_from, _to, from, to) => {
      kept = kept.update({ filterFrom: from, filterTo: to, filter: () => false });
    });
    return kept;
  },
  provide: (field) => EditorView.decorations.from(field),
});

export function showProblems(view: EditorView, problems: Problem[]): void {
  const firstOnLine = new Map(
    problems.toReversed().map((each) => [view.state.doc.lineAt(each.from).to, each]),
  );
  const widgets = [...firstOnLine].map(([end, each]) =>
    Decoration.widget({ widget: new Remark(each), side: 1 }).range(end),
  );
  const diagnostics = problems.map((each) => ({ ...each, message: explanation(each) }));
  view.dispatch(setDiagnostics(view.state, diagnostics), {
    effects: setRemarks.of(Decoration.set(widgets, true)),
  });
}
