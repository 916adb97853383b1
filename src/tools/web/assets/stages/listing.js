// One stage as rows of text, with what a first reading can skip folded away under its name.
/** @import {Notation, Row, Stage} from "./answer.js" */
import { counted, element } from "../dom.js";
import { syntaxColours, tint } from "./colours.js";
import { keyedButton, scrollingGroup } from "./controls.js";

/**
 * @typedef {object} Reading How the reader wants listings shown, and whom to tell of their moves.
 * @property {boolean} showsDetail
 * @property {(fold: string) => boolean} isOpen
 * @property {(fold: string) => void} toggleFold
 * @property {(line: number) => string} placeOf What the source's margin calls a line.
 * @property {(row: Row, list: HTMLElement) => void} onPoint
 */

const SOURCE_COMMENT = /#|\/\/|;/;
/** All that comes before a `;` which is not in a string. */
const CODE_BEFORE_COMMENT = /^(?:"(?:[^"\\]|\\.)*"|[^;])*/;
const OFFSET_AND_BYTES = /^ +[0-9a-f]{4,} [0-9a-f]+ +/;
const CHANGE_MARKS = { same: " ", added: "+", removed: "-" };

/**
 * @param {string} text
 * @param {Notation} notation
 */
function codeIn(text, notation) {
  if (notation === "source") return text.split(SOURCE_COMMENT)[0] ?? "";
  const hasComments = notation === "code" || notation === "disassembly";
  return hasComments ? (CODE_BEFORE_COMMENT.exec(text)?.[0] ?? "") : text;
}

/**
 * A row without its bytes and its comment.
 * @param {string} text
 * @param {Notation} notation
 */
export function instructionIn(text, notation) {
  if (text.startsWith(";")) return "";
  const code = codeIn(text, notation).trimEnd();
  return notation === "disassembly" ? code.replace(OFFSET_AND_BYTES, "    ") : code;
}

/**
 * A very long listing ends with a row that says how many were left out.
 * @param {Row[]} rows
 */
export const isCutShort = (rows) => rows.at(-1)?.text.startsWith("...") ?? false;

/**
 * Leaves out the rows that only quote a source line. The colours say as much.
 * @param {Row[]} rows
 * @param {Notation} notation
 */
export function withoutQuotations(rows, notation) {
  if (notation === "code" || notation === "disassembly") return rows.filter(({ text }) => !/^ +[@;]/.test(text));
  if (notation !== "words") return rows;
  const quoted = new Set();
  return rows.filter(({ text, line }) => {
    const isQuotation = line !== null && text.startsWith(";") && !quoted.has(line);
    quoted.add(line);
    return !isQuotation;
  });
}

/**
 * @param {Stage} stage
 * @param {Reading} reading
 */
export function listingPane({ id, title, notation, rows: allRows }, reading) {
  const list = scrollingGroup(title, `rows ${notation}`, `rows ${id}`);
  const rows = reading.showsDetail ? allRows : withoutQuotations(allRows, notation);
  const coloured = syntaxColours(notation, rows);
  /** @type {Map<Element, Row>} */
  const shown = new Map();

  /** @type {(row: Row, above: Row | undefined) => HTMLElement} */
  const rowElement = ({ text, line, change, fold }, above) => {
    const isLabel = /^\S/.test(text) && ["code", "disassembly", "linking"].includes(notation);
    const isWhole = reading.showsDetail || isLabel || notation === "source" || notation === "words";
    const code = isWhole ? codeIn(text, notation) : instructionIn(text, notation);
    const words = element("span", "text", ...coloured(code));
    if (isWhole && code !== text) words.append(element("span", "comment", text.slice(code.length)));
    const startsLine = line !== null && (line !== above?.line || fold !== above.fold);
    const made = element("div", `row ${change ?? ""}`, element("span", "place", startsLine ? reading.placeOf(line) : ""), words);
    if (change) words.before(element("span", "mark", CHANGE_MARKS[change]));
    made.classList.toggle("heading", isLabel);
    made.classList.toggle("unfolded", fold !== undefined);
    if (line !== null) made.dataset.line = String(line);
    if (line !== null && notation !== "source") tint(made, line);
    return made;
  };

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
    shown.set(list.appendChild(rowElement(row, rows[index - 1])), row);
  }
  endStretch();

  followReader(list, shown, (row) => reading.onPoint(row, list));
  return list;
}

/**
 * Marks the row that the pointer or the arrow keys have reached.
 * @param {HTMLElement} list
 * @param {Map<Element, Row>} shown
 * @param {(row: Row) => void} onPoint
 */
function followReader(list, shown, onPoint) {
  /** @param {Element | null | undefined} goal */
  const pointAt = (goal) => {
    const row = goal && shown.get(goal);
    if (!row || goal.matches(".pointed")) return;
    list.closest(".view")?.querySelector(".pointed")?.classList.remove("pointed");
    onPoint(row);
    goal.classList.add("pointed");
  };
  // A move, not a hover: scrolling by keyboard slides rows under a pointer that lies still.
  for (const type of ["pointermove", "click"]) {
    list.addEventListener(type, ({ target }) => pointAt(target instanceof Element ? target.closest(".row") : null));
  }
  list.addEventListener("keydown", (event) => {
    const rows = [...shown.keys()];
    const start = list.querySelector(".pointed") ?? list.querySelector(".lit");
    const here = start ? rows.indexOf(start) : -1;
    const goal = { ArrowDown: here + 1, ArrowUp: here - 1, Home: 0, End: rows.length - 1 }[event.key];
    if (goal === undefined) return;
    event.preventDefault();
    pointAt(rows[goal]);
    rows[goal]?.scrollIntoView({ block: "nearest" });
  });
}
