// The playground. It keeps the program, its input and a step count; the server does all the rest.
import { byId, element } from "./dom.js";
import { PipelineView } from "./pipeline.js";

/** @typedef {{severity: string, line: number | null, column: number, end_column: number, message: string, help: string | null}} Problem */
/** @typedef {{name: string, value: string, changed: boolean}} Shown */
/**
 * @typedef {object} Snapshot
 * @property {"paused" | "needs_input" | "halted" | "fault" | "step_limit" | "capped"} phase
 * @property {string} message
 * @property {string | null} bad_entry
 * @property {number} steps
 * @property {number | null} line
 * @property {number} position
 * @property {string} instruction
 * @property {string} output
 * @property {Shown | null} accumulator
 * @property {Shown[]} variables
 * @property {Shown[]} cells
 * @property {number} columns
 */
/** @typedef {{language: string, machine: string, limit: string, source: string, input: string}} Work */

/** The version of the links that carry a program. Every later playground must still open them. */
const LINK_PREFIX = "#v1.";
const TYPING_PAUSE = 250;
/** A run is asked for in growing stretches, so that Stop has something to show. */
const FIRST_STRETCH = 100_000;

/** @type {{examples: [string, string][], mostSteps: number}} */
const { examples, mostSteps } = JSON.parse(byId("data").textContent ?? "");
/** @param {string} id */
const field = (id) => /** @type {HTMLInputElement} */ (byId(id));
/** @type {(keyof Work)[]} */
const WORK_FIELDS = ["language", "machine", "limit", "source", "input"];
const editor = field("source");
const pipelineView = new PipelineView(byId("pipeline"), { onLight: (line) => markLine("lit", line), onChoice: edited });

const session = {
  /** The answers given when the program asked. @type {string[]} */
  typed: [],
  inputIsClosed: false,
  /** The step that the last command was heading for. */
  goal: 0,
  /** @type {Snapshot | null} */
  shown: null,
  /** @type {Problem[]} */
  problems: [],
  running: new AbortController(),
  compiling: new AbortController(),
  timer: 0,
};

/**
 * Gives null if the program was rejected, or the request failed or was called off.
 * @param {string} route
 * @param {AbortSignal} signal
 * @param {number | null} steps
 */
async function request(route, signal, steps = null) {
  const limit = Math.floor(Number.parseFloat(field("limit").value));
  const body = JSON.stringify({
    source: editor.value,
    language: field("language").value,
    machine: field("machine").value || null,
    limit: limit >= 0 ? Math.min(limit, mostSteps) : null,
    input: [field("input").value, ...session.typed].join("\n"),
    input_is_closed: session.inputIsClosed,
    steps,
    stages: pipelineView.choices,
  });
  try {
    const response = await fetch(`/api/${route}`, { method: "POST", body, signal });
    if (!response.ok) throw new Error(await response.text());
    const { diagnostics, result } = await response.json();
    signal.throwIfAborted();
    showProblems(diagnostics);
    return result;
  } catch (error) {
    if (!signal.aborted) showMessage(error instanceof TypeError ? "The server does not answer. Is `toycc serve` still running?" : String(error));
    return null;
  }
}

// The editor

function drawBackdrop() {
  const lines = editor.value.split("\n").map((text, index) => {
    const here = session.problems.filter(({ line }) => line === index + 1);
    const problem = here.find(({ severity }) => severity === "error") ?? here[0];
    if (!problem) return element("div", "", text);
    /** @type {(from: number, to?: number) => string} */
    const part = (from, to) => [...text].slice(from, to).join("");
    const [start, end] = [problem.column - 1, problem.end_column - 1];
    return element("div", problem.severity, part(0, start), element("mark", "", part(start, end)), part(end));
  });
  byId("backdrop").replaceChildren();
  for (const line of lines) byId("backdrop").append(line);
  followScroll();
  markPlace();
}

function followScroll() {
  byId("backdrop").scrollTo(editor.scrollLeft, editor.scrollTop);
}

/**
 * @param {string} mark
 * @param {number | null} line
 */
function markLine(mark, line) {
  byId("backdrop").querySelector(`.${mark}`)?.classList.remove(mark);
  const row = line === null ? undefined : byId("backdrop").children[line - 1];
  row?.classList.add(mark);
  return row;
}

function markPlace() {
  const { phase, line } = session.shown ?? { phase: "halted", line: null };
  const faulted = markLine("fault", phase === "fault" ? line : null);
  return markLine("next", phase === "fault" || phase === "halted" ? null : line) ?? faulted;
}

/** @param {Problem[]} problems */
function showProblems(problems) {
  if (JSON.stringify(problems) === JSON.stringify(session.problems)) return;
  session.problems = problems;
  const buttons = problems.map(({ severity, line, message, help }) => {
    const button = element("button", severity, element("b", "", `${severity}${line ? `, line ${line}` : ""}: `), message, element("p", "note", help ?? ""));
    button.addEventListener("click", () => {
      const start = editor.value.split("\n").slice(0, (line ?? 1) - 1).reduce((sum, text) => sum + text.length + 1, 0);
      editor.setSelectionRange(start, start);
      editor.focus();
    });
    return button;
  });
  byId("problems").replaceChildren(...buttons);
  drawBackdrop();
}

function edited() {
  session.compiling.abort();
  session.compiling = new AbortController();
  const { signal } = session.compiling;
  byId("machine-choice").hidden = field("language").value !== "sml";
  field("limit").placeholder = field("language").value.startsWith("toy") ? "1000" : String(mostSteps);
  byId("pipeline").classList.add("stale");
  forgetRun();
  drawBackdrop();
  clearTimeout(session.timer);
  session.timer = window.setTimeout(async () => {
    history.replaceState(null, "", link());
    if (session.goal === 0) await goTo(0);
    const pipeline = await request("pipeline", signal);
    if (pipeline) pipelineView.show(pipeline);
  }, TYPING_PAUSE);
}

// The machine

/** @param {string} text */
function showMessage(text) {
  byId("message").textContent = text;
  byId("message").hidden = !text;
}

/** @param {Snapshot} snapshot */
function memoryRows({ cells, columns, position }) {
  /** @param {number} number */
  const heading = (number) => element("th", "", number.toString(columns).toUpperCase());
  const rows = [element("tr", "", element("th", ""), ...Array.from({ length: columns }, (_, column) => heading(column)))];
  for (let start = 0; start < cells.length; start += columns) {
    const row = cells.slice(start, start + columns).map(({ name, value, changed }, column) => {
      const cell = element("td", "", value);
      cell.title = name;
      cell.classList.toggle("zero", /^\+?0+$/.test(value));
      cell.classList.toggle("changed", changed);
      cell.classList.toggle("current", start + column === position);
      return cell;
    });
    // Of a large memory, only the rows that hold something.
    if (cells.length <= 256 || row.some((cell) => cell.className !== "zero")) rows.push(element("tr", "", heading(start), ...row));
  }
  return cells.length > 0 ? rows : [];
}

/** @param {Snapshot} snapshot */
function showSnapshot(snapshot) {
  const { phase, steps, accumulator, variables, instruction } = snapshot;
  session.shown = snapshot;
  const state = { paused: steps ? "Paused" : "Ready", needs_input: "Waiting for input", halted: "Halted", fault: "Fault", step_limit: "Step limit", capped: "Stopped" };
  byId("status").textContent = `${state[phase]} · ${steps.toLocaleString("en")} ${steps === 1 ? "step" : "steps"}`;
  byId("next").replaceChildren(element("span", "note", phase === "halted" || phase === "fault" ? "Last:  " : "Next:  "), instruction);
  showMessage(snapshot.message);

  byId("values").replaceChildren();
  for (const shown of accumulator ? [accumulator, ...variables] : variables) {
    const [kind, name] = shown === accumulator ? ["accumulator", "accumulator"] : ["", shown.name];
    byId("values").append(element("div", `value ${kind} ${shown.changed ? "changed" : ""}`, element("span", "note", name), element("b", "", shown.value)));
  }
  byId("memory").replaceChildren(...memoryRows(snapshot));
  byId("output").textContent = snapshot.output;
  byId("output").scrollTop = byId("output").scrollHeight;
  byId("typed").textContent = `Typed: ${session.typed.join(", ")}`;
  byId("typed").hidden = session.typed.length === 0;
  byId("ask").hidden = phase !== "needs_input";
  if (phase === "needs_input") byId("answer").focus();

  const row = markPlace();
  if (steps > 0 && row instanceof HTMLElement && Math.abs(row.offsetTop - editor.scrollTop - editor.clientHeight / 2) > editor.clientHeight / 2 - 30) {
    editor.scrollTop = row.offsetTop - editor.clientHeight / 2;
  }
  if (steps > 0) pipelineView.light(snapshot.line);
}

/** @param {boolean} isRunning */
function enableButtons(isRunning) {
  const { phase, steps } = session.shown ?? { phase: "paused", steps: 0 };
  field("stop").disabled = !isRunning;
  field("run").disabled = isRunning;
  field("step").disabled = isRunning || (phase !== "paused" && phase !== "needs_input");
  field("back").disabled = isRunning || steps === 0;
}

function callOff() {
  session.running.abort();
  session.running = new AbortController();
  enableButtons(false);
}

function forgetRun() {
  callOff();
  Object.assign(session, { typed: [], inputIsClosed: false, goal: 0, shown: null });
  byId("timing").hidden = byId("ask").hidden = true;
  enableButtons(false);
}

/**
 * Shows the machine after `goal` steps, or wherever it stops before that.
 * @param {number} goal
 * @param {boolean} justAnswered
 */
async function goTo(goal, justAnswered = false) {
  callOff();
  const { signal } = session.running;
  session.goal = goal;
  byId("timing").hidden = true;
  byId("question").textContent = "The program wants input:";
  enableButtons(goal === Infinity);
  let steps = goal === Infinity ? (session.shown?.steps ?? 0) + FIRST_STRETCH : goal;
  for (; ; steps *= 3) {
    /** @type {Snapshot | null} */
    const snapshot = await request("run", signal, steps);
    if (signal.aborted) return;
    if (!snapshot) {
      byId("status").textContent = session.problems.length > 0 ? "The program has errors" : "";
      break;
    }
    if (snapshot.bad_entry && justAnswered) {
      session.typed.pop();
      await goTo(goal);
      byId("question").textContent = `Try again: ${snapshot.bad_entry}.`;
      return;
    }
    showSnapshot(snapshot);
    if (snapshot.phase !== "paused" || goal !== Infinity) break;
    byId("status").textContent = `Running · ${steps.toLocaleString("en")} steps`;
  }
  enableButtons(false);
  if (goal === Infinity && session.shown && session.shown.phase !== "needs_input") await showTiming(session.shown.steps, signal);
}

/**
 * @param {number} steps
 * @param {AbortSignal} signal
 */
async function showTiming(steps, signal) {
  /** @type {{steps: number, engines: {median_seconds: number, compile_seconds: number, speedup: number}[]} | null} */
  const report = await request("time", signal, steps);
  const [, interpreted, , compiled] = report?.engines ?? [];
  if (!report || !interpreted || !compiled) return;
  /** @param {number} seconds */
  const time = (seconds) => (seconds < 1e-3 ? `${Number((seconds * 1e6).toPrecision(3))} µs` : `${Number((seconds * 1e3).toPrecision(3))} ms`);
  const part = report.steps < steps ? `The first ${report.steps.toLocaleString("en")} steps. ` : "";
  byId("timing").textContent =
    `${part}Interpreted: ${time(interpreted.median_seconds)}. Compiled: ${time(compiled.median_seconds)}, ` +
    `${compiled.speedup.toFixed(1)} times as fast, after ${time(compiled.compile_seconds)} to compile.`;
  byId("timing").hidden = false;
}

function run() {
  const phase = session.shown?.phase;
  if (phase !== "paused" && phase !== "needs_input") forgetRun();
  void goTo(Infinity);
}

/** Counts from where a step in flight is heading, so that no click is lost.
 * @param {number} by */
function move(by) {
  const { shown, goal } = session;
  const isOnItsWay = shown?.phase === "paused" && goal !== Infinity;
  void goTo(Math.max(0, (isOnItsWay ? goal : (shown?.steps ?? 0)) + by));
}

// Examples and links

/** @param {Partial<Work>} work */
function load(work) {
  for (const name of WORK_FIELDS) field(name).value = String(work[name] ?? "");
  editor.scrollTo(0, 0);
  edited();
}

/** @param {string} name */
function loadExample(name) {
  const text = examples.find((example) => example[0] === name)?.[1] ?? "";
  const extension = name.split(".")[1] ?? "";
  const [source = "", expectation = ""] = text.split(/\n(?=# (?:input|output):)/);
  field("example").value = name;
  load({ language: extension === "sbx" ? "sandbox" : extension, source, input: /^# input: (.*)/.exec(expectation)?.[1] ?? "" });
}

function link() {
  const work = Object.fromEntries(WORK_FIELDS.map((name) => [name, field(name).value]));
  const bytes = Array.from(new TextEncoder().encode(JSON.stringify(work)), (byte) => String.fromCharCode(byte));
  return LINK_PREFIX + btoa(bytes.join("")).replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

function openLink() {
  if (!location.hash) return loadExample("sum.toy");
  try {
    if (!location.hash.startsWith(LINK_PREFIX)) throw new Error("its version is unknown");
    const bytes = atob(location.hash.slice(LINK_PREFIX.length).replaceAll("-", "+").replaceAll("_", "/"));
    load(JSON.parse(new TextDecoder().decode(Uint8Array.from(bytes, (byte) => byte.charCodeAt(0)))));
  } catch {
    showMessage("This link is cut short or damaged, or comes from a later toycc.");
  }
}

async function share() {
  history.replaceState(null, "", link());
  const copied = await navigator.clipboard.writeText(location.href).then(() => true, () => false);
  byId("status").textContent = copied ? "The link is copied" : "The link is in the address bar";
}

for (const [name] of examples) byId("example").append(new Option(name));
for (const name of WORK_FIELDS) byId(name).addEventListener("input", edited);
byId("example").addEventListener("change", () => {
  // What was in the editor stays in the browser's history.
  history.replaceState(null, "", link());
  history.pushState(null, "");
  if (field("example").value) loadExample(field("example").value);
});
editor.addEventListener("input", () => (field("example").value = ""));
editor.addEventListener("scroll", followScroll);
for (const type of ["click", "keyup"]) {
  editor.addEventListener(type, () => pipelineView.light(editor.value.slice(0, editor.selectionStart ?? 0).split("\n").length));
}
document.addEventListener("keydown", (event) => {
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) run();
});
byId("run").addEventListener("click", run);
byId("stop").addEventListener("click", () => {
  callOff();
  if (session.shown) showSnapshot(session.shown);
});
byId("step").addEventListener("click", () => move(1));
byId("back").addEventListener("click", () => move(-1));
byId("reset").addEventListener("click", () => {
  forgetRun();
  void goTo(0);
});
byId("ask").addEventListener("submit", (event) => {
  event.preventDefault();
  // In Toy, an empty line is how a person says that there is no more.
  if (field("answer").value.trim()) session.typed.push(field("answer").value);
  else session.inputIsClosed = field("language").value.startsWith("toy");
  field("answer").value = "";
  void goTo(session.goal, true);
});
byId("end-input").addEventListener("click", () => {
  session.inputIsClosed = true;
  void goTo(session.goal);
});
byId("share").addEventListener("click", share);
window.addEventListener("hashchange", openLink);
openLink();
