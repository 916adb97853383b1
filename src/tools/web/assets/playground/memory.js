// The machine's memory: its cells or its lines of code, and its variables and arrays.
// Elements are updated where they stand, so that the keyboard's focus survives a step.
import { byId, element, withCommas } from "../dom.js";

/** @import { End, Shown, Snapshot } from "./protocol.js" */

/** The least height of a row of cells, in em. */
const ROW_HEIGHT = 2.1;
/** Rows that hold nothing are shown while there is room, and always up to this many. */
const FEWEST_ROWS = 4;
/** A value with more characters than this is set in smaller type. */
const LONGEST_IN_FULL_SIZE = 12;

/**
 * Sets a text, and keeps the old one for as long as the new is on its way. See wires.js.
 * @param {Element | null | undefined} holder
 * @param {string} text
 */
export function fill(holder, text) {
  if (!(holder instanceof HTMLElement)) return;
  holder.dataset.was = holder.textContent;
  if (holder.textContent !== text) holder.textContent = text;
  holder.classList.toggle("long", text.length > LONGEST_IN_FULL_SIZE);
}

/**
 * Shows a value in a button, by which it can be changed.
 * @param {HTMLElement} button
 * @param {Shown} shown
 */
export function showValue(button, { name, value, changed }) {
  Object.assign(button.dataset, { name, value });
  button.classList.toggle("changed", changed);
  fill(button.querySelector("b"), value);
}

/**
 * Gives `parent` a child for each item, keeping those that it has.
 * @template Item
 * @param {Element} parent
 * @param {Item[]} items
 * @param {() => HTMLElement} make
 * @param {(child: HTMLElement, item: Item) => void} show
 */
function showEach(parent, items, make, show) {
  const children = /** @type {HTMLElement[]} */ ([...parent.children]);
  for (const extra of children.slice(items.length)) extra.remove();
  for (const [index, item] of items.entries()) show(children[index] ?? parent.appendChild(make()), item);
}

/**
 * Scrolls only its own pane, and never the page.
 * @param {HTMLElement | undefined} place
 */
function reveal(place) {
  const pane = place?.closest(".scrolls");
  if (!place || !pane) return;
  const [inner, outer] = [place.getBoundingClientRect(), pane.getBoundingClientRect()];
  if (inner.top < outer.top || inner.bottom > outer.bottom) pane.scrollTop += inner.top - outer.top - (outer.height - inner.height) / 2;
}

export class MemoryView {
  /** The button of each cell in view, by its address. @type {Map<number, HTMLButtonElement>} */
  #cells = new Map();
  /** @type {Map<string, HTMLElement>} */
  #variables = new Map();
  /** @type {Map<number, HTMLElement>} */
  #lines = new Map();
  #columns = 1;

  constructor() {
    byId("memory").addEventListener("keydown", (event) => this.#moveFocus(event));
  }

  clear() {
    for (const places of [this.#cells, this.#variables, this.#lines]) places.clear();
    for (const id of ["memory", "code", "values", "arrays", "size"]) byId(id).replaceChildren();
    for (const id of ["words", "named", "legend"]) byId(id).hidden = true;
  }

  /** @param {End} end */
  elementAt({ part, at }) {
    if (part === "variable") return this.#variables.get(String(at));
    return (part === "cell" ? this.#cells : this.#lines).get(Number(at));
  }

  /** @param {Snapshot} snapshot */
  show(snapshot) {
    const { cells, code, variables, arrays, position, story } = snapshot;
    const hasData = variables.length + arrays.length > 0;
    byId("words").hidden = cells.length + code.length === 0;
    byId("named").hidden = !hasData && !byId("words").hidden;
    byId("legend").hidden = code.length === 0 && !story.register;
    byId("store").classList.toggle("has-cells", cells.length > 0);
    byId("size").textContent = cells.length > 0 ? `${withCommas(snapshot.cell_count)} cells` : "";
    this.#showVariables(snapshot);
    this.#showCode(snapshot);
    this.#showCells(snapshot);
    // If both cannot be in sight, the data matters more: the editor shows the next instruction.
    reveal(story.register ? this.#cells.get(position) : this.#lines.get(position));
    for (const { from, to, is_control } of story.moves) {
      if (!is_control) reveal(this.elementAt(to) ?? this.elementAt(from));
    }
  }

  /** @param {Snapshot} snapshot */
  #showVariables({ variables, arrays }) {
    this.#variables.clear();
    /** @type {(parent: Element, values: Shown[], prefix: string) => void} */
    const showBoxes = (parent, values, prefix) =>
      showEach(parent, values, () => element("button", "value", element("span", "note"), element("b", "")), (box, shown) => {
        box.children[0]?.replaceChildren(shown.name.startsWith(prefix) ? shown.name.slice(prefix.length) : shown.name);
        box.title = shown.name;
        showValue(box, shown);
        this.#variables.set(shown.name, box);
      });
    showBoxes(byId("values"), variables, "");
    showEach(byId("arrays"), arrays, () => element("div", "array", element("p", ""), element("div", "")), (group, { name, length, elements }) => {
      const rest = elements.length < length ? "; those not shown hold 0" : "";
      group.children[0]?.replaceChildren(element("b", "", name), element("span", "note", ` ${withCommas(length)} elements${rest}`));
      showBoxes(group.children[1] ?? group, elements, name);
    });
  }

  /** @param {Snapshot} snapshot */
  #showCode({ code, position }) {
    this.#lines.clear();
    byId("code").hidden = code.length === 0;
    // Nothing in a list of lines takes the focus, so its pane must, or the keyboard could not scroll it.
    byId("words").tabIndex = code.length > 0 ? 0 : -1;
    const makeRow = () => element("li", "code", element("span", "note"), element("span", "label"), element("span", ""));
    showEach(byId("code"), code, makeRow, (row, { line, label, text }) => {
      for (const [index, part] of [String(line), label, text].entries()) row.children[index]?.replaceChildren(part);
      row.classList.toggle("current", line === position);
      this.#lines.set(line, row);
    });
  }

  /** @param {Snapshot} snapshot */
  #showCells(snapshot) {
    const { cells, position, story } = snapshot;
    byId("memory").hidden = cells.length === 0;
    const columns = this.#columnsFor(snapshot);
    const rowStarts = this.#rowsFor(snapshot, columns);
    const inView = cells.filter(({ address }) => rowStarts.has(address - (address % columns)));
    const addresses = inView.map(({ address }) => address);
    if (columns !== this.#columns || String(addresses) !== String([...this.#cells.keys()])) this.#layOut(snapshot, columns, rowStarts);

    for (const cell of inView) {
      const button = this.#cells.get(cell.address);
      if (!button) continue;
      button.className = story.register && cell.address === position ? `${cell.kind} current` : cell.kind;
      button.title = cell.name;
      button.ariaLabel = `${cell.value} in ${cell.name}, ${cell.kind}`;
      showValue(button, cell);
    }
  }

  /**
   * As many columns as fit, and if possible a number that keeps the rows' addresses round.
   * @param {Snapshot} snapshot
   */
  #columnsFor({ cells, cell_count, columns: radix, counter }) {
    const widest = cells.reduce((longest, { value }) => Math.max(longest, value.length), 0);
    const character = 0.61 * Number.parseFloat(getComputedStyle(byId("memory")).fontSize);
    const room = byId("words").clientWidth / character - Math.max(counter.length, String(cell_count - 1).length) - 2;
    return [radix, radix / 2, 4, 2].find((columns) => columns * (widest + 0.55) <= room) ?? 1;
  }

  /**
   * The first address of each row to show: those in use, and then as many others as there is room for.
   * @param {Snapshot} snapshot
   * @param {number} columns
   */
  #rowsFor({ cells }, columns) {
    const rowHeight = ROW_HEIGHT * Number.parseFloat(getComputedStyle(byId("memory")).fontSize);
    const room = Math.max(FEWEST_ROWS, Math.floor(byId("words").clientHeight / rowHeight) - 1);
    /** @type {Set<number>} */
    const starts = new Set();
    for (const { address, kind, changed } of cells) {
      if (kind !== "unused" || changed) starts.add(address - (address % columns));
    }
    for (const { address } of cells) {
      if (starts.size < room) starts.add(address - (address % columns));
    }
    return new Set([...starts].sort((left, right) => left - right));
  }

  /**
   * @param {Snapshot} snapshot
   * @param {number} columns
   * @param {Set<number>} rowStarts
   */
  #layOut({ cell_count, columns: radix, counter }, columns, rowStarts) {
    const [focused] = [...this.#cells].find(([, button]) => button === document.activeElement) ?? [];
    this.#cells.clear();
    this.#columns = columns;
    /** @param {number} number */
    const digits = (number) => number.toString(radix).toUpperCase();
    const offsets = Array.from({ length: columns }, (_, offset) => offset);
    const rows = [...rowStarts].map((start) => {
      const buttons = offsets.filter((offset) => start + offset < cell_count).map((offset) => {
        const button = element("button", "", element("b", ""));
        button.tabIndex = this.#cells.size === 0 ? 0 : -1;
        this.#cells.set(start + offset, button);
        return element("td", "", button);
      });
      const heading = Object.assign(element("th", "", digits(start).padStart(counter.length, "0")), { scope: "row" });
      const isBeforeGap = start + columns < cell_count && !rowStarts.has(start + columns);
      return element("tr", isBeforeGap ? "before-gap" : "", heading, ...buttons);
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
}
