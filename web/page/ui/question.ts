// The fields that ask about a word or an operation: a line, a width, a mode, and some samples.

import type { Catalogue, Question } from "../engine/protocol";
import { MAX_LINE } from "../state/work";
import { button, fill, find, option, setValue } from "./dom";

/** Each sample is a line and the width that suits it. Returns what shows a question in the fields. */
export function questionFields(
  prefix: string,
  catalogue: Catalogue,
  samples: [string, number][],
  onChange: (question: Question) => void,
): (question: Question) => void {
  const line = find(`${prefix}-line`, HTMLInputElement);
  const width = find(`${prefix}-width`, HTMLSelectElement);
  const mode = find(`${prefix}-mode`, HTMLSelectElement);
  line.maxLength = MAX_LINE;
  fill(width, ...catalogue.widths.map((each) => option(each, `${each} trits`)));
  fill(mode, ...catalogue.modes.map((each) => option(each)));
  for (const field of [line, width, mode]) {
    field.addEventListener("input", () => {
      onChange({ line: line.value, width: Number(width.value), mode: mode.value });
    });
  }
  const sample = ([text, trits]: [string, number]) => {
    const choose = () => {
      onChange({ line: text, width: trits, mode: mode.value });
    };
    return button({ class: "chip" }, choose, text);
  };
  find(`${prefix}-samples`).append(...samples.map(sample));
  return (question) => {
    setValue(line, question.line);
    width.value = String(question.width);
    mode.value = question.mode;
  };
}
