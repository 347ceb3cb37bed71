// A switch for each guard.

import type { Catalogue } from "../engine/protocol";
import { make } from "./dom";

/** Returns what sets the switches from a list of those that are off, and marks one that has fired. */
export function guardSwitches(
  parent: HTMLElement,
  catalogue: Catalogue,
  onChange: (without: string[]) => void,
): (without: string[], fired?: string | null) => void {
  const switches = catalogue.guards.map(({ name, meaning }) => {
    const box = make("input", { type: "checkbox", role: "switch", name });
    const mark = make("span", { class: "fired" }, "fired");
    const words = make("span", {}, make("code", {}, name), " ", mark, make("small", {}, meaning));
    parent.append(make("label", { class: "switch" }, box, words));
    return { name, box, mark };
  });
  parent.addEventListener("change", () => {
    onChange(switches.filter(({ box }) => !box.checked).map(({ name }) => name));
  });
  return (without, fired) => {
    for (const { name, box, mark } of switches) {
      box.checked = !without.includes(name);
      mark.hidden = name !== fired;
    }
  };
}
