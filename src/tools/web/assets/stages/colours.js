// The two kinds of colour in a listing: behind a row, that of its source line; and in its text, those of the syntax.
/** @import {Notation, Row} from "./answer.js" */
import { element } from "../dom.js";

/** In degrees round the colour wheel. This gives eight colours, and those of neighbouring lines are far apart. */
const HUE_STEP = 135;

/**
 * The style sheet makes the colours from the hue.
 * @param {HTMLElement | SVGElement} row
 * @param {number} line
 */
export function tint(row, line) {
  row.classList.add("tinted");
  row.style.setProperty("--hue", String((line * HUE_STEP + 15) % 360));
}

const TEXT_OR_NUMBER = /(?<number>"(?:[^"\\]|\\.)*"|(?<![\w.$])[#+-]{0,2}(?:0x[\da-f._p+-]+|\d[\d_]*(?:\.\d+)?(?:e[+-]?\d+)?|inf|nan)(?![\w.]))/;
const MNEMONIC = /(?<instruction>(?<=^\s+\(?)[a-z][\w.]*(?![\w.]*(?: =|,))|(?<= = )[a-z][\w.]*(?= )|(?<= )(?:if|then|else|goto|fault|outside|to|within|or halt|showing|after)(?= [^=]|$))/;
const NAME = /(?<name>[$%]?[\p{L}_][\p{L}\p{N}_.]*)/u;

/** @param {RegExp[]} patterns */
const anyOf = (...patterns) => new RegExp(patterns.map(({ source }) => source).join("|"), "gu");

/** The name of each group is the class of what it finds. A name is coloured only if it is a label. @type {Partial<Record<Notation, RegExp>>} */
const SYNTAX = {
  tokens: anyOf(/(?<comment>^\S+)|(?<instruction>(?<=^\S+ +)\w+)/, TEXT_OR_NUMBER),
  tree: anyOf(/(?<label>^\S+:$|(?<=go(?:to|sub) )\S+)|(?<comment>[│├└─]+)|(?<instruction>(?<=^ {4})[a-z]+|go(?:to|sub)(?= )|(?<= )[-+*/%^<>=!]+$)/, TEXT_OR_NUMBER),
  words: anyOf(/(?<comment>^;.*|;)|(?<label>^\w+)|(?<number>[+-][\dA-F.]+)|(?<instruction>(?<=[1-9A-F]\w* ; )(?!data|rewritten)[a-z]+(?= |$))/),
  code: anyOf(/(?<comment>@\S+)/, TEXT_OR_NUMBER, MNEMONIC, NAME),
  disassembly: anyOf(/(?<comment>(?<=^ {4})[\da-f]{4,} [\da-f]+)|(?<instruction>(?<=^ {4}(?:[\da-f]{4,} [\da-f]+ +)?)\S+)/, TEXT_OR_NUMBER, NAME),
  linking: anyOf(/(?<label>toycc_\w+)|(?<comment>(?<=^ +line \d+): .*)|(?<instruction>\.[a-z]+|(?<=^ {4})(?:target|hole|distance|before|after))|(?<number>\b[\da-f]{4,}\b|(?<=^ {4}(?:before|after) .*)\w+)/),
};

/**
 * Gives the function that cuts a row of this listing into coloured pieces.
 * @param {Notation} notation
 * @param {Row[]} rows
 * @returns {(code: string) => (Node | string)[]}
 */
export function syntaxColours(notation, rows) {
  const syntax = SYNTAX[notation];
  if (!syntax) return (code) => [code];
  const labels = new Set(rows.map(({ text }) => /^[^\s(:]+(?=.*:)|(?<=^ +(?:block|loop) )\$\S+/.exec(text)?.[0]));
  return (code) => {
    const pieces = [];
    let done = 0;
    for (const { 0: text, index, groups = {} } of code.matchAll(syntax)) {
      let kind = Object.keys(groups).find((group) => groups[group]);
      if (kind === "name") kind = labels.has(text) || text.includes("toycc_") ? "label" : undefined;
      if (!kind) continue;
      pieces.push(code.slice(done, index), element("span", kind, text));
      done = index + text.length;
    }
    return [...pieces, code.slice(done)];
  };
}
