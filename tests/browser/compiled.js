// Holds the page's compiled code against its plain interpreter, in the browser's own WebAssembly engine.
// tests/differential/browser.rs runs this, and names a file of programs.
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { launch, startSite } from "./hosts.js";
import { race } from "./races.js";

/** @type {(import("./races.js").Entrant & {is_valid: boolean})[]} */
const programs = JSON.parse(readFileSync(process.argv[2] ?? "", "utf8"));
const [browser, site] = [await launch(), await startSite()];
const page = await browser.newPage();
await page.goto(site.address);

/** How many runs ended with each exit status. @type {Record<number, number>} */
const endings = {};
try {
  for (const [index, program] of programs.entries()) {
    /** @param {{steps?: number}} limit */
    const checked = async (limit) => {
      // A race fails unless its engines give the same output, messages, dump, status and steps.
      const result = await race(page, program, { ...limit, milliseconds: 0 }).catch((error) => assert.fail(`${error}\n${JSON.stringify({ ...program, ...limit })}`));
      if (!result) return assert.ok(!program.is_valid, `${program.name} was rejected`);
      assert.deepEqual(result.engines.map(({ engine }) => engine), ["interpreter", "plain", "wasm"]);
      endings[result.status] = (endings[result.status] ?? 0) + 1;
      return result.steps;
    };
    const steps = await checked({});
    // The limit may fall anywhere in a run.
    if (steps && index % 2 === 0) await checked({ steps: (index * 7919) % steps });
  }
} finally {
  await browser.close();
  site.stop();
}
const { 0: halted = 0, 3: faulted = 0, 4: limited = 0 } = endings;
console.log(`${programs.length} programs: ${halted} runs halted, ${faulted} faulted, ${limited} met the limit`);
assert.ok(Math.min(halted, faulted, limited) > programs.length / 20, "the programs have lost their balance");
