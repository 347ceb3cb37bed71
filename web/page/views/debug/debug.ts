// The debugger's view. Each of its buttons is a command of the prompt.

import type { Editor } from "../../editor/editor";
import type { Engine } from "../../engine/local";
import type { MachineState } from "../../engine/protocol";
import type { Change, Store } from "../../state/store";
import { enable, find, offer, onClick } from "../../ui/dom";
import { OutputPane } from "../../ui/output";
import { Console } from "./console";
import { Panels } from "./panels";
import { Session } from "./session";
import { Slider } from "./slider";

/** The button for each has the id `do-` and its name. */
const BACKWARD = ["reverse-continue", "reverse-next", "reverse-step"];
const FORWARD = ["step", "next", "finish", "continue"];

const CHANGED = "The program, its input or its settings have changed. The next command starts it again.";
const NOT_LOADED = "No program is loaded, for the reason above the prompt. Restart tries again.";

export class DebugView {
  private readonly output = new OutputPane(find("debug-output"), "There is no output so far.");
  private readonly session: Session;
  private readonly slider: Slider;
  private readonly console: Console;
  private readonly panels: Panels;
  private isShown = false;
  /** The state that the panels have. */
  private drawn: MachineState | null = null;

  constructor(
    engine: Engine,
    private readonly store: Store,
    private readonly editor: Editor,
  ) {
    const session: Session = new Session(engine.module, store, {
      memory: () => this.panels.wanted,
      onStart: () => {
        this.console.clear();
        this.output.clear();
      },
      onCommand: (line) => {
        this.console.echo(line);
      },
      onReport: (report) => {
        this.console.say(report);
      },
      onOutput: this.output.apply.bind(this.output),
      onBreakpoints: editor.setBreakpoints.bind(editor),
      onChange: this.show.bind(this),
    });
    this.session = session;
    this.slider = new Slider(engine.module, session.seek.bind(session));
    this.console = new Console({
      enter: (line) => void session.obey(line, true),
      interrupt: session.pause.bind(session),
      complete: session.complete.bind(session),
    });
    this.panels = new Panels({
      inspect: (word) => {
        store.update({ view: "word", word });
        find("word-line").focus();
      },
      explain: (operation) => {
        store.update({ view: "word", operation });
        find("stage-next").focus();
      },
      look: () => void session.look(),
    });
    for (const command of [...BACKWARD, ...FORWARD]) onClick(`do-${command}`, () => session.obey(command));
    onClick("pause", session.pause.bind(session));
    onClick("restart", session.restart.bind(session));
    store.listen(this.follow.bind(this));
    this.follow("changed");
  }

  private follow(change: Change): void {
    if (change === "saved") return;
    const wasShown = this.isShown;
    this.isShown = this.store.work.view === "debug";
    if (change === "opened") {
      this.session.close();
      this.panels.forgetAddress();
    }
    if (!this.isShown) {
      if (wasShown) this.editor.mark(null);
      return;
    }
    const isEntered = !wasShown || change === "opened";
    if (isEntered) this.drawn = null;
    if (isEntered && this.session.isStale) this.session.restart();
    this.session.followMargin();
    this.show();
  }

  private show(): void {
    const { loaded, isStale, isRunning, tasks } = this.session;
    const state = loaded?.state ?? null;
    const isLive = state !== null && !isStale;
    find("debug-actions").ariaBusy = String(tasks > 0);
    find("debug-running").hidden = !isRunning;
    find("machine").classList.toggle("outdated", isRunning || !isLive);
    offer(find("debug-banner"), isLive || tasks > 0 ? "" : state ? CHANGED : NOT_LOADED);
    enable("pause", isRunning);
    for (const command of BACKWARD)
      enable(`do-${command}`, !isRunning && isLive && (state.moment > 0 || tasks > 0));
    for (const command of FORWARD)
      enable(`do-${command}`, !isRunning && !(isLive && state.isHalted && tasks === 0));
    if (isLive && state.frameCount === 1 && tasks === 0) enable("do-finish", false);

    // While the next state is on its way, the last one stays in sight.
    if (!this.isShown || (state === null && tasks > 0)) return;
    if (state !== this.drawn || state === null) {
      this.panels.show(state);
      this.console.setPrompt(state?.prompt ?? "(tfpu)");
      if (loaded) this.slider.show(loaded.program, loaded.state);
      this.editor.mark(isLive ? state.line : null, state?.isCaller ? "caller" : "current");
    }
    this.drawn = state;
  }
}
