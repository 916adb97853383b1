// The linked views of the pipeline, for both pages. Text from the program is only ever set as text.
/** @import {Choices, Pipeline, Stage} from "./stages/answer.js" */
import { element } from "./dom.js";
import { keyedButton, namedGroup, paneCard, tickBox, toggleButton } from "./stages/controls.js";
import { GraphPane } from "./stages/graph.js";
import { foldUnchanged, listingPane } from "./stages/listing.js";
import { rememberPlace, reveal } from "./stages/place.js";
import { costFigures, passSwitches } from "./stages/switches.js";

/** In rem: some fifty characters of code, which few rows exceed. */
const READABLE_PANE_WIDTH = 26;
const FEWEST_PANES = 2;
const GRAPH_HEADINGS = /** @type {const} */ ([
  { id: "before", title: "Before the passes", summary: "A box holds lines that always run together, and an arrow is a way to go on." },
  { id: "after", title: "After the passes", summary: "Shaded boxes fold the optimiser's copies, and dashed paths rarely run." },
]);

/**
 * @typedef {object} Owner The page that the view is part of.
 * @property {(line: number | null) => void} [onLight]
 * @property {() => void} [onChoice] Should `show` the pipeline for the view's new `choices`.
 * @property {(without: string[]) => boolean} [isOffered] Whether it can, with these passes off.
 */

export class PipelineView {
  /**
   * @param {HTMLElement} root
   * @param {Owner} owner
   */
  constructor(root, owner = {}) {
    this.root = root;
    this.owner = owner;
    /** @type {Pipeline | null} */
    this.pipeline = null;
    /** @type {Choices} */
    this.choices = { without: [] };
    this.tab = "Stages";
    /** @type {Map<string, boolean>} The panes that the reader has shown or hidden. Room decides the rest. */
    this.wantedPanes = new Map();
    this.room = 0;
    this.isUnfolded = false;
    /** @type {Set<string>} The folds that are exceptions to that. */
    this.toggledFolds = new Set();
    this.showsDetail = false;
    this.pass = -1;
    /** @type {number | null} */
    this.line = null;

    this.top = element("div", "settings");
    // It stays while all else is drawn again, so that a screen reader hears it change.
    this.figures = element("p", "figures");
    this.figures.setAttribute("role", "status");
    this.panes = element("div", "view");

    // A move, not a hover: scrolling by keyboard slides rows under a pointer that lies still.
    for (const type of ["pointermove", "click"]) {
      this.panes.addEventListener(type, ({ target }) => {
        const row = target instanceof Element ? target.closest("[data-line]") : null;
        if (row) this.light(Number(row.getAttribute("data-line")), row.closest(".scrolls"));
      });
    }
    addEventListener("resize", () => this.room === this.roomForPanes() || this.draw());
  }

  /** @param {Pipeline} pipeline */
  show(pipeline) {
    const passName = this.pipeline?.passes[this.pass]?.name;
    if (pipeline.passes[this.pass]?.name !== passName || passName === undefined) {
      this.pass = Math.max(0, pipeline.passes.findIndex((pass) => pass.rows.length > 0));
    }
    if (!this.root.contains(this.panes)) this.root.replaceChildren(this.top, this.figures, this.panes);
    this.pipeline = pipeline;
    this.root.classList.remove("stale");
    const figures = element("p", "", ...costFigures(pipeline));
    if (figures.textContent !== this.figures.textContent) this.figures.replaceChildren(...figures.childNodes);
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
    this.markLine();
    for (const pane of this.panes.querySelectorAll(".scrolls")) {
      if (pane !== except) reveal(pane, pane.querySelector(".lit") ?? pane.querySelector(".holds-lit"));
    }
    this.owner.onLight?.(line);
  }

  markLine() {
    for (const marked of this.panes.querySelectorAll(".lit, .holds-lit")) marked.classList.remove("lit", "holds-lit");
    for (const row of this.panes.querySelectorAll(`[data-line="${this.line}"]`)) row.classList.add("lit");
    for (const fold of this.panes.querySelectorAll(`[data-lines~="${this.line}"]`)) fold.classList.add("holds-lit");
  }

  /**
   * An action that makes a change and then draws again.
   * @param {() => void} change
   */
  changing(change) {
    return () => {
      change();
      this.draw();
    };
  }

  /** @param {Partial<Choices>} change */
  choose(change) {
    this.choices = { ...this.choices, ...change };
    this.draw();
    this.owner.onChoice?.();
  }

  roomForPanes() {
    const rem = parseFloat(getComputedStyle(document.documentElement).fontSize);
    return Math.max(FEWEST_PANES, Math.floor((this.root.clientWidth || innerWidth) / (READABLE_PANE_WIDTH * rem)));
  }

  draw() {
    const { pipeline } = this;
    if (!pipeline) return;
    const restorePlace = rememberPlace(this.root);
    this.room = this.roomForPanes();
    const views = { Stages: this.stagesView, "Control flow": this.graphsView, Passes: this.passesView };
    const tabs = Object.keys(views).map((name) => toggleButton(name, name === this.tab, this.changing(() => (this.tab = name))));
    const { tools, panes } = views[/** @type {keyof typeof views} */ (this.tab)].call(this, pipeline);
    const bar = element("div", "bar toolbar", namedGroup("View", "bar", ...tabs), ...tools, this.readingOptions(pipeline));
    this.top.replaceChildren(bar, ...this.switches(pipeline));
    this.panes.dataset.tab = this.tab;
    this.panes.replaceChildren(...panes);
    this.markLine();
    for (const pane of this.panes.querySelectorAll(".rows")) reveal(pane, pane.querySelector(".lit"));
    restorePlace();
  }

  /** @param {Pipeline} pipeline */
  switches(pipeline) {
    if (pipeline.switches.length === 0) return [];
    const isOffered = this.owner.isOffered ?? (() => true);
    return [passSwitches(pipeline, this.choices.without, isOffered, (without) => this.choose({ without }))];
  }

  /** @param {Pipeline} pipeline */
  readingOptions({ architectures, choices }) {
    const processor = element("select", "", ...architectures.map((name) => element("option", "", name)));
    processor.value = this.choices.architecture ?? choices.architecture;
    processor.disabled = this.owner.isOffered?.(this.choices.without) === false;
    processor.dataset.key = "processor";
    processor.setAttribute("aria-label", "Processor");
    processor.addEventListener("change", () => this.choose({ architecture: processor.value }));
    const unfold = tickBox("Unfold all", this.isUnfolded, () => this.unfoldAll(!this.isUnfolded));
    const detail = tickBox("Bytes and comments", this.showsDetail, this.changing(() => (this.showsDetail = !this.showsDetail)));
    return element("div", "bar push", ...(this.tab === "Stages" ? [detail.label] : []), unfold.label, processor);
  }

  /** @param {boolean} isUnfolded */
  unfoldAll(isUnfolded) {
    this.isUnfolded = isUnfolded;
    this.toggledFolds.clear();
    this.draw();
  }

  /** @param {Stage} stage */
  listingCard(stage) {
    const pane = listingPane(stage, {
      showsDetail: this.showsDetail,
      isOpen: (fold) => this.isUnfolded !== this.toggledFolds.has(fold),
      toggleFold: (fold) => {
        if (!this.toggledFolds.delete(fold)) this.toggledFolds.add(fold);
        this.draw();
      },
      litLine: () => this.line,
      light: (line) => this.light(line),
    });
    return paneCard(stage, pane);
  }

  /**
   * Hides the cards that there is no room for, and makes the buttons that overrule that.
   * @param {{title: string, rank: number, card: HTMLElement}[]} candidates
   * @param {number} room
   */
  panesThatFit(candidates, room = this.room) {
    const withRoom = candidates.toSorted((first, second) => first.rank - second.rank).slice(0, room);
    const buttons = candidates.map((candidate) => {
      const key = `${this.tab}: ${candidate.title}`;
      const isShown = this.wantedPanes.get(key) ?? withRoom.includes(candidate);
      candidate.card.hidden = !isShown;
      return toggleButton(candidate.title, isShown, this.changing(() => this.wantedPanes.set(key, !isShown)));
    });
    return { tools: [namedGroup("Panes to show", "bar shown", ...buttons)], panes: candidates.map(({ card }) => card) };
  }

  /** @param {Pipeline} pipeline */
  stagesView({ stages }) {
    return this.panesThatFit(stages.map((stage) => ({ ...stage, card: this.listingCard(stage) })));
  }

  /** @param {Pipeline} pipeline */
  graphsView({ stages, graphs, folded_graphs: folded }) {
    const drawings = this.isUnfolded ? graphs : folded;
    const cards = /** @type {const} */ ([0, 1]).map((index) => {
      const heading = GRAPH_HEADINGS[index];
      const { frame, tools } = new GraphPane(heading, drawings[index], () => this.unfoldAll(true));
      return { ...heading, rank: index, card: paneCard(heading, frame, tools) };
    });
    const source = stages.slice(0, 1).map((stage) => ({ ...stage, rank: cards.length, card: this.listingCard(stage) }));
    // A graph needs more than its share of the room, and its boxes quote the source anyway.
    return this.panesThatFit([...source, ...cards], Math.max(FEWEST_PANES, this.room - 1));
  }

  /** @param {Pipeline} pipeline */
  passesView({ stages, passes }) {
    const busy = passes.flatMap((pass, index) => (pass.rows.length > 0 ? [index] : []));
    const moves = { "Previous change": busy.findLast((index) => index < this.pass), "Next change": busy.find((index) => index > this.pass) };
    const tools = Object.entries(moves).map(([label, goal]) => {
      const button = keyedButton(label, this.changing(() => (this.pass = goal ?? this.pass)));
      // Not `disabled`, which would take the focus from a reader who has walked to the end.
      button.setAttribute("aria-disabled", String(goal === undefined));
      return button;
    });
    const steps = passes.map(({ name, rows }, index) => {
      const button = toggleButton(`${index + 1}. ${name}`, index === this.pass, this.changing(() => (this.pass = index)));
      button.classList.toggle("idle", rows.length === 0);
      return button;
    });
    const { name, summary, rows } = passes[this.pass] ?? { name: "No passes", summary: "The IR is left as the front end wrote it.", rows: [] };
    const shown = rows.length > 0 ? foldUnchanged(rows) : [{ text: "  Nothing changes here, for this program.", line: null }];
    const changes = this.listingCard({ id: "pass", title: name, summary, notation: "code", rank: 0, rows: shown });
    changes.querySelector(".rows")?.setAttribute("data-key", `changes ${this.pass}`);
    const list = namedGroup("Passes, in the order in which they run", "passes", ...steps);
    list.dataset.key = "passes";
    const source = stages.slice(0, this.room > FEWEST_PANES ? 1 : 0).map((stage) => this.listingCard(stage));
    return { tools: [element("div", "bar", ...tools)], panes: [...source, list, changes] };
  }
}
