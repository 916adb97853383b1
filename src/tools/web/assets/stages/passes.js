// A walk through the passes that changed the program, in the order in which they ran.
/** @import {Pass, Row, Stage} from "./answer.js" */
import { element } from "../dom.js";
import { keyedButton, keyedMenu, namedGroup, toggleButton } from "./controls.js";
import { withoutQuotations } from "./listing.js";

/** Rows shown on each side of a change. */
const CONTEXT = 3;

/**
 * Folds the rows of a comparison that are far from any change.
 * @param {Row[]} rows
 * @returns {Row[]}
 */
function foldUnchanged(rows) {
  return rows.map((row, index) => {
    const near = rows.slice(Math.max(0, index - CONTEXT), index + CONTEXT + 1);
    return near.every(({ change }) => change === "same") ? { ...row, fold: "Unchanged" } : row;
  });
}

export class PassWalk {
  /** The pass that the reader chose, and its place among them all. Most run more than once. */
  #chosen = { name: "", index: -1 };
  #onChange;

  /** @param {() => void} onChange */
  constructor(onChange) {
    this.#onChange = onChange;
  }

  /**
   * Gives the chosen pass's changes as a stage, and the controls that choose another. Null if no pass changed anything.
   * @param {Pass[]} passes
   * @param {Stage} ir The stage in whose notation the passes work.
   */
  current(passes, ir) {
    const busy = passes.map((pass, index) => ({ ...pass, index, label: `${index + 1}. ${pass.name}` })).filter(({ rows }) => rows.length > 0);
    const namesakes = busy.filter(({ name }) => name === this.#chosen.name);
    const pass = namesakes.find(({ index }) => index >= this.#chosen.index) ?? namesakes.at(-1) ?? busy[0];
    if (!pass) return null;

    /** @param {{name: string, index: number} | undefined} goal */
    const goTo = (goal) => {
      this.#chosen = goal ?? pass;
      this.#onChange();
    };
    const moves = Object.entries({ Previous: -1, Next: 1 }).map(([label, direction]) => {
      const goal = busy[busy.indexOf(pass) + direction];
      const button = keyedButton(label, () => goTo(goal));
      // Not `disabled`, which would take the focus from a reader who has walked to the end.
      button.setAttribute("aria-disabled", String(goal === undefined));
      return button;
    });
    const steps = busy.map((step) => {
      const button = toggleButton(step.label, step === pass, () => goTo(step));
      /** @param {Row["change"]} change */
      const count = (change) => withoutQuotations(step.rows, ir.notation).filter((row) => row.change === change).length;
      button.append(" ", element("span", "count", `+${count("added")} −${count("removed")}`));
      return button;
    });
    const idle = passes.length - busy.length;
    const note = idle > 0 ? [element("p", "note", `The other ${idle} changed nothing.`)] : [];
    const list = namedGroup("Passes, in the order in which they run", "card passes", ...steps, ...note);
    list.dataset.key = "passes";
    const menu = keyedMenu("Pass", busy.map(({ label }) => [label, label]), pass.label, (chosen) => goTo(busy.find(({ label }) => label === chosen)));
    const stage = { ...ir, id: "pass", title: pass.name, summary: pass.summary, rows: foldUnchanged(pass.rows) };
    return { stage, key: `changes ${pass.index}`, list, menu, moves };
  }
}
