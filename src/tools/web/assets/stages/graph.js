// A control-flow graph that the compiler has laid out. To pan is to scroll, so wheels, fingers, arrow
// keys and scroll bars all work as they do elsewhere; this adds dragging and zoom.
/** @import {Box, Drawing} from "./answer.js" */
import { counted, shape } from "../dom.js";
import { tint } from "./colours.js";
import { keyedButton, namedGroup, scrollingGroup } from "./controls.js";

/** In the drawing's own units. `drawing.rs` agrees. */
const GRAPH_ROW_HEIGHT = 18;
const GRAPH_TEXT_SIZE = 13;
const GRAPH_MARGIN = 12;
const ZOOM_STEP = 1.25;
const ZOOM_RANGE = { least: 0.02, most: 4 };
/** Of the page's own text size: what is easy to read, and what can just be made out. */
const READABLE_ZOOM = 0.8;
const LEGIBLE_ZOOM = 0.35;
/** In pixels. A pointer that moves less than this has clicked. */
const LEAST_DRAG = 4;

/** @param {Box} box */
function boxShape({ x, y, width, height, cold, folded, rows }) {
  const group = shape("g", { class: folded ? "folded" : "block" }, shape("rect", { class: cold ? "box cold" : "box", x, y, width, height, rx: 6 }));
  for (const [index, { text, line }] of rows.entries()) {
    const top = y + 6 + GRAPH_ROW_HEIGHT * index;
    const band = shape("rect", { class: "band", x: x + 1, y: top, width: width - 2, height: GRAPH_ROW_HEIGHT });
    const words = shape("text", { class: index === 0 && !folded ? "name" : "", x: x + 12, y: top + GRAPH_TEXT_SIZE }, text);
    const row = shape("g", line === null ? {} : { "data-line": line }, band, words);
    if (line !== null) tint(row, line);
    group.append(row);
  }
  return group;
}

/**
 * @param {string} id
 * @param {Drawing} drawing
 */
function graphShapes(id, { boxes, arrows, labels }) {
  const head = { id: `${id}-head`, viewBox: "0 0 10 10", refX: 10, refY: 5, markerWidth: 7, markerHeight: 7, orient: "auto-start-reverse" };
  return [
    shape("marker", head, shape("path", { d: "M0 0L10 5L0 10z" })),
    ...arrows.map(({ path, heads, cold }) => shape("path", { class: cold ? "arrow cold" : "arrow", d: path, [heads[0] ? "marker-start" : "marker-end"]: `url(#${head.id})` })),
    ...labels.map(([x, y, text]) => shape("text", { class: "label", x, y: y + 4, "text-anchor": "middle" }, text)),
    ...boxes.map(boxShape),
  ];
}

export class GraphPane {
  /**
   * @param {{id: string, title: string}} heading
   * @param {Drawing} drawing
   * @param {() => void} unfold
   */
  constructor({ id, title }, drawing, unfold) {
    this.width = drawing.extent.width + 2 * GRAPH_MARGIN;
    this.height = drawing.extent.height + 2 * GRAPH_MARGIN;
    this.scale = 1;
    /** Once the reader has zoomed, a change of size leaves the graph as they put it. */
    this.isZoomed = false;
    const viewBox = `${-GRAPH_MARGIN} ${-GRAPH_MARGIN} ${this.width} ${this.height}`;
    const description = `A graph of ${counted(drawing.boxes.length, "node")} and ${counted(drawing.arrows.length, "arrow")}. The IR lists the same blocks as text.`;
    this.svg = shape("svg", { viewBox, role: "img", "aria-label": description }, ...graphShapes(id, drawing));
    this.frame = scrollingGroup(`${title}. Arrow keys pan, plus and minus zoom, and 0 fits.`, "drawing", `graph ${id}`);
    this.frame.append(this.svg);

    /** @type {[string, string, () => void][]} */
    const actions = [
      ["−", "Zoom out", () => this.zoomBy(1 / ZOOM_STEP)],
      ["+", "Zoom in", () => this.zoomBy(ZOOM_STEP)],
      ["Fit", "Fit the whole graph", () => this.zoomBy(this.scaleToFit() / this.scale)],
      ["Entry", "Go back to the entry", () => this.open()],
    ];
    const buttons = actions.map(([label, meaning, action]) => {
      const button = keyedButton(label, action, `${id} ${label}`);
      button.title = meaning;
      button.setAttribute("aria-label", meaning);
      return button;
    });
    this.tools = namedGroup(`Zoom: ${title}`, "bar zoom", ...buttons);
    this.listenForZoom();
    this.listenForDrag(unfold);
    new ResizeObserver(() => this.isZoomed || this.open()).observe(this.frame, { box: "border-box" });
  }

  /** The scale at which the graph's text is as large as the page's. */
  naturalScale() {
    return (0.93 * parseFloat(getComputedStyle(document.documentElement).fontSize)) / GRAPH_TEXT_SIZE;
  }

  scaleToFit() {
    const { offsetWidth, offsetHeight } = this.frame;
    return Math.min((offsetWidth - 1) / this.width, (offsetHeight - 1) / this.height, this.naturalScale());
  }

  /** Shows as much of the graph as can be read, its whole width if it can, with the entry in sight. */
  open() {
    const { frame } = this;
    if (frame.offsetWidth === 0) return;
    const [natural, whole] = [this.naturalScale(), this.scaleToFit()];
    const SCROLL_BAR = 16;
    const [readable, wholeWidth] = [READABLE_ZOOM * natural, (frame.offsetWidth - SCROLL_BAR) / this.width];
    this.setScale(wholeWidth < LEGIBLE_ZOOM * natural ? readable : Math.max(whole, Math.min(wholeWidth, readable)));
    this.isZoomed = false;
    const [entry, sight] = [this.svg.querySelector(".box")?.getBoundingClientRect(), frame.getBoundingClientRect()];
    if (entry) frame.scrollBy(entry.x + entry.width / 2 - (sight.x + sight.width / 2), entry.y - sight.y - 2 * GRAPH_MARGIN * this.scale);
  }

  /** @param {number} scale */
  setScale(scale) {
    this.scale = Math.min(Math.max(scale, ZOOM_RANGE.least), ZOOM_RANGE.most);
    this.svg.style.width = `${this.width * this.scale}px`;
    this.svg.style.height = `${this.height * this.scale}px`;
  }

  /**
   * @param {number} factor
   * @param {{x: number, y: number}} [pivot] The point of the window that stays still.
   */
  zoomBy(factor, pivot) {
    const sight = this.frame.getBoundingClientRect();
    const { x, y } = pivot ?? { x: sight.x + sight.width / 2, y: this.frame.scrollTop === 0 ? sight.y : sight.y + sight.height / 2 };
    const before = this.svg.getBoundingClientRect();
    this.setScale(this.scale * factor);
    const after = this.svg.getBoundingClientRect();
    const growth = after.width / before.width;
    this.frame.scrollBy(after.x + (x - before.x) * growth - x, after.y + (y - before.y) * growth - y);
    this.isZoomed = true;
  }

  listenForZoom() {
    this.frame.addEventListener("keydown", (event) => {
      const factor = { "+": ZOOM_STEP, "=": ZOOM_STEP, "-": 1 / ZOOM_STEP, 0: this.scaleToFit() / this.scale }[event.key];
      if (factor !== undefined && !event.ctrlKey && !event.metaKey) this.zoomBy(factor);
    });
    // A pinch on a trackpad arrives as the wheel with Ctrl held.
    this.frame.addEventListener("wheel", (event) => {
      if (!event.ctrlKey && !event.metaKey) return;
      event.preventDefault();
      this.zoomBy(ZOOM_STEP ** Math.max(-1, Math.min(1, -event.deltaY / 25)), event);
    });
    let lastSpread = 0;
    /** @param {TouchEvent} event */
    const pinch = (event) => {
      const [first, second] = event.targetTouches.length === 0 ? [] : Array.from(event.touches);
      if (!first || !second) return;
      if (event.cancelable) event.preventDefault();
      const spread = Math.hypot(first.clientX - second.clientX, first.clientY - second.clientY);
      const middle = { x: (first.clientX + second.clientX) / 2, y: (first.clientY + second.clientY) / 2 };
      if (event.type === "touchmove" && lastSpread > 0) this.zoomBy(spread / lastSpread, middle);
      lastSpread = spread;
    };
    this.frame.addEventListener("touchstart", pinch);
    this.frame.addEventListener("touchmove", pinch);
  }

  /** @param {() => void} unfold What a click on a folded box does. */
  listenForDrag(unfold) {
    const { frame } = this;
    /** @type {{x: number, y: number} | null} */
    let grip = null;
    frame.addEventListener("pointerdown", (event) => {
      const isOnScrollBar = event.target === frame && (event.offsetX >= frame.clientWidth || event.offsetY >= frame.clientHeight);
      const grabs = event.pointerType === "mouse" && event.button === 0 && !isOnScrollBar;
      grip = grabs ? { x: event.x, y: event.y } : null;
    });
    frame.addEventListener("pointermove", ({ x, y, buttons, pointerId }) => {
      if (!grip || buttons === 0) return;
      if (!frame.hasPointerCapture(pointerId) && Math.hypot(x - grip.x, y - grip.y) < LEAST_DRAG) return;
      // The click that ends a drag then goes to the frame, and unfolds nothing.
      frame.setPointerCapture(pointerId);
      frame.scrollBy(grip.x - x, grip.y - y);
      grip = { x, y };
    });
    frame.addEventListener("click", ({ target }) => {
      if (target instanceof Element && target.closest(".folded")) unfold();
    });
  }
}
