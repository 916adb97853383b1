// A program with all that goes with it, and how that is written into a link.

/** @import { Example, Subject } from "./protocol.js" */
/**
 * `starter` is the name of the teacher's example that it began as.
 * @typedef {Example & {breakpoints: number[], starter: string | null}} Work
 */

/** @param {unknown} value */
const textOf = (value) => (typeof value === "string" ? value : "");

/**
 * Takes what it can from a link or from the browser's storage, either of which may hold anything.
 * @param {Record<string, unknown>} stored
 * @returns {Work}
 */
export function workFrom({ name, source, input, language, settings, limit, breakpoints, starter }) {
  return {
    name: textOf(name) || "untitled",
    source: textOf(source),
    input: textOf(input),
    language: textOf(language) || null,
    settings: Object.fromEntries(Object.entries(settings ?? {}).map(([setting, value]) => [setting, String(value)])),
    limit: limitFrom(String(limit)),
    breakpoints: Array.isArray(breakpoints) ? breakpoints.filter((line) => Number.isSafeInteger(line) && line > 0 && line < 2 ** 31) : [],
    starter: textOf(starter) || null,
  };
}

/**
 * @param {Work} work
 * @returns {Subject}
 */
export const subjectOf = ({ name, source, language, settings, limit }) => ({ name, source, language, settings, limit });

/** @param {string} text */
export function limitFrom(text) {
  const limit = Math.floor(Number.parseFloat(text));
  return limit >= 0 ? Math.min(limit, Number.MAX_SAFE_INTEGER) : null;
}

/** @param {Uint8Array} bytes */
export function toBase64(bytes) {
  return btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
}

/** @param {string} text */
export function fromBase64(text) {
  return Uint8Array.from(atob(text), (character) => character.charCodeAt(0));
}

/**
 * The end of an address that carries the work.
 * @param {Work} work
 */
export function toLink(work) {
  const base64 = toBase64(new TextEncoder().encode(JSON.stringify(workFrom({ ...work }))));
  return `#v2.${base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "")}`;
}

/**
 * Every later playground must still open links of every version. Gives null for a damaged one.
 * @param {string} hash
 */
export function fromLink(hash) {
  const [, version, data = ""] = /^#v([12])\.(.*)/.exec(hash) ?? [];
  try {
    const fields = JSON.parse(new TextDecoder().decode(fromBase64(data.replaceAll("-", "+").replaceAll("_", "/"))));
    if (version === "1" && fields.machine) fields.settings = { machine: fields.machine };
    return workFrom({ name: "shared", ...fields });
  } catch {
    return null;
  }
}
