// One word: its trits, what they mean, and its neighbours.

import { reportOf } from "../engine/failure";
import { Latest } from "../engine/latest";
import type { Engine } from "../engine/local";
import type { Fact, Inspected, Question, Word } from "../engine/protocol";
import type { Store } from "../state/store";
import { button, fill, find, make, offer, option } from "../ui/dom";
import { questionFields } from "../ui/question";
import { styled } from "../ui/report";
import { Roving } from "../ui/roving";
import { flagNames, tritClasses, tritRow, typeBadge } from "../ui/word";

const SAMPLES: [string, number][] = [
  ["104.5", 16],
  ["0.1", 32],
  ["42", 16],
  ["1e1000000", 32],
  ["1+2i", 32],
  ["[1, 2.5, 0, -4]", 64],
  ["'a'", 16],
  ["inf", 8],
  ["sqrt 2.0", 64],
];

/** The trits that stay together when a word is too wide for a line. */
const GROUP = 8;

function factList(facts: Fact[]): HTMLElement {
  return make(
    "dl",
    { class: "facts" },
    ...facts.flatMap(({ label, text }) => [make("dt", {}, label), make("dd", {}, styled(text))]),
  );
}

export class WordView {
  private readonly asker: Latest;
  private readonly trits = new Roving(find("trits"));
  private readonly ladder = new Roving(find("neighbours"));
  private readonly lane = find("lane", HTMLSelectElement);
  private readonly showQuestion;
  private asked: Question | null = null;
  private shown: Inspected | null = null;
  /** The trits after every click so far, which may be ahead of what is shown. */
  private clicked = "";

  constructor(
    private readonly engine: Engine,
    private readonly store: Store,
  ) {
    this.asker = new Latest(engine.module);
    this.showQuestion = questionFields("word", engine.catalogue, SAMPLES, (word) => {
      // At another width the same trits would mean something else, so the value is read again.
      const isResized = word.line === this.asked?.line && word.width !== this.asked.width;
      const literal = isResized && word.line === `0t${this.clicked}` ? this.shown?.word.literal : undefined;
      store.update({ word: { ...word, line: literal ?? word.line } });
    });
    this.lane.addEventListener("change", this.showLadder.bind(this));
    store.listen(() => void this.follow());
    void this.follow();
  }

  private async follow(): Promise<void> {
    const { view, word: question } = this.store.work;
    if (view !== "word" || question === this.asked) return;
    this.asked = question;
    this.showQuestion(question);
    try {
      const inspected = await this.asker.ask("inspect", question);
      if (!inspected) return;
      this.show(inspected);
      offer(find("word-error"), inspected.warnings.map((warning) => `warning: ${warning}`).join("\n"));
      find("word-result").classList.remove("outdated");
    } catch (error) {
      offer(
        find("word-error"),
        question.line.trim() === "" ? "Type a number, or pick one." : styled(reportOf(error)),
      );
      find("word-result").classList.add("outdated");
    }
  }

  private ask(line: string, width: number): void {
    this.store.update({ word: { ...this.store.work.word, line, width } });
  }

  /** Without a symbol, the trit goes on to the next. */
  private setTrit(index: number, symbol?: string): void {
    const symbols = this.engine.catalogue.trits;
    const next = symbol ?? symbols[(symbols.indexOf(this.clicked.charAt(index)) + 1) % symbols.length] ?? "";
    this.clicked = this.clicked.slice(0, index) + next + this.clicked.slice(index + 1);
    this.ask(`0t${this.clicked}`, this.clicked.length);
  }

  private trit(word: Word, index: number): HTMLElement {
    const classes = tritClasses(word, index);
    const symbol = word.trits.charAt(index);
    const position = word.trits.length - 1 - index;
    const role = classes.replace("plain", "").trim().replace(" ", ", ");
    const label = `trit ${position}: ${symbol}${role && `, ${role}`}`;
    const element = button(
      { class: `trit ${classes}`, "aria-label": label, title: label, "data-symbol": symbol },
      this.setTrit.bind(this, index, undefined),
      make("span", { class: "position" }, String(position)),
      make("span", { class: "symbol" }, symbol),
      make("span", { class: "field" }, word.fields.charAt(index)),
    );
    element.addEventListener("keydown", (event) => {
      const typed = event.key.toUpperCase();
      if (event.ctrlKey || event.metaKey || !this.engine.catalogue.trits.includes(typed)) return;
      event.preventDefault();
      this.setTrit(index, typed);
      find("trits").querySelectorAll("button")[index + 1]?.focus();
    });
    return element;
  }

  /** The trits from `start`, under the name of a lane that starts there. */
  private group(word: Word, start: number, lanes: number): HTMLElement {
    const width = word.trits.length / lanes;
    const classes = `lane${lanes > 1 ? " several" : ""}${(start + GROUP) % width === 0 ? " last" : ""}`;
    const name = make(
      "span",
      { class: classes },
      lanes > 1 && start % width === 0 && `lane ${start / width}`,
    );
    const trits = Array.from({ length: GROUP }, (_, index) => this.trit(word, start + index));
    return make("div", { class: "group" }, name, ...trits);
  }

  private show(inspected: Inspected): void {
    const { word, signature, flags, lanes, facts, ladders } = inspected;
    this.shown = inspected;
    this.clicked = word.trits;
    find("word-value").textContent = word.value;
    fill(find("word-type"), typeBadge(word.type));
    find("word-signature").textContent = signature;
    find("word-flags").textContent = flagNames(flags);
    const starts = Array.from({ length: word.trits.length / GROUP }, (_, index) => index * GROUP);
    this.trits.fill(...starts.map((start) => this.group(word, start, ladders.length)));
    const laneFacts = lanes.map((each, lane) =>
      make("div", {}, lanes.length > 1 && make("h4", {}, `Lane ${lane}`), factList(each)),
    );
    fill(find("word-facts"), ...laneFacts, facts.length > 0 && factList(facts));

    const chosen = Math.min(Number(this.lane.value), ladders.length - 1);
    fill(this.lane, ...ladders.map((_, lane) => option(lane, `in lane ${lane}`)));
    this.lane.value = String(chosen);
    this.lane.hidden = ladders.length === 1;
    this.showLadder();
  }

  private showLadder(): void {
    const { shown } = this;
    const rungs = shown?.ladders[Number(this.lane.value)] ?? [];
    const rows = rungs.map(({ distance, word }) =>
      button(
        { class: "rung", "aria-current": distance === 0 },
        this.ask.bind(this, word.literal, word.trits.length),
        make(
          "span",
          { class: "distance" },
          distance === 0 ? "this" : `${distance > 0 ? "+" : "−"}${Math.abs(distance)}`,
        ),
        make("span", { class: "value" }, word.value),
        tritRow(word, shown?.word),
      ),
    );
    this.ladder.fill(
      ...(rows.length > 1
        ? rows
        : [
            make(
              "p",
              { class: "placeholder" },
              "Only integers and numbers have neighbours, and a lane only if it is finite and not zero.",
            ),
          ]),
    );
  }
}
