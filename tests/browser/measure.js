// Prints the static site's size, the time to a first run, and the time that a step takes late in a run.
// Usage: TOYCC_RELEASE=DIR node measure.js
import { launch, siteSize, startSite } from "./hosts.js";

/** @import { Page } from "playwright-core" */

const VISITS = 7;
const STEPS = 41;
/** Its fifth line is reached after just a million steps. */
const COUNT = "SET n 499999\nSET m 0\nSUB n n 1\nBGT -2 n 0\nADD m m 1\nBLT -2 m 1000\n";

/** @param {number[]} times */
function summary(times) {
  const sorted = times.toSorted((left, right) => left - right);
  return `median ${sorted[sorted.length >> 1]?.toFixed(0)} ms, worst ${sorted.at(-1)?.toFixed(0)} ms`;
}

/**
 * Presses a button, and gives the page's clock at that moment and at the frame after the status says `awaited`.
 * @param {Page} page
 * @param {string} id
 * @param {string} awaited
 */
function timePress(page, id, awaited) {
  return page.evaluate(async ({ id, awaited }) => {
    const status = /** @type {HTMLElement} */ (document.getElementById("status"));
    const pressed = performance.now();
    await new Promise((resolve) => {
      new MutationObserver(() => status.textContent?.includes(awaited) && requestAnimationFrame(resolve)).observe(status, { childList: true });
      document.getElementById(id)?.click();
    });
    return { pressed, shown: performance.now() };
  }, { id, awaited });
}

const [browser, site] = [await launch(), await startSite()];
console.log(`Size: ${(siteSize() / 1e6).toFixed(2)} MB with gzip`);

const [editable, firstRun] = [/** @type {number[]} */ ([]), /** @type {number[]} */ ([])];
for (let visit = 0; visit < VISITS; visit++) {
  const page = await browser.newPage();
  await page.goto(site.address);
  editable.push(await page.evaluate(() => /** @type {PerformanceNavigationTiming} */ (performance.getEntriesByType("navigation")[0]).domContentLoadedEventEnd));
  await page.waitForFunction(() => document.getElementById("status")?.textContent?.includes("Ready"));
  firstRun.push((await timePress(page, "run", "Halted")).shown);
  await page.close();
}
console.log(`From opening, with nothing cached, to a working editor: ${summary(editable)}`);
console.log(`From opening to the end of the first run: ${summary(firstRun)}`);

const page = await browser.newPage();
await page.goto(site.address);
await page.getByText("Ready ·").waitFor();
await page.fill("#source", COUNT);
await page.click("#gutter [data-line='5']");
await page.getByText("Ready ·").waitFor();
await timePress(page, "run", "Breakpoint · 1,000,000");
for (const [id, direction, first] of /** @type {const} */ ([["step", 1, 1_000_001], ["back", -1, 999_999 + STEPS]])) {
  const times = [];
  for (let press = 0; press < STEPS; press++) {
    const { pressed, shown } = await timePress(page, id, (first + direction * press).toLocaleString("en"));
    times.push(shown - pressed);
  }
  console.log(`"${id}" at step one million: ${summary(times)}`);
}
await browser.close();
site.stop();
