// The parts that words are shown with. Each colour has a letter, a line or a name beside it.

import type { Word } from "../engine/protocol";
import { make } from "./dom";

export function typeBadge(type: string): HTMLElement {
  return make("span", { class: "type", "data-type": type }, type);
}

/** The classes of the trit that is so far from the left. */
export function tritClasses(word: Word, index: number): string {
  const field = { n: "exponent", m: "significand" }[word.fields.charAt(index)] ?? "plain";
  return word.points[index] ? `${field} point` : field;
}

/** A word's trits in a line, with any that differ from those of `other` marked. */
export function tritRow(word: Word, other = word): HTMLElement {
  const trits = Array.from(word.trits, (trit, index) =>
    make(trit === other.trits[index] ? "span" : "mark", { class: tritClasses(word, index) }, trit),
  );
  return make("code", { class: "trit-row" }, ...trits);
}

/** What the letters of the flags say. */
export function flagNames(flags: string): string {
  const names: Record<string, string> = { x: "inexact", o: "overflow", u: "underflow" };
  return Array.from(flags, (letter) => names[letter] ?? "exact").join(", ");
}
