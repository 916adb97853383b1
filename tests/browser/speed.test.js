// The Speed view. Nothing here asserts a time.
import assert from "node:assert/strict";
import { PHONE, choose, status, testBoth, write } from "./playground.js";
import { assertAccessible, shows } from "./support.js";

/** @import { Page } from "playwright-core" */

/** No formula can skip its trips, and it runs for as many as it is told. */
const CHAOS = " get\n store n\ntop load x\n mul x\n div 7\n add 1\n store x\n load n\n sub 1\n store n\n ifpos top\n load x\n print\n stop\nn 0\nx 0\n";

/** @param {Page} page */
async function raceAgain(page) {
  await page.click("#race-start");
  await page.locator("#race:not(.racing, .outdated)").waitFor();
}

testBoth("a race shows its times, and says what they do not mean", async (page, { isSite }) => {
  await write(page, CHAOS);
  await page.click("#run");
  await page.fill("#answer", "3");
  await page.keyboard.press("Enter");
  await status(page, "Halted · 41 steps");
  await page.click("#speed-view");
  await shows(page, "#race-agreement", "the same output and the same 41 steps");
  await shows(page, "#race-typed", "as you typed: 3");
  await shows(page, "#race-verdict", "too short");
  await shows(page, "#race-chart", "by runs");
  await shows(page, "#race-entrants", isSite ? "WebAssembly" : "native code");
  await shows(page, "#race-preparing .compiled", isSite ? /passes .* backend .* browser / : /passes .* backend [^+]*$/);

  await page.fill("#race-input", "400");
  await shows(page, "#race-status", "before your last change");
  assert.equal(await page.inputValue("#input"), "400");
  await raceAgain(page);
  await shows(page, "#race-agreement", "3,614 steps");
  await shows(page, "#race-running .compiled", "steps a second");
  assert.equal(await page.locator("#race-chart polyline").count(), 3);
  const paysOffLater = /pays off after about/.test(String(await page.textContent("#race-pay-off")));
  assert.equal(await page.locator("#race-chart .crossing").count(), Number(paysOffLater));
  for (const colorScheme of /** @type {const} */ (["light", "dark"])) {
    await page.emulateMedia({ colorScheme });
    await assertAccessible(page);
  }

  for (const [input, note] of [["", "wanted more input"], ["many", "ended in a fault"], ["1e15", "perhaps it never does"]]) {
    await page.fill("#race-input", input ?? "");
    await raceAgain(page);
    await shows(page, "#race-notes", note ?? "");
  }
  await write(page, "SET n 5000\nSUB n n 1\nBGT -2 n 0\n");
  await raceAgain(page);
  await shows(page, "#race-verdict", "A formula skipped");
  await write(page, " get\n mul\n");
  await raceAgain(page);
  await shows(page, "#race-verdict", "has errors");
  assert.ok(await page.isHidden("#race-figures"));
});

testBoth("a race can be stopped, and does not hold up a step", async (page, { isSite }) => {
  await choose(page, "pi.sbx");
  // The race never gets its answer, however quick the machine is.
  if (!isSite) await page.route("**/api/time", () => {});
  await page.evaluate(() => {
    const { postMessage, terminate } = Worker.prototype;
    Worker.prototype.postMessage = function (/** @type {{route: string}} */ message) {
      if (message.route !== "time") postMessage.call(this, message);
    };
    Worker.prototype.terminate = function () {
      document.body.dataset.terminated = "";
      terminate.call(this);
    };
  });
  await page.click("#speed-view");
  await shows(page, "#race-start", "Stop");
  await page.click("#step");
  await status(page, "1 step");
  await shows(page, "#race-status", "Racing");
  await assertAccessible(page);
  await page.click("#race-start");
  await shows(page, "#race-verdict", "was stopped");
  assert.equal(await page.locator("body[data-terminated]").count(), Number(isSite));
  assert.equal(await page.textContent("#notice"), "");
  assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth));
}, PHONE);
