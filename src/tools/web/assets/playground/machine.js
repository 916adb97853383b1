// The machine's registers, variables and memory, any of which can be changed while it is paused.
// Elements are updated where they stand, so that the keyboard's focus survives a step.
import { byId, element } from "../dom.js";
import { field, onPress } from "./widgets.js";

/** @import { Shown, Snapshot } from "./protocol.js" */

/** Of a larger memory, only the rows that hold something are shown. */
const MOST_CELLS_IN_FULL = 256;

/** @param {Shown} cell */
const isZero = ({ value }) => /^\+?0+$/.test(value);

/**
 * @param {HTMLElement} button
 * @param {Shown} shown
 */
function label(button, { name, value, changed }) {
  Object.assign(button.dataset, { name, value });
  button.classList.toggle("changed", changed);
}

export class MachineView {
  /** @type {Snapshot | null} */
  #snapshot = null;
  /** The button of each cell in view, by its address. @type {Map<number, HTMLButtonElement>} */
  #cells = new Map();
  #columns = 1;
  /** The name of what the form was opened for. */
  #editing = "";
  /** Where the form was opened from. A variable of assembly is both among the values and in memory. */
  #editingIn = byId("state");

  /** @param {(name: string, value: string) => Promise<string | null>} edit Gives the reason, if it fails. */
  constructor(edit) {
    byId("state").addEventListener("click", ({ target }) => {
      const chosen = target instanceof Element ? target.closest("[data-name]") : null;
      if (chosen instanceof HTMLElement) this.#openForm(chosen);
    });
    byId("edit").addEventListener("submit", async (event) => {
      event.preventDefault();
      const mistake = await edit(field("edit-name").value.trim(), field("edit-value").value.trim());
      if (mistake === null) this.#closeForm();
      else byId("edit-mistake").textContent = mistake;
    });
    byId("edit").addEventListener("keydown", ({ key }) => key === "Escape" && this.#closeForm());
    onPress("edit-cancel", () => this.#closeForm());
    byId("memory").addEventListener("keydown", (event) => this.#moveFocus(event));
    new ResizeObserver(() => requestAnimationFrame(() => this.#snapshot && this.#showMemory(this.#snapshot))).observe(byId("state"));
  }

  clear() {
    this.#snapshot = null;
    this.#cells.clear();
    for (const id of ["next", "values", "memory"]) byId(id).replaceChildren();
    byId("edit").hidden = true;
  }

  /** @param {Snapshot} snapshot */
  show(snapshot) {
    this.#snapshot = snapshot;
    const hasEnded = snapshot.phase === "halted" || snapshot.phase === "fault";
    byId("next").replaceChildren(element("span", "note", hasEnded ? "Last: " : "Next: "), snapshot.instruction);
    this.#showValues(snapshot);
    this.#showMemory(snapshot);
  }

  /** @param {Snapshot} snapshot */
  #showValues({ accumulator, variables }) {
    const values = accumulator ? [accumulator, ...variables] : variables;
    const boxes = byId("values").children;
    while (boxes.length > values.length) boxes[values.length]?.remove();
    values.forEach((shown, index) => {
      const box = /** @type {HTMLElement} */ (boxes[index] ?? byId("values").appendChild(element("button", "value", element("span", "note"), element("b", ""))));
      box.classList.toggle("accumulator", shown === accumulator);
      box.children[0]?.replaceChildren(shown === accumulator ? "accumulator" : shown.name);
      box.children[1]?.replaceChildren(shown.value);
      label(box, shown);
    });
  }

  /**
   * As many columns as fit, and a number that keeps the rows' addresses round.
   * @param {Snapshot} snapshot
   */
  #columnsFor({ cells, columns: radix }) {
    const widest = cells.reduce((longest, { value }) => Math.max(longest, value.length), 0);
    const character = 0.62 * Number.parseFloat(getComputedStyle(byId("memory")).fontSize);
    const room = byId("values").clientWidth / character - String(cells.length).length - 1;
    let columns = radix;
    while (columns > 1 && (radix % columns !== 0 || columns * (widest + 0.8) > room)) columns--;
    return columns;
  }

  /** @param {Snapshot} snapshot */
  #showMemory(snapshot) {
    if (byId("state").hidden) return;
    const { cells, position } = snapshot;
    const columns = this.#columnsFor(snapshot);
    /** @type {(cell: Shown, address: number) => boolean} */
    const matters = (cell, address) => cells.length <= MOST_CELLS_IN_FULL || !isZero(cell) || cell.changed || address === position;
    const rowStarts = new Set(cells.flatMap((cell, address) => (matters(cell, address) ? [address - (address % columns)] : [])));
    const addresses = [...cells.keys()].filter((address) => rowStarts.has(address - (address % columns)));
    if (columns !== this.#columns || String(addresses) !== String([...this.#cells.keys()])) this.#layOut(snapshot, columns, rowStarts);

    for (const [address, button] of this.#cells) {
      const cell = /** @type {Shown} */ (cells[address]);
      if (button.textContent !== cell.value) button.textContent = cell.value;
      button.title = cell.name;
      button.classList.toggle("zero", isZero(cell));
      button.classList.toggle("current", address === position);
      label(button, cell);
    }
  }

  /**
   * @param {Snapshot} snapshot
   * @param {number} columns
   * @param {Set<number>} rowStarts
   */
  #layOut({ cells, columns: radix }, columns, rowStarts) {
    const [focused] = [...this.#cells].find(([, button]) => button === document.activeElement) ?? [];
    this.#cells.clear();
    this.#columns = columns;
    /** @param {number} number */
    const digits = (number) => number.toString(radix).toUpperCase();
    const offsets = Array.from({ length: columns }, (_, offset) => offset);
    const rows = [...rowStarts].map((start) => {
      const buttons = offsets.filter((offset) => start + offset < cells.length).map((offset) => {
        const button = Object.assign(element("button", ""), { tabIndex: this.#cells.size === 0 ? 0 : -1 });
        this.#cells.set(start + offset, button);
        return element("td", "", button);
      });
      return element("tr", "", Object.assign(element("th", "", digits(start).padStart(2, "0")), { scope: "row" }), ...buttons);
    });
    const headings = offsets.map((offset) => element("th", "", columns === radix ? digits(offset) : `+${digits(offset)}`));
    byId("memory").replaceChildren(...(rows.length > 0 ? [element("tr", "", element("td", ""), ...headings)] : []), ...rows);
    if (focused !== undefined) (this.#cells.get(focused) ?? byId("state")).focus();
  }

  /** @param {KeyboardEvent} event */
  #moveFocus(event) {
    const distance = { ArrowLeft: -1, ArrowRight: 1, ArrowUp: -this.#columns, ArrowDown: this.#columns }[event.key];
    if (distance === undefined) return;
    event.preventDefault();
    const buttons = [...this.#cells.values()];
    const neighbour = buttons[buttons.findIndex((button) => button === event.target) + distance];
    if (!neighbour) return;
    for (const button of buttons) button.tabIndex = button === neighbour ? 0 : -1;
    neighbour.focus();
  }

  /** @param {HTMLElement} chosen */
  #openForm(chosen) {
    const { name = "", value = "" } = chosen.dataset;
    this.#editing = name;
    this.#editingIn = byId(byId("memory").contains(chosen) ? "memory" : "values");
    byId("edit").hidden = false;
    byId("edit-mistake").textContent = "";
    field("edit-name").value = name;
    field("edit-value").value = value;
    field("edit-value").focus();
    field("edit-value").select();
  }

  #closeForm() {
    const opener = this.#editingIn.querySelector(`[data-name="${CSS.escape(this.#editing)}"]`);
    (opener instanceof HTMLElement ? opener : byId("state")).focus();
    byId("edit").hidden = true;
  }
}
