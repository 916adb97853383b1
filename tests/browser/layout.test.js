// The playground on a phone, and for those who do not see it.
import assert from "node:assert/strict";
import { PHONE, choose, status, testBoth, write } from "./playground.js";
import { assertAccessible, shows } from "./support.js";

/** @import { Page } from "playwright-core" */

/**
 * Those of the elements that stick out of the screen at its sides.
 * @type {(page: Page, selector: string) => Promise<string[]>}
 */
const cutOff = (page, selector) =>
  page.locator(selector).evaluateAll((elements, width) => {
    const isCut = (/** @type {Element} */ element) => element.getBoundingClientRect().left < 0 || element.getBoundingClientRect().right > width - 4;
    return elements.filter(isCut).map((element) => element.outerHTML);
  }, PHONE.viewport.width);

testBoth("on a phone, Run and the output share a screen, and nothing is cut off", async (page) => {
  await choose(page, "gcd.sml");
  await page.tap("#run");
  await shows(page, "#output", "21");
  const [run, output] = [await page.locator("#run").boundingBox(), await page.locator("#output").boundingBox()];
  assert.ok(run && output && run.y >= 0 && output.y + output.height <= PHONE.viewport.height);

  for (const [machine, word] of [["classic", "+4300"], ["hex", "+4300"], ["wide", "+430000"]]) {
    await write(page, `${word}\n-1.25\n`.replace(machine === "hex" ? ".25" : "", ""));
    await page.tap("#options-tab");
    await page.selectOption("#setting-machine", machine ?? "");
    assert.deepEqual(await cutOff(page, "#options *, #tabs *, #controls > *, .foot > *"), []);
    await page.tap("#machine-tab");
    await status(page, "Ready");
    await shows(page, "#memory button", word ?? "");
    assert.deepEqual(await cutOff(page, "#memory td"), []);
  }
  await page.tap("#show-actions");
  assert.deepEqual(await cutOff(page, "#actions button:visible"), []);
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), PHONE.viewport.width);
  await assertAccessible(page);
}, PHONE);

for (const colorScheme of /** @type {const} */ (["light", "dark"])) {
  testBoth(`axe-core finds nothing serious, in ${colorScheme} colours`, async (page) => {
    await choose(page, "larger.sml");
    await page.fill("#input", "5");
    await page.click("#gutter [data-line='5']");
    await page.click("#step");
    await page.click("#step");
    await shows(page, "#question", "wants input");
    await page.click("#memory .current");
    await assertAccessible(page);
    await page.click("#compile-view");
    await page.waitForSelector("#pipeline:not(.stale)");
    await assertAccessible(page);
    await page.click("#run-view");

    await choose(page, "sum.toy");
    await page.click("#run");
    await status(page, "Halted");
    await page.focus("#source");
    await page.keyboard.insertText(" lod 1\n");
    await status(page, "errors");
    for (const tab of ["machine", "card", "options", "keys"]) {
      await page.click(`#${tab}-tab`);
      await assertAccessible(page);
    }
    await page.click("#download");
    await assertAccessible(page);
  }, { colorScheme });
}
