// Small parts that the playground's panes share.
import { byId, element, withCode } from "../dom.js";

/** @param {string} id */
export const field = (id) => /** @type {HTMLInputElement} */ (byId(id));

/**
 * A button that is truly disabled would drop the keyboard's focus.
 * @param {string} id
 * @param {boolean} isEnabled
 */
export function enable(id, isEnabled) {
  byId(id).setAttribute("aria-disabled", String(!isEnabled));
}

/**
 * @param {string} id
 * @param {() => unknown} action
 */
export function onPress(id, action) {
  byId(id).addEventListener("click", () => byId(id).getAttribute("aria-disabled") === "true" || action());
}

/**
 * Waits while a control in `pane` is held down. To draw it again then would lose the click.
 * @param {HTMLElement} pane
 */
export async function untilReleased(pane) {
  while (pane.querySelector("button:active, label:active")) await new Promise((resolve) => setTimeout(resolve, 20));
}

/**
 * Hides the element if there is nothing to say.
 * @param {string} id
 * @param {string} text
 */
export function say(id, text) {
  // A screen reader would read the same words out again if they were put there again.
  const fresh = element("p", "", ...withCode(text));
  if (byId(id).textContent !== fresh.textContent) byId(id).replaceChildren(...fresh.childNodes);
  byId(id).hidden = !text;
}

/**
 * @param {string} label
 * @param {() => unknown} action
 */
export function button(label, action) {
  const made = element("button", "", label);
  made.type = "button";
  made.addEventListener("click", action);
  return made;
}

export function dismissNotice() {
  if (byId("notice").contains(document.activeElement)) byId("program").focus();
  byId("notice").replaceChildren();
}

/**
 * Says what has just happened, and may offer a way to take it back.
 * @param {string} text
 * @param {HTMLElement[]} offers
 */
export function notify(text, ...offers) {
  byId("notice").replaceChildren(element("span", "", ...withCode(text)), ...offers, button("Close", dismissNotice));
}

/**
 * Shows the panel of the tab that is chosen, by pointer or by arrow key.
 * @param {HTMLElement} list
 */
export function makeTabs(list) {
  const tabs = [...list.querySelectorAll("button")];
  /** @param {Element | undefined} chosen */
  const choose = (chosen) => {
    for (const tab of tabs) {
      tab.setAttribute("aria-selected", String(tab === chosen));
      tab.tabIndex = tab === chosen ? 0 : -1;
      byId(tab.getAttribute("aria-controls") ?? "").hidden = tab !== chosen;
    }
  };
  tabs.forEach((tab, index) => {
    tab.addEventListener("click", () => choose(tab));
    tab.addEventListener("keydown", ({ key }) => {
      const direction = { ArrowLeft: -1, ArrowRight: 1 }[key];
      const neighbour = direction ? tabs.at((index + direction) % tabs.length) : undefined;
      neighbour?.focus();
      neighbour?.click();
    });
  });
  choose(tabs[0]);
}
