// The script of a worker, which serves one request after another.

import { instantiate, type Serve } from "./instance";
import type { Order } from "./protocol";
import { isAlive } from "./stop";

let ready: Promise<Serve> | undefined;
/** That of the request, until it has been found revoked. */
let token: string | null = null;
/** A token that is never revoked. If it seems so, this browser cannot tell, and Stop ends the worker. */
let probe = "";

function hasStop(): boolean {
  if (token === null || isAlive(token)) return false;
  token = null;
  return isAlive(probe);
}

async function obey(order: Order): Promise<void> {
  if ("module" in order) {
    probe = order.probe;
    ready = instantiate(order.module, { hasStop, onProgress: self.postMessage.bind(self) });
    return;
  }
  try {
    const serve = await ready;
    token = order.token;
    self.postMessage(serve?.(order.request));
  } catch (error) {
    self.postMessage({ crash: `it could not start (${String(error)})` });
  }
}

self.addEventListener("message", (event: MessageEvent<Order>) => void obey(event.data));
