// The work in this tab, and the programs that the user has written.
//
// A program becomes a *draft* when its text or its input is first edited. Each draft has its own key in
// the browser's storage, so nothing that is opened later takes its place.

import type { Catalogue } from "../engine/protocol";
import { Shelf } from "./shelf";
import { firstWork, type Program, readProgram, readWork, type Work } from "./work";

export interface Draft {
  key: string;
  time: number;
  program: Program;
}

/** Another program has been opened, some of the work has changed, or it has been saved. */
export type Change = "opened" | "changed" | "saved";

const DRAFT = "program:";
const WORK = "work";

/** The milliseconds from a change to its saving. */
const DELAY = 300;

export class Store {
  work: Work;
  /** The program's key, if it is a draft. */
  key: string | null = null;
  /** Why the stored work could not be read, if it could not. */
  damage: string | null = null;

  private readonly shared = new Shelf(() => localStorage);
  private readonly own = new Shelf(() => sessionStorage);
  private readonly listeners: ((change: Change) => void)[] = [];
  /** The draft as this tab last saw it in storage. */
  private seen: string | null = null;
  private timer: number | undefined;

  constructor(private readonly catalogue: Catalogue) {
    this.work = firstWork(catalogue);
    const stored = this.own.get(WORK) ?? this.shared.get(WORK);
    try {
      if (stored !== null) this.restore(stored);
    } catch (error) {
      this.damage =
        error instanceof SyntaxError || error instanceof TypeError
          ? "it is damaged"
          : (error as Error).message;
      this.shared.set("damaged", stored ?? "");
      this.own.remove(WORK);
      this.shared.remove(WORK);
    }
  }

  private restore(stored: string): void {
    const { work, key } = JSON.parse(stored) as { work: unknown; key: unknown };
    this.work = readWork(work, this.catalogue);
    if (typeof key === "string" && key.startsWith(DRAFT)) {
      this.key = key;
      this.seen = JSON.stringify(this.work.program);
    }
  }

  get isSaved(): boolean {
    return this.shared.isSaved;
  }

  listen(listener: (change: Change) => void): void {
    this.listeners.push(listener);
  }

  private tell(change: Change): void {
    if (change !== "saved") this.timer ??= window.setTimeout(this.save.bind(this), DELAY);
    for (const listener of this.listeners) listener(change);
  }

  update(change: Partial<Omit<Work, "program">>): void {
    this.work = { ...this.work, ...change };
    this.tell("changed");
  }

  edit(change: Partial<Program>): void {
    this.work = { ...this.work, program: { ...this.work.program, ...change } };
    if ("source" in change || "input" in change || "name" in change) this.key ??= this.newKey();
    this.tell("changed");
  }

  /** Puts a program in the editor, along with any other work. */
  open(work: Partial<Work> & { program: Program }, key: string | null = null): void {
    this.save();
    this.work = { ...this.work, ...work };
    this.key = key;
    this.seen = key === null ? null : JSON.stringify(work.program);
    this.tell("opened");
  }

  /** Opens a program from a link or a file. It is a draft at once, unless it is here already. */
  adopt(work: Partial<Work> & { program: Program }): void {
    const { source, input } = work.program;
    this.save();
    const text = JSON.stringify(work.program);
    const twin = this.drafts().find(({ program }) => JSON.stringify(program) === text);
    this.open(work, twin?.key);
    const isExample = this.catalogue.examples.some((each) => each.source === source && each.input === input);
    if (!twin && !isExample) this.edit({ source });
  }

  /** Deletes the draft that is open, and opens the newest other one. */
  discard(): void {
    if (this.key !== null) this.shared.remove(this.key);
    this.key = null;
    const [newest] = this.drafts();
    this.open({ program: newest?.program ?? firstWork(this.catalogue).program }, newest?.key);
  }

  private newKey(): string {
    return DRAFT + crypto.getRandomValues(new Uint32Array(2)).join("-");
  }

  private draft(key: string): Draft | null {
    try {
      const { time, program } = JSON.parse(this.shared.get(key) ?? "") as Record<string, unknown>;
      return { key, time: Number(time), program: readProgram(program, this.catalogue) };
    } catch {
      return null;
    }
  }

  private draftKeys(): string[] {
    return this.shared.keys().filter((key) => key.startsWith(DRAFT));
  }

  /** The newest first. */
  drafts(): Draft[] {
    return this.draftKeys()
      .flatMap((key) => this.draft(key) ?? [])
      .sort((a, b) => b.time - a.time);
  }

  /** Puts aside the drafts that cannot be read, and counts them. */
  setAsideDamaged(): number {
    const damaged = this.draftKeys().filter((key) => this.draft(key) === null);
    for (const key of damaged) {
      this.shared.set(`damaged:${key}`, this.shared.get(key) ?? "");
      this.shared.remove(key);
    }
    return damaged.length;
  }

  /** Saves any change now. */
  save(): void {
    if (this.timer === undefined) return;
    clearTimeout(this.timer);
    this.timer = undefined;
    this.saveDraft();
    const stored = JSON.stringify({ work: this.work, key: this.key });
    this.own.set(WORK, stored);
    this.shared.set(WORK, stored);
    this.tell("saved");
  }

  private saveDraft(): void {
    const { program } = this.work;
    const text = JSON.stringify(program);
    if (this.key === null || text === this.seen) return;
    // If another tab has changed the draft too, both versions are kept.
    const stored = this.draft(this.key);
    if (stored && JSON.stringify(stored.program) !== this.seen) this.key = this.newKey();
    this.shared.set(this.key, JSON.stringify({ time: Date.now(), program }));
    this.seen = text;
  }
}
