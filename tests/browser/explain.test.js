// The page that `toycc explain` writes.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { HOSTILE, examples, folder, litText, open, shows, toycc } from "./support.js";

function explain(program) {
  const path = join(folder, "page.html");
  execFileSync(toycc, ["explain", program, "-o", path], { cwd: examples });
  return pathToFileURL(path).href;
}

test("explain: a line lights up in every pane, by pointer and by keyboard", async (context) => {
  const page = await open(context, explain("sum.toy"));
  await page.hover("[data-stage=source] [data-line='5']");
  assert.match(await litText(page, "ir"), /acc = add acc, total/);
  assert.match(await litText(page, "opt"), /add acc, total/);
  assert.match(await litText(page, "clif"), /fadd/);
  assert.match(await litText(page, "asm"), /addsd|fadd/);
  await page.focus("[data-stage=source] .rows");
  await page.keyboard.press("ArrowUp");
  assert.match(await litText(page, "source"), /ifzero done/);
  assert.match(await litText(page, "clif"), /fcmp/);
  assert.doesNotMatch(await litText(page, "clif"), /fadd/);
});

test("explain: the graph is drawn, and the passes can be walked", async (context) => {
  const page = await open(context, explain("multiply.toy"));
  await page.click("text=Control flow");
  assert.ok((await page.locator(".drawing .arrow").count()) >= 4);
  await page.locator(".drawing [data-line='14']").first().hover();
  assert.match(await litText(page, "source"), /add x/);
  await page.click("button:text-is('Passes')");
  await page.click("text=closed-form");
  await shows(page, ".row.added", "afford");
  await page.click("text=Previous change");
  await shows(page, "[data-stage=pass] h2", "dead-code");
  assert.ok((await page.locator(".row.removed").count()) > 0);
});

test("explain: program text and file names stay text", async (context) => {
  const program = join(folder, `<img src=x onerror="window.ran=1">.toy`);
  writeFileSync(program, `a<b>c load 1 ${HOSTILE}\n ifzero a<b>c\n stop\n`);
  const page = await open(context, explain(program));
  await shows(page, "[data-stage=source] .row", HOSTILE);
  await page.click("text=Control flow");
  assert.equal(await page.locator("img, b").count(), 0);
  assert.equal(await page.evaluate(() => window.ran), undefined);
});
