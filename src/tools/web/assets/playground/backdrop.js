// What is drawn behind and beside the editor's textarea, whose own text is invisible: the coloured
// text, the marks and the gutter. Only the lines in view are drawn, so a long program costs no more.
import { byId, element } from "../dom.js";
import { tint } from "../stages/colours.js";
import { lineAt } from "./text.js";

/** @import { Cell, Problem, Reading, Token } from "./protocol.js" */
/** @import { Change } from "./text.js" */
/** @typedef {{tokens: Token[], cells: Cell[], problem?: Problem}} Notes What the compiler says of one line. */
/** @typedef {"lit" | "next" | "fault"} Mark */

const WIDEST_NOTE = 14;
/** A line of assembly may have three words, or a word and the place of a name. */
const WIDEST_ASSEMBLY_NOTE = 19;

/** @returns {Notes} */
const noNotes = () => ({ tokens: [], cells: [] });

/**
 * @param {string} text
 * @param {Notes} notes
 */
function colouredText(text, { tokens, problem }) {
  const characters = [...text];
  const edges = [...tokens, ...(problem ? [problem] : [])].flatMap((range) => [range.column ?? 1, range.end_column ?? 1]);
  const starts = [...new Set([1, ...edges])].sort((left, right) => left - right);
  return starts.map((start, index) => {
    /** @param {Token | Problem} range */
    const covers = ({ column, end_column }) => (column ?? 1) <= start && start < (end_column ?? 1);
    const piece = characters.slice(start - 1, (starts[index + 1] ?? Infinity) - 1).join("");
    return element(problem && covers(problem) ? "mark" : "span", tokens.find(covers)?.kind ?? "", piece);
  });
}

/** @param {Cell[]} cells */
const noteOn = (cells) => cells.map(({ note }) => note).join(", ");

export class Backdrop {
  #textarea;
  #rows = /** @type {HTMLElement} */ (byId("backdrop").firstElementChild);
  #gutter = /** @type {HTMLElement} */ (byId("gutter").firstElementChild);
  #lines = [""];
  /** @type {Notes[]} */
  #notes = [];
  /** @type {number[]} */
  #breakpoints = [];
  #showsAddresses = false;
  #longestNote = 0;
  /** @type {Map<Mark, number | null>} */
  #marks = new Map();
  /** For each line, the line whose colour it has in the stages. They differ only until an edit is compiled. @type {(number | null)[]} */
  #tints = [];

  /**
   * @param {HTMLTextAreaElement} textarea
   * @param {(line: number) => void} onGutterClick
   */
  constructor(textarea, onGutterClick) {
    this.#textarea = textarea;
    textarea.addEventListener("scroll", () => this.#draw());
    new ResizeObserver(() => this.#draw()).observe(textarea);
    this.#gutter.addEventListener("click", ({ target }) => {
      if (target instanceof HTMLElement && target.dataset.line) onGutterClick(Number(target.dataset.line));
    });
    byId("gutter").addEventListener("wheel", ({ deltaY }) => textarea.scrollBy(0, deltaY), { passive: true });
  }

  get #lineHeight() {
    return Number.parseFloat(getComputedStyle(this.#textarea).lineHeight);
  }

  /**
   * @param {string} source
   * @param {number[]} breakpoints
   */
  show(source, breakpoints) {
    this.#lines = source.split("\n");
    this.#breakpoints = breakpoints;
    this.#draw();
  }

  /**
   * Keeps the notes with their lines until the compiler has read the new text.
   * @param {string} before
   * @param {Change} change
   */
  follow(before, { start, end, inserted }) {
    const added = inserted.split("\n").slice(1);
    const [first, last] = [lineAt(before, start), lineAt(before, end)];
    this.#notes = [...this.#notes.slice(0, first), ...added.map(noNotes), ...this.#notes.slice(last)];
    this.#tints = [...this.#tints.slice(0, first), ...added.map(() => null), ...this.#tints.slice(last)];
  }

  /**
   * @param {Pick<Reading, "language" | "tokens" | "cells">} reading
   * @param {Problem[]} problems
   */
  annotate({ language, tokens, cells }, problems) {
    this.#notes = this.#lines.map(noNotes);
    for (const token of tokens) this.#notes[token.line - 1]?.tokens.push(token);
    for (const cell of cells ?? []) this.#notes[cell.line - 1]?.cells.push(cell);
    for (const problem of problems) {
      const notes = this.#notes[(problem.line ?? 0) - 1];
      if (notes && notes.problem?.severity !== "error") notes.problem = problem;
    }
    this.#showsAddresses = cells !== null;
    // It never narrows, or the text would jump sideways whenever a half-typed line hid the notes.
    this.#longestNote = cells ? this.#notes.reduce((longest, notes) => Math.max(longest, noteOn(notes.cells).length), this.#longestNote) : 0;
    const widest = language === "sml-asm" ? WIDEST_ASSEMBLY_NOTE : WIDEST_NOTE;
    byId("gutter").style.setProperty("--note", `${Math.min(this.#longestNote, widest)}ch`);
    this.#draw();
  }

  /**
   * @param {Mark} mark
   * @param {number | null} line
   */
  mark(mark, line) {
    if (this.#marks.get(mark) === line) return;
    this.#marks.set(mark, line);
    this.#draw();
  }

  /** @param {Set<number>} lines Those that have code in the stages. */
  tintLines(lines) {
    this.#tints = this.#lines.map((_, index) => (lines.has(index + 1) ? index + 1 : null));
    this.#draw();
  }

  /** @param {number} y In pixels, from the top of the textarea. */
  lineAtHeight(y) {
    const line = Math.floor((y + this.#textarea.scrollTop) / this.#lineHeight) + 1;
    return line <= this.#lines.length ? line : null;
  }

  /** @param {number} line */
  reveal(line) {
    const { scrollTop, clientHeight } = this.#textarea;
    const top = (line - 1) * this.#lineHeight;
    if (top < scrollTop || top + this.#lineHeight > scrollTop + clientHeight) this.#textarea.scrollTop = top - clientHeight / 2;
  }

  #draw() {
    const lineHeight = this.#lineHeight;
    const { scrollTop, scrollLeft, clientHeight } = this.#textarea;
    const above = Math.max(0, Math.floor(scrollTop / lineHeight));
    const inView = this.#lines.slice(above, above + Math.ceil(clientHeight / lineHeight) + 1);
    // The gutter's rows stay, since a browser drops a click on what has gone between press and release.
    const margins = this.#gutter.children;
    while (margins.length > inView.length) margins[inView.length]?.remove();
    while (margins.length < inView.length) this.#gutter.append(element("div", ""));
    this.#rows.replaceChildren(...inView.map((text, index) => this.#row(text, above + index + 1, /** @type {HTMLElement} */ (margins[index]))));
    this.#rows.style.margin = `${above * lineHeight - scrollTop}px 0 0 ${-scrollLeft}px`;
    this.#gutter.style.marginTop = this.#rows.style.marginTop;
  }

  /**
   * Gives a line's coloured text, and fills in its row of the gutter.
   * @param {string} text
   * @param {number} line
   * @param {HTMLElement} margin
   */
  #row(text, line, margin) {
    const notes = this.#notes[line - 1] ?? noNotes();
    const marks = [...this.#marks].flatMap(([mark, marked]) => (marked === line ? [mark] : []));
    const place = this.#showsAddresses ? (notes.cells[0]?.address ?? "") : String(line);
    margin.replaceChildren(element("span", "place", place), element("span", "meaning", noteOn(notes.cells)));
    margin.className = marks.join(" ");
    margin.classList.toggle("breakpoint", this.#breakpoints.includes(line));
    margin.dataset.line = String(line);
    margin.title = `Line ${line}. ${noteOn(notes.cells)}`;
    const row = element("div", [...marks, notes.problem?.severity ?? ""].join(" "), ...colouredText(text, notes));
    const tintedAs = this.#tints[line - 1];
    if (tintedAs) tint(row, tintedAs);
    return row;
  }
}
