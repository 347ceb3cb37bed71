// Output and reports on their way from a worker to the page.
//
// A worker may send them faster than the page can show them, and keys and clicks would wait behind all
// that. So the page rests after each showing, and what comes meanwhile is merged.

import type { OutputChange, Progress } from "./protocol";

/** The length of a rest, beside that of the showing before it. */
const REST = 3;

/** The most characters of reports that the page keeps. */
export const MAX_LOG = 100_000;

function merged(first: OutputChange | null, next: OutputChange): OutputChange {
  if (!first || next.keep <= first.keep) return next;
  return { ...next, keep: first.keep, text: first.text.slice(0, next.keep - first.keep) + next.text };
}

export class Backlog {
  private output: OutputChange | null = null;
  private log = "";
  private isResting = false;

  constructor(private readonly show: (progress: Progress) => void) {}

  add(progress: Progress): void {
    if ("output" in progress) this.output = merged(this.output, progress.output);
    else this.log += progress.log;
    if (this.log.length > MAX_LOG) {
      const least = this.log.length - MAX_LOG;
      this.log = this.log.slice(Math.max(least, this.log.indexOf("\n", least) + 1));
    }
    if (!this.isResting) this.takeTurn();
  }

  /** Shows all that is waiting, now. */
  flush(): void {
    const { output, log } = this;
    this.output = null;
    this.log = "";
    if (output) this.show({ output });
    if (log !== "") this.show({ log });
  }

  private takeTurn(): void {
    this.isResting = this.output !== null || this.log !== "";
    if (!this.isResting) return;
    const start = performance.now();
    this.flush();
    setTimeout(this.takeTurn.bind(this), REST * (performance.now() - start));
  }
}
