// A group of buttons that is one stop for Tab, and that the arrow keys move within.

import { type Child, fill } from "./dom";

export class Roving {
  private index = 0;

  constructor(
    private readonly group: HTMLElement,
    onArrival?: (item: HTMLElement) => void,
  ) {
    group.addEventListener("focusin", (event) => {
      this.choose(this.items().indexOf(event.target as HTMLButtonElement));
    });
    group.addEventListener("keydown", (event) => {
      const { index } = this;
      const targets: Record<string, number | undefined> = {
        ArrowLeft: index - 1,
        ArrowUp: index - 1,
        ArrowRight: index + 1,
        ArrowDown: index + 1,
        Home: 0,
        End: this.items().length - 1,
      };
      const target = targets[event.key];
      if (target === undefined || event.altKey || event.ctrlKey || event.metaKey) return;
      event.preventDefault();
      const item = this.items()[target];
      item?.focus();
      if (item) onArrival?.(item);
    });
  }

  private items(): HTMLButtonElement[] {
    return [...this.group.querySelectorAll("button")];
  }

  /** Makes an item the one that Tab reaches. */
  choose(index: number): void {
    const items = this.items();
    this.index = Math.max(0, Math.min(index, items.length - 1));
    items.forEach((item, place) => (item.tabIndex = place === this.index ? 0 : -1));
  }

  /** Replaces the items, and keeps the focus at its place among them. */
  fill(...children: Child[]): void {
    const hasFocus = this.group.contains(document.activeElement);
    fill(this.group, ...children);
    this.choose(this.index);
    if (hasFocus) this.items()[this.index]?.focus({ preventScroll: true });
  }
}
