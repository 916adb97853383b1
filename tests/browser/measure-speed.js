// Races each program of benches/ on the static site, as the Speed view does, and prints the means.
// Usage: TOYCC_RELEASE=DIR node measure-speed.js [WORD...]   The words pick programs by folder and name.
import { readFileSync, readdirSync } from "node:fs";
import { launch, startSite } from "./hosts.js";
import { race } from "./races.js";

const FOLDERS = ["programs", "workloads", "tuning", "set-aside"];
/** These measure the runtime's reading and printing, which every engine shares. */
const NOT_COMPUTATIONS = ["print.toy", "read.toy"];
/** A program is left out if a formula skips more than this share of its steps. */
const MOST_SKIPPED = 0.01;

/** @typedef {{folder: string, warm: number, first: number, plain: number, ready: number, paysOff: number}} Figures */

/** @type {(source: string, key: string) => string[]} */
const comments = (source, key) => [...source.matchAll(new RegExp(`^(?:#|;|rem) ${key}: (.*)$`, "gm"))].map(([, value = ""]) => value);

/** @param {number[]} values */
const geometricMean = (values) => Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);

/** @param {number[]} values */
const median = (values) => values.toSorted((left, right) => left - right)[values.length >> 1] ?? NaN;

const words = process.argv.slice(2);
const [browser, site] = [await launch(), await startSite()];
const page = await browser.newPage();
await page.goto(site.address);
await page.getByText("Ready ·").waitFor();
console.log(`Chromium ${browser.version()}`);

/** @type {Figures[]} */
const all = [];
for (const folder of FOLDERS) {
  const url = new URL(`../../benches/${folder}/`, import.meta.url);
  for (const name of readdirSync(url)) {
    const path = `${folder}/${name}`;
    const isPicked = words.length === 0 || words.some((word) => path.includes(word));
    if (!isPicked || name.endsWith(".c") || NOT_COMPUTATIONS.includes(name)) continue;
    const source = readFileSync(new URL(name, url), "utf8");
    const result = await race(page, { name, source, flags: comments(source, "run")[0] ?? "", input: comments(source, "input").join("\n") });
    const [fast, plain, compiled] = result?.engines ?? [];
    if (!result || !fast || !plain || !compiled) throw new Error(`${path} was rejected`);
    if (!compiled.shows_speed || compiled.skipped_steps > result.steps * MOST_SKIPPED) {
      console.log(`${path.padEnd(48)} left out: a formula skipped ${compiled.skipped_steps} of ${result.steps} steps`);
      continue;
    }
    const warm = fast.median_seconds / compiled.median_seconds;
    const first = fast.median_seconds / (compiled.first_seconds ?? NaN);
    const ready = compiled.compile_seconds * 1000;
    const paysOff = (result.steps * (compiled.compile_seconds - fast.compile_seconds)) / (fast.median_seconds - compiled.median_seconds);
    all.push({ folder, warm, first, plain: plain.median_seconds / compiled.median_seconds, ready, paysOff });
    console.log(`${path.padEnd(48)} ${warm.toFixed(1).padStart(5)} times, first run ${first.toFixed(1).padStart(5)}; ${result.steps} steps; ready in ${ready.toFixed(1)} ms`);
  }
}
await browser.close();
site.stop();

console.log("\n| Folder | Programs | Against the fast interpreter | Least | Greatest | First run | Against the plain one |\n|---|--:|--:|--:|--:|--:|--:|");
for (const folder of [...FOLDERS, "All"]) {
  const some = all.filter((figures) => folder === "All" || figures.folder === folder);
  if (some.length === 0) continue;
  const warm = some.map((figures) => figures.warm);
  const ratios = [geometricMean(warm), Math.min(...warm), Math.max(...warm), geometricMean(some.map(({ first }) => first)), geometricMean(some.map(({ plain }) => plain))];
  console.log(`| ${folder} | ${some.length} | ${ratios.map((ratio) => ratio.toFixed(1)).join(" | ")} |`);
}
const paysOff = Number(median(all.map((figures) => figures.paysOff)).toPrecision(2));
console.log(`\nAt the median, compiled code is ready in ${median(all.map(({ ready }) => ready)).toFixed(1)} ms, and overtakes the fast interpreter after ${paysOff} steps.`);
