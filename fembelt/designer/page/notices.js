/** A passing message over the drawing, and a lasting one while the server is away. */

import { byId } from "./dom.js";
import { ask, Refusal, Unreachable } from "./server.js";

const SHOWN_FOR = 7000; // ms
const RETRY = 1500; // ms

let timer = 0;

/**
 * @param {string} words
 * @param {string} [kind]
 */
export function tell(words, kind = "note") {
  const notice = byId("notice");
  notice.textContent = words;
  notice.className = kind;
  clearTimeout(timer);
  timer = setTimeout(() => (notice.textContent = ""), SHOWN_FOR);
}

export function isOffline() {
  return !byId("offline").hidden;
}

/**
 * @param {unknown} error
 * @param {() => void} resume  Is called when a server that had stopped is back.
 */
export async function report(error, resume) {
  if (error instanceof Refusal) return tell(error.message, "failure");
  if (!(error instanceof Unreachable)) throw error;
  if (isOffline()) return;
  byId("offline-words").textContent =
    "The server has stopped, so nothing is computed. This browser keeps your work. " +
    `To go on, start fembelt serve again with --port ${location.port}, and open the address that it prints.`;
  byId("offline").hidden = false;
  do await new Promise((resolve) => setTimeout(resolve, RETRY));
  while (!(await ask("start").catch(() => null)));
  byId("offline").hidden = true;
  resume();
}
