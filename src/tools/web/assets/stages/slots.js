// There is room for only a few panes, and each has a menu of what it could show.
import { keyedMenu } from "./controls.js";

/** @typedef {{id: string, title: string, rank: number}} Candidate */

export class Slots {
  /** @type {string[]} What the reader has chosen for each pane. Rank decides the rest. */
  #wanted = [];
  #onChange;

  /** @param {() => void} onChange */
  constructor(onChange) {
    this.#onChange = onChange;
  }

  /**
   * Gives what each pane shows, and its menu.
   * @template {Candidate} Shown
   * @param {Shown[]} candidates In the order of the pipeline.
   * @param {number} room
   */
  fill(candidates, room) {
    const kept = this.#wanted.slice(0, room).flatMap((id) => candidates.find((candidate) => candidate.id === id) ?? []);
    const others = candidates.filter((candidate) => !kept.includes(candidate));
    const best = others.toSorted((first, second) => first.rank - second.rank).slice(0, room - kept.length);
    const shown = best.length === 0 ? kept : candidates.filter((candidate) => kept.includes(candidate) || best.includes(candidate));
    const ids = shown.map(({ id }) => id);

    /** @type {[string, string][]} */
    const options = candidates.map(({ id, title }) => [id, title]);
    return shown.map((candidate, index) => {
      const menu = keyedMenu(`Pane ${index + 1}`, options, candidate.id, (chosen) => {
        // If another pane has that already, the two change places.
        this.#wanted = ids.map((id) => (id === chosen ? candidate.id : id)).with(index, chosen);
        this.#onChange();
      });
      return { candidate, menu: candidates.length > room ? menu : null };
    });
  }
}
