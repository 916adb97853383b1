// What a student with only the link needs: help, Check, a program's name, plain messages, and lasting work.
import assert from "node:assert/strict";
import { COURSE } from "./hosts.js";
import { choose, holds, status, testBoth, write } from "./playground.js";
import { assertAccessible, open, shows } from "./support.js";

/** @import { Page } from "playwright-core" */

const PRINTS_42 = "+10010\n+11003\n+43000\n+00042\n";
const NO_WORKER = /** @type {const} */ ({ serviceWorkers: "block" });

/**
 * Reloads the page with a teacher's file. `toycc serve` looks for none, so there it is put into the request.
 * @param {Page} page
 * @param {string} course
 */
async function takeCourse(page, course) {
  const postData = JSON.stringify({ course: { base64: Buffer.from(course).toString("base64") } });
  await page.route("**/api/catalogue", (route) => route.continue({ postData }));
  await page.route("**/playground.toml", (route) => route.fulfill({ body: course }));
  await page.reload();
  await shows(page, "#title", "CS 101");
}

/** @type {(page: Page, name: string) => Promise<void>} */
async function rename(page, name) {
  await page.click("#rename");
  await page.keyboard.type(`${name}\n`);
}

/** @type {(page: Page) => Promise<string | null>} */
const nameShown = (page) => page.textContent("#program option:checked");

testBoth("Check shows each verdict, goes stale, and hands a case to the machine", async (page) => {
  assert.equal(await page.isVisible("#check-view"), false);
  await takeCourse(page, COURSE);
  await choose(page, "lab1.sml");
  await page.click("#check-view");
  await shows(page, "#check-summary", "Passed 2 of 2 cases · 3 of 3 points");

  await page.fill("#source", PRINTS_42);
  await page.click("#check");
  await shows(page, "#check-summary", "Passed 1 of 2 cases · 1 of 3 points");
  assert.deepEqual(await page.locator("#cases .verdict").allTextContents(), ["wrong output", "passed"]);
  assert.deepEqual(await page.locator("#cases [open] pre").allTextContents(), ["-3 5\n", "-15\n", "42\n"]);
  for (const colorScheme of /** @type {const} */ (["dark", "light"])) {
    await page.emulateMedia({ colorScheme });
    await assertAccessible(page);
  }
  await page.click("#cases [open] button");
  await holds(page, "#input", "-3 5");
  await status(page, "Ready");
  await page.click("#step");
  await status(page, "1 step");
  await page.click("#check-view");
  assert.equal(await page.isVisible("#check-stale"), false);

  await page.focus("#source");
  await page.keyboard.press("Control+Home");
  await page.keyboard.insertText("+40000\n");
  await page.locator("#check-stale").waitFor();
  await page.click("#check");
  await shows(page, "#check-summary", "Passed 0 of 2");
  await shows(page, "#cases [open] .reason", "address 000 (line 1): the step limit of 100000 was reached");

  // An answer that never comes stands for a run that takes long. Only a server's can be held back.
  if ((await page.getAttribute("html", "data-transport")) !== "server") return;
  await page.route("**/api/check", () => {});
  await page.click("#check");
  await shows(page, "#check-summary", "Running case 1 of 2");
  await page.click("#check:has-text('Stop')");
  await shows(page, "#check-summary", "not yet checked");
}, NO_WORKER);

testBoth("a copy of a starter keeps its cases through a paste, a new name, a reload and a link", async (page, { context }) => {
  await takeCourse(page, COURSE);
  await choose(page, "lab1.sml");
  await page.fill("#source", "+10010\n+11010\n+43000\n");
  await page.fill("#source", PRINTS_42);
  await shows(page, "#notice", "kept as lab1-2.sml");
  const kept = [await nameShown(page), await page.inputValue("#input"), await page.inputValue("#setting-machine")];
  assert.deepEqual(kept, ["lab1.sml", "6 7", "large"]);

  await page.click("#rename");
  await page.keyboard.type("never");
  await page.keyboard.press("Escape");
  assert.equal(await nameShown(page), "lab1.sml");
  await rename(page, "lab1-2");
  await shows(page, "#notice", "so this one is lab1-2-2.sml");
  await rename(page, "mine");
  assert.equal(await nameShown(page), "mine.sml");

  const corrected = COURSE.replace('"-15"', '"42"');
  await takeCourse(page, corrected);
  await page.click("#check-view");
  await shows(page, "#check-summary", "Passed 2 of 2");

  await page.locator("#share").dispatchEvent("click");
  const friend = await open(context, page.url(), NO_WORKER);
  await holds(friend, "#source", PRINTS_42);
  await takeCourse(friend, COURSE);
  await friend.click("#check-view");
  await shows(friend, "#check-summary", "Passed 1 of 2");
  assert.equal(await nameShown(friend), "mine.sml");
}, NO_WORKER);

testBoth("messages give addresses and the page's options, and set what they quote as code", async (page) => {
  await write(page, "; prints\n+1009\n+1109\n+4500\n");
  await shows(page, "#problems b", "warning, address 02 (line 4)");
  await shows(page, "#problems .note", "use the option “Opcodes: halt=45”");
  await shows(page, "#problems code", "halt");
  await page.fill("#input", "1");
  await page.click("#run");
  await shows(page, "#message", "error, address 02 (line 4)");
  assert.equal(await page.textContent("[for=setting-opcodes]"), "Opcodes");
  assert.doesNotMatch(String(await page.locator("#problems, #message, #options, #card").allTextContents()), /`|--[a-z]|flag/);
  await write(page, "+1009\n+11O9\n+4300\n");
  await shows(page, "#problems b", "error, after address 00 (line 2)");
});

testBoth("the help opens from the header, and at the open language", async (page) => {
  await choose(page, "sort.sasm");
  const [help] = await Promise.all([page.context().waitForEvent("page"), page.click("#help")]);
  await shows(help, "h1", "Your first program");
  await page.click("#card-tab");
  await page.click("#language-help");
  await shows(help, "h1", "SML assembly");
  await help.click("main a:has-text('courses add')");
  await shows(help, "h2:target", "More instructions");
  await help.setViewportSize({ width: 360, height: 640 });
  assert.equal(await help.evaluate(() => document.documentElement.scrollWidth), 360);
  for (const colorScheme of /** @type {const} */ (["dark", "light"])) {
    await help.emulateMedia({ colorScheme });
    await assertAccessible(help);
  }
});

testBoth("on a Mac, the page says that no executable runs there, and once, to Save", async (page) => {
  await page.locator("#download").dispatchEvent("click");
  await shows(page, "#no-target", "None of these runs on a Mac");
  await page.keyboard.press("Escape");

  /** Runs a program in a browser that promises nothing, and gives the number of times that it was asked to. */
  const asksAfterRun = async (source = "") => {
    await page.reload();
    await status(page, "Ready");
    await page.evaluate("asks = 0; navigator.storage.persist = async () => (asks++, false); 0");
    if (source) await write(page, source);
    await page.click("#run");
    await status(page, "Halted");
    return page.evaluate("asks");
  };
  assert.equal(await asksAfterRun(), 0);
  assert.equal(await asksAfterRun("SET a 1\nPRINT a\n"), 1);
  await shows(page, "#notice", "seven days");
  assert.equal(await asksAfterRun("SET a 2\nPRINT a\n"), 0);
  await page.evaluate(() => localStorage.setItem("toycc.v1.lasting-storage-asked", "1"));
  assert.equal(await asksAfterRun("SET a 3\nPRINT a\n"), 1);
  assert.equal(await page.textContent("#notice"), "");
}, { userAgent: "Mozilla/5.0 (Macintosh; Intel Mac OS X 10_15_7) AppleWebKit/605.1.15 (KHTML, like Gecko) Version/18.0 Safari/605.1.15" });
