// Saves pictures of every example's tabs, at three sizes, light and dark, as contact sheets to look through.
// Usage: TOYCC=COMMAND node screenshots.js DIR [EXAMPLE...]. With TOYCC_RELEASE, they are of the static site.
import { mkdirSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { examples, launch, release, startServer, startSite } from "./hosts.js";

/** @import { Page } from "playwright-core" */

/** Each size's screen, and how its pictures are laid out on a sheet. */
const SIZES = [
  { size: "phone", width: 360, height: 640, columns: 14, examplesPerSheet: 10 },
  { size: "laptop", width: 1366, height: 768, columns: 7, examplesPerSheet: 10 },
  { size: "projector", width: 1920, height: 1080, columns: 7, examplesPerSheet: 10 },
];
const SHEET_WIDTH = 2000;

const [folder = ".", ...chosen] = process.argv.slice(2);
const names = chosen.length > 0 ? chosen : readdirSync(examples).filter((name) => name.includes("."));
const [browser, host] = [await launch(), await (release ? startSite() : startServer())];

/**
 * @param {Page} page
 * @param {string} name
 */
async function photograph(page, name) {
  await page.selectOption("#program", name);
  await page.click("#run");
  await page.locator("#status", { hasText: "Halted" }).waitFor();
  await page.waitForSelector("#pipeline:not(.stale)");
  await page.evaluate(() => window.scrollTo(0, 0));
  const shoot = () => page.screenshot({ type: "jpeg" });
  const pictures = [await shoot()];
  for (const tab of ["Instructions", "Options", "Machine", "Stages", "Control flow", "Passes"]) {
    const button = page.locator(`button:text-matches('^${tab}')`).first();
    await button.click();
    await button.evaluate((element) => element.closest("#pipeline, .machine")?.scrollIntoView({ block: "nearest" }));
    pictures.push(await shoot());
  }
  return pictures;
}

mkdirSync(folder, { recursive: true });
const sheet = await browser.newPage({ viewport: { width: SHEET_WIDTH, height: 100 } });
for (const { size, width, height, columns, examplesPerSheet } of SIZES) {
  for (const colorScheme of /** @type {const} */ (["light", "dark"])) {
    const page = await browser.newPage({ viewport: { width, height }, colorScheme });
    await page.goto(host.address);
    for (let first = 0; first < names.length; first += examplesPerSheet) {
      const pictures = [];
      for (const name of names.slice(first, first + examplesPerSheet)) pictures.push(...(await photograph(page, name)));
      const images = pictures.map((picture) => `<img width="100%" src="data:image/jpeg;base64,${picture.toString("base64")}">`);
      await sheet.setContent(`<body style="display: grid; grid-template-columns: repeat(${columns}, 1fr); gap: 6px; background: gray">${images.join("")}`);
      await sheet.screenshot({ path: join(folder, `${size}-${colorScheme}-${first / examplesPerSheet + 1}.png`), fullPage: true });
    }
    await page.close();
  }
}
await browser.close();
host.stop();
