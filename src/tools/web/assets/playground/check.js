// The Check view: the cases of a teacher's example, and how the open program does on each.
import { byId, counted, element, withCode } from "../dom.js";
import { Newest, ask } from "./compiler.js";
import { currentView, showView } from "./views.js";
import { button, onPress, say } from "./widgets.js";
import { subjectOf } from "./work.js";

/** @import { Case, Marked } from "./protocol.js" */
/** @import { Work } from "./work.js" */
/** @import { Workspace } from "./workspace.js" */

/** A longer text is cut, so that a program which prints without end cannot slow the page. */
const MOST_LINES = 200;

/**
 * @param {string} title
 * @param {string} text
 * @param {number | null} wrongLine
 */
function textBox(title, text, wrongLine) {
  const lines = text.trim() ? text.trimEnd().split("\n") : [];
  const skipped = Math.max(0, (wrongLine ?? 0) - MOST_LINES / 2);
  const box = Object.assign(element("pre", ""), { tabIndex: 0 });
  if (skipped > 0) box.append(element("i", "", `${counted(skipped, "line")} above`));
  for (const [index, line] of lines.slice(skipped, skipped + MOST_LINES).entries()) {
    box.append(element(skipped + index + 1 === wrongLine ? "mark" : "span", "", `${line}\n`));
  }
  const more = lines.length - skipped - MOST_LINES;
  if (more > 0) box.append(element("i", "", `${counted(more, "more line")}`));
  if (lines.length === 0) box.append(element("i", "", "nothing"));
  else if (wrongLine === lines.length + 1) box.append(element("i", "", "no more lines"));
  return element("figure", "", element("figcaption", "note", title), box);
}

/** @param {Case[]} cases */
const pointsOf = (cases) => Number(cases.reduce((sum, { points }) => sum + points, 0).toFixed(2));

/** @param {Work} work */
const optionsOf = ({ settings, limit }) => JSON.stringify([Object.entries(settings).sort(), limit]);

export class Checker {
  #workspace;
  #onStepThrough;
  #job = new Newest();
  #isRunning = false;
  /** In the order of the cases, as far as they have been run. @type {Marked[]} */
  #marks = [];
  /** The text that the marks are for. */
  #checked = "";
  /** The starter whose cases are shown. @type {string | undefined} */
  #shown;

  /**
   * @param {Workspace} workspace
   * @param {(input: string) => void} onStepThrough
   */
  constructor(workspace, onStepThrough) {
    this.#workspace = workspace;
    this.#onStepThrough = onStepThrough;
    onPress("check", () => (this.#isRunning ? this.#stop() : this.#run()));
    onPress("check-view", async () => {
      const isUpToDate = !this.#isStale && this.#marks.length === this.#cases.length;
      if (!isUpToDate && !this.#isRunning) await this.#run();
    });
  }

  get #cases() {
    return this.#workspace.starter?.cases ?? [];
  }

  get #isStale() {
    return this.#marks.length > 0 && this.#checked !== this.#workspace.program.source;
  }

  /** Another program is open. */
  clear() {
    this.#marks = [];
    this.#stop();
    this.#drawCases();
  }

  /** The program has changed, if only in its input. */
  outdate() {
    // A new name can give a program its cases.
    if (this.#shown !== this.#workspace.starter?.name) this.clear();
    else if (this.#checked !== this.#workspace.program.source) this.#stop();
    else this.#drawSummary();
  }

  #stop() {
    this.#job.callOff();
    this.#isRunning = false;
    this.#drawSummary();
  }

  async #run() {
    const signal = this.#job.start();
    const { program, starter } = this.#workspace;
    // The grader would have the student's file, and the teacher's options.
    const subject = subjectOf({ ...program, ...starter, name: program.name, source: program.source });
    this.#checked = program.source;
    this.#marks = [];
    this.#isRunning = true;
    this.#drawSummary();
    this.#drawCases();
    try {
      for (const [index, given] of this.#cases.entries()) {
        this.#marks.push(await ask("check", { ...subject, case: given }, signal));
        byId("cases").children[index]?.replaceWith(this.#row(given, index));
        this.#drawSummary();
      }
    } finally {
      if (!signal.aborted) this.#stop();
    }
  }

  #drawSummary() {
    const { program, starter } = this.#workspace;
    const cases = this.#cases;
    byId("check-view").hidden = cases.length === 0;
    if (!starter || cases.length === 0) {
      if (currentView() === "check") showView("run");
      return;
    }
    const passed = cases.filter((_, index) => this.#marks[index]?.verdict === "passed");
    let summary = `Passed ${passed.length} of ${counted(cases.length, "case")}`;
    if (cases.some(({ points }) => points !== 1)) summary += ` · ${pointsOf(passed)} of ${pointsOf(cases)} points`;
    if (this.#isRunning) summary = `Running case ${Math.min(this.#marks.length + 1, cases.length)} of ${cases.length}`;
    else if (this.#marks.length === 0) summary = `${counted(cases.length, "case")}, not yet checked`;
    else if (this.#marks.length < cases.length) summary = `Stopped after ${this.#marks.length} of ${cases.length} cases`;
    say("check-summary", summary);
    // A screen reader would otherwise read out every count.
    byId("check-summary").setAttribute("aria-busy", String(this.#isRunning));
    byId("check").textContent = this.#isRunning ? "Stop" : "Check";
    byId("checks").classList.toggle("outdated", this.#isStale);

    const hasOwnOptions = optionsOf(program) !== optionsOf({ ...program, ...starter });
    const warning = hasOwnOptions ? " They run with the course's options, which differ from those on your Options tab." : "";
    say("check-about", `These are your course's cases for ${starter.name}. Checking hands nothing in.${warning}`);
  }

  #drawCases() {
    this.#shown = this.#workspace.starter?.name;
    byId("cases").replaceChildren(...this.#cases.map((given, index) => this.#row(given, index)));
  }

  /**
   * @param {Case} given
   * @param {number} index
   */
  #row(given, index) {
    const mark = this.#marks[index];
    const hasFailed = mark !== undefined && mark.verdict !== "passed";
    const steps = typeof mark?.steps === "number" ? counted(mark.steps, "step") : "";
    const heading = element("summary", "", element("b", "", given.name), element("span", "verdict", mark?.verdict ?? "not checked"), element("span", "note push", steps));
    const wrongLine = mark?.wrong_line ?? null;
    const texts = element("div", "texts", textBox("Input", given.input, null), textBox("Expected", given.output, wrongLine));
    const row = element("details", hasFailed ? "failed" : mark ? "passed" : "", heading);
    if (hasFailed) row.append(element("p", "reason", ...withCode(mark.reason)));
    row.append(texts);
    if (mark?.verdict !== "did not compile") {
      if (mark) texts.append(textBox("Printed", mark.printed, wrongLine));
      row.append(button("Step through this case", () => this.#onStepThrough(given.input)));
    }
    // One failure is enough to start on, and the others are a click away.
    row.open = hasFailed && this.#marks.findIndex(({ verdict }) => verdict !== "passed") === index;
    return row;
  }
}
