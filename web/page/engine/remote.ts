// The engine in a worker, as the page sees it.

import { Backlog } from "./backlog";
import { answerOf, crash, errorReport, Loss } from "./failure";
import type { Answer, Fields, Kind, Order, Outcome, Progress } from "./protocol";
import { makeToken, revoke } from "./stop";

declare const WORKER_FILE: string;

/** The milliseconds that a worker has to obey Stop, before it is ended. */
const GRACE = 4000;

const probe = makeToken();

interface Pending {
  token: string;
  resolve(outcome: Outcome): void;
  reject(loss: Loss): void;
  deadline?: number;
}

/** Its worker is made when it is first needed, and again after a loss. */
export class Remote {
  private worker: Worker | null = null;
  /** In the order that they are served. */
  private pending: Pending[] = [];
  private readonly backlog: Backlog;

  constructor(
    private readonly module: WebAssembly.Module,
    onProgress: (progress: Progress) => void = () => undefined,
  ) {
    this.backlog = new Backlog(onProgress);
  }

  get isBusy(): boolean {
    return this.pending.length > 0;
  }

  async ask<K extends Kind>(kind: K, fields: Fields<K>): Promise<Answer<K>> {
    const token = makeToken();
    const outcome = await new Promise<Outcome>((resolve, reject) => {
      this.pending.push({ token, resolve, reject });
      this.send({ request: { ...fields, kind }, token });
    });
    return answerOf(outcome) as Answer<K>;
  }

  /** Asks every request so far to end early, with the answer that it has by then. */
  stop(): void {
    for (const request of this.pending) {
      revoke(request.token);
      request.deadline ??= window.setTimeout(() => {
        this.end(crash("it was in the middle of very slow work, and did not stop"));
      }, GRACE);
    }
  }

  /** Ends the worker at once. */
  end(loss = new Loss(errorReport("interrupted"))): void {
    this.worker?.terminate();
    this.worker = null;
    while (this.isBusy) this.take()?.reject(loss);
  }

  private take(): Pending | undefined {
    this.backlog.flush();
    const request = this.pending.shift();
    if (request) revoke(request.token);
    clearTimeout(request?.deadline);
    return request;
  }

  private send(order: Order): void {
    if (!this.worker) {
      const worker = new Worker(WORKER_FILE);
      worker.addEventListener("message", (event: MessageEvent<Progress | Outcome>) => {
        if (this.worker === worker) this.receive(event.data);
      });
      worker.addEventListener("error", () => {
        if (this.worker === worker)
          this.end(crash("its script did not load; check the connection, or reload"));
      });
      worker.postMessage({ module: this.module, probe } satisfies Order);
      this.worker = worker;
    }
    this.worker.postMessage(order);
  }

  private receive(message: Progress | Outcome): void {
    if ("output" in message || "log" in message) this.backlog.add(message);
    else if ("crash" in message) this.end(crash(message.crash));
    else this.take()?.resolve(message);
  }
}
