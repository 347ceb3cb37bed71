// One instance of the WebAssembly module, and the functions that engine/host.rs imports.

import type { Outcome, Progress } from "./protocol";

export interface Host {
  onProgress(progress: Progress): void;
  hasStop(): boolean;
}

/** Serves a request, and returns when it has ended. */
export type Serve = (request: object) => Outcome;

interface Exports {
  memory: WebAssembly.Memory;
  serve: (length: number) => void;
}

/** Half of a surrogate pair is no UTF-8. Its replacement is as long, so offsets still hold. */
function wellFormed(_key: string, value: unknown): unknown {
  return typeof value === "string" ? value.toWellFormed() : value;
}

function causeOf(error: unknown): string {
  // Rust ends so, without a panic, only when it is refused memory.
  const isAbort = error instanceof WebAssembly.RuntimeError && /unreachable/i.test(error.message);
  return isAbort ? "it ran out of memory" : String(error);
}

export async function instantiate(module: WebAssembly.Module, host: Host): Promise<Serve> {
  const decoder = new TextDecoder();
  let request = new Uint8Array();
  let outcome: Outcome | undefined;
  const bytes = (start: number, length: number) => new Uint8Array(memory.buffer, start >>> 0, length >>> 0);
  const imports = {
    copy_request(start: number, length: number) {
      bytes(start, length).set(request);
    },
    take_message(start: number, length: number) {
      const message = JSON.parse(decoder.decode(bytes(start, length))) as
        Progress | Outcome | { panic: string };
      if ("output" in message || "log" in message) host.onProgress(message);
      else outcome = "panic" in message ? { crash: `it met a bug, and ${message.panic}` } : message;
    },
    milliseconds: () => performance.now(),
    has_stop: () => Number(host.hasStop()),
  };
  const instance = await WebAssembly.instantiate(module, { host: imports });
  const { memory, serve } = instance.exports as unknown as Exports;

  return (fields) => {
    request = new TextEncoder().encode(JSON.stringify(fields, wellFormed));
    outcome = undefined as Outcome | undefined;
    let cause = "it gave no answer";
    try {
      serve(request.length);
    } catch (error) {
      cause = causeOf(error);
    }
    return outcome ?? { crash: cause };
  };
}
