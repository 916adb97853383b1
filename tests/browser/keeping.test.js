// The playground: no work is lost.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { basename } from "node:path";
import { choose, downloaded, holds, status, testBoth, write } from "./playground.js";
import { open, shows } from "./support.js";

const MINE = " load 6\n mul 7\n print\n stop\n";

testBoth("work outlasts an example, a reload and its tab", async (page, { address }) => {
  await write(page, MINE);
  await page.fill("#input", "1 2");
  await page.click("#gutter [data-line='2']");
  await choose(page, "gcd.sml");
  await page.reload();
  await status(page, "Ready");
  assert.equal(await page.inputValue("#program"), "gcd.sml");
  await choose(page, "untitled");
  const later = await page.context().newPage();
  await page.close();
  await later.goto(address);
  await holds(later, "#source", MINE);
  assert.equal(await later.inputValue("#input"), "1 2");
  assert.equal(await later.getAttribute("#gutter .breakpoint", "data-line"), "2");
});

testBoth("two tabs share a program, and keep different ones apart", async (page, { address }) => {
  await write(page, MINE);
  const other = await page.context().newPage();
  await other.goto(address);
  await holds(other, "#source", MINE);
  await other.focus("#source");
  await other.keyboard.insertText("# more\n");
  await holds(page, "#source", `# more\n${MINE}`);
  await write(other, "PRINT 1\n");
  await page.reload();
  await holds(page, "#source", `# more\n${MINE}`);
  await choose(page, "untitled-2");
  assert.equal(await page.inputValue("#source"), "PRINT 1\n");
});

testBoth("a paste over a whole program, or Delete, can be taken back", async (page) => {
  await write(page, MINE);
  await page.fill("#source", "PRINT 1\nPRINT 2\n");
  await page.keyboard.press("Control+z");
  assert.equal(await page.inputValue("#source"), MINE);
  await page.keyboard.press("Control+y");
  await page.click("text=Go back to it");
  assert.equal(await page.inputValue("#source"), MINE);
  await page.click("#delete");
  assert.equal(await page.inputValue("#source"), "PRINT 1\nPRINT 2\n");
  await page.click("text=Bring it back");
  assert.equal(await page.inputValue("#source"), MINE);
});

testBoth("a paste over an example drops the example's options and input", async (page) => {
  await choose(page, "sieve.sml");
  assert.equal(await page.inputValue("#setting-machine"), "indexed");
  await page.fill("#source", "+1100\n+4300\n");
  await page.click("#run");
  await shows(page, "#output", "1100");
  assert.equal(await page.inputValue("#setting-machine"), "");
  assert.equal(await page.inputValue("#input"), "");
});

testBoth("files open in any encoding, by button or by drop, and save", async (page) => {
  const text = "größe load 5\n print\n stop\n";
  const utf16 = Buffer.from(`\ufeff${text.replaceAll("\n", "\r\n")}`, "utf16le");
  const opened = page.waitForEvent("filechooser");
  // A key can overtake the request to catch the dialog, but this cannot.
  await page.waitForFunction(() => document.getElementById("status")?.textContent?.includes("Ready"));
  await page.keyboard.press("Control+o");
  const chooser = await opened;
  await chooser.setFiles({ name: "wide.toy", mimeType: "text/plain", buffer: utf16 });
  await holds(page, "#source", text);

  /** @type {(name: string, content: Buffer) => Promise<void>} */
  const drop = async (name, content) => {
    const dataTransfer = await page.evaluateHandle((file) => {
      const transfer = new DataTransfer();
      transfer.items.add(new File([new Uint8Array(file.bytes)], file.name));
      return transfer;
    }, { name, bytes: [...content] });
    await page.dispatchEvent("#source", "drop", { dataTransfer });
  };
  await drop("old", Buffer.from(`${text}# é`, "latin1"));
  await holds(page, "#source", `${text}# é`);
  await drop("essay.pdf", Buffer.from("%PDF-1.7"));
  await shows(page, "#notice", "essay.pdf was not opened: this is a PDF document");

  const saved = await downloaded(page, () => page.keyboard.press("Control+s"));
  assert.deepEqual([basename(saved), readFileSync(saved, "utf8")], ["old.toy", `${text}# é`]);
});

testBoth("a link carries the program, and opens beside the work that is there", async (page, { context, address }) => {
  await write(page, "größe load 5 # ¿?\n");
  await page.selectOption("#language", "toy2005");
  await page.click("#share");
  const copy = await open(context, page.url());
  await status(copy, "Ready");
  assert.equal(await copy.inputValue("#source"), "größe load 5 # ¿?\n");
  assert.equal(await copy.inputValue("#language"), "toy2005");
  await copy.focus("#source");
  await copy.keyboard.insertText("# mine\n");
  await copy.reload();
  await holds(copy, "#source", "# mine\ngröße load 5 # ¿?\n");
  await copy.goto(`${address}#v2.eyJuYW1l`);
  await shows(copy, "#notice", "cut short");
  assert.match(await copy.inputValue("#source"), /^# mine/);
});

testBoth("a browser that stores nothing says so, and loses nothing while the page is open", async (page) => {
  await page.evaluate(() => {
    Storage.prototype.setItem = () => {
      throw new DOMException("full", "QuotaExceededError");
    };
  });
  await write(page, MINE);
  await shows(page, "#storage-failure", "Use Save");
  await choose(page, "gcd.toy");
  await choose(page, "untitled");
  assert.equal(await page.inputValue("#source"), MINE);
});
