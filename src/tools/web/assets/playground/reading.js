// What the compiler says of the text before it runs: its problems, and its machine's instructions.
import { byId, element } from "../dom.js";

/** @import { Card, Problem } from "./protocol.js" */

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
 * @param {Problem[]} problems
 * @param {(line: number, column: number) => void} goTo
 */
export function showProblems(problems, goTo) {
  redraw("problems", problems, () =>
    problems.map(({ severity, line, column, message, help }) => {
      const heading = element("b", "", line ? `${severity}, line ${line}: ` : `${severity}: `);
      const entry = element("button", severity, heading, message, element("span", "note", help ?? ""));
      entry.addEventListener("click", () => goTo(line ?? 1, column ?? 1));
      return entry;
    }),
  );
}

/** @param {Card | null} card */
export function showCard(card) {
  redraw("card", card, () => {
    if (!card) return [element("p", "note", "Choose a language, or start to type, and its instructions appear here.")];
    const rows = card.rows.map(({ opcode, form, effect }) => {
      const heading = Object.assign(element("th", "", opcode ? `${opcode}  ${form}` : form), { scope: "row" });
      return element("tr", "", heading, element("td", "", effect));
    });
    return [element("table", "reference", element("caption", "", card.title), ...rows)];
  });
}
