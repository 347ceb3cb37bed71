// What is around every view: the tabs, the keys, the theme and the help.

import { Shelf } from "../state/shelf";
import type { Store } from "../state/store";
import { type View, VIEWS } from "../state/work";
import { find, onClick } from "../ui/dom";
import { Roving } from "../ui/roving";

/** The button that each key presses. */
const KEYS: Partial<Record<View, Record<string, string>>> = {
  run: { "Ctrl+Enter": "run", Escape: "stop" },
  debug: {
    "Ctrl+Enter": "do-continue",
    F8: "do-continue",
    "Shift+F8": "do-reverse-continue",
    F7: "do-step",
    "Shift+F7": "do-reverse-step",
    F10: "do-next",
    "Shift+F10": "do-reverse-next",
    Escape: "pause",
  },
};

export function connectTabs(store: Store): void {
  const tabs = new Roving(find("tabs"), (tab) => {
    tab.click();
  });
  const show = () => {
    const { view } = store.work;
    for (const each of VIEWS) find(`tab-${each}`).ariaSelected = String(each === view);
    for (const part of document.querySelectorAll<HTMLElement>("[data-views]")) {
      part.hidden = !part.dataset.views?.split(" ").includes(view);
    }
    find("view").setAttribute("aria-labelledby", `tab-${view}`);
    find("view").dataset.view = view;
    if (!find("tabs").contains(document.activeElement)) tabs.choose(VIEWS.indexOf(view));
  };
  for (const view of VIEWS) {
    onClick(`tab-${view}`, () => {
      store.update({ view });
    });
  }
  store.listen(show);
  show();
}

export function connectKeys(store: Store): void {
  document.addEventListener("keydown", (event) => {
    const name = `${event.ctrlKey || event.metaKey ? "Ctrl+" : ""}${event.shiftKey ? "Shift+" : ""}${event.key}`;
    const id = KEYS[store.work.view]?.[name];
    if (id === undefined || event.altKey || event.defaultPrevented || document.querySelector("dialog[open]"))
      return;
    event.preventDefault();
    find(id).click();
  });
  onClick("open-help", () => {
    find("help", HTMLDialogElement).showModal();
  });
}

/** It follows the system, until the user chooses the other one. */
export function connectTheme(): void {
  const shelf = new Shelf(() => localStorage);
  const system = matchMedia("(prefers-color-scheme: dark)");
  const systemTheme = () => (system.matches ? "dark" : "light");
  const theme = () => ["dark", "light"].find((name) => name === shelf.get("theme")) ?? systemTheme();
  const show = () => {
    document.documentElement.dataset.theme = theme();
    find("theme").ariaPressed = String(theme() === "dark");
  };
  onClick("theme", () => {
    const other = theme() === "dark" ? "light" : "dark";
    if (other === systemTheme()) shelf.remove("theme");
    else shelf.set("theme", other);
    show();
  });
  system.addEventListener("change", show);
  show();
}
