// Undo and redo. The browser's own would forget everything whenever a script sets the text.

/** @typedef {{source: string, breakpoints: number[], selection: [number, number]}} Version */

const MOST_VERSIONS = 500;

export class History {
  /** @type {Version[]} */
  #past = [];
  /** @type {Version[]} */
  #future = [];
  /** What kind of typing made the last change, and where it left the caret. */
  #streak = "";

  get canUndo() {
    return this.#past.length > 0;
  }

  get canRedo() {
    return this.#future.length > 0;
  }

  /**
   * Characters that are typed or erased in a row are undone together.
   * @param {Version} before
   * @param {Version} after
   * @param {string} inputType As in an input event.
   */
  record(before, after, inputType = "") {
    const isKeystroke = /^(insertText|insertCompositionText|deleteContent)/.test(inputType);
    const goesOn = isKeystroke && this.#streak === `${inputType} ${before.selection}`;
    if (!goesOn) this.#past = [...this.#past.slice(-MOST_VERSIONS), before];
    this.#future = [];
    this.#streak = `${inputType} ${after.selection}`;
  }

  /** Moves the last change into a history of its own. */
  split() {
    const later = new History();
    later.#past = this.#past.splice(-1);
    [later.#streak, this.#streak] = [this.#streak, ""];
    return later;
  }

  /** @param {Version} present */
  undo(present) {
    return this.#travel(this.#past, this.#future, present);
  }

  /** @param {Version} present */
  redo(present) {
    return this.#travel(this.#future, this.#past, present);
  }

  /**
   * @param {Version[]} from
   * @param {Version[]} to
   * @param {Version} present
   */
  #travel(from, to, present) {
    const version = from.pop();
    if (version) to.push(present);
    this.#streak = "";
    return version;
  }
}
