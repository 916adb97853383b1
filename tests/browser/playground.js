// How the playground's tests drive it. Each runs twice: on `toycc serve`, and on the static site.
import { join } from "node:path";
import { after, test } from "node:test";
import { release, startServer, startSite, toycc } from "./hosts.js";
import { failedRequests, folder, open, shows } from "./support.js";

/** @import { TestContext } from "node:test" */
/** @import { BrowserContextOptions, Page } from "playwright-core" */
/** @typedef {{context: TestContext, address: string, isSite: boolean, command: string}} Place `command` is the toycc that should agree with it. */

export const PHONE = { viewport: { width: 360, height: 640 }, hasTouch: true, isMobile: true };
export const needsSite = { skip: !release && "TOYCC_RELEASE is not set" };

const [server, site] = [await startServer(), await startSite()];
after(() => [server, site].forEach((host) => host.stop()));

/**
 * @param {string} name
 * @param {(page: Page, place: Place) => Promise<void>} body Starts on a first visit that has finished loading.
 * @param {BrowserContextOptions} options
 */
export function testBoth(name, body, options = {}) {
  /** @type {(place: Place) => Promise<void>} */
  const visit = async (place) => {
    const page = await open(place.context, place.address, options);
    try {
      await status(page, "Ready");
      await body(page, place);
    } catch (error) {
      // A script that never came shows only as a wait that never ends.
      if (error instanceof Error) error.stack += `\nRequests that failed: ${failedRequests.get(page.context())?.join(", ") || "none"}`;
      throw error;
    }
  };
  const released = join(release, "toycc-x86_64-unknown-linux-gnu", "toycc");
  test(`serve: ${name}`, (context) => visit({ context, address: server.address, isSite: false, command: toycc }));
  test(`site: ${name}`, needsSite, (context) => visit({ context, address: site.address, isSite: true, command: released }));
}

/** @type {(page: Page, text: string | RegExp) => Promise<void>} */
export const status = (page, text) => shows(page, "#status", text);

/** @type {(page: Page, selector: string, value: string) => Promise<unknown>} */
export const holds = (page, selector, value) =>
  page.waitForFunction((wanted) => /** @type {HTMLInputElement} */ (document.querySelector(wanted.selector)).value === wanted.value, { selector, value });

/**
 * Types a new program, and waits until the compiler has seen it.
 * @param {Page} page
 * @param {string} source
 */
export async function write(page, source) {
  await page.locator("#new").dispatchEvent("click");
  await page.fill("#source", source);
  await status(page, /Ready|errors/);
}

/**
 * @param {Page} page
 * @param {string} name
 */
export async function choose(page, name) {
  await page.selectOption("#program", { label: name });
  await status(page, /Ready|errors/);
}

/**
 * Gives the path of the file that the action downloads.
 * @param {Page} page
 * @param {() => Promise<unknown>} action
 */
export async function downloaded(page, action) {
  const [download] = await Promise.all([page.waitForEvent("download"), action()]);
  const path = join(folder, download.suggestedFilename());
  await download.saveAs(path);
  return path;
}
