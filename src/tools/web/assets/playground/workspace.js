// Which program is open. Its first change puts a program on the shelf, and nothing but Delete takes
// it off: an example, a file, a link or a paste opens beside it, never over it.
import { byId, element } from "../dom.js";
import * as shelf from "./shelf.js";
import { button, dismissNotice, enable, field, notify, onPress } from "./widgets.js";
import { fromLink, toLink, workFrom } from "./work.js";

/** @import { Course } from "./protocol.js" */
/** @import { Program } from "./shelf.js" */
/** @import { Work } from "./work.js" */
/**
 * @typedef {object} Listeners
 * @property {() => void} onOpen Another program is open.
 * @property {() => void} onChangeElsewhere The open program was changed, and not by its controls.
 */

const LENT_FIELDS = ["language", "settings", "limit", "input"];

/**
 * @param {Work} work
 * @returns {Program}
 */
const asNew = (work) => ({ ...work, id: shelf.newId(), example: null, lent: [] });

/**
 * @param {string} name
 * @param {string} [owner] The id of the program that is to have it.
 */
function unusedName(name, owner) {
  const taken = new Set(shelf.list().filter(({ id }) => id !== owner).map((program) => program.name));
  let unused = name;
  for (let copy = 2; taken.has(unused); copy++) unused = name.replace(/(\.[^.]*)?$/, `-${copy}$1`);
  return unused;
}

/**
 * @param {string} label
 * @param {HTMLOptionElement[]} options
 */
function group(label, options) {
  return options.length > 0 ? [Object.assign(element("optgroup", "", ...options), { label })] : [];
}

export class Workspace {
  #listeners;
  /** Null until the compiler has loaded. @type {Course | null} */
  #course = null;
  #isFirstVisit = false;
  program = asNew(workFrom({}));

  /** @param {Listeners} listeners */
  constructor(listeners) {
    this.#listeners = listeners;
    byId("program").addEventListener("change", () => this.#choose(field("program").value));
    onPress("new", () => {
      this.#open(asNew(this.blank));
      byId("source").focus();
    });
    onPress("delete", () => this.#delete());
    onPress("share", () => this.#share());
    window.addEventListener("hashchange", () => this.#openLink());
    window.addEventListener("beforeunload", (event) => shelf.hasUnstoredWork() && event.preventDefault());
    shelf.onChangeElsewhere((id) => this.#reload(id));
  }

  /** A new program, as the course would have it. */
  get blank() {
    return workFrom({ ...this.#course?.blank });
  }

  /** The teacher's example that the open program began as, with its cases as they are today. */
  get starter() {
    const name = this.#starterOf(this.program);
    const example = this.#course?.examples.find((candidate) => candidate.name === name);
    const starter = this.#course?.starters.find((candidate) => candidate.name === name);
    return example && starter ? { ...example, ...starter } : null;
  }

  /**
   * A file that was saved and opened again has only its name to show which example it began as.
   * @param {Work} work
   */
  #starterOf({ name, starter }) {
    const isNamedAsOne = this.#course?.starters.some((candidate) => candidate.name === name);
    return starter ?? (isNamedAsOne ? name : null);
  }

  /**
   * Opens what there is without waiting for the compiler.
   * @param {string} typed What is in the editor already.
   */
  start(typed) {
    const last = shelf.lastOpen();
    this.#isFirstVisit = !last;
    if (typed) this.add({ ...this.blank, source: typed });
    else if (last) this.#open(last);
    else this.#drawMenu();
    this.#openLink();
  }

  /** @param {Course} course */
  takeCourse(course) {
    this.#course = course;
    const { source, input, example, lent } = this.program;
    const isUntouched = !source && !input && !shelf.find(this.program.id);
    if (example) this.#openExample(example, this.program.breakpoints);
    else if (isUntouched) this.#openExample(this.#isFirstVisit ? course.first : null);
    else if (this.#isFirstVisit && lent.length === 0) {
      const { language, settings, limit } = this.blank;
      this.change({ language, settings, limit });
      this.#listeners.onChangeElsewhere();
    }
    this.#drawMenu();
  }

  /** @param {Partial<Work>} changes */
  change(changes) {
    const isKept = shelf.find(this.program.id) !== null;
    const name = isKept ? this.program.name : unusedName(this.program.name);
    const lent = this.program.lent.filter((lentField) => !(lentField in changes));
    this.program = { ...this.program, name, starter: this.#starterOf(this.program), ...changes, example: null, lent };
    this.#keep();
    if (!isKept || changes.name) this.#drawMenu();
  }

  /** @param {string} wanted */
  rename(wanted) {
    const name = unusedName(wanted, this.program.id);
    this.change({ name });
    if (name !== wanted) notify(`You have a program called ${wanted}, so this one is ${name}.`);
  }

  /**
   * A breakpoint alone does not make an example the user's own.
   * @param {number[]} breakpoints
   */
  setBreakpoints(breakpoints) {
    if (!this.program.example) return this.change({ breakpoints });
    this.program = { ...this.program, breakpoints };
    shelf.rememberOpen(this.program);
  }

  /**
   * Goes on as a new program with this text. Over a starter it is another try at the same task, and takes
   * all that the old one had, even its name. Otherwise it inherits only what the user chose for the old one.
   * @param {string} source
   */
  fork(source) {
    const old = { ...this.program, starter: this.#starterOf(this.program) };
    if (old.starter) {
      if (shelf.find(old.id)) shelf.keep({ ...old, name: unusedName(old.name) });
      this.program = { ...asNew({ ...old, name: unusedName(old.name), source, breakpoints: [] }), lent: old.lent };
    } else {
      const defaults = Object.entries(this.blank).filter(([name]) => old.lent.includes(name));
      this.program = asNew({ ...old, ...Object.fromEntries(defaults), name: unusedName(this.blank.name), source, breakpoints: [] });
    }
    if (source.trim() || old.starter) this.#keep();
    this.#drawMenu();
    const kept = shelf.find(old.id);
    if (kept) notify(`The program that was here is kept as ${kept.name}.`, button("Go back to it", () => this.#choose(kept.id)));
  }

  /**
   * Opens work that has come from outside, unless the shelf has just the same already.
   * @param {Work} work
   * @param {string[]} lent
   */
  add(work, lent = []) {
    /** @param {Work} compared */
    const essence = (compared) => toLink({ ...compared, name: "", breakpoints: [], starter: this.#starterOf(compared) });
    const same = shelf.list().find((program) => program.source === work.source && essence(program) === essence(work));
    const program = same ?? { ...asNew(work), name: unusedName(work.name), starter: this.#starterOf(work), lent };
    shelf.keep(program);
    this.#open(program);
  }

  /** @param {string} value Of an entry in the menu. */
  #choose(value) {
    const program = shelf.find(value);
    if (program) this.#open(program);
    else this.#openExample(value);
  }

  /**
   * Opens a new program if there is no such example.
   * @param {string | null} name
   * @param {number[]} breakpoints
   */
  #openExample(name, breakpoints = []) {
    const example = this.#course?.examples.find((candidate) => candidate.name === name);
    this.#open(example ? { ...asNew(workFrom({ ...example, breakpoints })), example: name, lent: LENT_FIELDS } : asNew(this.blank));
  }

  /** @param {Program} program */
  #open(program) {
    this.program = program;
    shelf.rememberOpen(program);
    this.#forgetLink();
    if (this.#course) dismissNotice();
    this.#drawMenu();
    this.#listeners.onOpen();
  }

  #keep() {
    shelf.keep(this.program);
    shelf.rememberOpen(this.program);
    this.#forgetLink();
    byId("storage-failure").hidden = !shelf.hasUnstoredWork();
  }

  /** @param {string} id */
  #reload(id) {
    const program = id === this.program.id ? shelf.find(id) : null;
    if (program) this.program = program;
    this.#drawMenu();
    if (program) this.#listeners.onChangeElsewhere();
  }

  #delete() {
    const deleted = this.program;
    shelf.remove(deleted.id);
    this.#open(shelf.list()[0] ?? asNew(this.blank));
    notify(`${deleted.name} is deleted.`, button("Bring it back", () => this.add(deleted, deleted.lent)));
  }

  #openLink() {
    if (!location.hash) return;
    const work = fromLink(location.hash);
    if (work) this.add(work, LENT_FIELDS);
    else notify("This link is cut short or damaged, or comes from a later toycc.");
  }

  /** A link that stayed in the address would open again at a reload, in place of later work. */
  #forgetLink() {
    if (fromLink(location.hash)) history.replaceState(null, "", location.pathname + location.search);
  }

  async #share() {
    history.replaceState(null, "", toLink({ ...this.program, starter: this.#starterOf(this.program) }));
    try {
      await navigator.clipboard.writeText(location.href);
      notify("The link is copied.");
    } catch {
      notify("The link is in the address bar.");
    }
  }

  #drawMenu() {
    const { id, example } = this.program;
    const kept = shelf.list();
    const isKept = kept.some((program) => program.id === id);
    const own = isKept || example ? kept : [this.program, ...kept];
    const examples = this.#course?.examples.map(({ name }) => name) ?? (example ? [example] : []);
    byId("program").replaceChildren(
      ...group("Your programs", own.map((program) => new Option(program.name, program.id))),
      ...group("Examples", examples.map((name) => new Option(name))),
    );
    field("program").value = example ?? id;
    if (byId("name").hidden) field("name").value = this.program.name;
    enable("delete", isKept);
    byId("storage-failure").hidden = !shelf.hasUnstoredWork();
  }
}
