// The playground gives what the command gives.
import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import { chmodSync, readFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { choose, downloaded, holds, status, testBoth } from "./playground.js";
import { namesAndValues } from "./races.js";
import { examples, folder } from "./support.js";

/** @import { Page } from "playwright-core" */

/** What the page's status says, for each exit status of the command. */
const ENDINGS = ["Halted", "The program has errors", "", "Fault", "Step limit"];

/** @returns {{path: string, flags: string, input: string}[]} */
function sampleOfCases() {
  assert.ok(process.env.TOYCC_CASES, "`cargo test --test cli -- --ignored in_a_browser` chooses the cases for this test");
  return JSON.parse(process.env.TOYCC_CASES);
}

/**
 * Gives false for a flag that has no control, such as `--dump`.
 * @param {Page} page
 * @param {{name: string, value: string | undefined}} flag
 */
async function setFlag(page, { name, value }) {
  const control = page.locator({ lang: "#language", "max-steps": "#limit" }[name] ?? `#setting-${name}`);
  if ((await control.count()) === 0 || value === "none" || name === "machine-file") return false;
  if (value === undefined) await control.check();
  else if (await control.evaluate((element) => element.tagName === "SELECT")) await control.selectOption(value);
  else await control.fill(value);
  return true;
}

testBoth("a sample of the test programs ends as on the command line", async (page, { command }) => {
  await page.click("#options-tab");
  for (const { path, flags, input } of sampleOfCases()) {
    const name = basename(path);
    await page.setInputFiles("#file", path);
    await holds(page, "#name", name);
    await status(page, /Ready|errors|Fault|Halted/);
    const given = ["run", name, "--stats"];
    for (const flag of namesAndValues(flags)) {
      if (await setFlag(page, flag)) given.push(`--${flag.name}`, ...(flag.value ? [flag.value] : []));
    }
    await page.fill("#input", input);
    const expected = spawnSync(command, given, { cwd: dirname(path), input, encoding: "utf8" });

    await status(page, /Ready|errors|Fault|Halted/);
    await page.click("#run");
    await status(page, /Halted|errors|Fault|Step limit|Waiting/);
    if (await page.isVisible("#end-input")) await page.click("#end-input");
    await status(page, /Halted|errors|Fault|Step limit/);
    const [ending, steps] = String(await page.textContent("#status")).split(" · ");
    assert.deepEqual(
      { name, ending, steps: steps?.replace(/\D/g, ""), output: await page.textContent("#output") },
      { name, ending: ENDINGS[expected.status ?? -1], steps: /^steps: (\d+)/m.exec(expected.stderr)?.[1], output: expected.stdout },
    );
    if (ending === "Fault") {
      const [, place = "", cause] = /^error(.*?): (.*)/.exec(String(await page.textContent("#message"))) ?? [];
      const report = expected.stderr.slice(expected.stderr.lastIndexOf("error: ")).replaceAll("`", "");
      assert.ok(report.startsWith(`error: ${cause?.replaceAll("`", "")}\n`), name);
      const [, address] = /at address (\w+)/.exec(report) ?? [];
      const [, line] = /--> .*:(\d+)\n/.exec(report) ?? [];
      assert.ok(address ? place.startsWith(`, address ${address}`) : place === (line ? `, line ${line}` : ""), name);
    }
    const problems = expected.stderr.match(steps === undefined ? /^(warning|error): .*\n +--> /gm : /^warning: /gm) ?? [];
    assert.equal(await page.locator("#problems button").count(), problems.length, name);
  }
});

testBoth("a downloaded executable is the one that `toycc build` makes, and runs", async (page, { command, isSite }) => {
  await choose(page, "gcd.sml");
  const triples = await page.locator("#targets [title]").evaluateAll((buttons) => buttons.map((button) => button.getAttribute("value") ?? ""));
  const native = "x86_64-unknown-linux-gnu";
  assert.ok(triples.includes(native) && (!isSite || triples.some((triple) => triple.includes("windows"))), String(triples));
  for (const triple of triples) {
    await page.click("#download");
    const path = await downloaded(page, () => page.click(`#targets [value='${triple}']`));
    assert.equal(basename(path), triple.includes("windows") ? "gcd.exe" : "gcd");
    const built = join(folder, "built.exe");
    execFileSync(command, ["build", "gcd.sml", "--target", triple, "-o", built], { cwd: examples });
    assert.ok(readFileSync(path).equals(readFileSync(built)), `the bytes for ${triple} differ`);
    chmodSync(path, 0o755);
    if (triple === native) assert.equal(execFileSync(path, { input: "1071 462", encoding: "utf8" }), "21\n");
  }
});
