// The Compiler view: asks for the stages while they can be seen, and links them to the editor.
import { byId, element } from "../dom.js";
import { PipelineView } from "../pipeline.js";
import { Newest, ask, pause } from "./compiler.js";
import { currentView } from "./views.js";
import { untilReleased } from "./widgets.js";
import { subjectOf } from "./work.js";

/** @import { Backdrop } from "./backdrop.js" */
/** @import { Work } from "./work.js" */

/** How long the typing must rest once the text has been read, in milliseconds, before it is compiled. */
const COMPILING_PAUSE = 250;

const isInSight = () => currentView() === "compile";

export class Stages {
  #root = byId("pipeline");
  #state = this.#root.appendChild(element("p", "state"));
  #compiling = new Newest();
  /** The compiler has read the text as it now is, and so is loaded and ready. */
  #isRead = false;
  /** @type {number | null} Where the pointer or the caret last was, which may be while the stages were out of date. */
  #line = null;
  #backdrop;
  #program;
  #view;

  /**
   * @param {Backdrop} backdrop
   * @param {() => Work} program
   */
  constructor(backdrop, program) {
    this.#backdrop = backdrop;
    this.#program = program;
    this.#state.setAttribute("role", "status");
    this.#view = new PipelineView(this.#root, {
      editor: {
        tint: (lines) => this.#isLinked && backdrop.tintLines(lines),
        light: (line, isFromPane) => {
          if (!this.#isLinked) return;
          backdrop.mark("lit", line);
          if (line !== null && isFromPane) backdrop.reveal(line);
        },
      },
      onChoice: () => void this.#compile(0),
    });
    byId("source").addEventListener("pointermove", ({ offsetY }) => this.pointAt(backdrop.lineAtHeight(offsetY)));
  }

  /** Whether the panes' lines are those in the editor. */
  get #isLinked() {
    return isInSight() && !this.#root.classList.contains("stale");
  }

  /** @param {number | null} line */
  pointAt(line) {
    this.#line = line;
    if (this.#isLinked && this.#view.editor) this.#view.pointAtLine(line);
  }

  /** Another program has been opened. */
  clear() {
    this.#line = null;
    this.#view.show(null);
    this.#unlink();
  }

  outdate() {
    this.#compiling.callOff();
    this.#isRead = false;
    this.#root.classList.add("stale");
    this.#say("Compiling…", true);
  }

  textWasRead() {
    this.#isRead = true;
    if (isInSight()) void this.#compile(this.#view.pipeline ? COMPILING_PAUSE : 0);
  }

  viewChanged() {
    if (!isInSight()) this.#unlink();
    else if (this.#isLinked) this.#view.draw();
    else if (this.#isRead) void this.#compile(0);
  }

  #unlink() {
    this.#view.light(null, null);
    this.#backdrop.mark("lit", null);
    this.#backdrop.tintLines(new Set());
  }

  /**
   * The style sheet shows that the compiler is busy only once that has lasted a moment.
   * @param {string} text
   * @param {boolean} isBusy
   */
  #say(text, isBusy = false) {
    this.#state.textContent = text;
    this.#root.classList.toggle("busy", isBusy);
  }

  /** @param {number} delay */
  async #compile(delay) {
    const signal = this.#compiling.start();
    const program = this.#program();
    if (!program.source.trim()) {
      this.clear();
      return this.#say("Type a program, and what the compiler makes of it appears here.");
    }
    this.#say("Compiling…", true);
    try {
      await pause(delay, signal);
      const { result } = await ask("pipeline", { ...subjectOf(program), input: program.input, stages: this.#view.choices }, signal);
      await untilReleased(this.#root);
      signal.throwIfAborted();
      if (!result) return this.#fail("The program cannot be compiled until its errors are put right.");
      const wasEdited = !this.#isLinked;
      if (wasEdited) this.#unlink();
      this.#root.classList.remove("stale", "failed");
      this.#say("");
      this.#view.show(result);
      if (wasEdited) this.pointAt(this.#line);
    } catch (error) {
      if (!signal.aborted) this.#fail(`The stages could not be made: ${error instanceof Error ? error.message : error}`);
    }
  }

  /**
   * The last stages stay, greyed, or the view would collapse at every half-typed line.
   * @param {string} reason
   */
  #fail(reason) {
    this.#root.classList.add("stale", "failed");
    this.#unlink();
    this.#say(reason);
  }
}
