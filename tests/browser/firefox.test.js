// The main flows of the static site, in Firefox. Playwright drives only its own build of Firefox, so these use Puppeteer.
import assert from "node:assert/strict";
import { after, test } from "node:test";
import puppeteer from "puppeteer-core";
import { COURSE, pathOf, release, startSite } from "./hosts.js";

/** @import { TestContext } from "node:test" */
/** @import { Page } from "puppeteer-core" */

const needsSite = { skip: !release && "TOYCC_RELEASE is not set" };
const DOUBLE = " get\n mul 2\n print\n stop\n";

const browser = await puppeteer.launch({ browser: "firefox", executablePath: process.env.FIREFOX ?? pathOf("firefox-esr"), timeout: 120_000 });
after(() => browser.close());

/** @type {(page: Page, selector: string, text: string) => Promise<unknown>} */
const shows = (page, selector, text) =>
  page.waitForFunction((within, wanted) => [...document.querySelectorAll(within)].some((part) => part.checkVisibility() && part.textContent?.includes(wanted)), {}, selector, text);

/** @type {(page: Page, selector: string) => Promise<string>} */
const valueOf = (page, selector) => page.$eval(selector, (control) => /** @type {HTMLInputElement} */ (control).value);

/**
 * A first visit. Each host has a port, and so a storage, of its own.
 * @param {TestContext} context
 * @param {string} [course]
 */
async function visit(context, course) {
  const [site, page] = [await startSite(course), await browser.newPage()];
  /** @type {string[]} */
  const errors = [];
  // Firefox also reports the requests that the page called off, though the page has handled those.
  page.on("pageerror", (error) => String(error).includes("AbortError") || errors.push(String(error)));
  context.after(async () => {
    await page.close();
    site.stop();
    assert.deepEqual(errors, []);
  });
  page.setDefaultTimeout(Number(process.env.PATIENCE ?? 120_000));
  await page.setViewport({ width: 1366, height: 768 });
  await page.goto(site.address);
  await shows(page, "#status", "Ready");
  return { site, page };
}

test("Firefox: write, answer, step, go back, and keep the program and its link", needsSite, async (context) => {
  const { page } = await visit(context);
  await page.click("#new");
  await page.type("#source", DOUBLE);
  await shows(page, "#backdrop .instruction", "stop");
  await shows(page, "#status", "Ready");
  await page.click("#step");
  await page.waitForSelector("#answer", { visible: true });
  await page.type("#answer", "21\n");
  await shows(page, "#accumulator", "21");
  await page.click("#step");
  await shows(page, "#arithmetic", "42");
  await page.click("#back");
  await shows(page, "#accumulator", "21");
  await page.click("#run");
  await shows(page, "#output", "42");

  const written = await valueOf(page, "#source");
  await page.reload();
  await shows(page, "#status", "Ready");
  assert.equal(await valueOf(page, "#source"), written);
  await page.click("#share");
  const hash = await page.evaluate(() => location.hash);
  const friend = await visit(context);
  await friend.page.evaluate((link) => (location.hash = link), hash);
  await shows(friend.page, "#backdrop", "mul 2");
  assert.equal(await valueOf(friend.page, "#source"), written);
});

test("Firefox: the stages, and a race with compiled code", needsSite, async (context) => {
  const { page } = await visit(context);
  await page.select("#program", "primes.sml");
  await page.click("#compile-view");
  await shows(page, "#pipeline:not(.stale, .busy) [data-stage=asm]", "mov");
  await page.click("#speed-view");
  await shows(page, "#race-agreement", "the same output");
  await shows(page, "#race-running .compiled", "WebAssembly");
});

test("Firefox: a course's cases, and the page and its help with the host gone", needsSite, async (context) => {
  const { site, page } = await visit(context, COURSE);
  await page.waitForFunction(() => navigator.serviceWorker.controller !== null);
  site.stop();
  await page.goto(`${site.address}?offline`);
  await shows(page, "#check-view", "Check");
  await page.click("#check-view");
  await shows(page, "#check-summary", "Passed 2 of 2");
  await page.goto(`${site.address}help/toy.html`);
  await shows(page, "h1", "Toy");
});
