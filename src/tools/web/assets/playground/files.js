// Files in and out: opening, dropping, saving and downloading.
import { byId, element } from "../dom.js";
import { ask } from "./compiler.js";
import { field, notify, onPress, say } from "./widgets.js";
import { fromBase64, toBase64 } from "./work.js";

/** @import { Catalogue, Subject } from "./protocol.js" */

/** Far more than the compiler takes in a request. It only spares the page from reading a film. */
const MOST_FILE_BYTES = 4 << 20;
const LINK_LIFETIME = 60_000;

/** @param {Blob | Response} content */
export const upload = async (content) => ({ base64: toBase64(new Uint8Array(await content.arrayBuffer())) });

/**
 * Decodes a file as toycc would. If it cannot, it says why and gives null.
 * @param {File} file
 */
export async function readText(file) {
  try {
    if (file.size > MOST_FILE_BYTES) throw new Error("it is too large to be a program");
    const { diagnostics: [problem], result } = await ask("decode", await upload(file));
    if (problem) throw new Error(problem.help ? `${problem.message}; ${problem.help}` : problem.message);
    return result;
  } catch (error) {
    notify(`${file.name} was not opened: ${error instanceof Error ? error.message : error}`);
    return null;
  }
}

/** @param {(name: string, source: string) => void} open */
export function acceptFiles(open) {
  /** @param {Iterable<File>} files */
  const openAll = async (files) => {
    for (const file of [...files]) {
      const source = await readText(file);
      if (source !== null) open(file.name, source);
    }
  };
  onPress("open", () => byId("file").click());
  byId("file").addEventListener("change", () => {
    void openAll(field("file").files ?? []);
    field("file").value = "";
  });
  document.addEventListener("dragover", (event) => event.dataTransfer?.types.includes("Files") && event.preventDefault());
  document.addEventListener("drop", (event) => {
    if (!event.dataTransfer?.files.length) return;
    event.preventDefault();
    void openAll(event.dataTransfer.files);
  });
}

/**
 * @param {string} name
 * @param {BlobPart} content
 */
export function download(name, content) {
  // With any other type, a browser may add an extension of its own.
  const href = URL.createObjectURL(new Blob([content], { type: "application/octet-stream" }));
  Object.assign(element("a", ""), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), LINK_LIFETIME);
}

/**
 * What to call this device, if it is one that runs none of the executables. Otherwise null.
 * @param {Catalogue["targets"]} targets
 */
function deviceLeftOut(targets) {
  const [phone] = /iPhone|iPad|Android/.exec(navigator.userAgent) ?? [];
  if (phone) return phone === "Android" ? "Android" : `an ${phone}`;
  if (!navigator.userAgent.includes("Macintosh")) return null;
  // An iPad says that it is a Mac, but no Mac has a touch screen.
  if (navigator.maxTouchPoints > 1) return "an iPad";
  return targets.some(({ triple }) => triple.includes("apple")) ? null : "a Mac";
}

/**
 * @param {Catalogue["targets"]} targets
 * @param {() => Subject} subject
 */
export function offerExecutables(targets, subject) {
  const dialog = /** @type {HTMLDialogElement} */ (byId("targets"));
  const buttons = targets.map(({ triple, title }) => {
    const choice = Object.assign(element("button", "primary", title), { value: triple, title: triple });
    choice.addEventListener("click", async () => {
      const { result } = await ask("executable", { ...subject(), target: triple });
      if (result) download(result.file_name, fromBase64(result.base64));
      else notify("There is no executable until the program's errors are put right.");
    });
    return choice;
  });
  dialog.querySelector("form")?.prepend(...buttons);
  const device = deviceLeftOut(targets);
  if (device) say("no-target", `None of these runs on ${device}. You can download one for another computer, and go on running your program in this page.`);
  byId("download").hidden = targets.length === 0;
  onPress("download", () => dialog.showModal());
}
