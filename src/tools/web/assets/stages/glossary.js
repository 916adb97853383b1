// Finds the sentence for an instruction, and fills in its operands. `glossary.rs` supplies the entries.
//
// In a form such as `add a, b`, a lone small letter stands for one operand, and a word in capitals for any
// text. Where the sentence has one of those in backticks, what it stood for takes its place. Three kinds
// of form are not whole instructions:
//
//   `CC is eq`         CC stands only for the words that are listed so, and becomes their meaning.
//   `operand is [a]`   An operand of this form is put into words too.
//   `... or halt`      An ending that any instruction may have. Its sentence is added.
/** @import {Entry} from "./answer.js" */

/** @typedef {{text: string, isCode: boolean}} Piece A part of a sentence. */
/** @typedef {{pattern: RegExp, meaning: string}} Rule */

const PLACEHOLDER_OR_SYMBOL = /(?<name>(?<=[ [(])[a-z]\b|^x(?=[ ,])|[A-Z]+)|[$()*+.?[\]^{}]/g;
const ONE_OPERAND = /(?:\w+ ptr )?\[[^\]]*\]!?|[^\s,[\]]+/;

export class Glossary {
  /** @type {Map<string, Map<string, string>>} */
  #words = new Map();
  /** @type {Rule[]} */
  #instructions = [];
  /** @type {Rule[]} */
  #operands = [];
  /** The last of them first, as they are taken off an instruction. @type {Rule[]} */
  #endings = [];

  /** @param {Entry[]} entries */
  constructor(entries) {
    for (const { forms, meaning } of entries) {
      for (const [, form = ""] of forms.matchAll(/`(.*?)`/g)) {
        const [, kind, example = ""] = /^(\w+) is (.*)/.exec(form) ?? [];
        if (kind === "operand") this.#operands.push(this.#rule(example, meaning));
        else if (kind) this.#words.set(kind, (this.#words.get(kind) ?? new Map()).set(example, meaning));
        else if (form.startsWith("...")) this.#endings.unshift(this.#rule(form.replace("...", "REST"), meaning));
        else this.#instructions.push(this.#rule(form, meaning));
      }
    }
  }

  /**
   * @param {string} form
   * @param {string} meaning
   */
  #rule(form, meaning) {
    const seen = new Set();
    const pattern = form.replace(PLACEHOLDER_OR_SYMBOL, (symbol, name) => {
      if (!name) return `\\${symbol}`;
      if (seen.has(name)) return `\\k<${name}>`;
      seen.add(name);
      const words = this.#words.get(name);
      if (words) return `(?<${name}>${[...words.keys()].join("|")})`;
      // No text starts with `=`, or `step = 1` would be taken for a step.
      return `(?<${name}>${/[a-z]/.test(name) ? ONE_OPERAND.source : "[^=].*?"})`;
    });
    return { pattern: new RegExp(`^${pattern}$`), meaning };
  }

  /**
   * Gives null unless a form fits the whole instruction, since a guess could mislead.
   * @param {string} instruction
   * @returns {Piece[] | null}
   */
  explain(instruction) {
    const text = instruction.trim().replace(/\s+/g, " ");
    const stop = { text: ". ", isCode: false };
    for (const ending of this.#endings) {
      const rest = ending.pattern.exec(text)?.groups?.REST;
      const start = rest ? this.explain(rest) : null;
      if (start) return [...start, ...(this.#apply([ending], text) ?? []), stop];
    }
    const sentence = this.#apply(this.#instructions, text);
    return sentence && [...sentence, stop];
  }

  /**
   * @param {Rule[]} rules
   * @param {string} text
   * @returns {Piece[] | null}
   */
  #apply(rules, text) {
    const rule = rules.find(({ pattern }) => pattern.test(text));
    if (!rule) return null;
    const found = rule.pattern.exec(text)?.groups ?? {};
    return rule.meaning.split("`").flatMap((part, index) => {
      const isInBackticks = index % 2 === 1;
      const value = isInBackticks ? found[part] : undefined;
      if (value === undefined) return [{ text: part, isCode: isInBackticks }];
      const word = this.#words.get(part)?.get(value);
      if (word) return [{ text: word, isCode: false }];
      return this.#apply(this.#operands, value) ?? [{ text: value, isCode: true }];
    });
  }
}
