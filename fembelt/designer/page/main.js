/** Puts the page together. Any change redraws every part from the one `Design`. */

import { Account } from "./account.js";
import { AcrossStrip } from "./across.js";
import { Design } from "./design.js";
import { byId, press } from "./dom.js";
import { Editor } from "./editor.js";
import { Files } from "./files.js";
import { FormPanel } from "./form.js";
import { History } from "./history.js";
import { isOffline, report, tell } from "./notices.js";
import { SectionCard } from "./section.js";
import { ask } from "./server.js";
import { Stage } from "./stage.js";
import { Sureness } from "./sureness.js";

/** @import {Start, View} from "./types.js" */

window.history.replaceState(null, "", "/"); // the token has become a cookie

/** @type {Start} */
const start = await ask("start").catch((error) => {
  report(error, () => location.reload());
  throw error;
});
const history = new History(start.file?.path ?? "", start.file?.text ?? start.new_drive, start.file?.version ?? "");

const listener = {
  changed,
  tell,
  solved() {
    stage.render(); // the belt's colours do not wait for the tables to be laid out
    return new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
  },
  opened: () => stage.fit(),
  failed: (/** @type {unknown} */ error) => void report(error, () => design.reread()),
  edited(/** @type {View} */ view, /** @type {boolean} */ isDragged) {
    selection.index = Math.min(view.selected ?? selection.index, (view.form?.pulleys.length || Infinity) - 1);
    if (view.notes?.length) tell(view.notes.join(" "));
    if (!isDragged) stage.keepInSight();
  },
};
const selection = {
  index: 0,
  select(/** @type {number} */ index) {
    selection.index = index;
    changed();
  },
};
const design = new Design(history, listener);
const section = new SectionCard(design, listener);
const stage = new Stage(design, section, selection);
const editor = new Editor(design);
const files = new Files(design, start, listener);
const across = new AcrossStrip(design);
const results = [new Account(design, editor), new Sureness(design)];
const parts = [editor, new FormPanel(design, selection), ...results, files, section, across, stage];

function changed() {
  byId("undo", HTMLButtonElement).disabled = !history.canGo(-1);
  byId("redo", HTMLButtonElement).disabled = !history.canGo(1);
  press(byId("units"), design.view?.units ?? "metric");
  for (const part of parts) part.render();
}

/** @param {number} steps */
function go(steps) {
  const drive = history.entry.drive;
  design.reread(() => history.go(steps)).then(() => history.entry.drive !== drive && stage.fit());
}

byId("undo").onclick = () => go(-1);
byId("redo").onclick = () => go(1);
for (const button of byId("units").querySelectorAll("button")) {
  button.onclick = () => design.act({ do: "set", key: "units", value: button.value === "us" ? "us" : "" });
}

addEventListener("keydown", (event) => {
  const key = (event.ctrlKey || event.metaKey) && !event.altKey && event.key.toLowerCase();
  const field = event.target instanceof HTMLInputElement ? event.target : null;
  if (key === "s") {
    field?.dispatchEvent(new Event("change")); // what is half entered is saved too
    files.save();
  } else if ((key === "z" || key === "y") && !field?.classList.contains("typed-in"))
    go(key === "z" && !event.shiftKey ? -1 : 1);
  else return;
  event.preventDefault();
});

addEventListener("beforeunload", (event) => {
  if (!history.isSaved && (isOffline() || !history.isStored)) event.preventDefault();
});

files.reconcile();
design.reread();
