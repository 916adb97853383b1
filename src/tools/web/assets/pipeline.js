// The linked views of the pipeline, for both pages. Text from the program is only ever set as text.
/** @import {Choices, Pipeline, Stage} from "./stages/answer.js" */
import { element } from "./dom.js";
import { Caption } from "./stages/caption.js";
import { tint } from "./stages/colours.js";
import { keyedButton, keyedMenu, namedGroup, paneCard, tickBox, toggleButton } from "./stages/controls.js";
import { GraphPane } from "./stages/graph.js";
import { isCutShort, listingPane } from "./stages/listing.js";
import { PassWalk } from "./stages/passes.js";
import { rememberPlace, reveal } from "./stages/place.js";
import { Slots } from "./stages/slots.js";
import { costFigures, passSwitches } from "./stages/switches.js";

/** In rem: some fifty characters of code, which few rows exceed. */
const READABLE_PANE_WIDTH = 26;
/** How many of a drawing's units go in that width, at the smallest size that is easily read. */
const READABLE_GRAPH_WIDTH = 520;
const GRAPH_HEADINGS = /** @type {const} */ ([
  { id: "before", rank: 0, title: "Before the passes", summary: "A box holds lines that always run together, and an arrow is a way to go on." },
  { id: "after", rank: 1, title: "After the passes", summary: "Shaded boxes fold the optimiser's copies, and dashed paths rarely run." },
]);

/**
 * @typedef {object} SourcePane An editor that stands beside the view, in place of its pane for the source.
 * @property {(lines: Set<number>) => void} tint Is told which lines have code in the panes.
 * @property {(line: number | null, isFromPane: boolean) => void} light
 */

/**
 * @typedef {object} Owner The page that the view is part of.
 * @property {SourcePane} [editor]
 * @property {() => void} [onChoice] Should `show` the pipeline for the view's new `choices`.
 * @property {(without: string[]) => boolean} [isOffered] Whether it can, with these passes off.
 */

export class PipelineView {
  /** @type {Pipeline | null} */
  pipeline = null;
  /** @type {Choices} */
  choices = { without: [] };
  tab = "Stages";
  room = 0;
  showsSwitches = false;
  showsDetail = false;
  isUnfolded = false;
  /** @type {Set<string>} The folds that are exceptions to that. */
  toggledFolds = new Set();
  /** @type {number | null} */
  line = null;
  /** @type {Stage[]} Those that are in the panes now. */
  listings = [];
  stageSlots = new Slots(() => this.draw());
  graphSlots = new Slots(() => this.draw());
  passWalk = new PassWalk(() => this.draw());

  tabs = namedGroup("View", "tabs");
  // It stays while all else is drawn again, so that a screen reader hears it change.
  figures = element("p", "figures");
  opener = keyedButton("Switches", this.changing(() => (this.showsSwitches = !this.showsSwitches)));
  drawer = element("div", "card drawer");
  panes = element("div", "view");
  caption = new Caption();

  /**
   * @param {HTMLElement} root
   * @param {Owner} owner
   */
  constructor(root, owner) {
    this.root = root;
    this.owner = owner;
    this.figures.setAttribute("role", "status");
    root.append(element("div", "toolbar", this.tabs, this.figures, this.opener), this.drawer, this.panes, this.caption.element);
    root.classList.add("blank");
    for (const type of ["pointermove", "click"]) {
      this.panes.addEventListener(type, ({ target }) => {
        const row = target instanceof Element ? target.closest("svg [data-line]") : null;
        if (row) this.pointAtLine(Number(row.getAttribute("data-line")), row.closest(".scrolls"));
      });
    }
    addEventListener("resize", () => root.clientWidth === 0 || this.room === this.roomForPanes() || this.draw());
  }

  /** @param {Pipeline | null} pipeline */
  show(pipeline) {
    this.pipeline = pipeline;
    this.root.classList.toggle("blank", !pipeline);
    this.caption.rest();
    if (!pipeline) return this.panes.replaceChildren();
    const figures = element("p", "", ...costFigures(pipeline));
    if (figures.textContent !== this.figures.textContent) this.figures.replaceChildren(...figures.childNodes);
    this.draw();
  }

  /** @param {string} id */
  stage(id) {
    return this.pipeline?.stages.find((stage) => stage.id === id);
  }

  /** The editor, if its lines are the ones that the rows belong to. IR that quotes another program has other lines. */
  get editor() {
    return this.stage("source") && this.owner.editor;
  }

  /**
   * Marks all that came from a source line, and brings it into view in every pane but the one that the reader is in.
   * @param {number | null} line
   * @param {Element | null} pane
   */
  light(line, pane) {
    if (line === this.line) return;
    this.line = line;
    this.markLine();
    for (const other of this.panes.querySelectorAll(".scrolls")) {
      if (other !== pane) reveal(other, other.querySelector(".lit") ?? other.querySelector(".holds-lit"));
    }
    this.editor?.light(line, pane !== null);
  }

  markLine() {
    for (const marked of this.panes.querySelectorAll(".lit, .holds-lit")) marked.classList.remove("lit", "holds-lit");
    for (const row of this.panes.querySelectorAll(`[data-line="${this.line}"]`)) row.classList.add("lit");
    for (const fold of this.panes.querySelectorAll(`[data-lines~="${this.line}"]`)) fold.classList.add("holds-lit");
    if (this.line !== null) for (const fold of this.panes.getElementsByClassName("holds-lit")) tint(/** @type {HTMLElement} */ (fold), this.line);
  }

  /**
   * Lights a source line, and says what it becomes. A line of SML is an instruction itself, so that is explained.
   * @param {number | null} line
   * @param {Element | null} pane
   */
  pointAtLine(line, pane = null) {
    this.panes.querySelector(".pointed")?.classList.remove("pointed");
    this.light(line, pane);
    const cells = this.stage("cells");
    const word = cells?.rows.find((row) => row.line === line);
    if (line === null) this.caption.rest();
    else if (cells && word) this.caption.explainRow(cells, word.text);
    else this.caption.explainLine(line, this.listings, this.isOptimisedAway(line));
  }

  /** @param {number} line */
  isOptimisedAway(line) {
    const [before = [], after = []] = [this.stage("ir")?.rows, this.stage("opt")?.rows];
    return before.some((row) => row.line === line) && !after.some((row) => row.line === line) && !isCutShort(after);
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

  /** How many panes can be read, besides the source. */
  roomForPanes() {
    const rem = parseFloat(getComputedStyle(document.documentElement).fontSize);
    const panes = Math.floor(this.root.clientWidth / (READABLE_PANE_WIDTH * rem));
    return Math.max(1, this.editor ? panes : panes - 1);
  }

  draw() {
    const { pipeline } = this;
    if (!pipeline) return;
    const restorePlace = rememberPlace(this.root);
    this.room = this.roomForPanes();
    const views = { Stages: this.stagesView, "Control flow": this.graphsView, Passes: this.passesView };
    this.tabs.replaceChildren(...Object.keys(views).map((name) => toggleButton(name, name === this.tab, this.changing(() => (this.tab = name)))));
    this.drawSwitches(pipeline);

    const source = this.editor ? [] : pipeline.stages.filter(({ notation }) => notation === "source");
    const panes = views[/** @type {keyof typeof views} */ (this.tab)].call(this, pipeline);
    this.panes.dataset.tab = this.tab;
    this.panes.replaceChildren(...source.map((stage) => paneCard(stage, null, this.listing(stage))), ...panes);
    this.tintSource();
    this.markLine();
    for (const pane of this.panes.querySelectorAll(".rows")) reveal(pane, pane.querySelector(".lit"));
    restorePlace();
  }

  /** A source line has a colour only if some pane has code for it. */
  tintSource() {
    const lines = new Set();
    for (const part of this.panes.querySelectorAll(".tinted[data-line], [data-lines]")) {
      for (const line of (part.getAttribute("data-line") ?? part.getAttribute("data-lines") ?? "").split(" ")) lines.add(Number(line));
    }
    this.editor?.tint(lines);
    for (const row of this.panes.querySelectorAll("div.source > div")) {
      const line = Number(row.getAttribute("data-line"));
      if (lines.has(line)) tint(/** @type {HTMLElement} */ (row), line);
    }
  }

  /** @param {Pipeline} pipeline */
  drawSwitches(pipeline) {
    const { without } = this.choices;
    this.opener.textContent = without.length > 0 ? `${without.length} ${without.length === 1 ? "pass" : "passes"} off` : "Switches";
    this.opener.setAttribute("aria-expanded", String(this.showsSwitches));
    this.drawer.hidden = !this.showsSwitches;
    const detail = tickBox("Bytes and comments", this.showsDetail, this.changing(() => (this.showsDetail = !this.showsDetail)));
    const unfold = tickBox("Unfold all", this.isUnfolded, () => this.unfoldAll(!this.isUnfolded));
    this.drawer.replaceChildren(element("div", "bar", detail.label, unfold.label));
    if (pipeline.switches.length === 0) return;
    const isOffered = this.owner.isOffered ?? (() => true);
    this.drawer.append(passSwitches(pipeline, without, isOffered, (goal) => this.choose({ without: goal }), (name, meaning) => this.caption.say([name], meaning)));
  }

  /** @param {Pipeline} pipeline */
  processorMenu({ architectures, choices }) {
    const chosen = this.choices.architecture ?? choices.architecture;
    const menu = keyedMenu("Processor", architectures.map((name) => [name, name]), chosen, (architecture) => this.choose({ architecture }));
    menu.disabled = this.owner.isOffered?.(this.choices.without) === false;
    return menu;
  }

  /** @param {boolean} isUnfolded */
  unfoldAll(isUnfolded) {
    this.isUnfolded = isUnfolded;
    this.toggledFolds.clear();
    this.draw();
  }

  /** @param {Stage} stage */
  listing(stage) {
    // For SML, the editor's margin has addresses in place of line numbers. The words' own rows start with theirs.
    const words = this.editor ? this.stage("cells")?.rows : undefined;
    const addresses = new Map(words?.toReversed().map(({ line, text }) => [line, stage.id === "cells" ? "" : text.split(" ")[0]]));
    return listingPane(stage, {
      showsDetail: this.showsDetail,
      isOpen: (fold) => this.isUnfolded !== this.toggledFolds.has(fold),
      toggleFold: (fold) => {
        if (!this.toggledFolds.delete(fold)) this.toggledFolds.add(fold);
        this.draw();
      },
      placeOf: (line) => (words ? (addresses.get(line) ?? "") : String(line)),
      onPoint: ({ text, line }, list) => {
        if (this.caption.explainRow(stage, text)) this.light(line, list);
        else this.pointAtLine(line, list);
      },
    });
  }

  /** @param {Pipeline} pipeline */
  stagesView(pipeline) {
    const slots = this.stageSlots.fill(pipeline.stages.filter(({ notation }) => notation !== "source"), this.room);
    this.listings = slots.map(({ candidate }) => candidate);
    const forProcessor = this.listings.find(({ notation }) => notation === "disassembly" || notation === "linking");
    return slots.map(({ candidate: stage, menu }) => {
      const tools = stage === forProcessor ? [this.processorMenu(pipeline)] : [];
      return paneCard(stage, menu, this.listing(stage), ...tools);
    });
  }

  /** @param {Pipeline} pipeline */
  graphsView({ graphs, folded_graphs: folded }) {
    this.listings = [];
    const drawings = this.isUnfolded ? graphs : folded;
    // The folded graphs decide, so that unfolding leaves the panes where they are.
    const bothFit = this.room > 1 && folded.every(({ extent }) => extent.width <= (READABLE_GRAPH_WIDTH * this.room) / 2);
    return this.graphSlots.fill([...GRAPH_HEADINGS], bothFit ? 2 : 1).map(({ candidate: heading, menu }) => {
      const { frame, tools } = new GraphPane(heading, drawings[heading.rank], () => this.unfoldAll(true));
      return paneCard(heading, menu, frame, tools);
    });
  }

  /** @param {Pipeline} pipeline */
  passesView({ passes }) {
    this.listings = [];
    const ir = this.stage("opt");
    const walk = ir && this.passWalk.current(passes, ir);
    if (!walk) return [element("p", "card nothing", "No pass changes this program, so the IR is as the front end wrote it.")];
    const changes = this.listing(walk.stage);
    changes.dataset.key = walk.key;
    if (this.room === 1) return [paneCard(walk.stage, walk.menu, changes, ...walk.moves)];
    return [walk.list, paneCard(walk.stage, null, changes, ...walk.moves)];
  }
}
