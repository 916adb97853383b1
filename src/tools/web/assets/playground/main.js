// The playground: its parts, and what each does when another changes. All that it knows of
// languages and machines, it has asked the compiler.
import { byId } from "../dom.js";
import { Checker } from "./check.js";
import { Newest, ask, pause } from "./compiler.js";
import { Console } from "./console.js";
import { Editor } from "./editor.js";
import { acceptFiles, download, offerExecutables, upload } from "./files.js";
import { History } from "./history.js";
import { askForLastingStorage } from "./lasting.js";
import { Options } from "./options.js";
import { showCard, showProblems } from "./reading.js";
import { offerRenaming } from "./rename.js";
import { SpeedView } from "./speed.js";
import { Stages } from "./stages.js";
import { isStaticSite } from "./transport.js";
import { makeViews, showView } from "./views.js";
import { button, field, makeTabs, notify, onPress, say } from "./widgets.js";
import { subjectOf } from "./work.js";
import { Workspace } from "./workspace.js";

/** @import { Answer, Reading, Snapshot } from "./protocol.js" */
/** @import { Work } from "./work.js" */

/** How long the typing must rest, in milliseconds, before the text is read. */
const READING_PAUSE = 120;

const reading = new Newest();
/** By the id of their program. @type {Map<string, History>} */
const histories = new Map();
/** @type {Reading | null} */
let lastReading = null;
/** Whether the user has written anything on this visit. */
let hasWritten = false;

const workspace = new Workspace({ onOpen: showProgram, onChangeElsewhere: adoptProgram });
const options = new Options(change);
const runConsole = new Console(() => workspace.program, markPlace);
const checker = new Checker(workspace, stepThrough);
const speed = new SpeedView(() => workspace.program, () => runConsole.runner.typed, setInput);
const editor = new Editor({
  onEdit: ({ source, breakpoints }) => change({ source, breakpoints }),
  onReplace: ({ source }) => {
    workspace.fork(source);
    histories.set(workspace.program.id, editor.forkHistory());
    startAfresh();
  },
  onBreakpoints: (lines) => workspace.setBreakpoints(lines),
  onCaret: (line) => stages.pointAt(line),
});
const stages = new Stages(editor.backdrop, () => workspace.program);

function subject() {
  return subjectOf(workspace.program);
}

function showProgram() {
  const { id } = workspace.program;
  const history = histories.get(id) ?? new History();
  histories.set(id, history);
  editor.open(workspace.program, history);
  startAfresh();
}

function adoptProgram() {
  editor.adopt(workspace.program);
  showFields();
  outdate();
}

function showFields() {
  options.show(workspace.program);
  field("input").value = workspace.program.input;
}

/** Nothing that was said of the last program may stand beside this one. */
function startAfresh() {
  lastReading = null;
  showFields();
  editor.backdrop.annotate({ language: null, tokens: [], cells: null }, []);
  showProblems([], [], () => {});
  stages.clear();
  runConsole.clear();
  checker.clear();
  outdate(0);
  speed.clear();
}

/** @param {Partial<Work>} changes */
function change(changes) {
  workspace.change(changes);
  outdate();
}

/** @param {string} input From somewhere other than the Input box. */
function setInput(input) {
  change({ input });
  showFields();
}

function outdate(delay = READING_PAUSE) {
  runConsole.outdate();
  speed.outdate();
  checker.outdate();
  stages.outdate();
  void read(delay);
}

/** @param {number} delay */
async function read(delay) {
  const signal = reading.start();
  // If the compiler could not be loaded, loading.js has said so.
  await catalogueIsShown.catch(() => reading.callOff());
  await pause(delay, signal);
  showReading(await ask("read", subject(), signal));
  stages.textWasRead();
  if (runConsole.runner.isUnbegun) await runConsole.runner.move(0);
}

/** @param {Answer<Reading>} answer */
function showReading({ diagnostics, result }) {
  lastReading = result;
  // An empty page is no mistake.
  const problems = workspace.program.source.trim() ? diagnostics : [];
  showProblems(problems, result?.cells ?? [], (line, column) => editor.goTo(line, column));
  if (!result) return;
  const { card, better_language, converts_to } = result;
  editor.backdrop.annotate(result, problems);
  editor.instructions = new Set(card?.rows.map(({ form }) => form.split(" ")[0]?.toLowerCase() ?? ""));
  options.suit(result, workspace.program);
  runConsole.emptyEntryEndsInput = result.empty_entry_ends_input;
  showCard(card, options.about(result.language));
  byId("convert").hidden = !converts_to;
  byId("convert").children[0]?.replaceChildren(` to ${options.titleOf(converts_to)}`);
  byId("other-language").hidden = !better_language;
  byId("other-language").children[0]?.replaceChildren(`This looks like ${options.titleOf(better_language)}.`);
  byId("other-language").children[1]?.replaceChildren(`Read it as ${options.titleOf(better_language)}`);
}

/** @param {Snapshot | null} snapshot */
function markPlace(snapshot) {
  // What was typed is part of the run, and Reset forgets it.
  speed.refresh();
  const { phase = "halted", line = null, steps = 0 } = snapshot ?? {};
  editor.backdrop.mark("fault", phase === "fault" ? line : null);
  editor.backdrop.mark("next", phase === "fault" || phase === "halted" ? null : line);
  if (steps > 0 && phase === "halted") offerToKeep();
  if (steps === 0 || line === null) return;
  editor.backdrop.reveal(line);
  stages.pointAt(line);
}

function offerToKeep() {
  if (hasWritten) void askForLastingStorage();
}

/** @param {string} input Of one of the teacher's cases. */
function stepThrough(input) {
  const before = workspace.program.input;
  setInput(input);
  showView("run");
  byId("step").focus();
  const isWorthKeeping = before.trim() && !workspace.starter?.cases.some((given) => given.input === before);
  if (isWorthKeeping) notify("The case's input is in the Input box.", button("Put back what was there", () => setInput(before)));
}

function takeBetterLanguage() {
  change({ language: lastReading?.better_language ?? null });
  showFields();
  byId("source").focus();
}

async function convert() {
  const { program } = workspace;
  const { result } = await ask("convert", subject());
  if (!result) return notify("The program cannot be converted until its errors are put right.");
  workspace.add({ ...program, ...result, breakpoints: [] }, program.lent);
  notify(`This is ${program.name} as ${options.titleOf(result.language)}. The original is still in the menu.`);
}

/** Saving must work even when the compiler cannot be reached. */
async function save() {
  const { name, source } = workspace.program;
  const answer = await ask("read", subject()).catch(() => null);
  download(answer?.result?.file_name ?? name, source);
}

/** @param {KeyboardEvent} event */
function obeyShortcut(event) {
  const { key, shiftKey, altKey } = event;
  const chord = [(event.ctrlKey || event.metaKey) && "Ctrl", altKey && "Alt", shiftKey && "Shift", key.length === 1 ? key.toUpperCase() : key];
  /** @param {string} id */
  const press = (id) => () => byId(id).click();
  const toggleBreakpoint = () => editor.toggleBreakpoint(editor.caretLine);
  const action = {
    "Ctrl+Enter": press("run"),
    "Ctrl+Shift+Enter": press("reset"),
    "Ctrl+.": press("step"),
    F10: press("step"),
    "Ctrl+,": press("back"),
    "Ctrl+B": toggleBreakpoint,
    F9: toggleBreakpoint,
    "Ctrl+O": press("open"),
    "Ctrl+S": press("save"),
  }[chord.filter(Boolean).join("+")];
  if (!action) return;
  event.preventDefault();
  action();
}

/** The teacher's file, if there is one. Some hosts answer with a page of their own when there is not. */
async function fetchCourse() {
  if (!isStaticSite) return null;
  const response = await fetch("playground.toml", { cache: "no-cache" }).catch(() => null);
  const hasHostFailed = !response || response.status === 429 || response.status >= 500;
  if (hasHostFailed) say("course-mistake", "Your course's settings and examples, if it has any, could not be fetched. Reload the page to try again.");
  const isFile = response?.ok && !response.headers.get("Content-Type")?.startsWith("text/html");
  return isFile ? await upload(response) : null;
}

async function showCatalogue() {
  const catalogue = await ask("catalogue", { course: await fetchCourse() });
  const { course, course_mistake } = catalogue;
  if (course_mistake) say("course-mistake", course_mistake);
  if (course.title) document.title = byId("title").textContent = course.title;
  options.build(catalogue);
  offerExecutables(catalogue.targets, subject);
  const wasRunPressed = runConsole.runner.isRunning;
  workspace.takeCourse(course);
  showFields();
  checker.clear();
  runConsole.begin(catalogue.longest_run_seconds, wasRunPressed);
  if (isStaticSite) navigator.serviceWorker?.register("offline.js").catch((error) => console.warn(`The page will not open offline: ${error}`));
}

// Whatever fails, in whichever request, the user is told here.
window.addEventListener("unhandledrejection", (event) => {
  event.preventDefault();
  if (event.reason?.name !== "AbortError") notify(String(event.reason?.message ?? event.reason));
});
document.addEventListener("keydown", obeyShortcut);
byId("source").addEventListener("input", () => (hasWritten = true));
onPress("check-view", offerToKeep);
byId("input").addEventListener("input", () => change({ input: field("input").value }));
byId("other-language").children[1]?.addEventListener("click", takeBetterLanguage);
byId("actions").addEventListener("click", () => byId("actions").togglePopover?.(false), { capture: true });
onPress("convert", convert);
onPress("save", save);
makeViews(() => {
  stages.viewChanged();
  speed.visit();
});
makeTabs(byId("tabs"));
offerRenaming(workspace, (name) => {
  workspace.rename(name);
  outdate();
});
acceptFiles((name, source) => workspace.add({ ...workspace.blank, name, source }));
export const catalogueIsShown = showCatalogue();
workspace.start(editor.text);
