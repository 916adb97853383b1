// Renaming the open program. Its name in the header turns into a box to type in.
import { byId } from "../dom.js";
import { field, onPress } from "./widgets.js";

/** @import { Workspace } from "./workspace.js" */

/** @param {boolean} isRenaming */
function showBox(isRenaming) {
  byId("name").hidden = !isRenaming;
  byId("program").hidden = isRenaming;
}

/**
 * @param {Workspace} workspace
 * @param {(name: string) => void} rename
 */
export function offerRenaming(workspace, rename) {
  const box = field("name");
  const finish = () => {
    if (box.hidden) return;
    showBox(false);
    const name = box.value.trim();
    if (name && name !== workspace.program.name) rename(name);
    box.value = workspace.program.name;
  };
  onPress("rename", () => {
    if (!box.hidden) return finish();
    box.value = workspace.program.name;
    showBox(true);
    box.focus();
    // The extension can decide the language, so typing leaves it alone.
    box.setSelectionRange(0, box.value.replace(/\.[^.]*$/, "").length);
  });
  // The box keeps the focus, or a second press would end the renaming and then start it again.
  byId("rename").addEventListener("mousedown", (event) => event.preventDefault());
  box.addEventListener("blur", finish);
  box.addEventListener("keydown", (event) => {
    if (event.isComposing || (event.key !== "Enter" && event.key !== "Escape")) return;
    // Otherwise this Enter would go on to press the button that takes the focus.
    event.preventDefault();
    if (event.key === "Escape") box.value = "";
    finish();
    byId("rename").focus();
  });
}
