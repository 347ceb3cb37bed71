// Work as the fragment of an address, which no browser sends to a server.
//
// It is `#1.` and then JSON, in zlib's format and URL-safe Base64. The checksum tells a damaged one.

import { MAX_TEXT, type Work } from "./work";

const PREFIX = "#1.";

/** The most characters in a fragment, and the most bytes that it may unpack to. */
const MAX_LINK = 1 << 16;
const MAX_UNPACKED = 8 * MAX_TEXT;

export async function toFragment(work: Partial<Work>): Promise<string> {
  const packed = new Blob([JSON.stringify(work)]).stream().pipeThrough(new CompressionStream("deflate"));
  const bytes = new Uint8Array(await new Response(packed).arrayBuffer());
  const base64 = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
  const fragment = PREFIX + base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
  if (fragment.length > MAX_LINK) {
    throw new Error(`it would have ${fragment.length} characters, and the limit is ${MAX_LINK}`);
  }
  return fragment;
}

/** Null if it is past the limit. */
async function unpack(base64: string): Promise<Blob | null> {
  const bytes = Uint8Array.from(atob(base64.replaceAll("-", "+").replaceAll("_", "/")), (c) =>
    c.charCodeAt(0),
  );
  const reader = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate")).getReader();
  const chunks: BlobPart[] = [];
  let length = 0;
  for (let next = await reader.read(); !next.done; next = await reader.read()) {
    chunks.push(next.value);
    length += next.value.length;
    if (length > MAX_UNPACKED) return null;
  }
  return new Blob(chunks);
}

/** What a fragment holds, which is yet to be checked. */
export async function fromFragment(fragment: string): Promise<unknown> {
  if (!fragment.startsWith(PREFIX)) throw new Error("it was not made by this playground");
  if (fragment.length > MAX_LINK) throw new Error(`it is past the limit of ${MAX_LINK} characters`);
  try {
    const unpacked = await unpack(fragment.slice(PREFIX.length));
    if (unpacked) return JSON.parse(await unpacked.text());
  } catch {
    throw new Error("it is damaged, or was cut short");
  }
  throw new Error(`it unpacks to more than ${MAX_UNPACKED} bytes`);
}
