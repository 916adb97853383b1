// The editor: a plain textarea, with indentation, breakpoints and undo.
import { byId } from "../dom.js";
import { Backdrop } from "./backdrop.js";
import { History } from "./history.js";
import { backToLineStart, difference, followLines, indentAfter, indented, lineAt, outdented, startOfLine } from "./text.js";
import { enable, onPress } from "./widgets.js";

/** @import { Version } from "./history.js" */
/**
 * @typedef {object} Listeners
 * @property {(version: Version) => void} onEdit
 * @property {(version: Version) => void} onReplace One stroke has put another text in place of a whole program.
 * @property {(lines: number[]) => void} onBreakpoints
 * @property {(line: number) => void} onCaret
 */

const SHORT_LINE = 16;

/** @param {Version} version */
function isWhollySelected({ source, selection: [start, end] }) {
  const isWorthKeeping = source.trim().includes("\n") || source.length > SHORT_LINE;
  return isWorthKeeping && !source.slice(0, start).trim() && !source.slice(end).trim();
}

export class Editor {
  #textarea = /** @type {HTMLTextAreaElement} */ (byId("source"));
  #listeners;
  #history = new History();
  /** As it was before the change that the browser is making. @type {Version} */
  #version = { source: "", breakpoints: [], selection: [0, 0] };
  #tabLeaves = false;
  backdrop = new Backdrop(this.#textarea, (line) => this.toggleBreakpoint(line));
  /** The current language's, in lower case. @type {Set<string>} */
  instructions = new Set();

  /** @param {Listeners} listeners */
  constructor(listeners) {
    this.#listeners = listeners;
    const textarea = this.#textarea;
    textarea.addEventListener("beforeinput", (event) => this.#beforeInput(event));
    textarea.addEventListener("input", (event) => this.#changed(event instanceof InputEvent ? event.inputType : ""));
    textarea.addEventListener("keydown", (event) => this.#keyDown(event));
    textarea.addEventListener("blur", () => (this.#tabLeaves = false));
    for (const type of ["click", "keyup"]) textarea.addEventListener(type, () => this.#caretMoved());
    onPress("undo", () => this.#restore(this.#history.undo(this.#present)));
    onPress("redo", () => this.#restore(this.#history.redo(this.#present)));
  }

  /** @returns {Version} */
  get #present() {
    return { ...this.#version, selection: [this.#textarea.selectionStart, this.#textarea.selectionEnd] };
  }

  get caretLine() {
    return lineAt(this.#textarea.value, this.#textarea.selectionStart);
  }

  /** What has been typed before the scripts arrived. */
  get text() {
    return this.#textarea.value;
  }

  /**
   * Turns to another program, which has a history of its own.
   * @param {{source: string, breakpoints: number[]}} program
   * @param {History} history
   */
  open({ source, breakpoints }, history) {
    this.#history = history;
    this.#put({ source, breakpoints, selection: [0, 0] });
    this.#textarea.scrollTo(0, 0);
  }

  /**
   * Takes a text that was changed elsewhere, in a way that can be undone.
   * @param {{source: string, breakpoints: number[]}} program
   */
  adopt({ source, breakpoints }) {
    const version = { ...this.#present, source, breakpoints };
    if (source !== this.#version.source) this.#history.record(this.#present, version);
    this.#put(version);
  }

  /** For a program that has taken another's place: undo goes on into the other's text. */
  forkHistory() {
    this.#history = this.#history.split();
    return this.#history;
  }

  /** @param {number} line */
  toggleBreakpoint(line) {
    const { breakpoints } = this.#version;
    this.#version.breakpoints = breakpoints.includes(line) ? breakpoints.filter((other) => other !== line) : [...breakpoints, line];
    this.#draw();
    this.#listeners.onBreakpoints(this.#version.breakpoints);
  }

  /**
   * @param {number} line
   * @param {number} column
   */
  goTo(line, column) {
    const offset = startOfLine(this.#textarea.value, line) + column - 1;
    this.#textarea.setSelectionRange(offset, offset);
    this.#textarea.focus();
    this.backdrop.reveal(line);
    this.#caretMoved();
  }

  /** @param {Version} version */
  #put(version) {
    this.#textarea.value = version.source;
    this.#textarea.setSelectionRange(...version.selection);
    this.#version = { ...version, source: this.#textarea.value };
    this.#draw();
  }

  #draw() {
    this.backdrop.show(this.#version.source, this.#version.breakpoints);
    enable("undo", this.#history.canUndo);
    enable("redo", this.#history.canRedo);
    byId("caret").textContent = `Line ${this.caretLine}`;
  }

  #caretMoved() {
    byId("caret").textContent = `Line ${this.caretLine}`;
    this.#listeners.onCaret(this.caretLine);
  }

  /** @param {Version | undefined} version */
  #restore(version) {
    if (!version) return;
    this.backdrop.follow(this.#version.source, difference(this.#version.source, version.source, 0));
    this.#put(version);
    this.backdrop.reveal(this.caretLine);
    this.#listeners.onEdit(this.#version);
  }

  /** @param {InputEvent} event */
  #beforeInput(event) {
    this.#version = this.#present;
    const { source, selection: [start, end] } = this.#version;
    if (event.inputType === "insertLineBreak") {
      const indent = indentAfter(source.slice(backToLineStart(source, start), start), this.instructions);
      if (!indent) return;
      this.#replace(start, end, `\n${indent}`, "end");
      this.backdrop.reveal(this.caretLine);
    } else if (event.inputType === "historyUndo") byId("undo").click();
    else if (event.inputType === "historyRedo") byId("redo").click();
    else return;
    event.preventDefault();
  }

  /** @param {KeyboardEvent} event */
  #keyDown(event) {
    const { key, shiftKey } = event;
    const command = (event.ctrlKey || event.metaKey) && !event.altKey ? key.toLowerCase() : "";
    const tabLeaves = this.#tabLeaves;
    if (key !== "Shift") this.#tabLeaves = key === "Escape";
    if (key === "Tab" && !tabLeaves && !command) this.#indent(shiftKey);
    else if (command === "z") byId(shiftKey ? "redo" : "undo").click();
    else if (command === "y") byId("redo").click();
    else return;
    event.preventDefault();
  }

  /** @param {boolean} isBackwards */
  #indent(isBackwards) {
    this.#version = this.#present;
    const { source, selection: [start, end] } = this.#version;
    if (start === end && !isBackwards) return this.#replace(start, end, "\t", "end");
    const from = backToLineStart(source, start);
    const lines = source.slice(from, end);
    this.#replace(from, end, isBackwards ? outdented(lines) : indented(lines), start === end ? "end" : "select", "formatIndent");
  }

  /**
   * @param {number} start
   * @param {number} end
   * @param {string} text
   * @param {SelectionMode} selection
   */
  #replace(start, end, text, selection, inputType = "") {
    this.#textarea.setRangeText(text, start, end, selection);
    this.#changed(inputType);
  }

  /** @param {string} inputType */
  #changed(inputType) {
    const [before, source] = [this.#version, this.#textarea.value];
    if (source === before.source) return;
    const isReplaced = isWhollySelected(before) && inputType !== "formatIndent";
    const change = difference(before.source, source, this.#textarea.selectionEnd);
    this.#version = { ...this.#present, source, breakpoints: isReplaced ? [] : followLines(before.breakpoints, before.source, change) };
    this.#history.record(before, this.#version, inputType);
    this.backdrop.follow(before.source, change);
    this.#draw();
    if (isReplaced) this.#listeners.onReplace(this.#version);
    else this.#listeners.onEdit(this.#version);
  }
}
