// What the times of a race mean, and what they do not. speed.js shows what is found here.
import { counted, withCommas } from "../dom.js";

/** @import { Race, Timing } from "./protocol.js" */
/**
 * @typedef {object} Lane One engine.
 * @property {"plain" | "fast" | "compiled"} kind
 * @property {string} name
 * @property {string} method
 * @property {number} seconds For one run.
 * @property {number | null} stepsEachSecond Null if the run cannot show it.
 * @property {number} ready The seconds before its first step.
 * @property {{name: string, seconds: number}[]} stages What those went on.
 */
/** @typedef {ReturnType<typeof findings>} Findings */

/** Two times that are closer than this may differ only by chance. */
const CLEAR_LEAD = 1.15;
/** A browser's clock may tick only once in a millisecond, so one run that is shorter than this has no time of its own. */
const SHORTEST_SINGLE_RUN = 0.003;
const STATUS = { fault: 3, stepLimit: 4 };

/** @param {number} seconds */
export function duration(seconds) {
  const rounded = Number(seconds.toPrecision(3));
  const [scale, unit] = rounded < 1e-6 ? [1e9, "ns"] : rounded < 1e-3 ? [1e6, "µs"] : rounded < 1 ? [1e3, "ms"] : [1, "s"];
  return `${withCommas(Number((rounded * scale).toPrecision(3)))}\u00a0${unit}`;
}

/**
 * A count that was measured, and so is good to about two figures.
 * @param {number} count
 */
export function amount(count) {
  return count.toLocaleString("en", { maximumSignificantDigits: 2, notation: count < 995_000 ? "standard" : "compact", compactDisplay: "long" });
}

/**
 * @param {Timing} timing
 * @param {number} steps
 * @returns {Lane}
 */
function laneOf({ engine, median_seconds, compile_seconds, lowering_seconds, browser_seconds = 0, skipped_steps, shows_speed }, steps) {
  const figures = { seconds: median_seconds, ready: compile_seconds, stepsEachSecond: shows_speed ? (steps - skipped_steps) / median_seconds : null };
  if (engine === "plain") {
    return { kind: "plain", name: "Plain interpreter", method: "Walks the IR", stages: [{ name: "Making the IR", seconds: compile_seconds }], ...figures };
  }
  const backend = engine === "interpreter" ? "bytecode" : "backend";
  const stages = [{ name: "IR and passes", seconds: lowering_seconds }, { name: backend, seconds: compile_seconds - lowering_seconds - browser_seconds }];
  if (engine === "interpreter") return { kind: "fast", name: "Fast interpreter", method: "Runs bytecode", stages, ...figures };
  if (engine === "wasm") stages.push({ name: "browser", seconds: browser_seconds });
  return { kind: "compiled", name: "Compiled code", method: engine === "wasm" ? "WebAssembly" : "Native code", stages, ...figures };
}

/**
 * After how many runs compiled code has the least total time. It may be a fraction, or infinite.
 * @param {Lane} compiled
 * @param {Lane[]} rivals
 */
function runsToPayOff(compiled, rivals) {
  let runs = 0;
  for (const rival of rivals) {
    if (rival.seconds < compiled.seconds * CLEAR_LEAD) return Infinity;
    runs = Math.max(runs, (compiled.ready - rival.ready) / (rival.seconds - compiled.seconds));
  }
  return runs;
}

/** @type {(compiled: Lane, fast: Lane) => string} */
function comparison(compiled, fast) {
  const ratio = fast.seconds / compiled.seconds;
  if (ratio >= CLEAR_LEAD) return `Compiled code ran ${amount(ratio)} times as fast as the fast interpreter.`;
  if (1 / ratio >= CLEAR_LEAD) return `The fast interpreter ran ${amount(1 / ratio)} times as fast as compiled code.`;
  return "Compiled code and the fast interpreter were about level.";
}

/**
 * Says why the run ended, unless it simply halted.
 * @param {Race} race
 * @param {number | null} limit The user's own.
 */
function endingNotes({ status, steps, input }, limit) {
  if (status === STATUS.stepLimit && steps === limit) return ["The run ended at the step limit, which is among the Machine view's options."];
  if (status === STATUS.stepLimit) return ["The program had not ended by then, and perhaps it never does. Only those steps are timed."];
  if (input.ran_out) return ["The run ended because it wanted more input than there was. Type more in the Input box to race the rest."];
  if (status === STATUS.fault) return ["The run ended in a fault, and only the steps up to there are timed. Press Run to see the fault."];
  return [];
}

/** @type {(runs: number, steps: number | null) => string} */
function payOffSentence(runs, steps) {
  if (runs === Infinity) return "Compiling never clearly pays off here: an interpreter is about as fast, or faster.";
  if (runs === 0) return "Compiled code was ready as soon as the interpreters, so it pays off at once.";
  const howSoon = runs < 1 ? "early in this run" : runs < 1.5 ? "about one run like this" : `about ${amount(Math.round(runs))} runs like this`;
  if (steps === null) return runs < 1 ? "Compiling pays off within one run." : `Compiling pays off after ${howSoon}, against the better of the two interpreters.`;
  const when = runs >= 0.25 && runs < 1 ? "within this run" : howSoon;
  return `Compiling pays off after about ${amount(Math.ceil(runs * steps))} steps, which is ${when}. From there it beats both interpreters.`;
}

/**
 * @param {Race} race
 * @param {number | null} limit The user's own step limit.
 */
export function findings(race, limit) {
  const { steps, engines, fallback } = race;
  const timings = ["plain", "interpreter"].map((name) => engines.find(({ engine }) => engine === name));
  const [plainTiming, fastTiming] = timings;
  const compiledTiming = engines.find((timing) => !timings.includes(timing));
  if (!plainTiming || !fastTiming || !compiledTiming) throw new Error("an engine is missing");
  const plain = laneOf(plainTiming, steps);
  const fast = laneOf(fastTiming, steps);
  const compiled = laneOf(compiledTiming, steps);

  const { shows_speed, skipped_steps, median_seconds, first_seconds = 0 } = compiledTiming;
  const isTooShort = !shows_speed && !plainTiming.shows_speed && skipped_steps <= steps / 2;
  let verdict = comparison(compiled, fast);
  if (!shows_speed) verdict = isTooShort ? "This run is too short to compare the engines' speeds." : "A formula skipped most of the steps, so this is no test of speed.";

  const notes = endingNotes(race, limit);
  if (skipped_steps > 0 && !isTooShort) {
    notes.push(`The optimiser replaced a loop by a formula. So the fast interpreter and compiled code skipped ${withCommas(skipped_steps)} of the steps, and ran ${withCommas(steps - skipped_steps)}.`);
  }
  if (shows_speed && fallback && fallback.steps >= steps / 20) {
    const share = Math.round((100 * fallback.steps) / steps);
    notes.push(`The program wrote instructions that the compiler had not foreseen, so ${share}% of its steps went through a slower fetch-and-decode loop.`);
  }
  if (first_seconds >= SHORTEST_SINGLE_RUN && first_seconds >= median_seconds * CLEAR_LEAD) {
    notes.push(`The compiled code's first run took ${duration(first_seconds)}. A browser compiles in haste at first, and better for later runs, which are the ones shown.`);
  }
  if (isTooShort) notes.push("Under 1,000 steps, much of the time goes on starting and ending.");

  const runs = runsToPayOff(compiled, [plain, fast]);
  // Where the time does not grow with the steps, the only honest measure of work is the whole run.
  const stepsInRun = shows_speed ? steps : null;
  const isRepeated = engines.some((timing) => timing.runs > 100);
  return {
    lanes: [plain, fast, compiled],
    verdict,
    agreement: `Checked: all three gave the same output and the same ${counted(steps, "step")}.`,
    notes,
    isTooShort,
    method: isRepeated ? "from many repeats" : "the median of several",
    payOff: payOffSentence(runs, stepsInRun),
    runsToPayOff: runs,
    stepsInRun,
  };
}
