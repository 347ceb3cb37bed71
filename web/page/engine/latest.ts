// Questions of which only the newest matters, as when each key asks another.

import { errorReport, Loss } from "./failure";
import type { Answer, Fields, Kind } from "./protocol";
import { Remote } from "./remote";

/** The milliseconds that an outdated question may hold up a new one, and that any may take. */
const COURTESY = 300;
const PATIENCE = 30_000;

export class Latest {
  private readonly remote: Remote;
  private count = 0;
  private previous: Promise<unknown> = Promise.resolve();

  constructor(module: WebAssembly.Module) {
    this.remote = new Remote(module);
  }

  /** The answer, or null if another question has been asked meanwhile. */
  async ask<K extends Kind>(kind: K, fields: Fields<K>): Promise<Answer<K> | null> {
    const number = ++this.count;
    const isOutdated = () => number !== this.count;
    await this.within(COURTESY, this.previous, isOutdated).catch(() => undefined);
    if (isOutdated()) return null;
    const asked = this.remote.ask(kind, fields);
    this.previous = asked;
    try {
      const answer = await this.within(PATIENCE, asked, isOutdated);
      return isOutdated() ? null : answer;
    } catch (error) {
      if (isOutdated()) return null;
      throw error;
    }
  }

  /** Waits for the worker, and ends it if that takes too long. */
  private async within<T>(time: number, work: Promise<T>, isOutdated: () => boolean): Promise<T> {
    const timer = setTimeout(() => {
      if (!isOutdated()) this.remote.end(new Loss(errorReport(`past the limit of ${time / 1000} seconds`)));
    }, time);
    try {
      return await work;
    } finally {
      clearTimeout(timer);
    }
  }
}
