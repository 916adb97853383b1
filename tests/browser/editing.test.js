// The playground: the editor, and what the compiler shows in it.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { choose, holds, status, testBoth, write } from "./playground.js";
import { shows } from "./support.js";

/** @import { Page } from "playwright-core" */

const ECHO = "# Echo\n+1004\n+1104\n\n+4300\n+0000\n+1000\n";

/** @type {(page: Page, ...keys: string[]) => Promise<void>} */
async function press(page, ...keys) {
  for (const key of keys) await page.keyboard.press(key);
}

testBoth("pasted SML is detected, and its gutter has addresses and mnemonics", async (page) => {
  await page.click("#run");
  await shows(page, "#output", "14");
  await page.fill("#source", ECHO);
  await shows(page, "#next", "read 04");
  assert.equal(await page.textContent("#language option:checked"), "SML (detected)");
  assert.equal(await page.textContent("#output"), "");
  assert.deepEqual(await page.locator("#gutter .place").allTextContents(), ["", "00", "01", "", "02", "03", "04", ""]);
  assert.deepEqual((await page.locator("#gutter .meaning").allTextContents()).filter(Boolean), ["read 04", "write 04", "halt", "data 0", "data 1000"]);
});

testBoth("text in another language than the chosen one is offered that language", async (page) => {
  await page.selectOption("#language", "toy");
  await page.fill("#source", ECHO);
  await page.click("text=Read it as SML");
  await shows(page, "#next", "read 04");
});

testBoth("colours are the front end's reading", async (page) => {
  await write(page, "add load 5 and stop\n goto add\n");
  /** @param {string} kind */
  const coloured = async (kind) => (await page.locator(`#backdrop .${kind}`).allTextContents()).map((text) => text.trim());
  assert.deepEqual(await coloured("instruction"), ["load", "goto"]);
  assert.deepEqual(await coloured("label"), ["add", "add"]);
  assert.deepEqual(await coloured("comment"), ["and stop"]);
});

testBoth("Tab and Enter indent, undo takes it all back, and Escape lets Tab leave", async (page) => {
  await write(page, "top     get");
  await page.keyboard.type("\nprint\n");
  await press(page, "Shift+Tab", "x", "Tab", "0");
  const typed = "top     get\n        print\nx\t0";
  assert.equal(await page.inputValue("#source"), typed);
  await press(page, ...Array(7).fill("Control+z"));
  assert.equal(await page.inputValue("#source"), "top     get");
  await press(page, ...Array(7).fill("Control+y"));
  assert.equal(await page.inputValue("#source"), typed);
  await press(page, "Control+a", "Tab");
  assert.equal(await page.inputValue("#source"), typed.replace(/^/gm, "\t"));
  // The focus may land on a problem, and come back when a late answer from the compiler replaces that.
  await page.locator("#source").evaluate((source) => source.addEventListener("blur", () => source.classList.add("was-left")));
  await press(page, "Escape", "Tab");
  assert.equal(await page.locator("#source.was-left").count(), 1);
});

testBoth("a click in the gutter counts though the compiler answers between press and release", async (page) => {
  await write(page, "load 1\nprint\nstop\n");
  await page.hover("#gutter [data-line='2']");
  await page.mouse.down();
  await page.fill("#input", "1");
  await status(page, "Ready");
  await page.mouse.up();
  assert.equal(await page.getAttribute("#gutter .breakpoint", "data-line"), "2");
});

testBoth("a click on a control of the stages counts though they are compiled meanwhile", async (page) => {
  await page.click("#compile-view");
  await page.waitForSelector("#pipeline:not(.stale) .rows");
  await page.hover("#pipeline button:text-is('Control flow')");
  await page.mouse.down();
  await page.locator("#input").dispatchEvent("input");
  // Nothing shows that an answer is being held back, so this can only wait to see that it is.
  await page.waitForSelector("#pipeline:not(.stale)", { timeout: 2000 }).catch(() => {});
  await page.mouse.up();
  await page.waitForSelector("#pipeline:not(.stale) [data-tab='Control flow']");
});

testBoth("a breakpoint follows its line", async (page) => {
  const marked = () => page.locator("#gutter .breakpoint").evaluateAll((rows) => rows.map((row) => row.dataset.line).join());
  await write(page, "load 1\nprint\nstop\n");
  await press(page, "Control+Home", "ArrowDown", "F9");
  for (const [expected = "", ...keys] of [
    ["3", "Enter"],
    ["2", "Backspace"],
    ["2", "End", "Enter"],
    ["", "ArrowUp", "Shift+ArrowDown", "Delete"],
    ["2", "Control+z"],
    ["1", "Control+Home", "End", "Delete"],
  ]) {
    await press(page, ...keys);
    assert.equal(await marked(), expected, keys.join(" "));
  }
});

testBoth("the options and languages are the command's, and the card follows them", async (page, { command }) => {
  const help = execFileSync(command, ["check", "--help"], { encoding: "utf8" });
  const flags = [...help.matchAll(/^\s+(--[\w-]+).*\n?\s+(?:SML|SML and Simple|Sandbox):/gm)].map(([, flag]) => flag);
  const labels = await page.locator("#settings label").allTextContents();
  assert.deepEqual(labels.map((label) => `--${label.toLowerCase().replaceAll(" ", "-")}`).sort(), flags.sort());
  const languages = [...(help.split("--lang")[1]?.split(/\n\s+--/)[0] ?? "").matchAll(/^\s+- ([\w-]+):/gm)].map(([, name]) => name);
  assert.deepEqual(await page.locator("#language option").evaluateAll((options) => options.map((option) => option.getAttribute("value"))), ["", ...languages]);

  await write(page, "+2005\n+3205\n+2106\n+1106\n+4300\n+0007\n");
  await page.click("#options-tab");
  assert.equal(await page.isVisible("#setting-precise"), false);
  await page.locator("#setting-opcodes").pressSequentially("divide=33,mul");
  await shows(page, "#problems", "in the option “Opcodes”, mul is not NAME=NUMBER");
  await page.keyboard.type("tiply=32");
  await page.click("#run");
  await shows(page, "#output", "49");
  await page.click("#card-tab");
  await shows(page, "#card th", /32\s+multiply/);
});

testBoth("a machine file can be chosen", async (page) => {
  await write(page, "+2005\n+3205\n+2106\n+1106\n+4300\n+0007\n");
  await page.click("#options-tab");
  const text = '[opcodes]\ndivide = "33"\nmultiply = "32"\n';
  await page.setInputFiles("#settings [type=file]", { name: "ours.toml", mimeType: "text/plain", buffer: Buffer.from(text) });
  await holds(page, "#setting-machine-file", text);
  await page.click("#run");
  await shows(page, "#output", "49");
});

testBoth("words become assembly and words again, on their own machine", async (page) => {
  await write(page, "+20004\n+21005\n+11005\n+43000\n+12345\n");
  for (const [language, written] of [["SML assembly", "load"], ["SML", "+20004"]]) {
    await page.getByRole("button", { name: `Convert to ${language}`, exact: true }).click();
    await shows(page, "#backdrop .instruction", written ?? "");
    await page.click("#run");
    await status(page, "Halted");
    assert.equal(await page.textContent("#output"), "12345\n");
  }
  await choose(page, "untitled");
  assert.match(await page.inputValue("#source"), /^\+20004\n/);
});
