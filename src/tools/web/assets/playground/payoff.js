// The chart of where compiling pays off: each engine's total time, against the work that it does.
// A line starts at the time to get ready, and rises with the time to run. Both scales go by tens.
import { shape } from "../dom.js";
import { amount, duration } from "./race.js";

/** @import { Findings, Lane } from "./race.js" */

const POINTS_IN_A_LINE = 60;

/** Places the powers of ten that cover some values between two pixels. */
class Scale {
  /**
   * @param {[number, number]} values
   * @param {[number, number]} pixels
   */
  constructor([least, most], [start, end]) {
    this.low = Math.floor(Math.log10(least));
    this.high = Math.max(this.low + 1, Math.ceil(Math.log10(most)));
    this.start = start;
    this.end = end;
  }

  /** @param {number} value */
  place(value) {
    return this.start + ((this.end - this.start) * (Math.log10(value) - this.low)) / (this.high - this.low);
  }

  /** @param {number} room The pixels that a label needs. */
  ticks(room) {
    const stride = Math.ceil((room * (this.high - this.low)) / Math.abs(this.end - this.start));
    const ticks = [];
    for (let power = this.low; power <= this.high; power += stride) ticks.push(10 ** power);
    return ticks;
  }
}

/**
 * @param {HTMLElement} box
 * @param {Findings} findings
 */
export function drawPayOff(box, { lanes, runsToPayOff, stepsInRun, payOff }) {
  const { clientWidth: width, clientHeight: height } = box;
  const em = Number.parseFloat(getComputedStyle(box).fontSize);
  if (width < 12 * em || height < 6 * em) return;
  const plot = { left: 4.2 * em, right: width - 5.6 * em, top: 1.4 * em, bottom: height - 2.8 * em };

  const oneRun = stepsInRun ?? 1;
  const crossing = runsToPayOff * oneRun;
  const hasCrossing = crossing > 0 && crossing < Infinity;
  const landmarks = hasCrossing ? [oneRun, crossing] : [oneRun];
  /** @type {(lane: Lane, work: number) => number} */
  const total = ({ ready, seconds }, work) => ready + (seconds * work) / oneRun;
  const across = new Scale([Math.max(1, Math.min(...landmarks) / 30), Math.max(100, Math.max(...landmarks) * 4)], [plot.left, plot.right]);
  const least = 10 ** across.low;
  const most = 10 ** across.high;
  const shortest = Math.min(...lanes.map((lane) => total(lane, least)));
  const longest = Math.max(...lanes.map((lane) => total(lane, most)));
  const up = new Scale([shortest, longest], [plot.bottom, plot.top]);

  const chart = shape("svg", { width, height, role: "img", "aria-label": `Each engine's total time. ${payOff}` });
  const showsCrossing = hasCrossing && crossing >= least;
  if (runsToPayOff < Infinity) {
    const x = across.place(Math.max(crossing, least));
    chart.append(shape("rect", { class: "won", x, y: plot.top, width: plot.right - x, height: plot.bottom - plot.top }));
  }
  for (const seconds of up.ticks(1.6 * em)) {
    const y = up.place(seconds);
    chart.append(shape("path", { class: "grid", d: `M${plot.left},${y} H${plot.right}` }));
    chart.append(shape("text", { x: plot.left - 0.4 * em, y: y + 0.35 * em, "text-anchor": "end" }, duration(seconds)));
  }
  for (const work of across.ticks(6 * em)) {
    const x = across.place(work);
    chart.append(shape("path", { class: "grid", d: `M${x},${plot.top} V${plot.bottom + 0.3 * em}` }));
    chart.append(shape("text", { x, y: plot.bottom + 1.3 * em, "text-anchor": "middle" }, amount(work)));
  }
  const unit = stepsInRun === null ? "runs" : "steps";
  chart.append(shape("text", { x: width / 2, y: height - 0.3 * em, "text-anchor": "middle" }, `Total time, by ${unit}. Both scales go by tens.`));
  if (stepsInRun !== null) {
    const x = across.place(stepsInRun);
    chart.append(shape("path", { class: "yours", d: `M${x},${plot.top - 0.2 * em} V${plot.bottom}` }));
    chart.append(shape("text", { x, y: plot.top - 0.5 * em, "text-anchor": "middle" }, "this run"));
  }

  // The names stand at the lines' ends, from the top down, and none may cover the one above it.
  let lastName = 0;
  for (const lane of lanes.toSorted((one, other) => total(other, most) - total(one, most))) {
    const points = [];
    for (let index = 0; index <= POINTS_IN_A_LINE; index++) {
      const work = least * (most / least) ** (index / POINTS_IN_A_LINE);
      points.push(`${across.place(work)},${up.place(total(lane, work))}`);
    }
    lastName = Math.max(lastName + 1.1 * em, up.place(total(lane, most)) + 0.35 * em);
    chart.append(shape("polyline", { class: lane.kind, points: points.join(" ") }));
    chart.append(shape("text", { class: `name ${lane.kind}`, x: plot.right + 0.4 * em, y: lastName }, lane.name.split(" ")[0] ?? ""));
  }

  const compiled = lanes.at(-1);
  if (showsCrossing && compiled) {
    const x = across.place(crossing);
    const y = up.place(total(compiled, crossing));
    const hasRoomBelow = y + 1.6 * em < plot.bottom;
    chart.append(shape("circle", { class: "crossing", cx: x, cy: y, r: 0.4 * em }));
    chart.append(shape("text", { class: "name", x: x + 0.4 * em, y: hasRoomBelow ? y + 1.4 * em : y - 0.8 * em }, "pays off"));
  }
  box.replaceChildren(chart);
}
