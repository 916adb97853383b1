// The wires between the machine's parts, and the values that travel on them. The parts are ordinary
// elements, so the wires are drawn to wherever the layout has put them.
//
// Most parts have a lead to one upright bus, and a value goes out by one lead and in by another.
// A few wires join two parts directly.
import { byId, element, shape } from "../dom.js";

/** @import { End, Move } from "./protocol.js" */
/** @typedef {[x: number, y: number]} Point */
/** @typedef {{bus: number, leads: Record<string, Point[]>, direct: Record<string, Point[]>}} Plan */
/** @typedef {{move: Move, points: Point[], out: Point[], back: Point[]}} Route `out` and `back` are its ends within memory. */

/** How long a value takes on its way, in milliseconds, when there is no hurry. */
const [DATA_TIME, CONTROL_TIME] = [600, 350];
/** A step that has less time than this is too quick to follow, and is only marked. */
const SHORTEST_STEP = 120;
/** Of an arrow's head, in rem. */
const ARROW = 0.55;

/**
 * Where an element is on the board, in pixels.
 * @param {Element} part
 */
function boxOf(part) {
  const [board, box] = [byId("wires").getBoundingClientRect(), part.getBoundingClientRect()];
  const [left, top] = [box.left - board.left, box.top - board.top];
  const { width, height } = box;
  return { left, top, right: left + width, bottom: top + height, x: left + width / 2, y: top + height / 2, width, height };
}

/**
 * @param {boolean} hasFetch Whether the instructions are in memory.
 * @returns {Plan}
 */
function plan(hasFetch) {
  /** @param {string} id */
  const box = (id) => boxOf(byId(id));
  const [processor, memory, counter, instruction, unit] = [box("processor"), box("store"), box("counter"), box("instruction"), box("arithmetic")];
  const [input, output] = [box("input-unit"), box("output-unit")];
  const bus = (processor.right + memory.left) / 2;
  const [leftX, rightX] = [unit.left + 0.2 * unit.width, unit.left + 0.8 * unit.width];
  const gap = unit.top - instruction.bottom;
  const [above, below] = [unit.top - 0.62 * gap, unit.bottom + 0.38 * gap];
  const [inputY, outputY] = [input.top + 0.5 * gap, input.top + 1.3 * gap];
  /** @type {Plan["leads"]} */
  const leads = {
    input: [[input.right, inputY], [bus, inputY]],
    output: [[output.left, outputY], [bus, outputY]],
    memory: [[memory.left, unit.y], [bus, unit.y]],
    instruction: [[rightX, instruction.bottom], [rightX, above], [bus, above]],
    right: [[rightX, unit.top], [rightX, above], [bus, above]],
  };
  /** @type {Plan["direct"]} */
  const direct = { "instruction counter": [[rightX, instruction.top], [rightX, counter.bottom]] };
  if (hasFetch) {
    direct["counter memory"] = [[counter.right, counter.y], [memory.left, counter.y]];
    direct["memory instruction"] = [[memory.left, instruction.y], [instruction.right, instruction.y]];
  }
  for (const id of ["accumulator", "index"]) {
    if (!byId(id).hidden) leads[id] = [[box(id).right, box(id).y], [bus, box(id).y]];
  }
  if (leads.accumulator) {
    const accumulator = box("accumulator");
    const margin = (processor.left + accumulator.left) / 2;
    direct["accumulator left"] = [[accumulator.left, accumulator.y], [margin, accumulator.y], [margin, above], [leftX, above], [leftX, unit.top]];
    direct["result accumulator"] = [[unit.x, unit.bottom], [unit.x, accumulator.top]];
  }
  // A machine with only an accumulator has direct wires in place of these two leads.
  if (!leads.accumulator || leads.index) {
    leads.left = [[leftX, unit.top], [leftX, above], [rightX, above], [bus, above]];
    leads.result = [[unit.x, unit.bottom], [unit.x, below], [bus, below]];
  }
  return { bus, leads, direct };
}

/** @param {End} end */
const partOf = ({ part, at }) => (at === undefined ? part : "memory");

/**
 * @param {Plan} plan
 * @param {Move} move
 */
function routeOf({ leads, direct }, { from, to }) {
  const wire = direct[`${partOf(from)} ${partOf(to)}`];
  if (wire) return wire;
  const [out, back] = [[...(leads[partOf(from)] ?? [])], [...(leads[partOf(to)] ?? [])]];
  // Two leads that meet before the bus need not go as far as that.
  while (partOf(from) !== partOf(to) && out.length > 2 && String(out.at(-2)) === String(back.at(-2))) {
    out.pop();
    back.pop();
  }
  return [...out, ...back.reverse()];
}

/** @type {(className: string, outline: string) => SVGElement} */
const path = (className, outline) => shape("path", { class: className, d: outline });

/**
 * A wire with an arrow at its end. The line stops short, so that the arrow's tip is sharp.
 * @param {string} className
 * @param {Point[]} points
 * @param {number} size
 */
function arrow(className, points, size) {
  const [[x0, y0] = [0, 0], [x, y] = [0, 0]] = points.slice(-2);
  const [dx, dy] = [Math.sign(x - x0) * size, Math.sign(y - y0) * size];
  const head = `M${x},${y} l${-dx - 0.6 * dy},${-dy - 0.6 * dx} l${1.2 * dy},${1.2 * dx} z`;
  return [path(className, `M${[...points.slice(0, -1), [x - dx, y - dy]].join(" ")}`), path(`${className} tip`, head)];
}

/** @param {Move} move */
const kindOf = (move) => (move.is_control ? "control" : "data");

/** @param {Point} point */
const centredAt = ([x, y]) => `translate(${x}px, ${y}px) translate(-50%, -50%)`;

export class Wires {
  #elementAt;
  /** @type {Animation[]} */
  #flights = [];

  /** @param {(end: End) => HTMLElement | undefined} elementAt */
  constructor(elementAt) {
    this.#elementAt = elementAt;
  }

  /**
   * Draws every wire, and marks those that the moves took.
   * @param {Move[]} moves
   * @param {boolean} hasFetch
   * @param {number} time How long the values may take to travel, in milliseconds.
   */
  show(moves, hasFetch, time) {
    for (const flight of this.#flights.splice(0)) flight.cancel();
    for (const part of document.querySelectorAll(".awaiting")) part.classList.remove("awaiting");
    const wiring = plan(hasFetch);
    const routes = moves.map((move) => this.#route(wiring, move));
    const size = ARROW * Number.parseFloat(getComputedStyle(byId("wires")).fontSize);

    const heights = Object.values(wiring.leads).map((lead) => lead.at(-1)?.[1] ?? 0);
    const paths = [path("bus", `M${wiring.bus},${Math.min(...heights)} V${Math.max(...heights)}`)];
    for (const [part, lead] of Object.entries(wiring.leads)) {
      const onlyTakes = part === "output" || part === "left" || part === "right";
      paths.push(...(onlyTakes ? arrow("idle", [...lead].reverse(), 0.8 * size) : [path("idle", `M${lead.join(" ")}`)]));
    }
    for (const wire of Object.values(wiring.direct)) paths.push(...arrow("idle", wire, 0.8 * size));
    for (const { move, points, out, back } of routes) {
      paths.push(...arrow(kindOf(move), points, size));
      // The last stretch would cross the value's own figures, so it is not drawn.
      for (const way of [out, back]) {
        if (way.length > 1) paths.push(path("data within", `M${way.slice(0, -1).join(" ")}`));
      }
    }
    byId("wires").children[0]?.replaceChildren(...paths);
    byId("wires").children[1]?.replaceChildren(...this.#tags(routes, wiring.bus));

    const mayMove = !matchMedia("(prefers-reduced-motion: reduce)").matches;
    if (mayMove && time >= SHORTEST_STEP) this.#send(routes, time);
  }

  /**
   * @param {Plan} wiring
   * @param {Move} move
   * @returns {Route}
   */
  #route(wiring, move) {
    /** @param {End} end */
    const within = (end) => wayIntoMemory(wiring, this.#elementAt(end)).slice(move.is_control ? -1 : 0);
    return { move, points: routeOf(wiring, move), out: within(move.from), back: within(move.to) };
  }

  /**
   * The value that went by, on each wire that crosses the gap between the processor and memory.
   * @param {Route[]} routes
   * @param {number} bus
   */
  #tags(routes, bus) {
    /** @type {Map<number, HTMLElement>} */
    const tags = new Map();
    for (const { move, points } of routes) {
      const onBus = points.filter(([x]) => x >= bus);
      if (onBus.length === 0) continue;
      const meetings = onBus.some(([x]) => x === bus) ? onBus.filter(([x]) => x === bus) : onBus;
      const height = meetings.reduce((sum, [, y]) => sum + y, 0) / meetings.length;
      const tag = tags.get(height) ?? element("span", `tag ${kindOf(move)}`);
      tag.append(tags.has(height) ? `, ${move.value}` : move.value);
      tag.style.transform = centredAt([bus, height]);
      tags.set(height, tag);
    }
    return tags.values();
  }

  /**
   * Sends the values one after another, but the two operands of a calculation together.
   * @param {Route[]} routes
   * @param {number} time
   */
  #send(routes, time) {
    let end = 0;
    const timed = routes.map((route, index) => {
      const length = route.move.is_control ? CONTROL_TIME : DATA_TIME;
      const isSecondOperand = route.move.to.part === "right" && routes[index - 1]?.move.to.part === "left";
      if (!isSecondOperand) end += length;
      return { ...route, start: end - length, length };
    });
    const haste = Math.min(1, time / end);
    byId("counter").classList.toggle("awaiting", timed.length > 0);
    byId("wires").classList.toggle("awaiting", timed.length > 0);
    for (const [index, { move, points, out, back, start, length }] of timed.entries()) {
      const target = this.#elementAt(move.to);
      const token = element("span", `token ${kindOf(move)}`, move.value);
      byId("wires").children[1]?.append(token);
      const stops = [...[...out].reverse(), ...points, ...back];
      const flight = token.animate(keyframes(stops), { delay: start * haste, duration: length * haste, easing: "ease-in-out" });
      // Until its value comes, a part shows what it held before.
      target?.classList.add("awaiting");
      flight.addEventListener("finish", () => {
        token.remove();
        target?.classList.remove("awaiting");
        if (index < timed.length - 1) return;
        for (const id of ["counter", "wires"]) byId(id).classList.remove("awaiting");
      });
      this.#flights.push(flight);
    }
  }
}

/**
 * The way from memory's lead to a place in it, between the rows, if that place is in sight.
 * @param {Plan} plan
 * @param {HTMLElement | undefined} place
 * @returns {Point[]}
 */
function wayIntoMemory({ leads }, place) {
  const [pane, [door] = []] = [place?.closest(".scrolls"), leads.memory];
  if (!place || !pane || !door) return [];
  const [{ x, y, bottom }, { top: first, bottom: last }] = [boxOf(place), boxOf(pane)];
  return y > first && y < last ? [door, [door[0], bottom], [x, bottom], [x, y]] : [];
}

/**
 * For a journey at an even pace.
 * @param {Point[]} stops
 */
function keyframes(stops) {
  let distance = 0;
  const distances = stops.map(([x, y], index) => {
    const [x0, y0] = stops[index - 1] ?? [x, y];
    distance += Math.hypot(x - x0, y - y0);
    return distance;
  });
  return stops.map((stop, index) => ({ transform: centredAt(stop), visibility: "visible", offset: (distances[index] ?? 0) / (distance || 1) }));
}
