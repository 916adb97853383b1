// The tutorial, followed as it is written.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { status, testBoth, write } from "./playground.js";
import { shows } from "./support.js";

const tutorial = readFileSync(new URL("../../docs/tutorial.md", import.meta.url), "utf8");
const [double = "", sum = "", words = ""] = [...tutorial.matchAll(/```\w+\n(.*?)```/gs)].map(([, program]) => program);

testBoth("the tutorial's programs do what it says", async (page) => {
  for (const program of [double, words]) {
    await write(page, program);
    assert.equal(await page.locator("#problems button").count(), 0);
    await page.click("#run");
    await page.fill("#answer", "21");
    await page.keyboard.press("Enter");
    await shows(page, "#output", /^42\n$/);
  }

  await write(page, sum);
  await page.fill("#input", "4");
  await page.click("#gutter [data-line='10']");
  await page.click("#run");
  await status(page, "Breakpoint");
  await page.click(".value:has-text('total')");
  await page.keyboard.type("100\n");
  await shows(page, ".value", "100");
  await page.click("#gutter [data-line='10']");
  await page.click("#run");
  await shows(page, "#output", /^106\n$/);
  await page.fill("#input", "-1");
  await page.click("#run");
  await status(page, "Step limit · 1,000 steps");
});
