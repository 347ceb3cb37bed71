// A server for dist/, on the loopback address alone. Like any static host, it sends no special headers.

import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { extname } from "node:path";

const TYPES: Record<string, string> = {
  ".css": "text/css",
  ".html": "text/html; charset=utf-8",
  ".js": "text/javascript",
  ".svg": "image/svg+xml",
  ".wasm": "application/wasm",
};

/** Port 0 is any that is free. */
export async function serve(port: number): Promise<{ url: string; close: () => void }> {
  const server = createServer((request, response) => {
    // The folder is flat, so a name has no slash.
    const [, wanted] = /^\/(\w[\w.-]*|)(\?|$)/.exec(request.url ?? "") ?? [];
    const name = wanted === "" ? "index.html" : (wanted ?? "");
    readFile(new URL(`../dist/${name}`, import.meta.url)).then(
      (content) =>
        response.writeHead(200, { "Content-Type": TYPES[extname(name)] ?? "text/plain" }).end(content),
      () => response.writeHead(404).end("not found\n"),
    );
  });
  await once(server.listen(port, "127.0.0.1"), "listening");
  const { address, port: given } = server.address() as AddressInfo;
  const close = () => {
    server.close().closeAllConnections();
  };
  return { url: `http://${address}:${given}/`, close };
}
