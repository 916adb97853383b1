// What the compiler says of the text before it runs: its problems, and its machine's instructions.
import { byId, element, withCode } from "../dom.js";

/** @import { Card, Cell, Language, Problem } from "./protocol.js" */

/** What each pane shows, so that it is not drawn again, under the user's focus, for nothing. */
const drawn = { problems: "", card: "" };

/**
 * @param {keyof typeof drawn} id
 * @param {unknown} content
 * @param {() => HTMLElement[]} draw
 */
function redraw(id, content, draw) {
  const description = JSON.stringify(content);
  if (drawn[id] === description) return;
  drawn[id] = description;
  if (byId(id).contains(document.activeElement)) byId("source").focus();
  byId(id).replaceChildren(...draw());
}

/**
 * Names a line as the gutter does, which for SML is by the address of its first word.
 * @param {number} line
 * @param {Cell[]} cells
 */
function placeOf(line, cells) {
  const nearestLine = cells.reduce((nearest, cell) => (cell.line <= line ? Math.max(nearest, cell.line) : nearest), 0);
  const nearest = cells.find((cell) => cell.line === nearestLine);
  if (!nearest) return `line ${line}`;
  return `${nearest.line === line ? "" : "after "}address ${nearest.address} (line ${line})`;
}

/**
 * A message may name another line than its own, and the gutter must lead to that one too.
 * @param {string} text
 * @param {Cell[]} cells
 */
function withAddresses(text, cells) {
  /** @type {(words: string, line: string) => string} */
  const explained = (words, line) => {
    const cell = cells.find((candidate) => candidate.line === Number(line));
    return cell ? `${words} (address ${cell.address})` : words;
  };
  return withCode(text).map((piece) => (typeof piece === "string" ? piece.replace(/\bline (\d+)/g, explained) : piece));
}

/**
 * @param {Problem[]} problems
 * @param {Cell[]} cells
 * @param {(line: number, column: number) => void} goTo
 */
export function showProblems(problems, cells, goTo) {
  redraw("problems", [problems, problems.length > 0 && cells], () =>
    problems.map(({ severity, line, column, message, help }) => {
      const heading = element("b", "", line ? `${severity}, ${placeOf(line, cells)}: ` : `${severity}: `);
      const entry = element("button", severity, heading, ...withAddresses(message, cells), element("span", "note", ...withAddresses(help ?? "", cells)));
      entry.addEventListener("click", () => goTo(line ?? 1, column ?? 1));
      return entry;
    }),
  );
}

/**
 * @param {Card | null} card
 * @param {Language | undefined} language
 */
export function showCard(card, language) {
  redraw("card", [card, language], () => {
    if (!card || !language) return [element("p", "note", "Choose a language, or start to type, and its instructions appear here.")];
    const rows = card.rows.map(({ opcode, form, effect }) => {
      const heading = Object.assign(element("th", "", opcode ? `${opcode}  ${form}` : form), { scope: "row" });
      return element("tr", "", heading, element("td", "", ...withCode(effect)));
    });
    const link = Object.assign(element("a", "", `Read about ${language.title}`), { id: "language-help", href: language.help, target: "toycc-help" });
    return [element("table", "reference", element("caption", "", link, card.title), ...rows)];
  });
}
