// The static site when its host is away, in trouble or upgraded.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { release, startSite } from "./hosts.js";
import { choose, needsSite, status } from "./playground.js";
import { open, shows } from "./support.js";

/** @import { TestContext } from "node:test" */
/** @import { Page } from "playwright-core" */

/** @param {string} path */
const shipped = (path) => readFileSync(join(release, "site", path), "utf8");

/**
 * A first visit, after which the browser has its copy.
 * @param {TestContext} context
 */
async function visit(context) {
  const site = await startSite('title = "Kept"');
  context.after(site.stop);
  const page = await open(context, site.address);
  await page.waitForFunction(() => navigator.serviceWorker.controller !== null);
  return { site, page };
}

/** @param {Page} page */
async function assertWorks(page) {
  await status(page, "Ready");
  await choose(page, "gcd.toy");
  await page.click("#run");
  await shows(page, "#output", "21");
  assert.equal(await page.title(), "Kept");
  assert.equal(await page.locator(".banner:visible").count(), 0);
}

/** @type {(page: Page, path: string, text: string) => Promise<void>} */
async function untilKept(page, path, text) {
  const kept = () => page.evaluate(async (key) => (await (await caches.match(key))?.text()) ?? "", path);
  for (let tries = 0; !(await kept()).includes(text); tries++) {
    assert.ok(tries < 600, `the copy of ${path} was not renewed`);
    await page.waitForTimeout(200);
  }
}

test("the copy outlasts a host that fails, hangs, or has gone", needsSite, async (context) => {
  const { site, page } = await visit(context);
  const mishaps = [() => 503, (/** @type {string} */ path) => (path === "index.html" ? undefined : 503), () => null];
  for (const mishap of mishaps) {
    site.interfere = mishap;
    await page.reload();
    await assertWorks(page);
  }
  site.stop();
  await page.reload();
  await assertWorks(page);
  await page.click("#compile-view");
  await shows(page, "#pipeline:not(.stale)", "acc");
});

test("an upgrade replaces the copy whole or not at all, for every address of the page", needsSite, async (context) => {
  const { site, page } = await visit(context);
  await page.goto(`${site.address}?from=canvas`);
  // An earlier release kept a page for each query.
  await page.evaluate(async () => (await caches.open((await caches.keys())[0] ?? "")).put(location.href, new Response("Old")));
  /** @type {(label: string, broken?: string) => void} */
  const upgrade = (label, broken) => {
    const files = new Map([["index.html", shipped("index.html").replace("<body>", `<body data-release="${label}">`)]]);
    site.interfere = (path) => (path === broken ? 503 : files.get(path));
  };

  upgrade("second");
  await page.goto(site.address);
  await status(page, "Ready");
  await untilKept(page, "./", "second");
  upgrade("third", "explain.js");
  const refusal = page.context().serviceWorkers()[0]?.waitForEvent("console", (message) => message.text().includes("stays as it was"));
  await page.reload();
  assert.equal(await page.getAttribute("body", "data-release"), "third");
  await refusal;

  site.stop();
  for (const ending of ["?from=canvas", "index.html?new", ""]) {
    await page.goto(site.address + ending);
    assert.equal(await page.getAttribute("body", "data-release"), "second");
    await assertWorks(page);
  }
});

test("a page that has no copy goes on with its host gone", needsSite, async (context) => {
  const site = await startSite('title = "Kept"');
  const page = await open(context, site.address, { serviceWorkers: "block" });
  await status(page, "Ready");
  site.stop();
  await assertWorks(page);
  await page.click("#speed-view");
  await shows(page, "#race-agreement", "the same output");
});

test("a file that fails or never comes is reported", needsSite, async (context) => {
  const site = await startSite('title = "Kept"');
  context.after(site.stop);
  const page = await open(context, site.address, { serviceWorkers: "block" });
  /** @type {[string, number | null, string, string][]} */
  const mishaps = [
    ["playground/editor.js", 503, "#loading-trouble", "could not load"],
    ["playground/worker.js", 404, "#loading-trouble", "404 for playground/worker.js"],
    ["toycc.wasm", 503, "#loading-trouble", "503 for toycc.wasm"],
    ["playground.toml", 503, "#course-mistake", "could not be fetched"],
    ["playground/editor.js", null, "#loading-trouble", "still loading"],
  ];
  for (const [lost, answer, banner, text] of mishaps) {
    site.interfere = (path) => (path === lost ? answer : undefined);
    await page.reload({ waitUntil: "commit" });
    await shows(page, banner, text);
    if (answer !== null) await status(page, /Not loaded|Ready/);
  }
});
