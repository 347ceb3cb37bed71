// A conversation with the debugger in its worker, kept in step with the program in the editor.

import { reportOf } from "../../engine/failure";
import type { Breakpoint, MachineState, OutputChange } from "../../engine/protocol";
import { Remote } from "../../engine/remote";
import type { Store } from "../../state/store";
import { isSameJob, type Program } from "../../state/work";

/** The milliseconds after which a task counts as running. Shorter ones would only make the buttons flicker. */
const MOMENT = 250;

export interface Observer {
  /** The expression for the first address that is shown. */
  memory(): string;
  onStart(): void;
  onCommand(line: string): void;
  onReport(report: string): void;
  onOutput(change: OutputChange): void;
  onBreakpoints(all: Breakpoint[]): void;
  onChange(): void;
}

function lacking(lines: number[], others: number[]): number[] {
  return lines.filter((line) => !others.includes(line));
}

export class Session {
  /** What the worker has loaded, and where that stands. */
  loaded: { program: Program; state: MachineState } | null = null;
  isRunning = false;
  /** The tasks that have not ended. They take turns. */
  tasks = 0;

  private readonly remote: Remote;
  private queue = Promise.resolve();
  /** A waiting task is dropped when this changes. */
  private round = 0;
  /** A running task is forgotten when this changes. */
  private life = 0;
  /** The lines of the margin's breakpoints that the debugger has been told of. */
  private told: number[] = [];
  /** The button's `continue` or `reverse-continue`, while it is under way. */
  private journey: string | null = null;

  constructor(
    module: WebAssembly.Module,
    private readonly store: Store,
    private readonly observer: Observer,
  ) {
    this.remote = new Remote(module, (progress) => {
      if ("output" in progress) observer.onOutput(progress.output);
      else observer.onReport(progress.log);
    });
  }

  /** Whether the editor has another program, input or setting than the worker. */
  get isStale(): boolean {
    return !this.loaded || !isSameJob(this.loaded.program, this.store.work.program);
  }

  pause(): void {
    this.round++;
    this.journey = null;
    this.remote.stop();
  }

  /** Starts again. Watches and conditions last unless the program has changed. */
  restart(): void {
    if (this.isStale) {
      this.close();
      void this.attach();
    } else {
      this.pause();
      void this.obey("start");
    }
  }

  close(): void {
    this.round++;
    this.life++;
    if (this.remote.isBusy) this.remote.end();
    this.loaded = null;
  }

  obey(line: string, isTyped = false): Promise<void> {
    return this.attach(async () => {
      this.journey = !isTyped && line.endsWith("continue") ? line : null;
      await this.command(line, isTyped).finally(() => (this.journey = null));
      if (this.loaded?.state.hasQuit) await this.start();
    });
  }

  seek(moment: number): Promise<void> {
    return this.attach(() => this.take(this.remote.ask("seek", { moment, memory: this.observer.memory() })));
  }

  look(): Promise<void> {
    return this.enqueue(async () => {
      if (this.loaded) await this.take(this.remote.ask("look", { memory: this.observer.memory() }));
    });
  }

  async complete(typed: string): Promise<{ start: string; words: string[] } | null> {
    return this.loaded && !this.isRunning ? this.remote.ask("complete", { typed }).catch(() => null) : null;
  }

  /** Passes on any click in the margin. A program that is continuing pauses for that. */
  followMargin(): void {
    if (this.isStale || this.told.join() === this.store.work.program.breakpoints.join()) return;
    const { journey } = this;
    if (journey === null) {
      void this.attach();
      return;
    }
    this.pause();
    void this.enqueue(() => {
      // It may have come to a stop of its own first.
      void (this.loaded?.state.wasInterrupted ? this.obey(journey) : this.attach());
      return Promise.resolve();
    });
  }

  /** Does something once the worker has the program in the editor, with its breakpoints. */
  attach(task?: () => Promise<void>): Promise<void> {
    return this.enqueue(async () => {
      if (this.isStale) await this.start();
      const { name, breakpoints } = this.store.work.program;
      const changes = [
        ...lacking(this.told, breakpoints).map((line) => `clear ${name}:${line}`),
        ...lacking(breakpoints, this.told).map((line) => `break ${name}:${line}`),
      ];
      this.told = breakpoints;
      for (const line of changes) await this.command(line, false);
      await task?.();
    });
  }

  private async start(): Promise<void> {
    const { program } = this.store.work;
    this.loaded = null;
    this.told = program.breakpoints;
    this.observer.onStart();
    await this.take(this.remote.ask("start", { ...program, memory: this.observer.memory() }), program);
  }

  private command(line: string, isTyped: boolean): Promise<void> {
    this.observer.onCommand(line);
    return this.take(this.remote.ask("command", { line, isTyped, memory: this.observer.memory() }));
  }

  private async take(asked: Promise<MachineState>, program = this.loaded?.program): Promise<void> {
    const state = await asked;
    this.loaded = program ? { program, state } : null;
    if (this.isStale) return;
    // The margin may have been clicked meanwhile.
    const { breakpoints } = this.store.work.program;
    const removed = lacking(this.told, breakpoints);
    const added = lacking(breakpoints, this.told).map((line) => ({ line, isEnabled: true }));
    this.told = [...new Set(state.breakpoints.map(({ line }) => line))].sort((a, b) => a - b);
    this.observer.onBreakpoints([
      ...state.breakpoints.filter(({ line }) => !removed.includes(line)),
      ...added,
    ]);
  }

  private enqueue(task: () => Promise<void>): Promise<void> {
    const { round, life } = this;
    this.tasks++;
    this.observer.onChange();
    this.queue = this.queue.then(async () => {
      const timer = setTimeout(() => {
        this.isRunning = true;
        this.observer.onChange();
      }, MOMENT);
      try {
        if (round === this.round) await task();
      } catch (error) {
        if (life === this.life) {
          this.close();
          this.observer.onReport(`${reportOf(error)}\n`);
        }
      }
      clearTimeout(timer);
      this.isRunning = false;
      this.tasks--;
      this.observer.onChange();
    });
    return this.queue;
  }
}
