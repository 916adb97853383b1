// The playground: running, stepping and changing a run.
import assert from "node:assert/strict";
import { choose, status, testBoth, write } from "./playground.js";
import { HOSTILE, shows } from "./support.js";

const COPY = "+2005\n+2106\n+1106\n+4300\n+0000\n+0007\n";

testBoth("edit, run, and answer an input", async (page) => {
  await write(page, " get\n mul 2\n print\n stop\n");
  await page.click("#run");
  await page.fill("#answer", "twelve");
  await page.keyboard.press("Enter");
  await shows(page, "#question", "twelve is not a number");
  await page.fill("#answer", "21");
  await page.keyboard.press("Enter");
  await status(page, "Halted · 4 steps");
  assert.equal(await page.textContent("#output"), "42\n");
  assert.equal(await page.locator("#run:focus").count(), 1);
});

testBoth("step, go back over output, and reset", async (page) => {
  await write(page, COPY);
  await shows(page, "#next", "load 05");
  await page.click("#step");
  await page.keyboard.press("F10");
  await status(page, "2 steps");
  assert.equal(await page.getAttribute("#memory .changed", "title"), "[06]");
  assert.equal(await page.textContent("#memory .current"), "+1106");
  assert.equal(await page.textContent(".accumulator b"), "+0007");
  assert.equal(await page.textContent("#backdrop .next"), "+1106");
  await page.keyboard.press("Control+.");
  await shows(page, "#output", "7");
  await page.click("#back");
  await status(page, "2 steps");
  assert.equal(await page.textContent("#output"), "");
  await page.keyboard.press("Control+Shift+Enter");
  await status(page, "Ready · 0 steps");
  assert.equal(await page.locator("#back:focus").count(), 1, "a button that can do nothing keeps the focus");
});

testBoth("assembly keeps its names in the margin and in the machine", async (page) => {
  await write(page, "read n\nload n\nadd #1\nstore total\nwrite total\nhalt\n");
  await shows(page, "#gutter .meaning", /^\+1006, n at 06$/);
  await shows(page, "#gutter .meaning", /^\+3008, #1 at 08$/);
  await page.click("#step");
  await page.fill("#answer", "4");
  await page.keyboard.press("Enter");
  await shows(page, "#next", "load n");
  assert.deepEqual(await page.locator("#values .note").allTextContents(), ["n", "total"]);
  assert.equal(await page.getAttribute("#memory .changed", "title"), "n");
  await page.click("#memory [data-name=n]");
  await page.fill("#edit-value", "41");
  await page.keyboard.press("Enter");
  await shows(page, "#values [data-name=n]", "+0041");
  await page.locator("#memory [data-name=n]:focus").waitFor();
  await page.click("#run");
  await shows(page, "#output", "42");
  await shows(page, "#values [data-name=total]", "+0042");
});

testBoth("errors are marked as they are typed, and faults when they happen", async (page) => {
  await write(page, `SET a 1\nPRNT a # ${HOSTILE}\n`);
  await shows(page, "#problems .error", "did you mean PRINT?");
  assert.equal(await page.textContent("#backdrop .error mark"), "PRNT");
  assert.equal(await page.locator("img").count(), 0);
  await page.fill("#source", "SET a 1\nDIV a a 0\n");
  await page.click("#run");
  await shows(page, "#message", "division by zero");
  assert.equal(await page.textContent("#backdrop .fault"), "DIV a a 0");
});

testBoth("endless programs meet Stop, the step limit or a cap", async (page) => {
  await write(page, "+4000\n");
  await page.selectOption("#speed", "200");
  await page.click("#run");
  await status(page, /Running · [1-9]/);
  await page.click("#run:text-is('Stop')");
  await status(page, "Paused");
  await page.selectOption("#speed", "Infinity");
  await page.click("#options-tab");
  await page.fill("#limit", "77");
  await page.click("#run");
  await status(page, "Step limit · 77 steps");
  await write(page, "+1100\n+4000\n");
  await page.click("#run");
  await shows(page, "#message", "cap of 64 KiB");
  await write(page, "+4401\n+4000\n");
  await page.click("#run");
  await shows(page, "#message", "has run for 4 seconds");
});

testBoth("a slow run shows each step", async (page) => {
  await write(page, COPY);
  await page.selectOption("#speed", "20");
  const seen = await page.evaluateHandle(() => {
    const [lines, next] = [new Set(), /** @type {Element} */ (document.querySelector("#next"))];
    const note = () => lines.add(next.lastChild?.textContent?.slice(0, 2));
    note();
    new MutationObserver(note).observe(next, { childList: true });
    return lines;
  });
  await page.click("#run");
  await status(page, "Halted");
  assert.deepEqual(await seen.evaluate((lines) => [...lines]), ["00", "01", "02", "03"]);
});

testBoth("a breakpoint stops the run each time its line, or the instruction after it, is reached", async (page) => {
  await page.click("#gutter [data-line='2']");
  await page.click("#gutter [data-line='6']");
  for (const [steps, line] of [["0 steps", "get"], ["3 steps", "store total"], ["5 steps", "get"]]) {
    await page.click("#run");
    await status(page, `Breakpoint · ${steps}`);
    await shows(page, "#backdrop .next", line ?? "");
  }
  await page.click("#gutter [data-line='2']");
  await page.click("#gutter [data-line='6']");
  await page.click("#run");
  await status(page, "Halted");
  assert.equal(await page.textContent("#output"), "14\n");
});

testBoth("a cell or a variable can be changed while paused, and going back takes that back", async (page) => {
  await write(page, COPY);
  await page.click("#step");
  await page.click("#step");
  await status(page, "2 steps");
  await page.focus("#memory [title='[05]']");
  for (const key of ["ArrowRight", "Enter"]) await page.keyboard.press(key);
  await page.fill("#edit-value", "123456");
  await page.keyboard.press("Enter");
  await shows(page, "#edit-mistake", "does not fit in a word");
  await page.fill("#edit-value", "-12");
  await page.keyboard.press("Enter");
  await shows(page, "#memory [title='[06]']:focus", "-0012");
  await page.keyboard.press("F10");
  await shows(page, "#output", "-12");
  assert.equal(await page.locator("#memory [title='[06]']:focus").count(), 1);
  await page.click("#back");
  await page.click("#back");
  await status(page, "1 step");
  await page.click("#run");
  await shows(page, "#output", /^7/);

  await choose(page, "sum.toy");
  await page.click(".value:has-text('total')");
  await page.keyboard.type("100\n");
  await shows(page, ".value", "100");
  await page.click("#run");
  await shows(page, "#output", "114");
});

testBoth("what is stale is dimmed, and another program starts clean", async (page) => {
  await page.click("#run");
  await shows(page, "#output", "14");
  await page.focus("#source");
  await page.keyboard.type(" lod 1\n");
  await status(page, "has errors");
  assert.equal(await page.locator(".output.stale, #state.stale, #pipeline.stale").count(), 3);
  await choose(page, "gcd.sml");
  assert.equal(await page.textContent("#output"), "");
  assert.equal(await page.locator(".bench .stale:not(#pipeline), #problems button").count(), 0);
});
