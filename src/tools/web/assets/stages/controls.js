// The parts that the stages view is made of. Each control has a key, by which it gets the focus
// back after the view has been drawn again.
import { element } from "../dom.js";

/**
 * @param {string} label
 * @param {() => void} action
 * @param {string} key
 */
export function keyedButton(label, action, key = label) {
  const button = element("button", "", label);
  button.dataset.key = key;
  button.addEventListener("click", action);
  return button;
}

/**
 * @param {string} label
 * @param {boolean} isPressed
 * @param {() => void} action
 */
export function toggleButton(label, isPressed, action) {
  const button = keyedButton(label, action);
  button.setAttribute("aria-pressed", String(isPressed));
  return button;
}

/**
 * @param {string} label
 * @param {boolean} isChecked
 * @param {() => void} action
 */
export function tickBox(label, isChecked, action) {
  const input = element("input", "");
  input.type = "checkbox";
  input.checked = isChecked;
  input.dataset.key = `tick ${label}`;
  input.addEventListener("change", action);
  return { input, label: element("label", "tick", input, label) };
}

/**
 * @param {string} name
 * @param {string} className
 * @param {(Node | string)[]} children
 */
export function namedGroup(name, className, ...children) {
  const group = element("div", className, ...children);
  group.setAttribute("role", "group");
  group.setAttribute("aria-label", name);
  return group;
}

/**
 * A group that scrolls, which a keyboard must be able to reach.
 * @param {string} name
 * @param {string} className
 * @param {string} key
 */
export function scrollingGroup(name, className, key) {
  const group = namedGroup(name, `scrolls ${className}`);
  group.tabIndex = 0;
  group.dataset.key = key;
  return group;
}

/**
 * @param {string} name
 * @param {[string, string][]} options The value and the label of each.
 * @param {string} value
 * @param {(value: string) => void} choose
 */
export function keyedMenu(name, options, value, choose) {
  const menu = element("select", "", ...options.map(([option, label]) => new Option(label, option)));
  menu.value = value;
  menu.dataset.key = name;
  menu.setAttribute("aria-label", name);
  menu.addEventListener("change", () => choose(menu.value));
  return menu;
}

/**
 * @param {{id: string, title: string, summary: string}} heading
 * @param {HTMLElement | null} menu Stands in place of the title, where the pane could show something else.
 * @param {HTMLElement} content
 * @param {HTMLElement[]} tools
 */
export function paneCard({ id, title, summary }, menu, content, ...tools) {
  const top = element("div", "bar", menu ?? element("h2", "", title), element("div", "bar push", ...tools));
  const card = element("section", "card", element("div", "head", top, element("p", "note", summary)), content);
  card.dataset.stage = id;
  return card;
}
