// The engine on the page's own thread, for what is quick at any size and is needed at once.

import { answerOf } from "./failure";
import { instantiate } from "./instance";
import type { Answer, Catalogue, Fields, Token } from "./protocol";

declare const ENGINE_FILE: string;

export interface Engine {
  /** Compiled once, for every worker. */
  module: WebAssembly.Module;
  catalogue: Catalogue;
  classify(lines: string[]): Token[][];
}

/** The rest of a longer line is left plain. */
const MAX_LINE = 2000;

async function compile(): Promise<WebAssembly.Module> {
  const response = await fetch(ENGINE_FILE);
  if (!response.ok) throw new Error(`${ENGINE_FILE} is missing (${response.status})`);
  // Only a stream's compiled code is cached, but some servers do not know its type.
  return response.headers.get("Content-Type") === "application/wasm"
    ? WebAssembly.compileStreaming(response)
    : WebAssembly.compile(await response.arrayBuffer());
}

export async function loadEngine(): Promise<Engine> {
  const module = await compile();
  const serve = await instantiate(module, { hasStop: () => false, onProgress: () => undefined });
  const ask = <K extends "catalogue" | "classify">(kind: K, fields: Fields<K>) =>
    answerOf(serve({ ...fields, kind })) as Answer<K>;
  return {
    module,
    catalogue: ask("catalogue", {}),
    classify: (lines) => ask("classify", { lines: lines.map((line) => line.slice(0, MAX_LINE)) }),
  };
}
