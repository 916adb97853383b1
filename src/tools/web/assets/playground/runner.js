// A run of the open program. The page holds all that defines it: the answers typed, the values edited
// and a count of steps. Whatever the compiler remembers of it only makes the next request quicker.
import { Newest, ask, pause } from "./compiler.js";
import { subjectOf } from "./work.js";

/** @import { Edit, Errand, Snapshot } from "./protocol.js" */
/** @import { Work } from "./work.js" */
/**
 * @typedef {object} Surroundings
 * @property {() => Work} work
 * @property {() => number} speed In steps a second.
 * @property {() => void} onChange
 */

/** The compiler answers at least this often, in milliseconds, so that Stop is prompt. */
const SLICE = 40;
const MOST_FRAMES_A_SECOND = 20;

export class Runner {
  #surroundings;
  #job = new Newest();
  #inputIsClosed = false;
  /** @type {Edit[]} */
  #edits = [];
  /** The step that the last Step or Back was heading for, or null after Run. @type {number | null} */
  #goal = 0;
  /** How long Run goes at full speed before it asks to be pressed again, in seconds. */
  patience = Infinity;
  /** The answers given when the program asked. @type {string[]} */
  typed = [];
  /** @type {Snapshot | null} */
  shown = null;
  isRunning = false;
  isRejected = false;
  /** What was wrong with the last answer. @type {string | null} */
  badAnswer = null;

  /** @param {Surroundings} surroundings */
  constructor(surroundings) {
    this.#surroundings = surroundings;
  }

  get canGoOn() {
    return this.shown === null || this.shown.phase === "paused" || this.shown.phase === "needs_input";
  }

  /** Whether nothing has been asked of the run since it was forgotten. */
  get isUnbegun() {
    return this.#goal === 0;
  }

  get #input() {
    return [this.#surroundings.work().input, ...this.typed].join("\n");
  }

  forget() {
    this.#job.callOff();
    this.typed = [];
    this.#edits = [];
    this.#goal = 0;
    this.#inputIsClosed = this.isRunning = this.isRejected = false;
    this.shown = this.badAnswer = null;
  }

  reset() {
    this.forget();
    return this.#goTo(0);
  }

  /**
   * Counts from where a step in flight is heading, so that no click is lost.
   * @param {number} steps
   */
  move(steps) {
    const isOnItsWay = this.#goal !== null && (this.shown?.phase ?? "paused") === "paused";
    const shown = this.shown?.steps ?? 0;
    const from = isOnItsWay ? (this.#goal ?? 0) : shown;
    // IR's `afford` counts many steps at once, so a run can stand beyond its goal.
    return this.#goTo(steps > 0 ? Math.max(from, shown) + steps : Math.max(0, from + steps));
  }

  async run() {
    if (!this.canGoOn) this.forget();
    const signal = this.#job.start();
    this.#goal = null;
    this.isRunning = true;
    this.#surroundings.onChange();
    try {
      await this.#runOn(signal);
    } finally {
      if (!signal.aborted) {
        this.isRunning = false;
        this.#surroundings.onChange();
      }
    }
  }

  /** The slice in hand is let finish, so that the compiler's copy of the run stands where ours does. */
  stop() {
    this.isRunning = false;
    this.#surroundings.onChange();
  }

  /** @param {string | null} entry Null if there is no more input. */
  async answer(entry) {
    const steps = (this.shown?.steps ?? 0) + 1;
    if (entry === null) this.#inputIsClosed = true;
    else this.typed.push(entry);
    // One step shows whether the entry will do, and a slip then costs another try, not the run.
    const trial = await this.#reach(steps, this.#job.start());
    this.badAnswer = entry === null ? null : (trial?.bad_entry ?? null);
    if (this.badAnswer !== null) {
      this.typed.pop();
      return this.#surroundings.onChange();
    }
    return this.#goal === null ? this.run() : this.#goTo(this.#goal);
  }

  /**
   * Changes a variable or a cell where the run stands. Gives the reason, if it cannot.
   * @param {string} name
   * @param {string} value
   */
  async edit(name, value) {
    if (!this.shown || this.isRunning) return "Values can be changed only while the program is paused.";
    if (!this.canGoOn) return "The run has ended. Go back or reset first.";
    const { steps, at_breakpoint } = this.shown;
    const edits = [...this.#edits, { step: steps, name, value }];
    const snapshot = await this.#reach(steps, this.#job.start(), edits);
    if (snapshot?.bad_edit) return snapshot.bad_edit;
    this.#edits = edits;
    this.#goal = steps;
    this.#show(snapshot && { ...snapshot, at_breakpoint });
    return null;
  }

  /** @param {number} goal */
  async #goTo(goal) {
    this.#goal = goal;
    this.isRunning = false;
    this.#edits = this.#edits.filter(({ step }) => step <= goal);
    this.#show(await this.#reach(goal, this.#job.start()));
  }

  /** @param {AbortSignal} signal */
  async #runOn(signal) {
    let secondsAtFullSpeed = 0;
    while (this.isRunning) {
      const [speed, started] = [this.#surroundings.speed(), performance.now()];
      const stride = Math.ceil(speed / MOST_FRAMES_A_SECOND);
      const { steps = 0, phase = "paused", at_breakpoint = false } = this.shown ?? {};
      // A breakpoint on the first line stops a new run, but no breakpoint holds a run twice.
      const isNew = steps === 0 && phase === "paused" && !at_breakpoint;
      const breakpoints = { lines: this.#surroundings.work().breakpoints, from_step: isNew ? 0 : steps + 1 };
      const snapshot = await this.#ask({ steps: speed === Infinity ? null : steps + stride, breakpoints }, signal);
      const isCatchingUp = snapshot?.phase === "paused" && snapshot.steps < steps;
      if (isCatchingUp) continue;

      const spent = performance.now() - started;
      if (speed === Infinity) secondsAtFullSpeed += spent / 1000;
      const isOverdue = secondsAtFullSpeed + (2 * spent) / 1000 > this.patience;
      if (snapshot?.phase !== "paused" || snapshot.at_breakpoint) this.isRunning = false;
      else if (isOverdue) {
        this.isRunning = false;
        snapshot.message = `The program has run for ${this.patience} seconds, and may be in an endless loop. Run goes on from here.`;
      }
      this.#show(snapshot);
      if (this.isRunning && speed !== Infinity) await pause((1000 * stride) / speed - spent, signal);
    }
  }

  /**
   * The machine after `steps` steps, or wherever it stops before that.
   * @param {number} steps
   * @param {AbortSignal} signal
   */
  async #reach(steps, signal, edits = this.#edits) {
    for (;;) {
      const snapshot = await this.#ask({ steps, edits }, signal);
      if (snapshot?.phase !== "paused" || snapshot.steps >= steps) return snapshot;
    }
  }

  /**
   * @param {Pick<Errand, "steps"> & Partial<Errand>} errand
   * @param {AbortSignal} signal
   */
  async #ask(errand, signal) {
    const run = { input: this.#input, input_is_closed: this.#inputIsClosed, edits: this.#edits, milliseconds: SLICE };
    const { result } = await ask("run", { ...subjectOf(this.#surroundings.work()), ...run, ...errand }, signal);
    return result;
  }

  /** @param {Snapshot | null} snapshot */
  #show(snapshot) {
    this.shown = snapshot;
    this.isRejected = snapshot === null;
    this.#surroundings.onChange();
  }
}
