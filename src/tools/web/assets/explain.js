// The page that `toycc explain` writes. It has no compiler to ask, so it carries its answers.
/** @import {Pipeline} from "./stages/answer.js" */
import { byId } from "./dom.js";
import { PipelineView } from "./pipeline.js";

/** @type {any[]} Every item of every array, once. `parcels.rs` explains the packing. */
const pool = [];

/**
 * Adds a parcel's items to the pool, and gives its pipelines. Those share the items that they have in common.
 * @param {string} parcel
 * @returns {Promise<Pipeline[]>}
 */
async function openParcel(parcel) {
  const compressed = Uint8Array.from(atob(parcel), (character) => character.charCodeAt(0));
  const json = new Blob([compressed]).stream().pipeThrough(new DecompressionStream("deflate"));
  const contents = await new Response(json).json();
  for (const item of contents.pool) pool.push(unpack(item));
  return unpack(contents.pipelines);
}

/**
 * @param {unknown} packed
 * @returns {any}
 */
function unpack(packed) {
  if (packed === null || typeof packed !== "object") return packed;
  if (!Array.isArray(packed)) return Object.fromEntries(Object.entries(packed).map(([name, field]) => [name, unpack(field)]));
  const items = [];
  let index = 0;
  for (const difference of packed) {
    index += difference;
    items.push(pool[index]);
  }
  return items;
}

const [firstParcel = "", ...otherParcels] = (byId("data").textContent ?? "").trim().split(/\s+/);
const [opening] = /** @type {[Pipeline]} */ (await openParcel(firstParcel));
/** @type {Pipeline[]} */
const variants = [];
for (const parcel of otherParcels) variants.push(...(await openParcel(parcel)));

/**
 * @param {string[]} without
 * @param {string} architecture
 */
function findVariant(without, architecture = opening.choices.architecture) {
  return variants.find(({ choices }) => choices.architecture === architecture && choices.without.join() === without.join());
}

const explanation = new PipelineView(byId("pipeline"), {
  isOffered: (without) => findVariant(without) !== undefined,
  onChoice() {
    explanation.show(findVariant(explanation.choices.without, explanation.choices.architecture) ?? opening);
  },
});
explanation.show(opening);
