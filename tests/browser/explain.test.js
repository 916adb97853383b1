// The page that `toycc explain` writes.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { HOSTILE, assertAccessible, examples, folder, litText, open, showStage, shownStages, shows, toycc } from "./support.js";

function explain(program, ...flags) {
  const path = join(folder, "page.html");
  execFileSync(toycc, ["explain", program, "-o", path, ...flags], { cwd: examples });
  return pathToFileURL(path).href;
}

/** The page unpacks its data after it has loaded, and only then draws. */
async function openDrawn(context, address, options) {
  const page = await open(context, address, options);
  await page.waitForSelector(".view > .card:visible");
  return page;
}

test("explain: a line lights up in every pane, by pointer and by keyboard", async (context) => {
  const page = await openDrawn(context, explain("sum.toy"));
  await page.hover("[data-stage=source] [data-line='5']");
  assert.match(await litText(page, "opt"), /add acc, total/);
  assert.match(await litText(page, "asm"), /addsd|fadd/);
  await showStage(page, 1, "IR");
  await showStage(page, 2, "Cranelift IR");
  assert.match(await litText(page, "ir"), /acc = add acc, total/);
  assert.match(await litText(page, "clif"), /fadd/);
  const colours = await page.locator(".row[data-line='4']").evaluateAll((rows) => rows.map((row) => getComputedStyle(row).backgroundColor));
  assert.match([...new Set(colours)].join(), /^oklch\([^,]*\)$/);
  await page.hover("[data-stage=ir] [data-line='5'] >> nth=-1");
  await shows(page, ".caption", "Set acc to acc plus total.");
  await page.focus("[data-stage=source] .rows");
  await page.keyboard.press("ArrowUp");
  assert.match(await litText(page, "source"), /ifzero done/);
  assert.match(await litText(page, "clif"), /fcmp/);
  assert.doesNotMatch(await litText(page, "clif"), /fadd/);
});

test("explain: the graph is drawn, and the passes can be walked", async (context) => {
  const page = await openDrawn(context, explain("multiply.toy"));
  await page.click("text=Control flow");
  assert.ok((await page.locator(".drawing .arrow").count()) >= 4);
  await page.locator(".drawing [data-line='14']").first().hover();
  assert.match(await litText(page, "source"), /add x/);
  await page.click("button:text-is('Passes')");
  await page.click(".passes >> text=closed-form");
  await shows(page, ".row.added", "afford");
  await page.click("button:text-is('Previous')");
  await shows(page, "[data-stage=pass] h2", "tidy");
  assert.ok((await page.locator(".row.removed").count()) > 0);
});

test("explain: program text and file names stay text", async (context) => {
  const program = join(folder, `<img src=x onerror="window.ran=1">.toy`);
  writeFileSync(program, `a<b>c load 1 ${HOSTILE}\n ifzero a<b>c\n stop\n`);
  const page = await openDrawn(context, explain(program));
  await shows(page, "[data-stage=source] .row", HOSTILE);
  await page.click("text=Control flow");
  assert.equal(await page.locator("img, b").count(), 0);
  assert.equal(await page.evaluate(() => window.ran), undefined);
});

const tab = (page, name) => page.click(`button:text-is('${name}')`);
const openSwitches = (page) => tab(page, "Switches");
const stageText = (page, stage) => page.textContent(`[data-stage=${stage}] .rows`);
const passSwitch = (page, name) => page.getByRole("checkbox", { name, exact: true });

test("explain: it opens on the panes that fit, and clips no text", async (context) => {
  const address = explain("multiply.toy");
  for (const [width, height, stages] of [[360, 640, ["source", "opt"]], [1366, 768, ["source", "opt", "asm"]], [1920, 1080, ["source", "ir", "opt", "asm"]]]) {
    const page = await openDrawn(context, address, { viewport: { width, height } });
    assert.deepEqual(await shownStages(page), stages);
    await showStage(page, 1, "Cranelift IR");
    await openSwitches(page);
    await page.getByLabel("Bytes and comments").check();
    assert.ok((await shownStages(page)).includes("clif"));
    assert.deepEqual(await page.locator("html, .rows").evaluateAll((panes) => panes.filter((pane) => pane.scrollWidth > pane.clientWidth).map((pane) => pane.ariaLabel)), []);
  }
});

test("explain: the tokens and the linker's work are panes, and light up with their line", async (context) => {
  const page = await openDrawn(context, explain("countdown.simple"));
  await showStage(page, 1, "Tokens");
  await showStage(page, 2, "Linking");
  await page.hover("[data-stage=source] [data-line='5']");
  assert.match(await litText(page, "tokens"), /name +print/);
  assert.match(await litText(page, "link"), /toycc_print_int.*before.*after/s);
  await page.getByLabel("Processor").selectOption("RISC-V");
  assert.match(await stageText(page, "link"), /Relocations.*has no runtime for riscv64/s);
});

test("explain: a fold is named, opens in every pane, and keeps the focus", async (context) => {
  const page = await openDrawn(context, explain("multiply.toy"));
  assert.doesNotMatch(await stageText(page, "opt"), /afford/);
  const machineRows = await page.locator("[data-stage=asm] .row").count();
  await page.locator("[data-stage=opt] .fold", { hasText: "Many trips at once" }).first().focus();
  await page.keyboard.press("Enter");
  assert.match(await stageText(page, "opt"), /afford/);
  assert.ok((await page.locator("[data-stage=asm] .row").count()) > machineRows);
  await page.keyboard.press("Enter");
  assert.equal(await page.locator("[data-stage=asm] .row").count(), machineRows);
  await openSwitches(page);
  await page.getByLabel("Unfold all").check();
  assert.equal(await page.locator(".fold[aria-expanded=false]").count(), 0);
});

test("explain: each pass can be switched off, on each processor", async (context) => {
  const input = join(folder, "input");
  writeFileSync(input, "6 100");
  const page = await openDrawn(context, explain("multiply.toy", "--input", input));
  await openSwitches(page);
  await passSwitch(page, "closed-form").focus();
  await page.keyboard.press("Space");
  assert.match(await page.textContent(".figures"), /^Without closed-form: .*code \(down from .*“6 100” \(up from \d+\)$/);
  assert.doesNotMatch(await stageText(page, "opt"), /closed-form/);
  assert.match(await stageText(page, "opt"), /how many trips are safe, from predicate/);

  for (const [processor, signature] of [["AArch64", /stp +x29, x30/], ["RISC-V", /addi +sp, sp/], ["x86-64", /push +rbp/]]) {
    await page.getByLabel("Processor").selectOption(processor);
    assert.match(await stageText(page, "asm"), signature);
    assert.match(await page.textContent(".figures"), /^Without closed-form/);
  }
  for (const name of await page.locator(".switches label").allTextContents()) {
    await passSwitch(page, name).uncheck();
    assert.match(await page.textContent(".figures"), new RegExp(`^Without ${name}:`));
  }
  await tab(page, "All on");
  await tab(page, "All off");
  await showStage(page, 2, "IR");
  assert.equal(await stageText(page, "opt"), await stageText(page, "ir"));
  await tab(page, "Passes");
  await shows(page, ".view", "No pass changes this program");
});

/** How the drawing of one stage lies in its pane. */
function graphPlace(page, stage) {
  return page.locator(`[data-stage=${stage}] .drawing`).evaluate(async (frame) => {
    await new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)));
    const [sight, whole, entry] = [frame, frame.querySelector("svg"), frame.querySelector(".box")].map((part) => part.getBoundingClientRect());
    const isInSight = (part) => part.left >= sight.left && part.right <= sight.right && part.top >= sight.top && part.top < sight.bottom;
    return { width: whole.width, top: frame.scrollTop, fitsWidth: isInSight(whole), fitsHeight: whole.height <= sight.height, showsEntry: isInSight(entry) };
  });
}

/** Graphs that are too wide to be read side by side share a pane. */
async function showGraph(page, stage) {
  if (!(await shownStages(page)).includes(stage)) await page.getByLabel("Pane 1").selectOption(stage);
}

test("explain: wide graphs open fitted and at their entry, folded or not", async (context) => {
  for (const program of ["sort.sml", "subroutine.sml", "greet.sml", "primes.toy"]) {
    const page = await openDrawn(context, explain(program));
    await tab(page, "Control flow");
    for (const stage of ["before", "after"]) {
      await showGraph(page, stage);
      const { fitsWidth, showsEntry } = await graphPlace(page, stage);
      assert.ok(fitsWidth && showsEntry, `${stage} of ${program}`);
    }
    const boxes = await page.locator(".box").count();
    await page.locator(".folded").first().click();
    assert.ok((await page.locator(".box").count()) > boxes);
    assert.ok((await graphPlace(page, "after")).showsEntry, program);
  }
});

test("explain: a graph zooms and pans, by keyboard and by pointer", async (context) => {
  const page = await openDrawn(context, explain("primes.toy"));
  await tab(page, "Control flow");
  await showGraph(page, "after");
  const opening = await graphPlace(page, "after");
  const frame = page.locator("[data-stage=after] .drawing");
  for (const key of "+++") await frame.press(key);
  const zoomed = await graphPlace(page, "after");
  assert.ok(zoomed.width > 1.9 * opening.width);

  await frame.hover();
  const { x, y, width, height } = await frame.boundingBox();
  await page.mouse.down();
  await page.mouse.move(x + width / 2, y + height / 2 - 100, { steps: 4 });
  await page.mouse.up();
  assert.ok((await graphPlace(page, "after")).top > zoomed.top + 90);
  await page.keyboard.down("Control");
  await page.mouse.wheel(0, 100);
  await page.keyboard.up("Control");
  assert.ok((await graphPlace(page, "after")).width < zoomed.width);

  await frame.press("0");
  const fitted = await graphPlace(page, "after");
  assert.ok(fitted.fitsWidth && fitted.fitsHeight);
  await page.click("[data-stage=after] button:text-is('Entry')");
  assert.deepEqual(await graphPlace(page, "after"), opening);
});

test("explain: a stage that the page has never heard of gets a linked pane", async (context) => {
  const address = explain("sum.toy");
  const tree = { id: "tree", title: "Tree", summary: "", notation: "code", rank: 0, glossary: [], rows: [{ text: "  (add total)", line: 5 }] };
  const path = new URL(address);
  writeFileSync(path, readFileSync(path, "utf8").replace("explanation.show(opening);", `opening.stages.unshift(${JSON.stringify(tree)}); $&`));
  const page = await openDrawn(context, address);
  await page.hover("[data-stage=tree] .row");
  assert.match(await litText(page, "source"), /add total/);
});

test("explain: every tab is accessible, on a phone and a laptop, light and dark", async (context) => {
  const address = explain("subroutine.sml");
  for (const [width, colorScheme] of [[360, "light"], [1366, "dark"]]) {
    const page = await openDrawn(context, address, { viewport: { width, height: 768 }, colorScheme });
    await openSwitches(page);
    await passSwitch(page, "ranges").uncheck();
    await page.hover("[data-stage=source] [data-line='6']");
    for (const name of ["Stages", "Control flow", "Passes"]) {
      await tab(page, name);
      await assertAccessible(page);
      assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), width);
    }
  }
});
