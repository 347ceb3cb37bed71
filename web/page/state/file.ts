// The text of a file, however an editor saved it. The browser's decoders spare the engine their tables.

import { MAX_TEXT } from "./work";

function decode(bytes: Uint8Array): string {
  const [first, second] = bytes;
  if ((first === 0xff && second === 0xfe) || second === 0) return new TextDecoder("utf-16le").decode(bytes);
  if ((first === 0xfe && second === 0xff) || first === 0) return new TextDecoder("utf-16be").decode(bytes);
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    return new TextDecoder("windows-1252").decode(bytes);
  }
}

export async function readSource(file: File): Promise<string> {
  const tooLarge = new Error(`it is past the limit of ${MAX_TEXT} characters`);
  // No encoding takes more than four bytes a character.
  if (file.size > 4 * MAX_TEXT) throw tooLarge;
  const source = decode(new Uint8Array(await file.arrayBuffer())).replace(/\r\n?/g, "\n");
  if (source.length > MAX_TEXT) throw tooLarge;
  if (source.includes("\0")) throw new Error("it is not assembly text");
  return source;
}
