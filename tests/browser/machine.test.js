// The drawing of the machine: its parts, its wires, and the values that travel on them.
import assert from "node:assert/strict";
import { choose, status, testBoth, write } from "./playground.js";
import { shows } from "./support.js";

/** @import { Page } from "playwright-core" */

/** Stores "subtract 08" over the halt in cell 02, runs it, and then branches on the result. */
const REWRITER = "+2007\n+2102\n+4300\n+4105\n+4300\n+3209\n+4300\n+3108\n+5000\n";
const PARTS = ["counter", "instruction", "arithmetic", "accumulator", "store", "input-unit", "output-unit"];

/**
 * The marked wires of one kind, each as the parts that its two ends touch on the screen.
 * @type {(page: Page, kind: string) => Promise<string[]>}
 */
const marked = (page, kind) =>
  page.evaluate(({ kind, parts }) => {
    const board = document.querySelector("#wires")?.getBoundingClientRect() ?? new DOMRect();
    /** @param {Element | null} wire */
    const partAtStartOf = (wire) => {
      const { x, y } = /** @type {SVGPathElement} */ (wire).getPointAtLength(0);
      return parts.find((id) => {
        const { left, right, top, bottom } = document.getElementById(id)?.getBoundingClientRect() ?? new DOMRect();
        return board.x + x > left - 1 && board.x + x < right + 1 && board.y + y > top - 1 && board.y + y < bottom + 1;
      });
    };
    return [...document.querySelectorAll(`#wires .${kind}.tip`)].map((tip) => `${partAtStartOf(tip.previousElementSibling)} > ${partAtStartOf(tip)}`);
  }, { kind, parts: PARTS });

/** @type {(page: Page, button: string, sentence: string) => Promise<void>} */
async function press(page, button, sentence) {
  await page.click(button);
  await shows(page, "#story", sentence);
}

testBoth("each step's path stays marked, through a rewrite, a jump, a fault, Back, an edit and Reset", async (page) => {
  await write(page, REWRITER);
  assert.deepEqual(await page.locator("#legend li:visible").allTextContents(), ["code", "data", "rewritten", "next"]);
  await press(page, "#step", "3108 goes from cell 07 to the accumulator");
  assert.deepEqual(await marked(page, "control"), ["counter > store", "store > instruction"]);
  assert.deepEqual(await marked(page, "data"), ["store > accumulator"]);
  assert.equal(await page.getAttribute("#memory .used", "aria-label"), "+3108 in [07], data");
  assert.equal(await page.locator("#wires .token, .awaiting").count(), 0, "nothing moves if the user has asked for that");

  await press(page, "#step", "over an instruction");
  assert.deepEqual(await page.locator("#memory .rewritten").allTextContents(), ["+3108"]);
  await press(page, "#step", "Cell 02, subtract 08");
  assert.deepEqual(await page.locator("#processor b:visible").allTextContents(), ["03", "+3108", "31", "08", "subtract 08", "3108 − 5000", "-1892", "-1892"]);
  const subtraction = ["accumulator > arithmetic", "store > arithmetic", "arithmetic > accumulator"];
  assert.deepEqual(await marked(page, "data"), subtraction);
  await press(page, "#step", "is true, so the run jumps to cell 05");
  assert.equal((await marked(page, "control")).at(-1), "instruction > counter");
  assert.equal(await page.textContent("#jump"), "jump taken");
  await press(page, "#step", "has no answer; the run ends in a fault");

  await page.click("#back");
  await press(page, "#back", "Cell 02, subtract 08");
  await page.setViewportSize({ width: 1920, height: 1080 });
  await page.click("#card-tab");
  await page.click("#machine-tab");
  await page.click("#accumulator");
  assert.deepEqual(await marked(page, "data"), subtraction, "the wires follow the parts");
  await page.keyboard.type("1\n");
  await shows(page, "#story", "You set the accumulator to +0001");
  assert.deepEqual(await marked(page, "data"), []);
  await press(page, "#step", "is false, so the run goes on to cell 04");
  assert.equal(await page.textContent("#jump"), "no jump");
  await press(page, "#run", "the program halts");
  await press(page, "#reset", "Nothing has run yet");
  assert.equal(await page.locator("#memory .rewritten, #wires .data, #wires .control, .machine .used").count(), 0);
}, { reducedMotion: "reduce" });

testBoth("a value travels from where it was to where it goes, which shows it only then", async (page) => {
  await write(page, " get\n print\n stop\n");
  await page.fill("#input", "42");
  await shows(page, "#next-input", "42");
  assert.deepEqual(await page.locator("#code li").allTextContents(), ["1get", "2print", "3stop"]);
  const journey = await page.evaluate(async () => {
    await new Promise((resolve) => {
      new MutationObserver(resolve).observe(document.querySelector("#story") ?? document, { childList: true });
      document.getElementById("step")?.click();
    });
    const token = document.querySelector("#wires .token.data");
    const [flight] = token?.getAnimations() ?? [];
    const { delay = 0, endTime = 0 } = flight?.effect?.getComputedTiming() ?? {};
    /** @param {number} time */
    const partsTouchedAt = (time) => {
      if (flight) flight.currentTime = time;
      const { x, y, width, height } = token?.getBoundingClientRect() ?? new DOMRect();
      return document.elementFromPoint(x + width / 2 - 3, y + height / 2)?.closest("#accumulator, #input-unit")?.id;
    };
    const meanwhile = getComputedStyle(document.querySelector("#accumulator b") ?? document.body, "::before").content;
    return [token?.textContent, partsTouchedAt(delay + 1), partsTouchedAt(Number(endTime) - 1), meanwhile];
  });
  assert.deepEqual(journey, ["42", "input-unit", "accumulator", '"0"']);
  await shows(page, "#accumulator b", "42");
  await press(page, "#step", "42 goes from the accumulator to the output");
  assert.deepEqual(await marked(page, "data"), ["accumulator > output-unit"]);
  await page.locator("#wires .token, .awaiting").first().waitFor({ state: "detached" });
});

testBoth("a language with no accumulator has none drawn, and a large memory shows the rows in use", async (page) => {
  await write(page, "10 dim a(500)\n20 let a(300) = a(7) + 5\n30 print a(300)\n40 end\n");
  await page.click("#run");
  await status(page, "Halted");
  await page.click("#back");
  await press(page, "#back", "0 (a(7)) + 5 = 5, which goes to a(300)");
  assert.equal(await page.locator("#accumulator:visible, #fields:visible, #legend:visible").count(), 0);
  assert.deepEqual(await marked(page, "data"), ["store > arithmetic", "instruction > arithmetic", "arithmetic > store"]);
  assert.deepEqual(await page.locator("#arrays .used").allTextContents(), ["(7)0", "(300)5"]);

  await write(page, "+200003\n+219000\n+430000\n+000007\n");
  await press(page, "#run", "halts");
  await shows(page, "#memory [title='[9000]']", "+000007");
  assert.ok((await page.locator("#memory button").count()) < 200);
  await choose(page, "sum.toy");
  assert.equal(await page.locator("#memory:visible, #arrays *").count(), 0);
});
