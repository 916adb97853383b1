// The types of what the compiler says. `pipeline.rs` explains the fields.

/** @typedef {{text: string, line: number | null, fold?: string, change?: "same" | "added" | "removed"}} Row */
/** @typedef {"source" | "plain" | "tokens" | "tree" | "words" | "code" | "disassembly" | "linking"} Notation */
/** @typedef {{forms: string, meaning: string}} Entry */
/** @typedef {{id: string, title: string, summary: string, notation: Notation, rank: number, rows: Row[], glossary: Entry[]}} Stage */
/** @typedef {{name: string, summary: string, rows: Row[]}} Pass */
/** @typedef {{x: number, y: number, width: number, height: number, cold: boolean, folded: boolean, rows: Row[]}} Box */
/** @typedef {{without: string[], architecture?: string}} Choices */
/** @typedef {{instructions: number, bytes: number, executed: number | null}} Cost */

/**
 * @typedef {object} Drawing
 * @property {Box[]} boxes
 * @property {{path: string, heads: boolean[], cold: boolean}[]} arrows
 * @property {[number, number, string][]} labels
 * @property {{width: number, height: number}} extent
 */

/**
 * @typedef {object} Pipeline
 * @property {Stage[]} stages
 * @property {Pass[]} passes
 * @property {[Drawing, Drawing]} graphs
 * @property {[Drawing, Drawing]} folded_graphs
 * @property {{name: string, summary: string}[]} switches
 * @property {string[]} architectures
 * @property {Required<Choices>} choices
 * @property {Cost} cost
 * @property {Cost | null} full_cost
 * @property {string} input
 * @property {number} most_executed
 */

export {};
