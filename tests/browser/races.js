// Has the static site race a program, with the request that the Speed view would make.

/** @import { Page } from "playwright-core" */
/** @import { Race } from "../../src/tools/web/assets/playground/protocol.js" */
/** @typedef {{name: string, source: string, flags: string, input: string}} Entrant `flags` are as on the command line. */

/** @param {string} flags */
export function namesAndValues(flags) {
  return [...flags.matchAll(/--([\w-]+)(?:[ =](?!-)(\S+))?/g)].map(([, name = "", value]) => ({ name, value }));
}

/**
 * Gives null if the program is rejected. Throws if the engines disagree.
 * @param {Page} page
 * @param {Entrant} entrant
 * @param {{steps?: number, milliseconds?: number}} bounds
 * @returns {Promise<Race | null>}
 */
export async function race(page, { name, source, flags, input }, bounds = {}) {
  const given = new Map(namesAndValues(flags).map(({ name, value }) => [name, value ?? "true"]));
  const language = given.get("lang")?.toLowerCase() ?? null;
  const limit = Number.parseInt(given.get("max-steps") ?? "");
  for (const flag of ["lang", "max-steps", "stats", "dump", "quiet", "deny-warnings"]) given.delete(flag);
  const request = { name, source, language, settings: Object.fromEntries(given), limit: Number.isSafeInteger(limit) ? limit : null, input, ...bounds };
  const answer = await page.evaluate(async (request) => {
    // One worker serves them all, which is quicker than the page's one for each.
    const kept = /** @type {{transport?: (route: string, request: string) => Promise<string>}} */ (globalThis);
    kept.transport ??= (await import(new URL("playground/transport.js", location.href).href)).connect();
    return kept.transport?.("time", request);
  }, JSON.stringify(request));
  return JSON.parse(answer ?? "").result;
}
