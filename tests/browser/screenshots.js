// Saves a picture of each view of some examples, at three sizes, light and dark, and a contact sheet for each size and scheme.
// Usage: TOYCC_RELEASE=DIR node screenshots.js DIR [EXAMPLE...]. docs/playground.png is laptop-light-sort.sml-machine.png.
import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { COURSE, launch, startSite } from "./hosts.js";

/** @import { Page } from "playwright-core" */

/** Each size's screen, and how many of its pictures go across a sheet. */
const SIZES = [
  { size: "phone", width: 360, height: 640, columns: 7 },
  { size: "laptop", width: 1366, height: 768, columns: 3 },
  { size: "projector", width: 1920, height: 1080, columns: 3 },
];
const SHEET_WIDTH = 2400;
const STEPS = 12;

const [folder = ".", ...chosen] = process.argv.slice(2);
const names = chosen.length > 0 ? chosen : ["sum.toy", "sort.sml", "pi.sbx"];
const [browser, site, course] = [await launch(), await startSite(), await startSite(COURSE)];

/** @type {(page: Page, text: string | RegExp) => Promise<void>} */
const status = (page, hasText) => page.locator("#status", { hasText }).waitFor();

/**
 * @param {Page} page
 * @param {(view: string) => Promise<unknown>} shoot
 */
async function visitEachView(page, shoot) {
  await page.goto(site.address);
  for (const name of names) {
    await status(page, /Ready|step/);
    await page.click("#run-view");
    await page.selectOption("#program", name);
    await status(page, "Ready");
    for (let step = 0; step < STEPS; step++) await page.click("#step");
    await status(page, `${STEPS} steps`);
    await shoot(`${name}-machine`);
    await page.click("#compile-view");
    await page.waitForSelector("#pipeline:not(.stale, .busy)");
    await shoot(`${name}-compiler`);
    await page.click("#speed-view");
    await page.locator("#race:not(.racing, .outdated) #race-figures").waitFor();
    await shoot(`${name}-speed`);
  }
  await page.click("#compile-view");
  for (const tab of ["Control flow", "Passes"]) {
    await page.waitForSelector("#pipeline:not(.stale, .busy)");
    await page.getByRole("button", { name: tab, exact: true }).click();
    await shoot(tab.toLowerCase().replace(" ", "-"));
  }
  await page.goto(course.address);
  await status(page, "Ready");
  await page.fill("#source", "+10010\n+11003\n+43000\n+00042\n");
  await page.click("#check-view");
  await page.locator("#check-summary", { hasText: "Passed" }).waitFor();
  await shoot("check");
  await page.goto(`${site.address}help/tutorial.html`);
  await shoot("help");
}

mkdirSync(folder, { recursive: true });
const sheet = await browser.newPage({ viewport: { width: SHEET_WIDTH, height: 100 } });
for (const { size, width, height, columns } of SIZES) {
  for (const colorScheme of /** @type {const} */ (["light", "dark"])) {
    const page = await browser.newPage({ viewport: { width, height }, colorScheme, reducedMotion: "reduce" });
    /** @type {string[]} */
    const images = [];
    await visitEachView(page, async (view) => {
      const picture = await page.screenshot({ path: join(folder, `${size}-${colorScheme}-${view}.png`) });
      images.push(`<img width="100%" src="data:image/png;base64,${picture.toString("base64")}">`);
    });
    await page.close();
    await sheet.setContent(`<body style="display: grid; grid-template-columns: repeat(${columns}, 1fr); gap: 6px; background: gray">${images.join("")}`);
    await sheet.screenshot({ path: join(folder, `${size}-${colorScheme}.png`), fullPage: true });
  }
}
await browser.close();
site.stop();
course.stop();
