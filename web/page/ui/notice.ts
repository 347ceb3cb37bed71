// Messages about the page itself, which stay until they are dismissed.

import { button, find, make } from "./dom";

const shown = new Map<string, HTMLElement>();

/** A notice takes the place of an earlier one on the same topic. */
export function notify(topic: string, message: string): void {
  withdraw(topic);
  const dismiss = button({ class: "quiet" }, withdraw.bind(null, topic), "Dismiss");
  const notice = make("div", { class: "notice", role: "alert" }, make("p", {}, message), dismiss);
  shown.set(topic, notice);
  find("notices").append(notice);
}

export function withdraw(topic: string): void {
  shown.get(topic)?.remove();
  shown.delete(topic);
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
