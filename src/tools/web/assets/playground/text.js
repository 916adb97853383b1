// Changes to a text, worked out without the document. Lines count from 1.

/** @typedef {{start: number, end: number, inserted: string}} Change The text from `start` to `end` gives way to `inserted`. */

/**
 * @param {string} text
 * @param {number} offset
 */
export function lineAt(text, offset) {
  return text.slice(0, offset).split("\n").length;
}

/**
 * @param {string} text
 * @param {number} line
 */
export function startOfLine(text, line) {
  return text.split("\n", line - 1).reduce((offset, above) => offset + above.length + 1, 0);
}

/**
 * The start of the line that `offset` is in.
 * @param {string} text
 * @param {number} offset
 */
export function backToLineStart(text, offset) {
  return text.slice(0, offset).lastIndexOf("\n") + 1;
}

/**
 * The smallest change that makes `after` of `before`. Where the text repeats, so that there are
 * several, it is the one that ends at the caret.
 * @param {string} before
 * @param {string} after
 * @param {number} caret
 * @returns {Change}
 */
export function difference(before, after, caret) {
  const shorter = Math.min(before.length, after.length);
  let tail = 0;
  while (tail < Math.min(shorter, after.length - caret) && before.at(-1 - tail) === after.at(-1 - tail)) tail++;
  let start = 0;
  while (start < shorter - tail && before[start] === after[start]) start++;
  return { start, end: before.length - tail, inserted: after.slice(start, after.length - tail) };
}

/**
 * Where marked lines are after a change. A mark goes with the first word of its line, and is dropped
 * only when the whole line is.
 * @param {number[]} lines
 * @param {string} before
 * @param {Change} change
 */
export function followLines(lines, before, { start, end, inserted }) {
  const after = before.slice(0, start) + inserted + before.slice(end);
  const texts = before.split("\n");
  const keepsItsLines = lineAt(before, end) - lineAt(before, start) === inserted.split("\n").length - 1;
  const followed = lines.flatMap((line) => {
    if (keepsItsLines) return [line];
    const [lineStart, text] = [startOfLine(before, line), texts[line - 1] ?? ""];
    const firstWord = lineStart + Math.max(0, text.search(/\S/));
    if (firstWord < start) return [line];
    if (firstWord >= end) return [lineAt(after, firstWord - end + start + inserted.length)];
    return end >= lineStart + text.length ? [] : [lineAt(after, start + inserted.length)];
  });
  return [...new Set(followed)];
}

/**
 * The blanks that the line after this one should start with: enough to stand under its instruction.
 * @param {string} line
 * @param {Set<string>} instructions In lower case.
 */
export function indentAfter(line, instructions) {
  const [, label = "", gap = "", second = ""] = /^(\p{L}\S*)(\s+)(\S+)/u.exec(line) ?? [];
  const hasLabel = instructions.has(second.toLowerCase()) && !instructions.has(label.toLowerCase());
  return hasLabel ? " ".repeat(label.length) + gap : (/^\s*/.exec(line)?.[0] ?? "");
}

/** @param {string} lines */
export const indented = (lines) => lines.replace(/^(?=.)/gm, "\t");

/** @param {string} lines */
export const outdented = (lines) => lines.replace(/^(\t| {1,8})/gm, "");
