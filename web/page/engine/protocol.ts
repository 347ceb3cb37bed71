// What the page and the engine say to each other. The other side is engine/*.rs.
// A "report" is text from the debugger's crate, styled with ANSI's SGR codes.

/** A program, with its input and its settings. Null leaves the choice to the source. */
export interface Job {
  name: string;
  source: string;
  input: string;
  width: number | null;
  mode: string | null;
  alu: string;
  /** The guards that are off. */
  without: string[];
}

export interface Topic {
  name: string;
  syntax: string;
  summary: string;
}

export interface Example {
  name: string;
  summary: string;
  source: string;
  input: string;
}

export interface Catalogue {
  examples: Example[];
  instructions: Topic[];
  directives: Topic[];
  registers: { name: string; standardName: string }[];
  guards: { name: string; meaning: string }[];
  cases: string[];
  alus: string[];
  modes: string[];
  widths: number[];
  machineWidths: number[];
  /** Their symbols, in rising order. */
  trits: string[];
}

export interface Token {
  from: number;
  to: number;
  kind:
    | "definition"
    | "mnemonic"
    | "directive"
    | "call"
    | "register"
    | "name"
    | "literal"
    | "string"
    | "punctuation"
    | "comment"
    | "stray";
}

export interface Checked {
  problems: {
    from: number;
    to: number;
    severity: "error" | "warning";
    message: string;
    hint: string | null;
  }[];
  names: string[];
  /** The names from included files, which only a program without errors tells. */
  included: string[] | null;
}

export interface Measured {
  ending: "halted" | "trapped" | "stopped";
  steps: number;
}

export interface Ran extends Measured {
  report: string;
  warnings: string;
  costs: string | null;
  line: number | null;
  seconds: number;
  width: number;
  mode: string;
  flags: string;
  hasRead: boolean;
}

/** A register, or a word of memory. */
export interface Cell {
  name: string;
  label: string | null;
  value: string;
  type: string;
  trits: string;
  isChanged: boolean;
}

export interface Breakpoint {
  line: number;
  isEnabled: boolean;
}

export interface MachineState {
  prompt: string;
  hasQuit: boolean;
  isHalted: boolean;
  /** Whether Stop ended the last command. */
  wasInterrupted: boolean;
  /** The steps and the changes by hand so far. */
  moment: number;
  width: number;
  mode: string;
  firstMode: string;
  flags: string;
  pc: string;
  next: string | null;
  nextQuery: string | null;
  line: number | null;
  /** Whether `line` is only that of a call that led to the pc. */
  isCaller: boolean;
  breakpoints: Breakpoint[];
  registers: Cell[];
  /** For each register, whether the program names it. */
  isNamed: boolean[];
  stack: Cell[];
  stackLength: number;
  frames: string[];
  frameCount: number;
  memory: { words: Cell[]; before: number | null; after: number | null; error: string | null };
}

export interface Word {
  value: string;
  literal: string;
  type: string;
  trits: string;
  /** For each trit: n in an exponent, m in a significand, or a space. */
  fields: string;
  points: boolean[];
}

export interface Fact {
  label: string;
  text: string;
}

export interface Inspected {
  word: Word;
  signature: string;
  flags: string;
  warnings: string[];
  facts: Fact[];
  lanes: Fact[][];
  /** For each lane, the words on either side. */
  ladders: { distance: number; word: Word }[][];
}

export interface Stage {
  purpose: string;
  signals: { unit: string; label: string; trits: string; shift: number; value: string | null }[];
  signalCount: number;
}

export interface Explained {
  operands: Word[];
  units: string[];
  stages: Stage[];
  stageCount: number;
  notes: string[];
  result: { word: Word; flags: string } | null;
  trap: string | null;
}

export interface Attempt {
  ending: string;
  output: string;
  steps: number;
  report: string | null;
  guard: string | null;
  line: number | null;
}

export interface Attacked {
  goal: string;
  benign: string;
  hostile: string;
  expanded: string;
  unguarded: Attempt;
  guarded: Attempt;
}

export interface Question {
  line: string;
  width: number;
  mode: string;
}

/** An expression for the first address of memory that is shown. */
interface Looking {
  memory: string;
}

/** For each kind of request, its fields and its answer. */
interface Requests {
  catalogue: [object, Catalogue];
  classify: [{ lines: string[] }, Token[][]];
  check: [Job, Checked];
  run: [Job, Ran];
  measure: [Job, Measured];
  start: [Job & Looking & { breakpoints: number[] }, MachineState];
  command: [Looking & { line: string; isTyped: boolean }, MachineState];
  seek: [Looking & { moment: number }, MachineState];
  look: [Looking, MachineState];
  complete: [{ typed: string }, { start: string; words: string[] }];
  inspect: [Question, Inspected];
  explain: [Question, Explained];
  case: [{ name: string; width: number }, string];
  attack: [{ name: string; source: string; input: string | null; without: string[] }, Attacked];
}

export type Kind = keyof Requests;
export type Fields<K extends Kind> = Requests[K][0];
export type Answer<K extends Kind> = Requests[K][1];

/** The kept start of the output is now its first `keep` units and then `text`. */
export interface OutputChange {
  keep: number;
  text: string;
  /** The bytes between that and `tail`, which are lost. */
  dropped: number;
  tail: string;
}

/** What may come while a request is served. */
export type Progress = { output: OutputChange } | { log: string };

/** What ends a request. After a crash the instance is of no more use. */
export type Outcome = { answer: unknown } | { refusal: string } | { crash: string };

/** What a worker is sent. Each address is a token, as stop.ts describes. */
export type Order = { module: WebAssembly.Module; probe: string } | { request: object; token: string };
