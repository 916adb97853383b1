// The editor is always on the screen. A view chooses what stands beside it.
import { byId } from "../dom.js";

const buttons = [...byId("views").querySelectorAll("button")];

export const currentView = () => byId("bench").dataset.view;

/** @param {string} view */
export function showView(view) {
  if (view !== currentView()) byId(`${view}-view`).click();
}

/** @param {() => void} onChange */
export function makeViews(onChange) {
  /** @param {string} view */
  const mark = (view) => {
    byId("bench").dataset.view = view;
    for (const button of buttons) button.setAttribute("aria-pressed", String(button.dataset.view === view));
  };
  for (const button of buttons) {
    const view = button.dataset.view ?? "";
    button.addEventListener("click", () => {
      mark(view);
      onChange();
    });
  }
  mark("run");
  // A phone has room for a tall editor or for the machine. The controls are above both, and so never move.
  byId("source").addEventListener("focus", () => byId("bench").classList.add("typing"));
  for (const id of ["controls", "views"]) byId(id).addEventListener("click", () => byId("bench").classList.remove("typing"));
}
