// The drawing of the machine: the processor, what the last step did, and the form by which a value
// is changed. memory.js draws the memory, and wires.js joins the parts.
import { byId, element, withCode } from "../dom.js";
import { MemoryView, fill, showValue } from "./memory.js";
import { field, onPress } from "./widgets.js";
import { Wires } from "./wires.js";

/** @import { End, Snapshot } from "./protocol.js" */

/** Of the time between the last two steps, the share that the next one's values may take to travel. */
const SHARE_OF_A_STEP = 0.85;
/** In milliseconds. */
const LONGEST_STEP = 2500;

export class MachineView {
  /** @type {Snapshot | null} */
  #snapshot = null;
  #memory = new MemoryView();
  #wires = new Wires((end) => this.#elementAt(end));
  #lastStepTime = -Infinity;
  /** The name of what the form was opened for. */
  #editing = "";
  /** Where the form was opened from. A variable of assembly is both among the values and in memory. @type {Element} */
  #editingIn = byId("state");

  /** @param {(name: string, value: string) => Promise<string | null>} edit Gives the reason, if it fails. */
  constructor(edit) {
    byId("state").addEventListener("click", ({ target }) => {
      const chosen = target instanceof Element ? target.closest("[data-name]") : null;
      if (chosen instanceof HTMLElement) this.#openForm(chosen);
    });
    byId("edit").addEventListener("submit", async (event) => {
      event.preventDefault();
      const mistake = await edit(field("edit-name").value.trim(), field("edit-value").value.trim());
      if (mistake === null) this.#closeForm();
      else byId("edit-mistake").replaceChildren(...withCode(mistake));
    });
    byId("edit").addEventListener("keydown", ({ key }) => key === "Escape" && this.#closeForm());
    onPress("edit-cancel", () => this.#closeForm());
    new ResizeObserver(() => requestAnimationFrame(() => this.#draw(0))).observe(byId("state"));
  }

  clear() {
    this.#snapshot = null;
    this.#memory.clear();
    for (const text of byId("processor").querySelectorAll("b")) text.replaceChildren();
    for (const id of ["next", "jump", "next-input"]) byId(id).replaceChildren();
    byId("story").textContent = "No program is loaded.";
    for (const id of ["edit", "accumulator", "index", "fields"]) byId(id).hidden = true;
    this.#draw(0);
  }

  /** @param {Snapshot} snapshot */
  show(snapshot) {
    if (snapshot === this.#snapshot) return;
    const isNextStep = snapshot.steps - 1 === this.#snapshot?.steps;
    this.#snapshot = snapshot;
    const hasEnded = snapshot.phase === "halted" || snapshot.phase === "fault";
    const heading = hasEnded ? "Last: " : snapshot.phase === "needs_input" ? "Waiting for input: " : "Next: ";
    byId("next").replaceChildren(element("span", "note", heading), snapshot.instruction);
    byId("story").textContent = snapshot.story.sentence;
    byId("next-input").textContent = snapshot.next_input === null || hasEnded ? "" : `next: ${snapshot.next_input}`;
    this.#showProcessor(snapshot, hasEnded);
    if (!isNextStep) return this.#draw(0);
    // The values keep pace with the steps, whether Run or a finger sets that pace.
    const now = performance.now();
    this.#draw(Math.min(LONGEST_STEP, SHARE_OF_A_STEP * (now - this.#lastStepTime)));
    this.#lastStepTime = now;
  }

  /**
   * @param {Snapshot} snapshot
   * @param {boolean} hasEnded
   */
  #showProcessor({ counter, accumulator, index, story }, hasEnded) {
    const { register, instruction, arithmetic, has_jumped } = story;
    byId("counter-name").textContent = register ? "Instruction counter" : hasEnded ? "Last line" : "Next line";
    byId("instruction-name").textContent = register ? "Instruction register" : "Instruction";
    byId("fields").hidden = !register;
    byId("jump").textContent = has_jumped === null ? "" : has_jumped ? "jump taken" : "no jump";
    const texts = { position: counter, meaning: instruction, word: "", opcode: "", operand: "", ...register, formula: "", result: "", ...arithmetic };
    for (const [name, text] of Object.entries(texts)) fill(byId("processor").querySelector(`.${name}`), text);
    for (const [id, shown] of Object.entries({ accumulator, index })) {
      byId(id).hidden = !shown;
      if (shown) showValue(byId(id), shown);
    }
  }

  /**
   * Draws all that depends on the size of the panel.
   * @param {number} time How long the values may take to travel, in milliseconds.
   */
  #draw(time) {
    const isInSight = byId("state").clientWidth > 0;
    if (!isInSight) return;
    if (this.#snapshot) this.#memory.show(this.#snapshot);
    const moves = this.#snapshot?.story.moves ?? [];
    for (const part of document.querySelectorAll(".machine .used, .machine .fetched")) part.classList.remove("used", "fetched");
    for (const { from, to, is_control } of moves) {
      for (const end of [from, to]) this.#elementAt(end)?.classList.add(is_control ? "fetched" : "used");
    }
    this.#wires.show(moves, !byId("legend").hidden, time);
  }

  /** @param {End} end */
  #elementAt(end) {
    const { part, at } = end;
    if (at !== undefined) return this.#memory.elementAt(end);
    if (part === "input" || part === "output") return byId(`${part}-unit`);
    return byId(part === "left" || part === "right" || part === "result" ? "arithmetic" : part);
  }

  /** @param {HTMLElement} chosen */
  #openForm(chosen) {
    const { name = "", value = "" } = chosen.dataset;
    this.#editing = name;
    this.#editingIn = chosen.closest("#memory, #named") ?? byId("state");
    byId("edit").hidden = false;
    byId("edit-mistake").textContent = "";
    field("edit-name").value = name;
    field("edit-value").value = value;
    field("edit-value").focus();
    field("edit-value").select();
  }

  #closeForm() {
    const opener = this.#editingIn.querySelector(`[data-name="${CSS.escape(this.#editing)}"]`);
    (opener instanceof HTMLElement ? opener : byId("state")).focus();
    byId("edit").hidden = true;
  }
}
