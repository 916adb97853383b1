// What the browser tests share: one headless Chromium, and pages that are watched for trouble.
import assert from "node:assert/strict";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after } from "node:test";
import axe from "axe-core";
import { launch } from "./hosts.js";

export { examples, toycc } from "./hosts.js";

/** @import { TestContext } from "node:test" */
/** @import { BrowserContext, BrowserContextOptions, Page } from "playwright-core" */

export const folder = mkdtempSync(join(tmpdir(), "toycc-pages-"));
export const HOSTILE = `</script><img src=x onerror="window.ran=1"> <!-- & "quotes"`;
/** In milliseconds. No test is about speed, and the machine may be busy. */
const PATIENCE = 120_000;

/** @type {WeakMap<BrowserContext, string[]>} */
export const failedRequests = new WeakMap();

const browser = await launch();

after(async () => {
  await browser.close();
  rmSync(folder, { recursive: true });
});

/**
 * Opens a page in a fresh profile, and fails the test if it throws or asks for anything from elsewhere.
 * @param {TestContext} context
 * @param {string} url
 * @param {BrowserContextOptions} options
 */
export async function open(context, url, options = {}) {
  const profile = await browser.newContext({ viewport: { width: 1366, height: 768 }, ...options });
  profile.setDefaultTimeout(Number(process.env.PATIENCE ?? PATIENCE));
  /** @type {string[]} */
  const trouble = [];
  profile.on("weberror", (failure) => trouble.push(failure.error().message));
  profile.on("request", (request) => request.url().replace(/^blob:.*/, url).startsWith(url.replace(/[?#].*/, "")) || trouble.push(request.url()));
  failedRequests.set(profile, []);
  profile.on("requestfailed", (request) => failedRequests.get(profile)?.push(`${request.url()} (${request.failure()?.errorText})`));
  context.after(async () => {
    await profile.close();
    assert.deepEqual(trouble, []);
  });
  // Otherwise the advice to Save would come up in the middle of any test that writes a program.
  await profile.addInitScript(() => navigator.storage && (navigator.storage.persist = async () => true));
  const page = await profile.newPage();
  await page.goto(url);
  return page;
}

/** @type {(page: Page, selector: string, hasText: string | RegExp) => Promise<void>} */
export const shows = (page, selector, hasText) => page.locator(selector, { hasText }).first().waitFor();

/** @type {(page: Page, stage: string) => Promise<string>} */
export const litText = async (page, stage) => (await page.locator(`[data-stage=${stage}] .lit`).allTextContents()).join("\n");

/** @type {(page: Page) => Promise<(string | undefined)[]>} */
export const shownStages = (page) => page.locator(".view > [data-stage]").evaluateAll((cards) => cards.map((card) => card.dataset.stage));

/**
 * Shows a stage in one of the panes that have a menu, counted from 1.
 * @type {(page: Page, pane: number, label: string) => Promise<unknown>}
 */
export const showStage = (page, pane, label) => page.getByLabel(`Pane ${pane}`).selectOption({ label });

/** @param {Page} page */
export async function assertAccessible(page) {
  await page.evaluate(axe.source);
  /** @type {axe.AxeResults} */
  const { violations } = await page.evaluate("axe.run({ resultTypes: ['violations'] })");
  const serious = violations.filter(({ impact }) => impact === "serious" || impact === "critical");
  assert.deepEqual(serious.flatMap(({ id, nodes }) => nodes.map(({ target, failureSummary }) => `${id} at ${target}: ${failureSummary}`).slice(0, 3)), []);
}
