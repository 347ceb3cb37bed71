// Help on instructions, directives and registers, from the engine's tables.

import type { EditorState, Extension } from "@codemirror/state";
import { hoverTooltip } from "@codemirror/view";

import type { Engine } from "../engine/local";
import type { Token, Topic } from "../engine/protocol";
import { make } from "../ui/dom";

function topicOf({ catalogue }: Engine, line: string, token: Token): Topic | undefined {
  const name = line.slice(token.from, token.to).toLowerCase();
  if (token.kind === "mnemonic") return catalogue.instructions.find((topic) => topic.name === name);
  if (token.kind === "directive") return catalogue.directives.find((topic) => topic.name === name);
  const register = catalogue.registers.find((each) => each.name === name || each.standardName === name);
  if (token.kind !== "register" || !register) return undefined;
  const other = register.name === name ? register.standardName : register.name;
  return { name, syntax: name, summary: other === name ? "a register" : `a register, also called ${other}` };
}

export function describe(topic: Topic): HTMLElement {
  return make("span", { class: "topic" }, make("code", {}, topic.syntax), " ", topic.summary);
}

/** That of the statement which the cursor is in. */
export function topicAtCursor(engine: Engine, state: EditorState): Topic | undefined {
  const { text } = state.doc.lineAt(state.selection.main.head);
  const head = engine.classify([text])[0]?.find(({ kind }) => kind === "mnemonic" || kind === "directive");
  return head && topicOf(engine, text, head);
}

export function hoverHelp(engine: Engine): Extension {
  return hoverTooltip((view, position, side) => {
    const line = view.state.doc.lineAt(position);
    const column = position - line.from - (side < 0 ? 1 : 0);
    const token = engine.classify([line.text])[0]?.find(({ from, to }) => from <= column && column < to);
    const topic = token && topicOf(engine, line.text, token);
    if (!topic) return null;
    return {
      pos: line.from + token.from,
      end: line.from + token.to,
      above: true,
      create: () => ({ dom: describe(topic) }),
    };
  });
}
