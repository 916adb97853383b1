// The page that `toycc explain` writes. It has no compiler to ask, so it carries its answers.
/** @import {Pipeline} from "./stages/answer.js" */
import { byId } from "./dom.js";
import { PipelineView } from "./pipeline.js";

/** @type {Pipeline & {variants: {pipelines: {choices: unknown}[], pool: unknown[]}}} */
const { variants, ...opening } = JSON.parse(byId("data").textContent ?? "");

/**
 * Undoes the packing of `variants.rs`, where every array holds indices into one pool.
 * @param {unknown} packed
 * @returns {any}
 */
function unpack(packed) {
  if (Array.isArray(packed)) return packed.map((index) => unpack(variants.pool[index]));
  if (packed === null || typeof packed !== "object") return packed;
  return Object.fromEntries(Object.entries(packed).map(([name, field]) => [name, unpack(field)]));
}

/**
 * @param {string[]} without
 * @param {string} architecture
 */
function findVariant(without, architecture = opening.choices.architecture) {
  return variants.pipelines.find((variant) => {
    const choices = unpack(variant.choices);
    return choices.architecture === architecture && choices.without.join() === without.join();
  });
}

const explanation = new PipelineView(byId("pipeline"), {
  isOffered: (without) => findVariant(without) !== undefined,
  onChoice() {
    explanation.show(unpack(findVariant(explanation.choices.without, explanation.choices.architecture)));
  },
});
explanation.show(opening);
