// Reports, with their SGR codes turned into classes.

import { make } from "./dom";

const COLOURS = ["", "red", "green", "yellow", "blue", "blue", "cyan", ""];

export function styled(report: string): DocumentFragment {
  const fragment = document.createDocumentFragment();
  let weight = "";
  let colour = "";
  // eslint-disable-next-line no-control-regex -- an SGR code starts with Escape
  report.split(/\x1b\[([\d;]*)m/).forEach((part, index) => {
    if (index % 2 === 0) {
      const classes = [weight, colour].filter(Boolean).map((name) => `sgr-${name}`);
      if (part) fragment.append(classes.length > 0 ? make("span", { class: classes.join(" ") }, part) : part);
      return;
    }
    for (const code of part.split(";").map(Number)) {
      if (code === 0) colour = "";
      if (code <= 2) weight = ["", "bold", "faint"][code] ?? "";
      if ([3, 9].includes(Math.floor(code / 10))) colour = COLOURS[code % 10] ?? "";
    }
  });
  return fragment;
}
