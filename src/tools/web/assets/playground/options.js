// The controls for how a program is read and run. The compiler's catalogue says which there are.
import { byId, element, withCode, withCommas } from "../dom.js";
import { readText } from "./files.js";
import { button, field } from "./widgets.js";
import { limitFrom } from "./work.js";

/** @import { Catalogue, Reading, Setting } from "./protocol.js" */
/** @import { Work } from "./work.js" */
/** @typedef {HTMLInputElement | HTMLSelectElement | HTMLTextAreaElement} Control */

/**
 * @param {string} text
 * @param {string} value
 * @param {string} about
 */
const choice = (text, value, about) => Object.assign(new Option(text, value), { title: about.replaceAll("`", "") });

/**
 * @param {Setting} setting
 * @returns {Control}
 */
function controlFor({ control, choices }) {
  if (control === "switch") return Object.assign(element("input", ""), { type: "checkbox" });
  if (control === "choice") return element("select", "", new Option("default", ""), ...choices.map(({ name, about }) => new Option(`${name}: ${about}`, name)));
  return Object.assign(element(control === "file" ? "textarea" : "input", ""), { spellcheck: false, autocapitalize: "off" });
}

/**
 * @param {Control} control
 * @returns {control is HTMLInputElement & {type: "checkbox"}}
 */
const isSwitch = (control) => control.type === "checkbox";

export class Options {
  #onChange;
  /** @type {Catalogue | null} */
  #catalogue = null;
  /** @type {{setting: Setting, control: Control, row: HTMLElement}[]} */
  #rows = [];
  /** @type {Record<string, string>} */
  #settings = {};

  /** @param {(changes: Partial<Work>) => void} onChange */
  constructor(onChange) {
    this.#onChange = onChange;
    byId("language").addEventListener("change", () => onChange({ language: field("language").value || null }));
    byId("limit").addEventListener("input", () => onChange({ limit: limitFrom(field("limit").value) }));
  }

  /** @param {Catalogue} catalogue */
  build(catalogue) {
    this.#catalogue = catalogue;
    byId("language").append(...catalogue.languages.map(({ name, title, about }) => choice(title, name, about)));
    this.#rows = catalogue.settings.map((setting) => this.#row(setting));
    byId("settings").append(...this.#rows.map(({ row }) => row));
  }

  /** @param {string | null} language */
  about(language) {
    return this.#catalogue?.languages.find(({ name }) => name === language);
  }

  /** @param {string | null} language */
  titleOf(language) {
    return this.about(language)?.title ?? "";
  }

  /** @param {Work} work */
  show({ language, limit, settings }) {
    this.#settings = settings;
    field("language").value = language ?? "";
    field("limit").value = String(limit ?? "");
    for (const { setting, control } of this.#rows) {
      if (isSwitch(control)) control.checked = setting.name in settings;
      else control.value = settings[setting.name] ?? "";
    }
  }

  /**
   * Offers the settings that matter to the program's language.
   * @param {Reading} reading
   * @param {Work} work
   */
  suit({ language, default_limit }, work) {
    const isDetected = language !== null && work.language === null;
    byId("language").children[0]?.replaceChildren(isDetected ? `${this.titleOf(language)} (detected)` : "Detect the language");
    field("limit").placeholder = withCommas(default_limit ?? this.#catalogue?.most_steps ?? 0);
    for (const { setting, row } of this.#rows) {
      const isInUse = setting.name in this.#settings || row.contains(document.activeElement);
      row.hidden = language !== null && !setting.languages.includes(language) && !isInUse;
    }
    const chosen = Object.keys(this.#settings).length + (work.limit === null ? 0 : 1);
    byId("options-tab").textContent = chosen > 0 ? `Options (${chosen})` : "Options";
  }

  /** @param {Setting} setting */
  #row(setting) {
    const control = Object.assign(controlFor(setting), { id: `setting-${setting.name}` });
    const label = Object.assign(element("label", "", setting.label), { htmlFor: control.id });
    const help = Object.assign(element("p", "note", ...withCode(setting.help)), { id: `${control.id}-help` });
    control.setAttribute("aria-describedby", help.id);
    control.addEventListener("input", () => this.#take(setting, control));
    const row = element("div", "option", label, control, help);
    if (setting.control === "file") row.append(...this.#filePicker(setting, control));
    return { setting, control, row };
  }

  /**
   * @param {Setting} setting
   * @param {Control} control
   */
  #filePicker(setting, control) {
    const picker = Object.assign(element("input", ""), { type: "file", hidden: true });
    picker.addEventListener("change", async () => {
      const [file] = picker.files ?? [];
      control.value = (file && (await readText(file))) ?? control.value;
      picker.value = "";
      this.#take(setting, control);
    });
    return [button("Choose a file", () => picker.click()), picker];
  }

  /**
   * @param {Setting} setting
   * @param {Control} control
   */
  #take({ name }, control) {
    const value = isSwitch(control) ? (control.checked ? "true" : "") : control.value.trim();
    this.#settings = { ...this.#settings, [name]: value };
    if (!value) delete this.#settings[name];
    this.#onChange({ settings: this.#settings });
  }
}
