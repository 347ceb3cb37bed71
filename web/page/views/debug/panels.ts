// The registers, the stack, the calls and memory.

import type { Cell, MachineState, Question } from "../../engine/protocol";
import { button, counted, enable, find, make, offer, onClick } from "../../ui/dom";
import { styled } from "../../ui/report";
import { Roving } from "../../ui/roving";
import { flagNames, typeBadge } from "../../ui/word";

export interface Listener {
  inspect(word: Question): void;
  explain(operation: Question): void;
  /** Another part of memory is wanted. */
  look(): void;
}

export class Panels {
  private readonly registers = new Roving(find("registers"));
  private readonly stack = new Roving(find("stack"));
  private readonly memory = new Roving(find("memory"));
  private readonly address = find("address", HTMLInputElement);
  private readonly showsAll = find("all-registers", HTMLInputElement);
  private state: MachineState | null = null;

  constructor(private readonly listener: Listener) {
    this.address.addEventListener("change", listener.look.bind(listener));
    this.showsAll.addEventListener("change", () => {
      this.show(this.state);
    });
    for (const side of ["before", "after"] as const) {
      onClick(`memory-${side}`, () => {
        this.address.value = String(this.state?.memory[side] ?? "");
        listener.look();
      });
    }
    onClick("explain-next", () => {
      const { state } = this;
      if (state?.nextQuery) listener.explain({ line: state.nextQuery, width: state.width, mode: state.mode });
    });
  }

  /** The expression for the first address that is shown. */
  get wanted(): string {
    return this.address.value;
  }

  forgetAddress(): void {
    this.address.value = "";
  }

  private row(cell: Cell, { width, mode }: MachineState): HTMLElement {
    const inspect = () => {
      this.listener.inspect({ line: `0t${cell.trits}`, width, mode });
    };
    return button(
      {
        class: cell.isChanged ? "cell changed" : "cell",
        "data-name": cell.name,
        "data-type": cell.type,
        title: `See the trits of ${cell.value}`,
      },
      inspect,
      make(
        "span",
        { class: "change" },
        cell.isChanged && make("span", { role: "img", "aria-label": "just changed" }, "●"),
      ),
      make("span", { class: "name" }, cell.name, cell.label !== null && make("i", {}, ` ${cell.label}`)),
      make(
        "span",
        { class: "value" },
        ...cell.value
          .replace(/ +/g, " ")
          .split(/(?<=\d[ijk]?)(?=[+-])|(?<=, )/)
          .map((part) => make("span", {}, part)),
      ),
      typeBadge(cell.type),
    );
  }

  show(state: MachineState | null): void {
    this.state = state;
    find("machine").hidden = state === null;
    if (!state) return;
    const rows = (cells: Cell[]) => cells.map((cell) => this.row(cell, state));
    const matters = (cell: Cell, index: number) =>
      this.showsAll.checked || cell.isChanged || cell.type !== "zero" || state.isNamed[index];
    find("pc").textContent = state.pc;
    find("next").textContent = state.isHalted ? "none: it has halted" : (state.next ?? "no instruction");
    find("explain-next").hidden = state.nextQuery === null;
    find("flags").textContent = state.flags === "-" ? "none" : flagNames(state.flags);
    find("format").textContent = `${state.width} trits, ${state.mode}`;
    this.registers.fill(...rows(state.registers.filter(matters)));

    this.stack.fill(...rows(state.stack));
    find("stack-note").textContent =
      `${counted(state.stackLength, "word")}${state.stackLength > state.stack.length ? `, the top ${state.stack.length} shown` : ""}`;
    const more = state.frameCount - state.frames.length;
    const calls = [...state.frames.slice(1), ...(more > 0 ? [counted(more, "more call")] : [])];
    find("frames").textContent = calls.join(" ← ") || "none";
    find("frames").title = calls.join("\n");

    this.memory.fill(...rows(state.memory.words));
    offer(find("memory-error"), styled(state.memory.error ?? ""));
    enable("memory-before", state.memory.before !== null);
    enable("memory-after", state.memory.after !== null);
    for (const id of ["registers", "memory"]) reveal(find(id));
  }
}

/** Scrolls a list to its last change. The page around it stays where it is. */
function reveal(list: HTMLElement): void {
  const row = list.querySelector<HTMLElement>(".changed");
  if (
    row &&
    (row.offsetTop < list.scrollTop || row.offsetTop + row.offsetHeight > list.scrollTop + list.clientHeight)
  ) {
    list.scrollTop = row.offsetTop - list.clientHeight / 2;
  }
}
