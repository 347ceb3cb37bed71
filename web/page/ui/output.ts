// A pane for a program's output, as text or as a picture.

import { EditorState } from "@codemirror/state";
import { EditorView, highlightSpecialChars } from "@codemirror/view";

import type { OutputChange } from "../engine/protocol";
import { button, counted, download, make } from "./dom";
import { readPicture } from "./picture";

const EXTENSIONS: Record<string, string> = { P1: "pbm", P2: "pgm", P3: "ppm" };

/** The text shrinks to fit its longest line among so many first characters, unless that is too long. */
const SAMPLE = 4096;
const MAX_COLUMNS = 100;

/** Laying out a million lines would take seconds. Past so many, only the last characters are shown. */
const MAX_LINES = 20_000;
const SHOWN_END = 2048;
const OMISSION = "[... Save output has the lines between ...]\n";

/** How much of a text's start is shown as it is, and what follows that. */
function abridge(text: string): [number, string] {
  let cut = 0;
  for (let line = 0; line < MAX_LINES && cut < text.length; line++)
    cut = text.indexOf("\n", cut) + 1 || text.length;
  if (text.length - cut <= SHOWN_END) return [text.length, ""];
  const end = text.slice(-SHOWN_END);
  return [cut, OMISSION + end.slice(end.indexOf("\n") + 1)];
}

export class OutputPane {
  /** The start of the output, up to the engine's limit. */
  private head = "";
  /** That and its end. */
  private kept = "";
  /** How much of that the pane starts with. */
  private shown = 0;
  private isPicture = false;
  private prefersText = false;

  /** It makes elements only for the lines that are in sight, so a flood costs the page little. */
  private readonly text = new EditorView({
    extensions: [
      EditorState.readOnly.of(true),
      EditorState.lineSeparator.of("\n"),
      EditorState.tabSize.of(8),
      EditorView.contentAttributes.of({ "aria-label": "Output", inputmode: "none" }),
      highlightSpecialChars(),
    ],
  });
  private readonly canvas = make("canvas", { role: "img" });
  private readonly figure = make("div", { class: "picture" }, this.canvas);
  private readonly textBox = make("div", { class: "output-text" }, this.text.dom);
  private readonly note = make("span", { class: "note" });
  private readonly placeholder: HTMLElement;
  private readonly toggle = button({ class: "quiet" }, () => {
    this.prefersText = !this.prefersText;
    this.arrange();
  });
  private readonly save = button({ class: "quiet" }, this.download.bind(this), "Save output");

  constructor(pane: HTMLElement, placeholder: string) {
    this.placeholder = make("p", { class: "placeholder" }, placeholder);
    const header = make("header", {}, make("h2", {}, "Output"), this.note, this.toggle, this.save);
    pane.append(header, this.placeholder, this.figure, this.textBox);
    this.clear();
  }

  clear(placeholder?: string): void {
    if (placeholder !== undefined) this.placeholder.textContent = placeholder;
    this.apply({ keep: 0, text: "", dropped: 0, tail: "" });
  }

  apply({ keep, text, dropped, tail }: OutputChange): void {
    const unchanged = Math.min(keep, this.head.length, this.shown);
    this.head = this.head.slice(0, keep) + text;
    const gap = dropped > 0 ? `\n[... ${counted(dropped, "byte")} left out ...]\n` : "";
    this.kept = this.head + gap + tail;
    const [shown, end] = abridge(this.kept);
    const from = Math.min(unchanged, shown);
    this.shown = shown;
    const scroller = this.text.scrollDOM;
    const isAtEnd = from === 0 || scroller.scrollTop + scroller.clientHeight > scroller.scrollHeight - 40;
    this.text.dispatch({
      changes: { from, to: this.text.state.doc.length, insert: this.kept.slice(from, shown) + end },
    });
    if (isAtEnd) this.text.requestMeasure({ read: () => 0, write: () => (scroller.scrollTop = 1e9) });

    const columns = Math.max(
      1,
      ...this.head
        .slice(0, SAMPLE)
        .split("\n")
        .map((line) => line.length),
    );
    this.textBox.style.setProperty("--columns", String(columns > MAX_COLUMNS ? 1 : columns));

    const picture = readPicture(this.head);
    const size = picture ? `${picture.width} × ${picture.height} pixels` : "";
    this.note.textContent = dropped > 0 ? "only its start and its end are kept" : size;
    this.isPicture = picture !== null;
    if (picture) {
      this.canvas.width = picture.width;
      this.canvas.height = picture.height;
      this.canvas.setAttribute("aria-label", `The program's picture, of ${size}`);
      this.canvas.getContext("2d")?.putImageData(picture, 0, 0);
    }
    this.arrange();
  }

  private arrange(): void {
    const isEmpty = this.head === "";
    const showsPicture = this.isPicture && !this.prefersText;
    this.placeholder.hidden = !isEmpty;
    this.save.hidden = isEmpty;
    this.figure.hidden = !showsPicture;
    this.textBox.hidden = isEmpty || showsPicture;
    this.toggle.hidden = !this.isPicture;
    this.toggle.textContent = showsPicture ? "Show as text" : "Show as picture";
  }

  private download(): void {
    const extension = this.isPicture ? EXTENSIONS[this.head.slice(0, 2)] : undefined;
    download(`output.${extension ?? "txt"}`, this.kept);
  }
}
