// The margin: breakpoints, and the line that the machine is at. Both move with the text.

import { type EditorState, type Extension, RangeSet, StateEffect, StateField } from "@codemirror/state";
import {
  type BlockInfo,
  Decoration,
  EditorView,
  gutter,
  GutterMarker,
  keymap,
  lineNumbers,
} from "@codemirror/view";

import type { Breakpoint } from "../engine/protocol";
import { make } from "../ui/dom";

/** The next instruction, a call that led to it, or where a run ended badly. */
export type Spot = "current" | "caller" | "fault";

class Marker extends GutterMarker {
  constructor(
    readonly kind: string,
    private readonly title: string,
  ) {
    super();
  }

  override toDOM(): HTMLElement {
    return make("span", { class: `marker ${this.kind}`, title: this.title });
  }
}

const MARKERS = {
  enabled: new Marker("breakpoint", "A breakpoint"),
  disabled: new Marker("breakpoint disabled", "A breakpoint that is disabled"),
  current: new Marker("current", "The next instruction"),
  caller: new Marker("caller", "A call that has not returned"),
  fault: new Marker("fault", "Where the run ended"),
};

function placed(set: RangeSet<Marker>): { from: number; value: Marker }[] {
  const all = [];
  const cursor = set.iter();
  while (cursor.value) {
    all.push({ from: cursor.from, value: cursor.value });
    cursor.next();
  }
  return all;
}

function markerField() {
  const set = StateEffect.define<RangeSet<Marker>>();
  const field = StateField.define<RangeSet<Marker>>({
    create: () => RangeSet.empty as RangeSet<Marker>,
    update(old, { effects, changes, startState, newDoc, docChanged }) {
      const given = effects.find((effect) => effect.is(set));
      if (given || !docChanged) return given?.value ?? old;
      const moved = placed(old).flatMap(({ from, value }) => {
        const line = startState.doc.lineAt(from);
        const start = changes.mapPos(from, 1);
        const isDeleted = line.length > 0 && start >= changes.mapPos(line.to, -1);
        return isDeleted ? [] : [value.range(newDoc.lineAt(start).from)];
      });
      return RangeSet.of(moved, true);
    },
  });
  /** Lines that the text lacks are passed over. */
  function place(view: EditorView, markers: [number, Marker][]): void {
    const { doc } = view.state;
    const ranges = markers
      .filter(([line]) => line >= 1 && line <= doc.lines)
      .map(([line, marker]) => marker.range(doc.line(line).from));
    view.dispatch({ effects: set.of(RangeSet.of(ranges, true)) });
  }
  return { field, place };
}

const breakpoints = markerField();
const spot = markerField();

export function breakpointLines(state: EditorState): number[] {
  return [
    ...new Set(placed(state.field(breakpoints.field)).map(({ from }) => state.doc.lineAt(from).number)),
  ];
}

export function showBreakpoints(view: EditorView, all: Breakpoint[]): void {
  breakpoints.place(
    view,
    all.map(({ line, isEnabled }) => [line, isEnabled ? MARKERS.enabled : MARKERS.disabled]),
  );
}

/** Marks a line, or none, and scrolls the editor to it. The page around stays where it is. */
export function showSpot(view: EditorView, line: number | null, kind: Spot = "current"): void {
  spot.place(view, line === null ? [] : [[line, MARKERS[kind]]]);
  view.requestMeasure({
    read: () => {
      const marked = view.state.field(spot.field).iter();
      return marked.value ? view.lineBlockAt(marked.from) : null;
    },
    write: (block) => {
      const { scrollTop, clientHeight } = view.scrollDOM;
      if (block && (block.top < scrollTop || block.bottom + block.height > scrollTop + clientHeight)) {
        view.scrollDOM.scrollTop = block.top - clientHeight / 2;
      }
    },
  });
}

/** Without `toggle`, it takes no breakpoints. */
export function margin(toggle?: (line: number) => void): Extension {
  const toggleAt = (view: EditorView, position: number) => {
    toggle?.(view.state.doc.lineAt(position).number);
    return toggle !== undefined;
  };
  const domEventHandlers = { click: (view: EditorView, line: BlockInfo) => toggleAt(view, line.from) };
  return [
    breakpoints.field,
    spot.field,
    gutter({
      class: toggle ? "margin takes-breakpoints" : "margin",
      markers: ({ state }) => [state.field(breakpoints.field), state.field(spot.field)],
      renderEmptyElements: true,
      domEventHandlers,
    }),
    lineNumbers({ domEventHandlers }),
    EditorView.decorations.compute([spot.field], (state) => {
      const { value, from } = state.field(spot.field).iter();
      return Decoration.set(value ? [Decoration.line({ class: `line-${value.kind}` }).range(from)] : []);
    }),
    keymap.of([{ key: "F9", run: (view) => toggleAt(view, view.state.selection.main.head) }]),
  ];
}
