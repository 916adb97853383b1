// One stage as rows of text, with what a first reading can skip folded away under its name.
/** @import {Notation, Row, Stage} from "./answer.js" */
import { element } from "../dom.js";
import { counted, keyedButton, scrollingGroup } from "./controls.js";

/**
 * @typedef {object} Reading How the reader wants listings shown, and whom to tell of their moves.
 * @property {boolean} showsDetail
 * @property {(fold: string) => boolean} isOpen
 * @property {(fold: string) => void} toggleFold
 * @property {() => number | null} litLine
 * @property {(line: number) => void} light
 */

const SOURCE_COMMENT = /#|\/\/|;/;
const OFFSET_AND_BYTES = /^ +[0-9a-f]{4,} [0-9a-f]+ +/;
const CHANGE_MARKS = { same: " ", added: "+", removed: "-" };

/**
 * Parts a row into its code and its comment. Without detail, an instruction loses its bytes and its
 * comment, and a quoted source line loses its padding and its own comment.
 * @param {string} text
 * @param {Notation} notation
 * @param {boolean} showsDetail
 */
function codeAndComment(text, notation, showsDetail) {
  const start = text.search(notation === "source" ? SOURCE_COMMENT : /;/);
  const [code, comment] = start < 0 ? [text, ""] : [text.slice(0, start), text.slice(start)];
  if (showsDetail || notation === "source" || notation === "plain") return { code, comment };
  const isInstruction = /^ {4}/.test(code);
  if (!isInstruction) return { code, comment: comment.slice(0, 1) + comment.slice(1).split(SOURCE_COMMENT)[0]?.replace(/\s+/g, " ").trimEnd() };
  return { code: (notation === "disassembly" ? code.replace(OFFSET_AND_BYTES, "    ") : code).trimEnd(), comment: "" };
}

/**
 * @param {Row} row
 * @param {Notation} notation
 * @param {boolean} showsDetail
 */
function rowElement({ text, line, change, fold }, notation, showsDetail) {
  const { code, comment } = codeAndComment(text, notation, showsDetail);
  const made = element("div", `row ${change ?? ""}`, element("span", "text", code, element("span", "comment", comment)));
  if (notation === "source") made.prepend(element("span", "number", String(line ?? "")));
  if (change) made.prepend(element("span", "mark", CHANGE_MARKS[change]));
  made.classList.toggle("heading", notation !== "source" && notation !== "plain" && /^\S/.test(text));
  made.classList.toggle("unfolded", fold !== undefined);
  if (line !== null) made.dataset.line = String(line);
  return made;
}

/**
 * @param {Stage} stage
 * @param {Reading} reading
 */
export function listingPane({ id, title, notation, rows }, reading) {
  const list = scrollingGroup(title, "rows", `rows ${id}`);

  /** @type {(fold: string, index: number) => HTMLElement} */
  const foldButton = (fold, index) => {
    const button = keyedButton(fold, () => reading.toggleFold(fold), `fold ${id} ${index}`);
    button.className = "fold";
    button.dataset.fold = `${id} ${fold}`;
    button.setAttribute("aria-expanded", String(reading.isOpen(fold)));
    return button;
  };

  // Folds are interleaved in machine code, so a stretch of hidden rows gets one button for each name.
  /** @type {Map<string, {start: number, rows: Row[]}>} */
  const stretch = new Map();
  const endStretch = () => {
    for (const [fold, hidden] of stretch) {
      const button = foldButton(fold, hidden.start);
      button.append(" ", element("span", "count", counted(hidden.rows.length, "row")));
      button.dataset.lines = [...new Set(hidden.rows.flatMap((row) => row.line ?? []))].join(" ");
      list.append(button);
    }
    stretch.clear();
  };

  for (const [index, row] of rows.entries()) {
    if (row.fold !== undefined && !reading.isOpen(row.fold)) {
      if (!stretch.has(row.fold)) stretch.set(row.fold, { start: index, rows: [] });
      stretch.get(row.fold)?.rows.push(row);
      continue;
    }
    endStretch();
    if (row.fold !== undefined && row.fold !== rows[index - 1]?.fold) list.append(foldButton(row.fold, index));
    list.append(rowElement(row, notation, reading.showsDetail));
  }
  endStretch();

  const shown = rows.filter((row) => row.fold === undefined || reading.isOpen(row.fold));
  walkByArrowKeys(list, [...new Set(shown.flatMap((row) => row.line ?? []))], reading);
  return list;
}

/**
 * @param {HTMLElement} list
 * @param {number[]} lines
 * @param {Reading} reading
 */
function walkByArrowKeys(list, lines, reading) {
  list.addEventListener("keydown", (event) => {
    const here = lines.indexOf(reading.litLine() ?? -1);
    const goal = { ArrowDown: here + 1, ArrowUp: here - 1, Home: 0, End: lines.length - 1 }[event.key];
    const line = lines[goal ?? -1];
    if (goal !== undefined && lines.length > 0) event.preventDefault();
    if (line !== undefined) reading.light(line);
  });
}

/**
 * Folds the rows of a comparison that are far from any change.
 * @param {Row[]} rows
 * @returns {Row[]}
 */
export function foldUnchanged(rows) {
  const CONTEXT = 3;
  return rows.map((row, index) => {
    const near = rows.slice(Math.max(0, index - CONTEXT), index + CONTEXT + 1);
    return near.every(({ change }) => change === "same") ? { ...row, fold: "Unchanged" } : row;
  });
}
