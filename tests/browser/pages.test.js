// The playground.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readdirSync } from "node:fs";
import { after, test } from "node:test";
import { HOSTILE, examples, litText, open, shows, toycc } from "./support.js";

const server = spawn(toycc, ["serve", "--port", "0"]);
const address = /http:\S+/.exec(String(await once(server.stdout, "data")))[0];
after(() => server.kill());

async function write(page, language, source) {
  await page.selectOption("#language", language);
  await page.fill("#input", "");
  await page.fill("#source", source);
}

test("playground: edit, run, answer an input, and see the timing", async (context) => {
  const page = await open(context, address);
  await write(page, "toy", " get\n mul 2\n print\n stop\n");
  await page.click("#run");
  await page.fill("#answer", "twelve");
  await page.keyboard.press("Enter");
  await shows(page, "#question", "`twelve` is not a number");
  await page.fill("#answer", "21");
  await page.keyboard.press("Enter");
  await shows(page, "#status", "Halted · 4 steps");
  assert.equal(await page.textContent("#output"), "42\n");
  await shows(page, "#timing", /Interpreted: .* Compiled: /);
});

test("playground: step, go back over output, and reset", async (context) => {
  const page = await open(context, address);
  await write(page, "sml", "+2005\n+2106\n+1106\n+4300\n+0000\n+0007\n");
  await shows(page, "#next", "load 05");
  await page.click("#step");
  await page.click("#step");
  await shows(page, "#status", "2 steps");
  assert.equal(await page.getAttribute("#memory .changed", "title"), "[06]");
  assert.equal(await page.textContent("#memory .current"), "+1106");
  assert.equal(await page.textContent(".accumulator b"), "+0007");
  assert.equal(await page.textContent("#backdrop .next"), "+1106");
  await page.click("#step");
  await shows(page, "#output", "7");
  await page.click("#back");
  await shows(page, "#status", "2 steps");
  assert.equal(await page.textContent("#output"), "");
  await page.click("#reset");
  await shows(page, "#status", "Ready · 0 steps");
});

test("playground: errors are marked as they are typed, and faults when they happen", async (context) => {
  const page = await open(context, address);
  await write(page, "sandbox", `SET a 1\nPRNT a # ${HOSTILE}\n`);
  await shows(page, "#problems .error", "did you mean `PRINT`?");
  assert.equal(await page.textContent("#backdrop .error mark"), "PRNT");
  await page.fill("#source", "SET a 1\nDIV a a 0\n");
  await page.click("#run");
  await shows(page, "#message", "division by zero");
  assert.equal(await page.textContent("#backdrop .fault"), "DIV a a 0");
  assert.equal(await page.locator("#problems button, img").count(), 0);
});

test("playground: endless programs meet Stop, the step limit or the cap on output", async (context) => {
  const page = await open(context, address);
  await write(page, "sml", "+4000\n");
  await page.click("#run");
  await shows(page, "#status", "Running");
  await page.click("#stop");
  await shows(page, "#status", "Paused");
  await page.fill("#limit", "77");
  await page.click("#run");
  await shows(page, "#status", "Step limit · 77 steps");
  await page.fill("#limit", "");
  await page.fill("#source", "+1100\n+4000\n");
  await page.click("#run");
  await shows(page, "#message", "cap of 64 KiB");
});

test("playground: the menu has every example, and the panes follow a line", async (context) => {
  const page = await open(context, address);
  assert.deepEqual((await page.locator("#example option").allTextContents()).slice(1).sort(), readdirSync(examples).sort());
  await page.selectOption("#example", "sort.sml");
  await page.click("#run");
  await shows(page, "#output", "-4\n6\n15\n15\n31\n92");
  await page.locator("#pipeline:not(.stale) [data-stage=source] .row", { hasText: "subtract x" }).hover();
  assert.match(await litText(page, "asm"), /sub/);
  await shows(page, "#backdrop .lit", "subtract x");
});

test("playground: a link carries the program, and links of version 1 open", async (context) => {
  const page = await open(context, address);
  await write(page, "toy2005", "größe load 5 # ¿?\n");
  await page.click("#share");
  const copy = await open(context, page.url());
  assert.equal(await copy.inputValue("#source"), "größe load 5 # ¿?\n");
  assert.equal(await copy.inputValue("#language"), "toy2005");

  const stored = "#v1.eyJsYW5ndWFnZSI6InNtbCIsIm1hY2hpbmUiOiJoZXgiLCJsaW1pdCI6IjkiLCJzb3VyY2UiOiIxMDBBXG4xMTBBXG40MzAwIiwiaW5wdXQiOiIyNTUifQ";
  const old = await open(context, address + stored);
  await old.click("#run");
  await shows(old, "#output", "255");
  assert.equal(await old.inputValue("#limit"), "9");
});
