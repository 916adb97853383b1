// The linked views of the pipeline, for both pages. Text from the program is only ever set as text.
import { element } from "./dom.js";

/** @typedef {{text: string, line: number | null, change?: "same" | "added" | "removed"}} Row */
/** @typedef {{id: string, title: string, summary: string, rows: Row[]}} Stage */
/** @typedef {{name: string, summary: string, rows: Row[]}} Pass */
/** @typedef {{x: number, y: number, width: number, height: number, cold: boolean, rows: Row[]}} Box */
/** @typedef {{boxes: Box[], arrows: {path: string, heads: boolean[]}[], labels: [number, number, string][]}} Drawing */
/** @typedef {{stages: Stage[], passes: Pass[], graphs: (Drawing | null)[]}} Pipeline */

/**
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 * @param {(Node | string)[]} children
 */
function shape(tag, attributes, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, String(value));
  made.append(...children);
  return made;
}

/**
 * @param {string} label
 * @param {boolean} pressed
 * @param {() => void} action
 */
function toggle(label, pressed, action) {
  const button = element("button", "", label);
  button.setAttribute("aria-pressed", String(pressed));
  button.dataset.key = label;
  button.addEventListener("click", action);
  return button;
}

/**
 * @param {string} title
 * @param {string} summary
 * @param {HTMLElement} content
 */
function card(title, summary, content) {
  return element("section", "card", element("div", "head", element("h2", "", title), element("p", "note", summary)), content);
}

/**
 * @param {Row} row
 * @param {boolean} isSource
 */
function rowElement({ text, line, change }, isSource) {
  const comment = text.search(isSource ? /#|\/\/|;/ : /;/);
  const code = comment < 0 ? text : text.slice(0, comment);
  const isHeading = !isSource && /^\S/.test(text);
  const margin = change ? { same: "  ", added: "+ ", removed: "- " }[change] : isSource ? `${String(line ?? "").padStart(3)}  ` : "";
  const classes = `row ${change ?? ""} ${isHeading ? "heading" : ""}`;
  const made = element("div", classes, element("span", "number", margin), code, element("span", "comment", text.slice(code.length)));
  if (line !== null) made.dataset.line = String(line);
  return made;
}

/** @param {Drawing} drawing */
function drawGraph({ boxes, arrows, labels }) {
  const head = { id: "head", viewBox: "0 0 10 10", refX: 10, refY: 5, markerWidth: 7, markerHeight: 7, orient: "auto-start-reverse" };
  const svg = shape("svg", { role: "img", "aria-label": "The control-flow graph" }, shape("marker", head, shape("path", { d: "M0 0L10 5L0 10z" })));
  for (const { path, heads } of arrows) {
    svg.append(shape("path", { class: "arrow", d: path, [heads[0] ? "marker-start" : "marker-end"]: "url(#head)" }));
  }
  for (const [x, y, text] of labels) svg.append(shape("text", { class: "label", x, y: y + 4, "text-anchor": "middle" }, text));
  for (const { x, y, width, height, cold, rows } of boxes) {
    svg.append(shape("rect", { class: cold ? "box cold" : "box", x, y, width, height, rx: 6 }));
    rows.forEach(({ text, line }, index) => {
      const top = y + 6 + 18 * index;
      const band = shape("rect", { class: "band", x: x + 1, y: top, width: width - 2, height: 18 });
      svg.append(shape("g", line === null ? {} : { "data-line": line }, band, shape("text", { class: index ? "" : "name", x: x + 12, y: top + 13 }, text)));
    });
  }
  return svg;
}

/** Sizes a drawing to what is in it, which is known only once it is on the page.
 * @param {SVGSVGElement} svg */
function fitDrawing(svg) {
  const { x, y, width, height } = svg.getBBox();
  svg.setAttribute("viewBox", `${x - 8} ${y - 8} ${width + 16} ${height + 16}`);
  svg.style.width = `clamp(${width / 20}rem, 100%, ${width / 14}rem)`;
}

export class PipelineView {
  /**
   * @param {HTMLElement} root
   * @param {{onLight?: (line: number | null) => void}} listeners
   */
  constructor(root, { onLight = () => {} } = {}) {
    this.root = root;
    this.onLight = onLight;
    /** @type {Pipeline} */
    this.pipeline = { stages: [], passes: [], graphs: [] };
    this.view = "Stages";
    /** @type {Set<string>} */
    this.hidden = new Set();
    this.pass = -1;
    /** @type {number | null} */
    this.line = null;
    // A move, not a hover: scrolling by keyboard slides rows under a pointer that lies still.
    root.addEventListener("pointermove", ({ target }) => {
      const row = target instanceof Element ? target.closest("[data-line]") : null;
      if (row) this.light(Number(row.getAttribute("data-line")), row.closest(".rows"));
    });
  }

  /** @param {Pipeline} pipeline */
  show(pipeline) {
    this.pipeline = pipeline;
    if (!pipeline.passes[this.pass]) this.pass = pipeline.passes.findIndex((pass) => pass.rows.length > 0);
    this.root.classList.remove("stale");
    this.draw();
  }

  /**
   * Marks all that came from a source line, and brings it into view in every pane but `except`.
   * @param {number | null} line
   * @param {Element | null} except
   */
  light(line, except = null) {
    if (line === this.line) return;
    this.line = line;
    for (const row of this.root.querySelectorAll(".lit")) row.classList.remove("lit");
    for (const row of this.root.querySelectorAll(`[data-line="${line}"]`)) row.classList.add("lit");
    for (const pane of this.root.querySelectorAll(".rows")) {
      if (pane !== except) this.reveal(pane, ".lit");
    }
    this.onLight(line);
  }

  /**
   * @param {Element} pane
   * @param {string} selector
   */
  reveal(pane, selector) {
    const row = pane.querySelector(selector);
    if (!(row instanceof HTMLElement)) return;
    const top = row.offsetTop - pane.scrollTop;
    if (top < 0 || top > pane.clientHeight - 3 * row.offsetHeight) pane.scrollTop = row.offsetTop - pane.clientHeight / 4;
  }

  /** Makes a change, then draws again, and keeps the focus on the button that asked for it.
   * @param {() => void} change */
  changing(change) {
    return () => {
      const key = document.activeElement?.getAttribute("data-key");
      change();
      this.draw();
      [...this.root.querySelectorAll("button")].find((button) => button.dataset.key === key)?.focus();
    };
  }

  draw() {
    const views = ["Stages", "Control flow", "Passes"];
    const bar = element("nav", "bar", ...views.map((name) => toggle(name, name === this.view, this.changing(() => (this.view = name)))));
    const view = this.view === "Stages" ? this.stages(bar) : this.view === "Passes" ? this.passes(bar) : this.graphs();
    this.root.replaceChildren(bar, view);
    view.querySelectorAll("svg").forEach(fitDrawing);
    const { line } = this;
    this.line = null;
    this.light(line);
    for (const pane of view.querySelectorAll(".rows")) this.reveal(pane, ".added, .removed");
  }

  /** A pane, in which the arrow keys move from one source line to the next.
   * @param {Stage} stage */
  pane({ id, title, summary, rows }) {
    const list = element("div", "rows");
    for (const row of rows) list.append(rowElement(row, id === "source"));
    list.tabIndex = 0;
    list.setAttribute("role", "group");
    list.setAttribute("aria-label", title);
    const lines = [...new Set(rows.flatMap((row) => row.line ?? []))];
    list.addEventListener("keydown", (event) => {
      const here = lines.indexOf(this.line ?? -1);
      const goal = { ArrowDown: here + 1, ArrowUp: here - 1, Home: 0, End: lines.length - 1 }[event.key];
      if (goal === undefined) return;
      event.preventDefault();
      this.light(lines[goal] ?? this.line);
    });
    const made = card(title, summary, list);
    made.dataset.stage = id;
    return made;
  }

  sourcePane() {
    const panes = this.pipeline.stages.slice(0, 1).map((stage) => this.pane(stage));
    for (const pane of panes) pane.classList.add("narrow");
    return panes;
  }

  /** @param {HTMLElement} bar */
  stages(bar) {
    bar.append(element("span", "note push", "Show"));
    for (const { id, title } of this.pipeline.stages) {
      bar.append(toggle(title, !this.hidden.has(id), this.changing(() => this.hidden.delete(id) || this.hidden.add(id))));
    }
    return element("div", "view stages", ...this.pipeline.stages.filter(({ id }) => !this.hidden.has(id)).map((stage) => this.pane(stage)));
  }

  graphs() {
    const captions = [
      ["Before the passes", "A box is a basic block: lines that always run together. An arrow is a way to go on."],
      ["After the passes", "Hot loops have been copied and specialised. Dashed blocks are expected to run rarely."],
    ];
    const cards = captions.map(([title = "", summary = ""], index) => {
      const drawing = this.pipeline.graphs[index];
      const content = drawing ? drawGraph(drawing) : element("p", "note", "This graph is too large to draw here. `toycc emit cfg` writes it for Graphviz.");
      return card(title, summary, element("div", "drawing", content));
    });
    return element("div", "view", ...this.sourcePane(), ...cards);
  }

  /** @param {HTMLElement} bar */
  passes(bar) {
    const { passes } = this.pipeline;
    const busy = passes.flatMap((pass, index) => (pass.rows.length > 0 ? [index] : []));
    bar.append(element("span", "push"));
    for (const [label, goal] of Object.entries({ "Previous change": busy.findLast((it) => it < this.pass), "Next change": busy.find((it) => it > this.pass) })) {
      const button = toggle(label, false, this.changing(() => (this.pass = goal ?? this.pass)));
      button.disabled = goal === undefined;
      bar.append(button);
    }
    const list = element("div", "passes");
    passes.forEach(({ name, rows }, index) => {
      const button = toggle(`${index + 1}. ${name}`, index === this.pass, this.changing(() => (this.pass = index)));
      button.classList.toggle("idle", rows.length === 0);
      list.append(button);
    });
    const { name, summary, rows } = passes[this.pass] ?? { name: "No passes", summary: "At -O0 the IR is left as it is.", rows: [] };
    const shown = rows.length > 0 ? rows : [{ text: "  Nothing changes here, for this program.", line: null }];
    return element("div", "view", ...this.sourcePane(), list, this.pane({ id: "pass", title: name, summary, rows: shown }));
  }
}
