// All that the user has set up, and the check that it gets on its way in from a link or from storage.

import type { Catalogue, Example, Job, Question } from "../engine/protocol";

/** The most characters in a source or an input, and in a line of the word view or the prompt. */
export const MAX_TEXT = 1 << 19;
export const MAX_LINE = 4096;

/** The most breakpoints that are read from a link or from storage. */
const MAX_BREAKPOINTS = 1000;

export const VIEWS = ["run", "debug", "word", "attack"] as const;
export type View = (typeof VIEWS)[number];

export interface Program extends Job {
  /** Their lines. */
  breakpoints: number[];
}

export interface Attack {
  /** A built-in scenario, a case of the matrix, or "" for the program in the editor. */
  scenario: string;
  /** Null is the scenario's hostile one. */
  input: string | null;
  without: string[];
}

export interface Work {
  view: View;
  program: Program;
  word: Question;
  operation: Question;
  attack: Attack;
}

/** A name that is safe in a download and in a debugger's command. */
export function fileName(wanted: string): string {
  const stem = (wanted.split(/[/\\]/).pop() ?? "")
    .replace(/\.[^.]*$/, "")
    .slice(0, 60)
    .toWellFormed();
  return `${stem.replace(/[^\p{L}\p{N}_-]/gu, "_").replace(/^-+/, "") || "program"}.tasm`;
}

export function newProgram(name: string, source: string, input = ""): Program {
  return {
    name: fileName(name),
    source,
    input,
    width: null,
    mode: null,
    alu: "fast",
    without: [],
    breakpoints: [],
  };
}

export function isSameJob(a: Job, b: Job): boolean {
  const fields = ["name", "source", "input", "width", "mode", "alu"] as const;
  return fields.every((field) => a[field] === b[field]) && a.without.join() === b.without.join();
}

export function exampleProgram(example: Example): Program {
  return newProgram(example.name, example.source, example.input);
}

export function firstWork(catalogue: Catalogue): Work {
  const example = catalogue.examples.find(({ name }) => name === "mandelbrot");
  const mode = catalogue.modes[0] ?? "";
  return {
    view: "run",
    program: example ? exampleProgram(example) : newProgram("", ""),
    word: { line: "3.14159", width: 32, mode },
    operation: { line: "mul 1.5, 0.1", width: 16, mode },
    attack: { scenario: "security/return-address", input: null, without: [] },
  };
}

/** Reads a value of unknown shape, or throws an error that names the field. */
type Reader<T> = (value: unknown, field: string) => T;

function refuse(field: string, fault: string): never {
  throw new Error(`its ${field} ${fault}`);
}

function text(limit: number): Reader<string> {
  return (value, field) => {
    if (typeof value !== "string") refuse(field, "is not text");
    if (value.length > limit) refuse(field, `is past the limit of ${limit} characters`);
    return value.replace(/\r\n?/g, "\n");
  };
}

function oneOf<T>(choices: readonly T[]): Reader<T> {
  return (value, field) =>
    choices.includes(value as T) ? (value as T) : refuse(field, "is none that we know");
}

function orNull<T>(read: Reader<T>): Reader<T | null> {
  return (value, field) => (value === null ? null : read(value, field));
}

function setOf<T>(read: Reader<T>): Reader<T[]> {
  return (value, field) =>
    Array.isArray(value) ? [...new Set(value.map((item) => read(item, field)))] : refuse(field, "is no list");
}

function record<T>(readers: { [K in keyof T]: Reader<T[K]> }): Reader<T> {
  return (value, field) => {
    if (typeof value !== "object" || value === null) refuse(field, "is missing");
    const entries = Object.entries<Reader<unknown>>(readers);
    return Object.fromEntries(entries.map(([key, read]) => [key, read(Reflect.get(value, key), key)])) as T;
  };
}

const line: Reader<number> = (value, field) =>
  Number.isInteger(value) ? Number(value) : refuse(field, "are no lines");

function guards(catalogue: Catalogue): Reader<string[]> {
  return setOf(oneOf(catalogue.guards.map(({ name }) => name)));
}

function program(catalogue: Catalogue): Reader<Program> {
  return record<Program>({
    name: (value, field) => fileName(text(MAX_LINE)(value, field)),
    source: text(MAX_TEXT),
    input: text(MAX_TEXT),
    width: orNull(oneOf(catalogue.machineWidths)),
    mode: orNull(oneOf(catalogue.modes)),
    alu: oneOf(catalogue.alus),
    without: guards(catalogue),
    breakpoints: (value, field) => setOf(line)(value, field).slice(0, MAX_BREAKPOINTS),
  });
}

export function readProgram(value: unknown, catalogue: Catalogue): Program {
  return program(catalogue)(value, "program");
}

export function readWork(value: unknown, catalogue: Catalogue): Work {
  const question = record<Question>({
    line: text(MAX_LINE),
    width: oneOf(catalogue.widths),
    mode: oneOf(catalogue.modes),
  });
  return record<Work>({
    view: oneOf(VIEWS),
    program: program(catalogue),
    word: question,
    operation: question,
    attack: record<Attack>({
      scenario: text(MAX_LINE),
      input: orNull(text(MAX_TEXT)),
      without: guards(catalogue),
    }),
  })(value, "content");
}
