// What the page asks of the compiler, and what it gets. src/tools/web/playground/ is the other side.
import type { PipelineView } from "../pipeline.js";

export interface Routes {
  catalogue: [{ course: Upload | null }, Catalogue];
  decode: [Upload, Answer<string>];
  read: [Subject, Answer<Reading>];
  run: [Subject & Errand, Answer<Snapshot>];
  pipeline: [Subject & { input: string; stages: unknown }, Answer<Parameters<PipelineView["show"]>[0]>];
  time: [Subject & { input: string; milliseconds?: number }, Answer<Race>];
  check: [Subject & { case: Case }, Marked];
  convert: [Subject, Answer<Converted>];
  executable: [Subject & { target: string }, Answer<{ file_name: string; base64: string }>];
}

/** Takes a request as JSON, and gives the answer as JSON. */
export type Transport = (route: keyof Routes, request: string, signal?: AbortSignal) => Promise<string>;

/** A file's bytes. */
export interface Upload {
  base64: string;
}

/** There is no result if the program was rejected. */
export interface Answer<Result> {
  diagnostics: Problem[];
  result: Result | null;
}

/** Columns count characters from 1, and the end is past the last. */
export interface Problem {
  severity: "error" | "warning";
  line: number | null;
  column: number | null;
  end_column: number | null;
  message: string;
  help: string | null;
}

/** A program, and how to read it. */
export interface Subject {
  name: string;
  source: string;
  language: string | null;
  settings: Record<string, string>;
  limit: number | null;
}

export interface Catalogue {
  languages: Language[];
  settings: Setting[];
  targets: { triple: string; title: string }[];
  course: Course;
  course_mistake: string | null;
  most_steps: number;
  longest_run_seconds: number;
}

export interface Language {
  name: string;
  title: string;
  about: string;
  /** The address of its page in the help. */
  help: string;
}

export interface Setting {
  name: string;
  label: string;
  help: string;
  languages: string[];
  control: "switch" | "choice" | "text" | "file";
  choices: { name: string; about: string }[];
}

export interface Course {
  title: string | null;
  /** What a new program starts as. */
  blank: Example;
  /** What a first visit opens, if not a new program. */
  first: string | null;
  examples: Example[];
  /** Those of the examples that are the teacher's own. */
  starters: { name: string; cases: Case[] }[];
}

export interface Case {
  name: string;
  input: string;
  output: string;
  points: number;
  max_steps: number | null;
}

export interface Marked {
  verdict: "passed" | "wrong output" | "fault" | "step limit" | "did not compile";
  steps: number | null;
  printed: string;
  /** The first line that is not as expected, counting from 1. */
  wrong_line: number | null;
  reason: string;
}

export interface Example extends Subject {
  input: string;
}

export interface Reading {
  language: string | null;
  /** A language that the text suits better than the one that was asked for. */
  better_language: string | null;
  file_name: string;
  default_limit: number | null;
  empty_entry_ends_input: boolean;
  tokens: Token[];
  /** Only a word machine has them. */
  cells: Cell[] | null;
  card: Card | null;
  converts_to: string | null;
}

export interface Token {
  line: number;
  column: number;
  end_column: number;
  kind: "instruction" | "label" | "name" | "number" | "comment";
}

export interface Cell {
  line: number;
  address: string;
  /** The mnemonic of a word, or the word of a mnemonic. */
  note: string;
}

export interface Card {
  title: string;
  rows: { opcode: string; form: string; effect: string }[];
}

/** A whole run, and how far to take it. */
export interface Errand {
  input: string;
  input_is_closed: boolean;
  edits: Edit[];
  steps: number | null;
  /** The lines to stop at, once this many steps are done. */
  breakpoints?: { lines: number[]; from_step: number };
  /** The run pauses after this long, wherever it is. */
  milliseconds: number;
}

export interface Edit {
  step: number;
  name: string;
  value: string;
}

export interface Snapshot {
  phase: "paused" | "needs_input" | "halted" | "fault" | "step_limit" | "capped";
  message: string;
  bad_entry: string | null;
  bad_edit: string | null;
  at_breakpoint: boolean;
  steps: number;
  line: number | null;
  position: number;
  instruction: string;
  output: string;
  /** The address or the line that runs next. */
  counter: string;
  next_input: string | null;
  accumulator: Shown | null;
  index: Shown | null;
  variables: Shown[];
  arrays: { name: string; length: number; elements: Shown[] }[];
  /** A large memory sends only its first cells, and those near a cell that is in use. */
  cells: (Shown & { address: number; kind: "code" | "rewritten" | "data" | "unused" })[];
  cell_count: number;
  columns: number;
  /** Instructions that are in memory, but not as words. */
  code: { line: number; label: string; text: string }[];
  story: Story;
}

/** What the last step did. */
export interface Story {
  sentence: string;
  instruction: string;
  /** Only a machine that fetches words has one. */
  register: { word: string; opcode: string; operand: string } | null;
  arithmetic: { formula: string; result: string } | null;
  has_jumped: boolean | null;
  moves: Move[];
}

export interface Move {
  from: End;
  to: End;
  value: string;
  /** It is an address or an instruction, and not data. */
  is_control: boolean;
}

/** "left" and "right" lead into the arithmetic unit, and "result" out of it. Only a place in memory has an `at`. */
export interface End {
  part: "input" | "output" | "counter" | "instruction" | "left" | "right" | "result" | "accumulator" | "index" | "cell" | "variable" | "line";
  at?: number | string;
}

export interface Shown {
  name: string;
  value: string;
  changed: boolean;
}

/** As `toycc bench --format json` gives it. */
export interface Race {
  steps: number;
  status: number;
  engines: Timing[];
  fallback: { steps: number } | null;
  input: { ran_out: boolean };
}

export interface Timing {
  engine: "plain" | "interpreter" | "native" | "wasm";
  median_seconds: number;
  runs: number;
  /** All the time before the first step. The next two are parts of it. */
  compile_seconds: number;
  lowering_seconds: number;
  browser_seconds?: number;
  /** WebAssembly's first run, before the browser has optimised it. */
  first_seconds?: number;
  skipped_steps: number;
  shows_speed: boolean;
}

export interface Converted {
  name: string;
  source: string;
  language: string;
}
