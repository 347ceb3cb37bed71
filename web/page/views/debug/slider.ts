// The slider over the whole run. A second machine runs ahead, to find how long that is.

import { Latest } from "../../engine/latest";
import type { Job, MachineState, Measured } from "../../engine/protocol";
import { find } from "../../ui/dom";

export class Slider {
  private readonly range = find("timeline", HTMLInputElement);
  private readonly scout: Latest;
  /** The job and the format that the end was sought for. */
  private job: Job | null = null;
  private format = "";
  private end: Measured = { ending: "stopped", steps: 0 };
  private moment = 0;
  private isHalted = false;
  /** Where the thumb has been dragged to since the last seek began. */
  private wanted: number | null = null;
  private isSeeking = false;

  constructor(
    module: WebAssembly.Module,
    private readonly seek: (moment: number) => Promise<void>,
  ) {
    this.scout = new Latest(module);
    this.range.addEventListener("input", () => {
      const moment = this.range.valueAsNumber;
      // A trap is no step, so it takes one more to meet it.
      this.wanted = moment + Number(moment === this.end.steps && this.end.ending === "trapped");
      if (!this.isSeeking) void this.follow();
    });
  }

  private async follow(): Promise<void> {
    this.isSeeking = true;
    while (this.wanted !== null) {
      const moment = this.wanted;
      this.wanted = null;
      await this.seek(moment);
    }
    this.isSeeking = false;
    this.draw();
  }

  show(job: Job, state: MachineState): void {
    const format = `${state.width} ${state.firstMode}`;
    if (job !== this.job || format !== this.format) {
      this.job = job;
      this.format = format;
      this.end = { ending: "stopped", steps: 0 };
      void this.measure({ ...job, width: state.width, mode: state.firstMode });
    }
    this.moment = state.moment;
    this.isHalted = state.isHalted;
    if (state.moment > this.end.steps)
      this.end = { ending: state.isHalted ? "halted" : "stopped", steps: state.moment };
    this.draw();
  }

  private async measure(job: Job): Promise<void> {
    // If this fails, the slider still covers all that the debugger has seen.
    const end = await this.scout.ask("measure", job).catch(() => null);
    if (end && end.steps >= this.end.steps) this.end = end;
    this.draw();
  }

  private draw(): void {
    // A change by hand may bring the end nearer, but only until it is taken back.
    const { steps, ending } = this.isHalted ? { ending: "halted", steps: this.moment } : this.end;
    const text = `step ${this.moment.toLocaleString("en")} of ${steps.toLocaleString("en")}${ending === "stopped" ? "+" : ""}`;
    this.range.max = String(steps);
    if (!this.isSeeking) this.range.value = String(this.moment);
    this.range.setAttribute("aria-valuetext", text);
    find("moment").textContent = text;
  }
}
