// Completion of instructions, directives, registers, the program's names and the library's files.

import {
  autocompletion,
  type Completion,
  type CompletionContext,
  type CompletionResult,
} from "@codemirror/autocomplete";
import type { Extension } from "@codemirror/state";

import type { Engine } from "../engine/local";
import type { Token, Topic } from "../engine/protocol";

function fromTopic({ name, syntax, summary }: Topic): Completion {
  return { label: name, detail: syntax.slice(name.length).trim(), info: summary };
}

/** `names` gives those that the program defines or includes. */
export function completion(engine: Engine, names: () => string[]): Extension {
  const { instructions, directives, registers, examples } = engine.catalogue;
  const heads = [...instructions, ...directives].map(fromTopic);
  const operands = registers.flatMap(({ name, standardName }) => [
    { label: name, detail: name === standardName ? "" : standardName },
    ...(name === standardName ? [] : [{ label: standardName, detail: name }]),
  ]);
  const library = examples
    .filter(({ name }) => name.startsWith("lib/"))
    .map(({ name, summary }) => ({ label: `"${name}.tasm"`, info: summary }));

  function optionsFor(kind: Token["kind"]): Completion[] {
    const own = (boost: number) => [...new Set(names())].map((label) => ({ label, boost }));
    if (kind === "directive") return heads;
    if (kind === "mnemonic" || kind === "call") return [...heads, ...own(-50)];
    return kind === "name" || kind === "register" ? [...own(1), ...operands] : [];
  }

  function complete({ state, pos, explicit }: CompletionContext): CompletionResult | null {
    const line = state.doc.lineAt(pos);
    const typed = line.text.slice(0, pos - line.from);
    const file = /^\s*\.include\s+("[^"]*)$/i.exec(typed)?.[1];
    if (file !== undefined) return { from: pos - file.length, options: library, validFor: /^"[^"]*$/ };
    // With one more letter, the lexer tells what a name would be here, even where none is begun.
    const tokens = engine.classify([`${typed}x`])[0] ?? [];
    const last = tokens.pop();
    if (last?.to !== typed.length + 1) return null;
    const isBegun = last.from < typed.length;
    const mayBeLabel = last.from === 0 && last.kind !== "directive";
    if (!explicit && (!isBegun || mayBeLabel)) return null;
    return { from: line.from + last.from, options: optionsFor(last.kind), validFor: /^[\w.]+$/ };
  }

  // Enter ends the line unless a choice has been made with the arrows, so `r1` never becomes `r10`.
  return autocompletion({
    override: [complete],
    icons: false,
    selectOnOpen: false,
    interactionDelay: 0,
    filterStrict: true,
  });
}
