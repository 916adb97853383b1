// What only the static site does: take a teacher's file, and work offline.
import assert from "node:assert/strict";
import { test } from "node:test";
import { COURSE, siteSize, startSite } from "./hosts.js";
import { needsSite, status, write } from "./playground.js";
import { open, shows } from "./support.js";

/** @import { TestContext } from "node:test" */

/**
 * @param {TestContext} context
 * @param {string} [course]
 */
async function host(context, course) {
  const site = await startSite(course);
  context.after(site.stop);
  return site;
}

test("the course file sets the title, the examples and what a new program starts as", needsSite, async (context) => {
  const page = await open(context, (await host(context, COURSE)).address);
  await status(page, "Ready");
  assert.equal(await page.title(), "CS 101: the Simpletron");
  assert.deepEqual(await page.locator("#program option").allTextContents(), ["lab1.sml"]);
  await page.click("#run");
  await shows(page, "#output", "42");
  await write(page, "+40000\n");
  assert.deepEqual([await page.inputValue("#language"), await page.inputValue("#setting-machine")], ["sml", "large"]);
  await page.click("#run");
  await status(page, "Step limit · 100,000 steps");
});

test("a mistake in the course file is shown, and the page still works", needsSite, async (context) => {
  const page = await open(context, (await host(context, 'title = "A"\nlangauge = "sml"\n')).address);
  await shows(page, "#course-mistake", "line 2: there is no key langauge");
  await page.click("#run");
  await shows(page, "#output", "14");
});

test("the editor works before the compiler has arrived, and what is typed then stays", needsSite, async (context) => {
  const { address } = await host(context);
  const page = await open(context, address, { serviceWorkers: "block" });
  await status(page, "Ready");
  await page.evaluate(() => [localStorage, sessionStorage].forEach((storage) => storage.clear()));
  /** @type {Promise<import("playwright-core").Route>} */
  const held = new Promise((resolve) => void page.route("**/toycc.wasm", resolve));
  await page.reload();
  await page.fill("#source", "SET a 7\nPRINT a");
  await shows(page, "#backdrop", "PRINT a");
  await page.click("#run");
  await (await held).continue();
  await shows(page, "#output", "7");
});

test("the whole site is under 2.5 MB compressed", needsSite, () => {
  const size = siteSize();
  assert.ok(size < 2_500_000, `it is ${size} bytes`);
});
