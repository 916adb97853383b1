// The Speed view: races the engines on the open program, and shows their times.
import { byId, element } from "../dom.js";
import { Newest, ask } from "./compiler.js";
import { drawPayOff } from "./payoff.js";
import { amount, duration, findings } from "./race.js";
import { isStaticSite } from "./transport.js";
import { currentView } from "./views.js";
import { button, field, onPress, say } from "./widgets.js";
import { subjectOf } from "./work.js";

/** @import { Findings, Lane } from "./race.js" */
/** @import { Work } from "./work.js" */

const RACED = isStaticSite
  ? "Two interpreters against WebAssembly, in this browser"
  : "Two interpreters against native code, in toycc serve";
/** An example that runs for long enough to show a difference. */
const LONG_EXAMPLE = "pi.sbx";

/**
 * One engine's row: its name, a figure, and a bar that is made of parts.
 * @param {Lane} lane
 * @param {number[]} parts In seconds.
 * @param {number} longest The seconds that fill the track.
 * @param {string} detail
 */
function row({ kind, name }, parts, longest, detail) {
  const total = parts.reduce((sum, part) => sum + part, 0);
  const bar = element("div", "fill");
  bar.style.setProperty("--share", String(total / longest));
  for (const part of parts) bar.appendChild(element("span", "")).style.flexGrow = String((1000 * part) / total);
  const cells = [element("b", "", name), element("b", "figure", duration(total)), element("div", "track", bar), element("span", "note", detail)];
  return element("li", kind, ...cells);
}

/** @param {Lane[]} lanes */
function runningRows(lanes) {
  const longest = Math.max(...lanes.map(({ seconds }) => seconds));
  return lanes.map((lane) => {
    const rate = lane.stepsEachSecond === null ? "" : `: ${amount(lane.stepsEachSecond)} steps a second`;
    return row(lane, [lane.seconds], longest, lane.method + rate);
  });
}

/** @param {Lane[]} lanes */
function preparingRows(lanes) {
  const longest = Math.max(...lanes.map(({ ready }) => ready));
  return lanes.map((lane) => {
    const detail = lane.stages.map(({ name, seconds }) => `${name} ${duration(seconds)}`).join(" + ");
    return row(lane, lane.stages.map(({ seconds }) => seconds), longest, detail);
  });
}

/** A course may have examples of its own in place of ours. */
function offerOfLongExample() {
  const menu = /** @type {HTMLSelectElement} */ (byId("program"));
  const option = [...menu.options].findLast(({ label }) => label === LONG_EXAMPLE);
  if (!option || option.selected) return [];
  const open = () => {
    byId("race-start").focus();
    option.selected = true;
    menu.dispatchEvent(new Event("change"));
  };
  return [" ", button(`Race ${LONG_EXAMPLE} instead`, open)];
}

export class SpeedView {
  #work;
  #typed;
  #job = new Newest();
  #isRacing = false;
  /** @type {Findings | null} */
  #shown = null;
  /** The request that the figures answer, as JSON. */
  #raced = "";

  /**
   * @param {() => Work} work
   * @param {() => string[]} typed What was typed when the program asked.
   * @param {(input: string) => void} onInput
   */
  constructor(work, typed, onInput) {
    this.#work = work;
    this.#typed = typed;
    onPress("race-start", () => (this.#isRacing ? this.#stop() : this.#race()));
    byId("race-input").addEventListener("input", () => onInput(field("race-input").value));
    byId("race-entrants").textContent = RACED;
    new ResizeObserver(() => this.#drawChart()).observe(byId("race-chart"));
  }

  /** Starts a race if the view is in sight and its figures are not up to date. None goes on out of sight. */
  visit() {
    this.refresh();
    if (currentView() !== "speed") this.#stop();
    else if (!this.#isRacing && this.#raced !== JSON.stringify(this.#request())) void this.#race();
  }

  /** Another program is open. */
  clear() {
    this.#show(null, "");
    this.visit();
  }

  /** The program or its input has changed. */
  outdate() {
    this.#stop();
    if (!this.#shown) this.#show(null, "Press Race to time this program.");
    this.refresh();
  }

  /** Shows the input that a race would have, and whether the figures are up to date. */
  refresh() {
    if (currentView() !== "speed") return;
    const { input } = this.#work();
    if (field("race-input").value !== input) field("race-input").value = input;
    const typed = this.#typed();
    say("race-typed", typed.length > 0 ? `And then, as you typed: ${typed.join(", ")}` : "");
    const isStale = this.#shown !== null && this.#raced !== JSON.stringify(this.#request());
    byId("race").classList.toggle("outdated", isStale);
    byId("race").classList.toggle("racing", this.#isRacing);
    byId("race-start").textContent = this.#isRacing ? "Stop" : "Race";
    const idle = isStale ? "These times are from before your last change" : "";
    byId("race-status").textContent = this.#isRacing ? "Racing, for a few seconds" : idle;
  }

  #request() {
    const work = this.#work();
    const lines = work.input === "" ? this.#typed() : [work.input, ...this.#typed()];
    return { ...subjectOf(work), input: lines.map((line) => `${line}\n`).join("") };
  }

  #stop() {
    if (!this.#isRacing) return;
    this.#job.callOff();
    this.#isRacing = false;
    if (!this.#shown) this.#show(null, "The race was stopped.");
    this.refresh();
  }

  async #race() {
    const request = this.#request();
    const signal = this.#job.start();
    this.#isRacing = request.source.trim() !== "";
    if (!this.#isRacing) return this.#show(null, "Write a program, and then press Race.");
    if (!this.#shown) this.#show(null, "Which engine runs your program fastest?");
    this.refresh();
    try {
      const { result } = await ask("time", request, signal);
      this.#isRacing = false;
      this.#show(result && findings(result, request.limit), "The program has errors, so it cannot race.", JSON.stringify(request));
    } catch (error) {
      if (signal.aborted) return;
      this.#isRacing = false;
      this.#show(null, `The race could not be run: ${error instanceof Error ? error.message : error}`);
    }
  }

  /**
   * @param {Findings | null} shown
   * @param {string} otherwise What to say if there is nothing to show.
   */
  #show(shown, otherwise, raced = "") {
    this.#shown = shown;
    this.#raced = raced;
    byId("race-verdict").textContent = shown?.verdict ?? otherwise;
    say("race-agreement", shown?.agreement ?? "");
    byId("race-notes").replaceChildren(...(shown?.notes ?? []).map((note) => element("li", "", note)));
    if (shown?.isTooShort) byId("race-notes").lastElementChild?.append(...offerOfLongExample());
    byId("race-figures").hidden = !shown;
    byId("race-introduction").hidden = shown !== null;
    if (shown) {
      byId("race-running").replaceChildren(...runningRows(shown.lanes));
      byId("race-preparing").replaceChildren(...preparingRows(shown.lanes));
      byId("race-method").textContent = shown.method;
      byId("race-pay-off").textContent = shown.payOff;
      this.#drawChart();
    }
    this.refresh();
  }

  #drawChart() {
    if (this.#shown) drawPayOff(byId("race-chart"), this.#shown);
  }
}
