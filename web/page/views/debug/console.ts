// The debugger's prompt, and what it has said.

import { MAX_LOG } from "../../engine/backlog";
import { MAX_LINE } from "../../state/work";
import { find, make } from "../../ui/dom";
import { styled } from "../../ui/report";

/** The most completions that are listed. */
const MAX_WORDS = 60;

/** The pixels that are left above the start of an answer. */
const PADDING = 6;

export interface Listener {
  enter(line: string): void;
  interrupt(): void;
  complete(typed: string): Promise<{ start: string; words: string[] } | null>;
}

function commonStart(words: string[]): string {
  return words.reduce((start, word) => {
    while (!word.startsWith(start)) start = start.slice(0, -1);
    return start;
  });
}

export class Console {
  private readonly log = find("log");
  private readonly field = find("command", HTMLInputElement);
  private readonly prompt = find("prompt");
  private length = 0;
  /** Whether nothing has been said since the last command. */
  private isAsked = false;
  /** The lines that were typed, and last the one that is being typed. */
  private readonly history = [""];
  private place = 0;

  constructor(private readonly listener: Listener) {
    this.field.maxLength = MAX_LINE;
    this.field.addEventListener("keydown", (event) => {
      if (!event.isComposing && this.obey(event)) event.preventDefault();
    });
    find("prompt-line").addEventListener("submit", (event) => {
      event.preventDefault();
      const line = this.field.value;
      if (line.trim() !== "" && line !== this.history.at(-2)) this.history.splice(-1, 1, line, "");
      this.place = this.history.length - 1;
      this.field.value = "";
      listener.enter(line);
    });
    // A field of one line would join the lines of a pasted script.
    this.field.addEventListener("paste", (event) => {
      const lines =
        event.clipboardData
          ?.getData("text")
          .trim()
          .split(/[\r\n]+/) ?? [];
      if (lines.length < 2) return;
      event.preventDefault();
      for (const line of lines.filter((each) => each.trim() !== "")) listener.enter(line);
    });
  }

  /** Whether the key was one of the prompt's. Tab on an empty line moves on, as anywhere else. */
  private obey({ key, ctrlKey, shiftKey }: KeyboardEvent): boolean {
    const { field } = this;
    if (key === "ArrowUp" || key === "ArrowDown") this.recall(key === "ArrowUp" ? -1 : 1);
    else if (key === "Tab" && !shiftKey && field.value !== "") void this.complete();
    else if (key === "c" && ctrlKey && field.selectionStart === field.selectionEnd) this.listener.interrupt();
    else return false;
    return true;
  }

  private recall(distance: number): void {
    const line = this.history[this.place + distance];
    if (line === undefined) return;
    if (this.place === this.history.length - 1) this.history[this.place] = this.field.value;
    this.place += distance;
    this.field.value = line;
  }

  private async complete(): Promise<void> {
    const { value, selectionStart } = this.field;
    const typed = value.slice(0, selectionStart ?? value.length);
    const found = await this.listener.complete(typed);
    if (!found?.words.length || this.field.value !== value) return;
    const longer = found.start + commonStart(found.words);
    if (longer.length > typed.length) this.field.setRangeText(longer, 0, typed.length, "end");
    else
      this.say(
        `${found.words.slice(0, MAX_WORDS).join("  ")}${found.words.length > MAX_WORDS ? "  …" : ""}\n`,
      );
  }

  setPrompt(prompt: string): void {
    this.prompt.textContent = prompt.trim();
  }

  clear(): void {
    this.log.replaceChildren();
    this.length = 0;
    this.isAsked = true;
  }

  echo(line: string): void {
    this.isAsked = true;
    this.add(make("span", { class: "echo" }, `${this.prompt.textContent} `, make("b", {}, line), "\n"));
  }

  say(report: string): void {
    const entry = make("span", {}, styled(report));
    this.add(entry);
    // A long answer is read from its start, unless more follows.
    if (this.isAsked) this.log.scrollTop = entry.offsetTop - PADDING;
    this.isAsked = false;
  }

  private add(entry: HTMLElement): void {
    this.log.append(entry);
    this.length += entry.textContent.length;
    for (
      let first = this.log.firstChild;
      first && first !== entry && this.length > MAX_LOG;
      first = this.log.firstChild
    ) {
      this.length -= first.textContent?.length ?? 0;
      first.remove();
    }
    this.log.scrollTop = this.log.scrollHeight;
  }
}
