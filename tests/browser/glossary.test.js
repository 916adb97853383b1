// The sentences that explain instructions, held against what the compiler really makes.
import assert from "node:assert/strict";
import { readFileSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { after, test } from "node:test";
import { startServer } from "./hosts.js";
import { examples, open } from "./support.js";

/** @import { Page } from "playwright-core" */

const server = await startServer();
after(() => server.stop());

/**
 * What the caption says of each distinct instruction of a program, by the title of its stage. Null if it has errors.
 * @param {Page} page
 * @param {{name: string, source: string, architecture: string, rows?: string[]}} request `rows` stand in for the machine code.
 * @returns {Promise<Record<string, Record<string, string>> | null>}
 */
function captions(page, request) {
  return page.evaluate(async ({ name, source, architecture, rows }) => {
    const paths = ["/playground/compiler.js", "/stages/caption.js", "/stages/listing.js"];
    const [{ ask }, { Caption }, { instructionIn, withoutQuotations }] = await Promise.all(paths.map((path) => import(path)));
    const { result } = await ask("pipeline", { name, source, stages: { architecture } });
    if (!result) return null;
    const caption = new Caption();
    /** @type {Record<string, Record<string, string>>} */
    const said = {};
    for (const stage of result.stages) {
      if (stage.glossary.length === 0) continue;
      if (rows && stage.id === "asm") stage.rows = rows.map((text) => ({ text }));
      const sentences = (said[stage.id === "asm" ? architecture : stage.title] ??= {});
      for (const { text } of withoutQuotations(stage.rows, stage.notation)) {
        const instruction = instructionIn(text, stage.notation).trim().replace(/\s+/g, " ");
        const isNoInstruction = /^(|}|-9+|\.\.\. and .*)$/.test(instruction);
        if (isNoInstruction || instruction in sentences) continue;
        sentences[instruction] = caption.explainRow(stage, text) ? caption.element.querySelector(".sentence").textContent.trim() : "";
      }
    }
    return said;
  }, request);
}

test("every instruction that the examples and the test programs make is explained, on each processor", async (context) => {
  const page = await open(context, server.address);
  const folders = [examples, ...["ir", "sandbox", "simple", "sml", "toy"].map((language) => join(examples, "../tests/programs", language))];
  const files = folders.flatMap((folder) => readdirSync(folder, { withFileTypes: true })).filter((entry) => entry.isFile());
  const [titles, unexplained] = [new Set(), new Map()];
  let compiled = 0;
  for (const { name, parentPath } of files) {
    for (const architecture of ["x86-64", "AArch64", "RISC-V"]) {
      const said = await captions(page, { name, source: readFileSync(join(parentPath, name), "utf8"), architecture });
      if (said) compiled += 1;
      for (const [title, sentences] of Object.entries(said ?? {})) {
        titles.add(title);
        for (const [instruction, sentence] of Object.entries(sentences)) {
          if (!sentence || sentence.includes("no explanation")) unexplained.set(`${title}: ${instruction.replace(/\d+/g, "9")}`, name);
        }
      }
    }
  }
  assert.deepEqual([...unexplained], []);
  assert.ok(compiled > 0.8 * 3 * files.length, `only ${compiled} were compiled`);
  const expected = ["AArch64", "Cranelift IR", "IR", "Optimised IR", "RISC-V", "SML words", "SML, pass 1", "SML, pass 2", "WebAssembly", "x86-64"];
  assert.deepEqual([...titles].sort(), expected);
});

test("a sentence names the operands, and there is none for a form that toycc does not know", async (context) => {
  const page = await open(context, server.address);
  const none = "toycc has no explanation of this instruction.";
  const machineCode = {
    "x86-64": {
      "mov r13, [rbx - 0x78]": "Copy the memory at rbx - 0x78 to r13.",
      "xor eax, eax": "Set eax to 0. This is shorter than copying a 0 to it.",
      "xor eax, edx": "Flip the bits of eax that are set in edx.",
      "jle done_5e": 'Jump to done_5e if the last comparison found "less or equal".',
      "jrcxz done_5e": none,
    },
    AArch64: {
      "ldur d1, [x19, #-0x78]": "Load d1 from the memory at x19 minus 0x78.",
      "add x1, x2, x3, lsl #3": "Set x1 to x2 plus x3. The last operand is first shifted left by 3 bits.",
      "add x1, x2, x3, ror #3": none,
    },
    "RISC-V": { "sd ra, 8(sp)": "Store ra in the memory at sp plus 8.", "bgez a3, top_28": "Jump to top_28 if a3 is at least 0.", fence: none },
  };
  const source = '10 input halt\n20 let step = halt\n30 print step\n40 end\n';
  for (const [architecture, sentences] of Object.entries(machineCode)) {
    const rows = Object.keys(sentences).map((instruction) => `    0000 00 ${instruction}`);
    const said = await captions(page, { name: "p.simple", source, architecture, rows });
    assert.deepEqual(said?.[architecture], sentences);
    // A variable may have the name of an instruction.
    assert.equal(said?.["SML, pass 2"]?.["00 +1099 ; read halt"], "Read a number into the cell. That cell holds halt.");
    assert.equal(said?.["SML, pass 2"]?.["99 +0000 ; halt"], "Cell 99 is set aside for halt.");
    assert.equal(said?.IR?.["step = halt"], "Copy halt to step.");
  }
});
