// The playground's Compiler view. `explain.test.js` has the folds, graphs and passes, which the two pages share.
import assert from "node:assert/strict";
import { PHONE, choose, status, testBoth, write } from "./playground.js";
import { assertAccessible, litText, showStage, shownStages, shows } from "./support.js";

/** @import { Page } from "playwright-core" */

/** @param {Page} page */
const compiled = (page) => page.waitForSelector("#pipeline:not(.stale, .busy)");

/** @param {Page} page */
async function openCompiler(page) {
  await page.click("#compile-view");
  await compiled(page);
}

/** @type {(page: Page, selector: string) => Promise<string[]>} */
const backgrounds = (page, selector) => page.locator(selector).evaluateAll((rows) => [...new Set(rows.map((row) => getComputedStyle(row).backgroundColor))]);

/** @param {number} line */
const editorRow = (line) => `#backdrop > div > :nth-child(${line})`;

/**
 * Fails unless each of the elements is wholly on the screen.
 * @param {Page} page
 * @param {string} selector
 */
async function assertInSight(page, selector) {
  const { width = 0, height = 0 } = page.viewportSize() ?? {};
  for (const part of await page.locator(selector).all()) {
    const box = await part.boundingBox();
    assert.ok(box && box.height > 20 && box.y >= 0 && box.y + box.height <= height && box.x + box.width <= width, JSON.stringify(box));
  }
}

testBoth("a line and its code share a colour, and pointing at either lights both and explains", async (page) => {
  assert.equal(await page.locator("#pipeline .row, #backdrop .tinted").count(), 0);
  await openCompiler(page);
  assert.deepEqual(await shownStages(page), ["opt", "asm"]);
  await assertInSight(page, "#source, .view > .card, #pipeline .caption");
  const colours = [];
  for (const line of [3, 4, 5, 6, 7]) colours.push(...(await backgrounds(page, `${editorRow(line)}, .row[data-line="${line}"]`)));
  assert.equal(colours.length, 5);
  assert.equal(new Set(colours).size, 5);

  await page.locator(editorRow(5)).hover({ force: true, position: { x: 40, y: 8 } });
  assert.match(await litText(page, "asm"), /add/);
  await shows(page, "#pipeline .caption", "It becomes 1 instruction in Optimised IR");
  const lit = await backgrounds(page, `${editorRow(5)}, .row[data-line="5"]`);
  assert.ok(lit.length === 1 && !colours.includes(lit[0] ?? ""));
  await page.locator(editorRow(9)).hover({ force: true, position: { x: 40, y: 8 } });
  await shows(page, "#pipeline .caption", "The passes have left it no code");

  await page.hover("[data-stage=opt] [data-line='4']");
  await shows(page, "#backdrop .lit", "ifzero done");
  await shows(page, "#pipeline .caption", "If acc == 0.0, go to the block done, and otherwise to line5.");
  await page.focus("[data-stage=opt] .rows");
  for (const key of ["ArrowDown", "ArrowDown"]) await page.keyboard.press(key);
  await shows(page, "#pipeline .caption", "Set acc to acc plus total.");
  await shows(page, "#backdrop .lit", "add total");
  await page.focus("#source");
  for (const key of ["Control+Home", "ArrowDown", "ArrowDown"]) await page.keyboard.press(key);
  assert.match(await litText(page, "opt"), /read float/);

  await showStage(page, 1, "Machine code");
  assert.deepEqual(await shownStages(page), ["asm", "opt"]);
  await showStage(page, 2, "WebAssembly");
  await page.locator("[data-stage=wasm] .instruction", { hasText: "f64.add" }).first().hover();
  await shows(page, "#pipeline .caption", "Pop two numbers, and push their sum.");
  await page.click("button:text-is('Control flow')");
  const band = await page.locator("[data-stage=before] [data-line='4'] .band").evaluate((shape) => getComputedStyle(shape).fill);
  assert.equal(band, colours[1]);
  await page.click("#run-view");
  assert.equal(await page.locator("#backdrop :is(.tinted, .lit)").count(), 0);
});

testBoth("the stages are made again for other choices without ending the run, and only while they are in sight", async (page) => {
  await page.click("#step");
  await openCompiler(page);
  await page.click("button:text-is('Switches')");
  for (const name of ["tidy", "ranges"]) await page.getByRole("checkbox", { name }).uncheck();
  await shows(page, "#pipeline .figures", "Without tidy, ranges:");
  await assertInSight(page, ".switches label, #pipeline .caption");
  await status(page, "1 step");

  await page.click("#run-view");
  await choose(page, "gcd.sml");
  await page.click("#run");
  await status(page, "Halted");
  assert.equal(await page.locator("#pipeline .row").count(), 0);
  await openCompiler(page);
  await page.locator(editorRow(4)).hover({ force: true, position: { x: 40, y: 8 } });
  await shows(page, "#pipeline .caption", "Read a number into the cell. The operand is 20.");
});

testBoth("where there are no stages, the view says why, once", async (page, { isSite }) => {
  await openCompiler(page);
  await page.fill("#source", "");
  await shows(page, "#pipeline .state", "Type a program");
  assert.equal((await page.innerText("#pipeline")).split("\n").length, 1);
  await write(page, "load 1\nprint\nstop\n");
  await compiled(page);
  await page.keyboard.insertText("goto nowhere\n");
  await shows(page, "#pipeline .state", "until its errors are put right");
  assert.equal(await page.locator("#backdrop .tinted").count(), 0);
  await assertAccessible(page);

  await choose(page, "hanoi.simple");
  await compiled(page);
  await showStage(page, 1, "SML");
  assert.equal(await page.locator("[data-stage=words] .row").count(), 1);

  // These rows belong to the lines of another program, which the editor does not have.
  await write(page, 'toycc-ir 1\nsource "other.toy"\nline 1 "stop"\nstart:\n@1\nstep\nhalt\n');
  await compiled(page);
  assert.equal((await shownStages(page))[0], "quoted");
  assert.equal(await page.locator("#backdrop .tinted").count(), 0);

  // The static site asks a worker, which a test cannot hold up.
  if (isSite) return;
  const answer = new Promise((hold) => void page.route("**/api/pipeline", hold));
  await choose(page, "sum.toy");
  await shows(page, "#pipeline .state", "Compiling");
  await (await answer).continue();
  await compiled(page);
});

for (const colorScheme of /** @type {const} */ (["light", "dark"])) {
  testBoth(`on a phone the editor, one stage and its explanation share the screen, and can be read in ${colorScheme} colours`, async (page) => {
    await choose(page, "countdown.simple");
    await openCompiler(page);
    assert.equal((await shownStages(page)).length, 1);
    await showStage(page, 1, "SML, pass 2");
    await page.tap("[data-stage=words] [data-line='4']");
    await shows(page, "#pipeline .caption", "Copy the cell to the accumulator. That cell holds n.");
    await page.tap("#source");
    await assertInSight(page, "#source, .view > .card, #pipeline .caption, .toolbar > button");
    await assertAccessible(page);

    const leastContrast = await page.evaluate(() => {
      const canvas = /** @type {CanvasRenderingContext2D} */ (document.createElement("canvas").getContext("2d"));
      /** @param {string} colour */
      const brightness = (colour) => {
        canvas.fillStyle = colour;
        canvas.fillRect(0, 0, 1, 1);
        const [red = 0, green = 0, blue = 0] = [...canvas.getImageData(0, 0, 1, 1).data].map((part) => ((part / 255 + 0.055) / 1.055) ** 2.4);
        return 0.2126 * red + 0.7152 * green + 0.0722 * blue + 0.05;
      };
      const styles = [1, 2, 3, 4, 5, 6, 7, 8].map((line) => getComputedStyle(/** @type {Element} */ (document.querySelector(`.row[data-line="${line}"]`))));
      return Math.min(...styles.flatMap((style) => {
        /** @param {string[]} names */
        const of = (names) => names.map((name) => brightness(style.getPropertyValue(`--${name}`)));
        return of(["tint", "strong"]).flatMap((paper) => of(["ink", "instruction", "label", "number", "comment"]).map((ink) => Math.max(paper / ink, ink / paper)));
      }));
    });
    assert.ok(leastContrast >= 4.5, String(leastContrast));
  }, { ...PHONE, colorScheme });
}
