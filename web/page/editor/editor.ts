// The editor, which keeps the store's source and breakpoints.

import { history } from "@codemirror/commands";
import { nextDiagnostic } from "@codemirror/lint";
import { EditorState } from "@codemirror/state";
import {
  drawSelection,
  EditorView,
  highlightActiveLine,
  highlightSpecialChars,
  type ViewUpdate,
} from "@codemirror/view";

import { reportOf } from "../engine/failure";
import { Latest } from "../engine/latest";
import type { Engine } from "../engine/local";
import type { Breakpoint } from "../engine/protocol";
import type { Store } from "../state/store";
import { isSameJob, MAX_TEXT, type Program } from "../state/work";
import { counted, fill, find, make, offer, onClick } from "../ui/dom";
import { notify } from "../ui/notice";
import { styled } from "../ui/report";
import { completion } from "./completion";
import { describe, hoverHelp, topicAtCursor } from "./help";
import { highlighting } from "./highlight";
import { keys } from "./keys";
import { breakpointLines, margin, showBreakpoints, showSpot, type Spot } from "./margin";
import { explanation, type Problem, remarks, showProblems } from "./problems";

/** The milliseconds without typing after which the program is checked. */
const CHECK_DELAY = 400;

const sizeLimit = EditorState.changeFilter.of(({ newDoc }) => {
  if (newDoc.length > MAX_TEXT)
    notify("size", `That would take the program past the limit of ${counted(MAX_TEXT, "character")}.`);
  return newDoc.length <= MAX_TEXT;
});

export class Editor {
  private readonly view = new EditorView({ parent: find("editor") });
  private readonly checker: Latest;
  private checked: Program | null = null;
  private timer: number | undefined;
  private problems: Problem[] = [];
  private names: string[] = [];
  private included: string[] = [];
  private disabled: number[] = [];

  constructor(
    private readonly engine: Engine,
    private readonly store: Store,
  ) {
    this.checker = new Latest(engine.module);
    this.load();
    store.listen((change) => {
      if (change === "opened") this.load();
      if (change === "changed") this.planCheck(CHECK_DELAY);
    });
    onClick("problems", () => {
      nextDiagnostic(this.view);
      this.view.focus();
    });
  }

  mark(line: number | null, kind?: Spot): void {
    showSpot(this.view, line, kind);
  }

  /** Takes the debugger's word for where the breakpoints are. */
  setBreakpoints(all: Breakpoint[]): void {
    this.disabled = all.filter(({ isEnabled }) => !isEnabled).map(({ line }) => line);
    this.setLines(all.map(({ line }) => line));
  }

  private drawBreakpoints(lines: number[]): void {
    showBreakpoints(
      this.view,
      lines.map((line) => ({ line, isEnabled: !this.disabled.includes(line) })),
    );
  }

  private setLines(lines: number[]): void {
    this.drawBreakpoints(lines);
    const breakpoints = breakpointLines(this.view.state);
    if (breakpoints.join() !== this.store.work.program.breakpoints.join()) this.store.edit({ breakpoints });
  }

  private toggle(line: number): void {
    const lines = breakpointLines(this.view.state);
    this.setLines(lines.includes(line) ? lines.filter((other) => other !== line) : [...lines, line]);
  }

  private load(): void {
    const { engine } = this;
    const { source, breakpoints } = this.store.work.program;
    const extensions = [
      margin(this.toggle.bind(this)),
      highlighting(engine),
      hoverHelp(engine),
      completion(engine, () => [...this.names, ...this.included]),
      keys(engine),
      remarks,
      sizeLimit,
      history(),
      drawSelection(),
      highlightActiveLine(),
      highlightSpecialChars(),
      EditorView.contentAttributes.of({ "aria-label": "Program", "aria-describedby": "cursor-help" }),
      EditorView.updateListener.of(this.follow.bind(this)),
    ];
    this.view.setState(EditorState.create({ doc: source, extensions }));
    this.view.scrollDOM.scrollTo(0, 0);
    this.problems = [];
    this.included = [];
    this.disabled = [];
    this.checked = null;
    this.drawBreakpoints(breakpoints);
    this.showHelp();
    this.planCheck(0);
  }

  private follow({ state, docChanged, selectionSet }: ViewUpdate): void {
    if (docChanged) {
      this.problems = [];
      this.store.edit({ source: state.doc.toString(), breakpoints: breakpointLines(state) });
    }
    if (docChanged || selectionSet) this.showHelp();
  }

  /** What hovering would show, for those who have no mouse. */
  private showHelp(): void {
    const { state } = this.view;
    const line = state.doc.lineAt(state.selection.main.head);
    const problem = this.problems.find(({ from }) => line.from <= from && from <= line.to);
    const topic = topicAtCursor(this.engine, state);
    const help = topic
      ? describe(topic)
      : "Click beside a line for a breakpoint. Escape, then Tab, leaves the editor.";
    fill(
      find("cursor-help"),
      problem ? make("span", { class: problem.severity }, explanation(problem)) : help,
    );
  }

  private planCheck(delay: number): void {
    const { program } = this.store.work;
    if (this.checked && isSameJob(program, this.checked)) return;
    this.checked = program;
    clearTimeout(this.timer);
    this.timer = window.setTimeout(() => void this.check(program), delay);
  }

  private async check(program: Program): Promise<void> {
    try {
      const checked = await this.checker.ask("check", { ...program, input: "" });
      if (!checked || program !== this.checked) return;
      this.problems = checked.problems;
      this.names = checked.names;
      this.included = checked.included ?? this.included;
      showProblems(this.view, checked.problems);
      const [first] = checked.problems;
      find("problems").className = `quiet ${first?.severity ?? ""}`;
      offer(find("problems"), first ? counted(checked.problems.length, first.severity) : "");
      this.showHelp();
    } catch (error) {
      fill(find("cursor-help"), "The program was not checked: ", styled(reportOf(error)));
    }
  }
}
