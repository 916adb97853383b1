// The run as the user drives it and sees it: its buttons, status, input and output.
import { byId, counted } from "../dom.js";
import { MachineView } from "./machine.js";
import { Runner } from "./runner.js";
import { showView } from "./views.js";
import { enable, field, onPress, say } from "./widgets.js";

/** @import { Snapshot } from "./protocol.js" */
/** @import { Work } from "./work.js" */

const PHASES = { paused: "Paused", needs_input: "Waiting for input", halted: "Halted", fault: "Fault", step_limit: "Step limit", capped: "Stopped" };

/** @param {Runner} runner */
function statusOf({ shown, isRunning, isRejected }) {
  if (!shown) return isRunning ? "Running" : isRejected ? "The program has errors" : "";
  const { phase, steps, at_breakpoint } = shown;
  const isReady = phase === "paused" && steps === 0;
  const state = isRunning ? "Running" : at_breakpoint ? "Breakpoint" : isReady ? "Ready" : PHASES[phase];
  return `${state} · ${counted(steps, "step")}`;
}

/**
 * @param {HTMLElement} pane
 * @param {boolean} isStale
 */
const dim = (pane, isStale) => pane.classList.toggle("stale", isStale);

export class Console {
  #work;
  #onPlace;
  #isLoading = true;
  #outputPane = byId("output-unit");
  #machine = new MachineView((name, value) => this.runner.edit(name, value));
  runner;
  emptyEntryEndsInput = false;

  /**
   * @param {() => Work} work
   * @param {(snapshot: Snapshot | null) => void} onPlace
   */
  constructor(work, onPlace) {
    this.#work = work;
    this.#onPlace = onPlace;
    const runner = new Runner({
      work,
      speed: () => Number(field("speed").value),
      onChange: () => this.#draw(),
    });
    this.runner = runner;
    onPress("run", () => {
      if (runner.isRunning) return runner.stop();
      showView("run");
      return runner.run();
    });
    onPress("step", () => runner.move(1));
    onPress("back", () => runner.move(-1));
    onPress("reset", () => {
      this.#clearOutput();
      return runner.reset();
    });
    onPress("end-input", () => runner.answer(null));
    byId("ask").addEventListener("submit", (event) => {
      event.preventDefault();
      const entry = field("answer").value;
      field("answer").value = "";
      if (entry.trim()) void runner.answer(entry);
      else if (this.emptyEntryEndsInput) void runner.answer(null);
    });
  }

  /**
   * The compiler has loaded.
   * @param {number} patience
   * @param {boolean} wasRunPressed While it was loading.
   */
  begin(patience, wasRunPressed) {
    this.#isLoading = false;
    this.runner.patience = patience;
    if (wasRunPressed) void this.runner.run();
  }

  /** The program has changed. What it last showed stays, dimmed, to be compared with. */
  outdate() {
    this.runner.forget();
    dim(byId("state"), byId("next").hasChildNodes());
    dim(this.#outputPane, byId("output").textContent !== "");
    this.#draw();
  }

  /** Another program is open. */
  clear() {
    this.#machine.clear();
    this.#clearOutput();
    this.outdate();
  }

  #clearOutput() {
    byId("output").textContent = "";
    dim(this.#outputPane, false);
  }

  #draw() {
    const { shown, isRunning, isRejected, canGoOn, typed } = this.runner;
    byId("run").textContent = isRunning ? "Stop" : "Run";
    enable("step", canGoOn && !isRejected);
    enable("back", (shown?.steps ?? 0) > 0);
    // A screen reader would otherwise read out every count.
    for (const id of ["status", "story"]) byId(id).setAttribute("aria-busy", String(isRunning));
    const isBlank = isRejected && !this.#work().source.trim();
    if (!this.#isLoading) byId("status").textContent = isBlank ? "" : statusOf(this.runner);
    say("message", shown?.message ?? "");
    say("typed", typed.length > 0 ? `Typed: ${typed.join(", ")}` : "");
    this.#drawQuestion();
    this.#onPlace(shown);
    if (!shown) return;
    dim(byId("state"), false);
    this.#machine.show(shown);
    const keepsOldOutput = this.runner.isUnbegun && this.#outputPane.classList.contains("stale");
    if (!keepsOldOutput) this.#drawOutput(shown.output);
  }

  #drawQuestion() {
    const { shown, badAnswer } = this.runner;
    const [isAsking, wasAsking] = [shown?.phase === "needs_input", !byId("ask").hidden];
    if (!isAsking && byId("ask").contains(document.activeElement)) byId("run").focus();
    byId("ask").hidden = !isAsking;
    say("question", badAnswer === null ? "The program wants input:" : `Try again: ${badAnswer}.`);
    if (!isAsking || wasAsking) return;
    showView("run");
    byId("answer").focus();
  }

  /** @param {string} text */
  #drawOutput(text) {
    const output = byId("output");
    dim(this.#outputPane, false);
    if (output.textContent !== text) output.textContent = text;
    output.scrollTop = output.scrollHeight;
  }
}
