// The user's programs, in the browser's storage. Each has a key of its own, so that tabs do not
// overwrite each other's.
import { workFrom } from "./work.js";

/** @import { Work } from "./work.js" */
/**
 * @typedef {object} Provenance
 * @property {string} id
 * @property {string | null} example The example that it is, for as long as it is unchanged.
 * @property {string[]} lent The fields that came with an example or a link, and that the user has not set.
 */
/** @typedef {Work & Provenance} Program */

const PREFIX = "toycc.v1.program.";
/** Several courses may share a host, and each opens where it was left. */
const LAST_OPEN = `toycc.v1.open.${new URL(".", location.href).pathname}`;

/** What storage would not take, which lasts only as long as the page. @type {Map<string, Program>} */
const unstored = new Map();

/**
 * Any use of storage throws if the browser forbids it, or if it is full.
 * @template Result
 * @param {() => Result} use
 */
export function attempt(use) {
  try {
    return use();
  } catch {
    return null;
  }
}

/**
 * @param {() => string | null} read
 * @returns {Program | null}
 */
function programFrom(read) {
  const stored = attempt(() => JSON.parse(read() ?? ""));
  if (typeof stored?.id !== "string") return null;
  return { ...workFrom(stored), id: stored.id, example: stored.example ?? null, lent: Array.isArray(stored.lent) ? stored.lent : [] };
}

export const newId = () => `${Date.now().toString(36)}-${Math.random().toString(36).slice(2)}`;

/** @param {string} id */
export const find = (id) => unstored.get(id) ?? programFrom(() => localStorage.getItem(PREFIX + id));

/** The newest first. */
export function list() {
  const keys = attempt(() => Object.keys(localStorage)) ?? [];
  const stored = keys.filter((key) => key.startsWith(PREFIX)).map((key) => key.slice(PREFIX.length));
  return [...new Set([...stored, ...unstored.keys()])].sort().reverse().flatMap((id) => find(id) ?? []);
}

/** @param {Program} program */
export function keep(program) {
  unstored.set(program.id, program);
  attempt(() => {
    localStorage.setItem(PREFIX + program.id, JSON.stringify(program));
    unstored.delete(program.id);
  });
}

export const hasUnstoredWork = () => unstored.size > 0;

/** @param {string} id */
export function remove(id) {
  unstored.delete(id);
  attempt(() => localStorage.removeItem(PREFIX + id));
}

/** @param {Program} program */
export function rememberOpen(program) {
  const text = JSON.stringify(program);
  attempt(() => sessionStorage.setItem(LAST_OPEN, text));
  attempt(() => localStorage.setItem(LAST_OPEN, text));
}

/** What this tab had open, or else what any tab had. */
export function lastOpen() {
  const program = programFrom(() => sessionStorage.getItem(LAST_OPEN) ?? localStorage.getItem(LAST_OPEN));
  return program && (find(program.id) ?? program);
}

/** @param {(id: string) => void} listener */
export function onChangeElsewhere(listener) {
  window.addEventListener("storage", ({ key }) => key?.startsWith(PREFIX) && listener(key.slice(PREFIX.length)));
}
