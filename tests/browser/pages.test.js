// Both pages, in headless Chromium. `tests/browser.rs` runs this, and says where toycc is.
// With SCREENSHOTS set to a folder, it also saves pictures of them.
import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, before, test } from "node:test";
import { fileURLToPath, pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

const toycc = process.env.TOYCC;
const examples = fileURLToPath(new URL("../../examples", import.meta.url));
const folder = mkdtempSync(join(tmpdir(), "toycc-pages-"));
const HOSTILE = `</script><img src=x onerror="window.ran=1"> <!-- & "quotes"`;
let browser, server, address;

before(async () => {
  server = spawn(toycc, ["serve", "--port", "0"]);
  address = /http:\S+/.exec(String(await once(server.stdout, "data")))[0];
  const executablePath = process.env.CHROMIUM ?? execFileSync("which", ["chromium"], { encoding: "utf8" }).trim();
  browser = await chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
});

after(async () => {
  await browser?.close();
  server.kill();
  rmSync(folder, { recursive: true });
});

/** Opens a page, and fails the test if it throws or asks for anything from elsewhere. */
async function open(context, url, options = {}) {
  const page = await browser.newPage({ viewport: { width: 1366, height: 768 }, ...options });
  const trouble = [];
  page.on("pageerror", (error) => trouble.push(error.message));
  page.on("request", (request) => request.url().startsWith(url.split("#")[0]) || trouble.push(request.url()));
  context.after(async () => {
    await page.close();
    assert.deepEqual(trouble, []);
  });
  await page.goto(url);
  return page;
}

function explain(program) {
  const path = join(folder, "page.html");
  execFileSync(toycc, ["explain", program, "-o", path], { cwd: examples });
  return pathToFileURL(path).href;
}

const shows = (page, selector, hasText) => page.locator(selector, { hasText }).first().waitFor();
const litText = async (page, stage) => (await page.locator(`[data-stage=${stage}] .lit`).allTextContents()).join("\n");

async function write(page, language, source) {
  await page.selectOption("#language", language);
  await page.fill("#input", "");
  await page.fill("#source", source);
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

test("screenshots", { skip: !process.env.SCREENSHOTS }, async (context) => {
  for (const [name, width, height, colorScheme] of [["laptop-light", 1366, 768, "light"], ["projector-dark", 1920, 1080, "dark"], ["laptop-dark", 1366, 768, "dark"], ["projector-light", 1920, 1080, "light"]]) {
    const options = { viewport: { width, height }, colorScheme };
    const save = (page, view) => page.screenshot({ path: join(process.env.SCREENSHOTS, `${view}-${name}.png`) });
    const playground = await open(context, address, options);
    await playground.selectOption("#example", "subroutine.sml");
    await shows(playground, "#pipeline:not(.stale)", "subroutine");
    for (let step = 0; step < 7; step++) await playground.click("#step");
    await shows(playground, "#status", "7 steps");
    await save(playground, "playground");
    const page = await open(context, explain("sum.toy"), options);
    await page.hover("[data-stage=source] [data-line='5']");
    for (const view of ["Stages", "Control flow", "Passes"]) {
      await page.click(`button:text-is('${view}')`);
      await save(page, view.split(" ")[0].toLowerCase());
    }
  }
});
