// An operation on the gate datapath, one stage at a time.

import { reportOf } from "../engine/failure";
import { Latest } from "../engine/latest";
import type { Engine } from "../engine/local";
import type { Explained, Question, Stage, Word } from "../engine/protocol";
import type { Store } from "../state/store";
import { button, counted, enable, fill, find, make, offer, onClick } from "../ui/dom";
import { questionFields } from "../ui/question";
import { styled } from "../ui/report";
import { Roving } from "../ui/roving";
import { flagNames, tritRow, typeBadge } from "../ui/word";

const SAMPLES: [string, number][] = [
  ["mul 1.5, 0.1", 16],
  ["add 1.5, 0.1", 8],
  ["div 1.0, 3.0", 16],
  ["sqrt 2.0", 16],
  ["add 21, 22", 8],
  ["mul 1+2i, 3-1i", 32],
];

/** Trits of equal weight stand under each other. */
function signalRow({ unit, label, trits, shift, value }: Stage["signals"][number]): HTMLElement {
  return make(
    "tr",
    {},
    make("td", { class: "unit" }, unit),
    make("th", { scope: "row" }, label),
    make("td", { class: "wires" }, make("span", {}, trits), " ".repeat(shift)),
    make("td", { class: "number" }, value === null ? "" : `= ${value}`),
  );
}

export class DatapathView {
  private readonly asker: Latest;
  private readonly list = new Roving(find("stages"), (item) => {
    item.click();
  });
  private readonly showQuestion;
  private asked: Question | null = null;
  private shown: Explained | null = null;
  private stage = 0;

  constructor(
    engine: Engine,
    private readonly store: Store,
  ) {
    this.asker = new Latest(engine.module);
    this.showQuestion = questionFields("operation", engine.catalogue, SAMPLES, (operation) => {
      store.update({ operation });
    });
    onClick("stage-previous", () => {
      this.showStage(this.stage - 1);
    });
    onClick("stage-next", () => {
      this.showStage(this.stage + 1);
    });
    store.listen(() => void this.follow());
    void this.follow();
  }

  private async follow(): Promise<void> {
    const { view, operation: question } = this.store.work;
    if (view !== "word" || question === this.asked) return;
    this.asked = question;
    this.showQuestion(question);
    try {
      const explained = await this.asker.ask("explain", question);
      if (explained) this.show(explained, question);
    } catch (error) {
      offer(
        find("operation-error"),
        question.line.trim() === "" ? "Type an operation, or pick one." : styled(reportOf(error)),
      );
      find("operation-result").classList.add("outdated");
    }
  }

  private wordRow(name: string, word: Word, question: Question, remark = ""): HTMLElement {
    const inspect = () => {
      this.store.update({ word: { ...question, line: word.literal } });
      find("word-line").focus();
    };
    return button(
      { class: "operand", title: "See this word above" },
      inspect,
      make("span", { class: "name" }, name),
      tritRow(word),
      make(
        "span",
        { class: "value" },
        word.value,
        " ",
        typeBadge(word.type),
        make("span", { class: "note" }, remark),
      ),
    );
  }

  private show(explained: Explained, question: Question): void {
    const { operands, stages, stageCount, notes, result, trap } = explained;
    this.shown = explained;
    const cut =
      stageCount > stages.length
        ? [`Only the first ${stages.length} of ${counted(stageCount, "stage")} are shown.`]
        : [];
    offer(find("operation-error"), [...notes, ...cut].join("\n"));
    find("operation-result").classList.remove("outdated");
    fill(
      find("operands"),
      ...operands.map((word, index) =>
        this.wordRow(index < 26 ? (index + 10).toString(36) : "", word, question),
      ),
      result
        ? this.wordRow("result", result.word, question, ` ${flagNames(result.flags)}`)
        : make("p", { class: "error" }, trap),
    );
    this.list.fill(
      ...stages.map(({ purpose }, index) =>
        button(
          {},
          this.showStage.bind(this, index),
          make("span", { class: "number" }, String(index + 1)),
          purpose,
        ),
      ),
    );
    this.showStage(0);
  }

  private showStage(index: number): void {
    const { stages = [], units = [] } = this.shown ?? {};
    const stage = stages[index];
    this.stage = index;
    find("stepper").hidden = stage === undefined;
    if (!stage) return;
    const list = find("stages");
    list.querySelectorAll("button").forEach((item, place) => {
      item.ariaCurrent = place === index ? "step" : null;
      if (place === index) list.scrollTop = item.offsetTop - list.clientHeight / 2;
    });
    this.list.choose(index);
    enable("stage-previous", index > 0);
    enable("stage-next", index + 1 < stages.length);
    fill(
      find("stage-title"),
      make("span", { class: "note" }, `Stage ${index + 1} of ${stages.length}`),
      " ",
      stage.purpose,
    );
    const isAtWork = (name: string) => stage.signals.some(({ unit }) => unit === name);
    fill(find("units"), ...units.map((name) => make("li", { "aria-current": isAtWork(name) }, name)));
    const more = stage.signalCount - stage.signals.length;
    fill(
      find("signals"),
      ...stage.signals.map(signalRow),
      more > 0 && make("tr", {}, make("td", { colspan: 4 }, `and ${counted(more, "more signal")}`)),
    );
  }
}
