// What users stored with earlier releases opens whole. Those releases wrote the samples, in tests/released/.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { startSite } from "./hosts.js";
import { choose, holds, needsSite, status, testBoth } from "./playground.js";
import { open, shows } from "./support.js";

/** @import { Page } from "playwright-core" */

/** @param {string} name */
const sample = (name) => readFileSync(new URL(`../released/${name}`, import.meta.url), "utf8");

/**
 * The page's controls show every part of this program.
 * @param {Page} page
 * @param {{source: string, input: string, language: string | null, limit: number | null, settings: Record<string, string>, breakpoints?: number[]}} program
 */
async function assertShown(page, { source, input, language, limit, settings, breakpoints = [] }) {
  await holds(page, "#source", source);
  await status(page, "Ready");
  const values = await Promise.all(["#input", "#language", "#limit"].map((selector) => page.inputValue(selector)));
  assert.deepEqual(values, [input, language ?? "", String(limit ?? "")]);
  for (const [name, value] of Object.entries(settings)) {
    const control = page.locator(`#setting-${name}`);
    const isSwitch = (await control.getAttribute("type")) === "checkbox";
    assert.equal(isSwitch ? String(await control.isChecked()) : await control.inputValue(), value, name);
  }
  const marked = await page.locator("#gutter .breakpoint").evaluateAll((rows) => rows.map((row) => Number(row.getAttribute("data-line"))));
  assert.deepEqual(marked, breakpoints);
}

testBoth("links of every version open whole", async (page, { address }) => {
  const [first, second] = sample("links.txt").split("\n");
  const shared = { input: "255", language: "sml", limit: 9, settings: { machine: "hex" } };
  await page.goto(address + first);
  await assertShown(page, { ...shared, source: "100A\n110A\n4300" });
  await page.goto(address + second);
  await assertShown(page, { ...shared, source: "100A\n110A ; größe ¿?\n4300", breakpoints: [3] });
  assert.equal(await page.textContent("#program option:checked"), "lab.sml");
  await page.click("#run");
  await shows(page, "#output", "255");
});

testBoth("programs that were stored in version 1 open whole", async (page) => {
  /** @type {Record<string, string>} */
  const stored = JSON.parse(sample("browser-storage-1.json"));
  await page.evaluate((items) => {
    sessionStorage.clear();
    // The key of the open program ends in the page's own path.
    for (const [key, text] of Object.entries(items)) localStorage.setItem(key.replace(/\/$/, location.pathname), text);
  }, stored);
  await page.reload();
  await assertShown(page, JSON.parse(stored["toycc.v1.open./"] ?? ""));
  for (const [key, text] of Object.entries(stored)) {
    if (!key.includes(".program.")) continue;
    const program = JSON.parse(text);
    await page.selectOption("#program", program.id);
    assert.equal(await page.textContent("#program option:checked"), program.name);
    await assertShown(page, program);
  }
});

test("a course file of the first release opens whole", needsSite, async (context) => {
  const site = await startSite(sample("playground.toml"));
  context.after(site.stop);
  const page = await open(context, site.address);
  await status(page, "Ready");
  const { title, examples } = JSON.parse(sample("playground.json"));
  assert.equal(await page.title(), title);
  for (const example of examples) {
    await choose(page, example.name);
    await assertShown(page, example);
  }
});
