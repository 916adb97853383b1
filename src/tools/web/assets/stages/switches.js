// A switch for each pass, and the figures that say what the passes bought.
/** @import {Pipeline} from "./answer.js" */
import { element, withCommas } from "../dom.js";
import { keyedButton, namedGroup, tickBox } from "./controls.js";

/**
 * @param {Pipeline} pipeline
 * @param {string[]} without The passes that are off.
 * @param {(without: string[]) => boolean} isOffered
 * @param {(without: string[]) => void} choose
 * @param {(name: string, meaning: string) => void} describe Is told of the pass that the reader points at.
 */
export function passSwitches({ switches, passes }, without, isOffered, choose, describe) {
  const names = switches.map(({ name }) => name);
  const ticks = switches.map(({ name, summary }) => {
    const isOn = !without.includes(name);
    const toggled = names.filter((other) => (other === name ? isOn : without.includes(other)));
    // Where this mix cannot be had, switching a pass off switches the others back on.
    const goal = (isOn ? [toggled, [name]] : [toggled]).find(isOffered);
    const { input, label } = tickBox(name, isOn, () => choose(goal ?? without));
    input.disabled = !goal;
    const isIdle = isOn && !passes.some((pass) => pass.name === name && pass.rows.length > 0);
    label.classList.toggle("idle", isIdle);
    const meaning = isIdle ? `${summary} It finds nothing to do in this program.` : summary;
    for (const type of ["pointermove", "focusin"]) label.addEventListener(type, () => describe(name, meaning));
    return label;
  });
  const [label, goal] = without.length > 0 ? ["All on", []] : ["All off", names];
  const all = keyedButton(label, () => choose(goal), "all passes");
  all.disabled = !isOffered(goal);
  return namedGroup("Passes to run", "bar switches", ...ticks, all);
}

/**
 * @param {string} meaning
 * @param {number | null} value `null` is more than `most`.
 * @param {number | null | undefined} usual The value with every pass on, if some are off.
 * @param {number} most
 */
function figure(meaning, value, usual, most) {
  /** @param {number | null} count */
  const written = (count) => (count === null ? `over ${withCommas(most)}` : withCommas(count));
  const made = element("span", "figure", element("strong", "", written(value)), ` ${meaning}`);
  if (usual === undefined || (usual === null && value === null)) return made;
  const rise = (value ?? Infinity) - (usual ?? Infinity);
  const verdict = rise === 0 ? "same" : rise > 0 ? "more" : "fewer";
  const comparison = rise === 0 ? "no change" : `${rise > 0 ? "up" : "down"} from ${written(usual)}`;
  made.append(" ", element("span", verdict, `(${comparison})`));
  return made;
}

/** @param {Pipeline} pipeline */
export function costFigures({ cost, full_cost: full, choices: { without }, switches, input, most_executed: most }) {
  const isAllOff = without.length >= switches.length;
  const subject = isAllOff ? "With no passes" : without.length > 0 ? `Without ${without.join(", ")}` : "With every pass";
  return [
    `${subject}: `,
    figure("IR instructions", cost.instructions, full?.instructions, most),
    " · ",
    figure("bytes of machine code", cost.bytes, full?.bytes, most),
    " · ",
    figure(`executed on ${input ? `the input “${input}”` : "no input"}`, cost.executed, full?.executed, most),
  ];
}
