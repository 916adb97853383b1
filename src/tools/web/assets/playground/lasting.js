// Asks the browser not to clear the user's programs, and says to Save if it will not promise that.
//
// Firefox puts the question to the user. So it waits until a program that the user wrote has halted
// or been checked, when there is something to keep, and it is not put again for a week.
import { byId } from "../dom.js";
import { attempt } from "./shelf.js";
import { button, notify } from "./widgets.js";

const LAST_ASKED = "toycc.v1.lasting-storage-asked";
const WEEK = 7 * 24 * 60 * 60 * 1000;

let hasAsked = false;

export async function askForLastingStorage() {
  const lastAsked = Number(attempt(() => localStorage.getItem(LAST_ASKED)));
  if (hasAsked || Date.now() - lastAsked < WEEK) return;
  hasAsked = true;
  attempt(() => localStorage.setItem(LAST_ASKED, String(Date.now())));
  // Without HTTPS there is no `navigator.storage` to ask.
  const isLasting = await navigator.storage?.persist?.().catch(() => false);
  // The advice is given once, and not on top of the banner that says the same.
  if (isLasting || lastAsked > 0 || !byId("storage-failure").hidden) return;
  const advice = "Your programs are only in this browser, which may clear them: Safari does after seven days without a visit. Save what you want to keep.";
  const save = button("Save", () => byId("save").click());
  save.className = "storage-advice";
  notify(advice, save);
}
