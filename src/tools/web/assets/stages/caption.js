// The strip below the panes, which says in words what the reader is pointing at.
/** @import {Stage} from "./answer.js" */
import { counted, element } from "../dom.js";
import { syntaxColours } from "./colours.js";
import { Glossary } from "./glossary.js";
import { instructionIn, isCutShort } from "./listing.js";

const HINT = "A line and its code share a colour. Point at an instruction, or tap it, to see what it does.";

/** @type {WeakMap<Stage, Glossary>} */
const glossaries = new WeakMap();

/**
 * @param {Stage} stage
 * @param {string} instruction
 */
function sentenceFor(stage, instruction) {
  const glossary = glossaries.get(stage) ?? new Glossary(stage.glossary);
  glossaries.set(stage, glossary);
  return glossary.explain(instruction)?.map(({ text, isCode }) => (isCode ? element("code", "", text) : text));
}

export class Caption {
  element = element("p", "caption");

  constructor() {
    this.element.setAttribute("role", "status");
    // A long sentence scrolls, and a keyboard must be able to scroll it.
    this.element.tabIndex = 0;
    this.rest();
  }

  /**
   * @param {(Node | string)[]} subject
   * @param {(Node | string)[]} sentence
   */
  say(subject, ...sentence) {
    const words = element("p", "", element("span", "subject", ...subject), " ", element("span", "sentence", ...sentence));
    // A screen reader would read the same words again at each move of the pointer.
    if (words.textContent !== this.element.textContent) this.element.replaceChildren(...words.childNodes);
  }

  rest() {
    this.say([], element("span", "note", HINT));
  }

  /**
   * Gives false if the row is neither an instruction nor anything else that the stage can explain.
   * @param {Stage} stage
   * @param {string} text
   */
  explainRow(stage, text) {
    const instruction = instructionIn(text, stage.notation);
    if (stage.glossary.length === 0 || !instruction) return false;
    const sentence = sentenceFor(stage, instruction);
    const isInstruction = instruction.startsWith(" ") && !instruction.includes("@");
    if (!sentence && !isInstruction) return false;
    const subject = element("code", "", ...syntaxColours(stage.notation, stage.rows)(instruction));
    this.say([subject], ...(sentence ?? ["toycc has no explanation of this instruction."]));
    return true;
  }

  /**
   * Says how much code a source line has become in each listing.
   * @param {number} line
   * @param {Stage[]} listings
   * @param {boolean} isOptimisedAway
   */
  explainLine(line, listings, isOptimisedAway) {
    const sizes = [];
    for (const { title, notation, rows, glossary } of listings) {
      const own = rows.filter((row) => row.line === line && /^\s*[^\s@]/.test(instructionIn(row.text, notation)));
      if (glossary.length === 0 || own.length === 0 || isCutShort(rows)) continue;
      const folded = own.filter((row) => row.fold).length;
      sizes.push(`${counted(own.length, "instruction")} in ${title}${folded > 0 ? ` (${folded} in folds)` : ""}`);
    }
    if (sizes.length > 0) this.say([`Line ${line}`], `It becomes ${sizes.join(", and ")}.`);
    else if (isOptimisedAway) this.say([`Line ${line}`], "The passes have left it no code of its own.");
    else this.rest();
  }
}
