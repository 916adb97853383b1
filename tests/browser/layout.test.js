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

/** @type {(page: Page, selectors: string[]) => Promise<void>} */
async function assertOnScreen(page, selectors) {
  const { width, height } = page.viewportSize() ?? PHONE.viewport;
  for (const selector of selectors) {
    const box = await page.locator(selector).boundingBox();
    assert.ok(box && box.x >= 0 && box.y >= 0 && box.x + box.width <= width && box.y + box.height <= height, `${selector}: ${JSON.stringify(box)}`);
  }
}

const MACHINE = ["#step", "#story", "#counter", "#instruction", "#arithmetic", "#accumulator", "#store", "#input", "#output"];

testBoth("on a phone, Step, the line and the machine share a screen, and nothing is cut off", async (page) => {
  await choose(page, "gcd.sml");
  await page.tap("#source");
  for (let step = 0; step < 4; step++) await page.tap("#step");
  await status(page, "4 steps");
  await assertOnScreen(page, [...MACHINE, "#memory .used", "#memory .current"]);
  const [line, editor] = [await page.locator("#backdrop .next").boundingBox(), await page.locator("#source").boundingBox()];
  assert.ok(line && editor && line.y >= editor.y && line.y + line.height <= editor.y + editor.height + 1);
  await page.tap("#run");
  await shows(page, "#output", "21");
  await assertOnScreen(page, ["#run", "#output"]);
  await write(page, "+2003\n+4050\n+4300\n+0007\n");
  await shows(page, "#problems", "warning");
  await page.tap("#step");
  await status(page, "1 step");
  await assertOnScreen(page, MACHINE);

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

testBoth("the header and the whole machine fit a small laptop and a projector", async (page) => {
  await choose(page, "sort.sasm");
  for (const [width, height] of /** @type {const} */ ([[1024, 600], [1345, 600], [1366, 768], [1920, 1080]])) {
    await page.setViewportSize({ width, height });
    await assertOnScreen(page, [...MACHINE, "#views", "body > header > :visible >> nth=-1"]);
    const [accumulator, processor] = [await page.locator("#accumulator").boundingBox(), await page.locator("#processor").boundingBox()];
    assert.ok(accumulator && processor && accumulator.y + accumulator.height < processor.y + processor.height, `at ${width}`);
  }
});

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

    for (const name of ["sort.sasm", "sieve.simple"]) {
      await choose(page, name);
      await page.click("#run");
      await status(page, "Halted");
      for (let step = 0; step < 3; step++) await page.click("#back");
      await status(page, "Paused");
      await assertAccessible(page);
    }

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
