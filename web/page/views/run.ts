// Running the program.

import type { Editor } from "../editor/editor";
import { Loss, reportOf } from "../engine/failure";
import type { Engine } from "../engine/local";
import type { Ran } from "../engine/protocol";
import { Remote } from "../engine/remote";
import type { Store } from "../state/store";
import { counted, enable, fill, find, make, offer, onClick } from "../ui/dom";
import { OutputPane } from "../ui/output";
import { styled } from "../ui/report";
import { flagNames } from "../ui/word";

const WELCOME = "Press Run, or Ctrl+Enter, and the program's output appears here.";

const VERDICTS = { halted: "Halted", trapped: "Trapped", stopped: "Stopped" };

function duration(seconds: number): string {
  return seconds < 1 ? `${Math.max(1, Math.round(1000 * seconds))} ms` : `${seconds.toFixed(2)} s`;
}

export class RunView {
  private readonly output = new OutputPane(find("run-output"), WELCOME);
  private readonly remote: Remote;
  /** The number of the run that is shown. */
  private count = 0;

  constructor(
    engine: Engine,
    private readonly store: Store,
    private readonly editor: Editor,
  ) {
    this.remote = new Remote(engine.module, (progress) => {
      if ("output" in progress) this.output.apply(progress.output);
    });
    onClick("run", () => this.run());
    onClick("stop", () => {
      this.remote.stop();
      this.showStatus("running", "Stopping…");
    });
    store.listen((change) => {
      if (change === "opened") this.reset(WELCOME);
    });
  }

  private reset(placeholder: string): void {
    this.count++;
    if (this.remote.isBusy) this.remote.end();
    this.output.clear(placeholder);
    this.showStatus("", "");
    offer(find("run-report"));
  }

  private showStatus(kind: string, verdict: string, details = ""): void {
    find("run-status").dataset.ending = kind;
    fill(find("run-status"), verdict && make("strong", { class: `verdict ${kind}` }, verdict), details);
    enable("stop", kind === "running");
  }

  private async run(): Promise<void> {
    this.reset("There is no output.");
    const { count } = this;
    const { program } = this.store.work;
    this.editor.mark(null);
    this.showStatus("running", "Running…");
    try {
      const ran = await this.remote.ask("run", program);
      this.showEnd(ran, program.input === "");
      const isCurrent = this.store.work.program.source === program.source && this.store.work.view === "run";
      if (isCurrent && ran.ending !== "halted") this.editor.mark(ran.line, "fault");
    } catch (error) {
      if (count !== this.count) return;
      this.showStatus(
        "failed",
        error instanceof Loss ? "Reset" : "Not run",
        error instanceof Loss ? "" : " because of errors",
      );
      offer(find("run-report"), styled(reportOf(error)));
    }
    // On a narrow screen the output is below the editor.
    find("run-side").scrollIntoView({ block: "nearest" });
  }

  private showEnd(ran: Ran, lacksInput: boolean): void {
    const flags = ran.flags === "-" ? "" : ` · ${flagNames(ran.flags)}`;
    const details = ` after ${counted(ran.steps, "step")} in ${duration(ran.seconds)} · ${ran.width} trits, ${ran.mode}${flags}`;
    this.showStatus(ran.ending, VERDICTS[ran.ending], details);
    const wantsInput = ran.hasRead && lacksInput;
    if (wantsInput) find("input-box", HTMLDetailsElement).open = true;
    const advice = wantsInput
      ? "The program read its input, which is empty. Type some in the Input box, and run it again."
      : "";
    const parts = [ran.warnings, ran.report, ran.costs ?? "", advice].map((part) => part.trimEnd());
    offer(find("run-report"), styled(parts.filter(Boolean).join("\n\n")));
  }
}
