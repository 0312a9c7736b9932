// Where the register lives, how safe it is there, and its backup.

import { button, el, fill, liveView } from "../../parts/dom.js";
import { group } from "../../parts/fields.js";
import { counted } from "../../parts/words.js";
import { restoreBackup, saveBackup } from "../../register/backup.js";
import { saveHistory } from "../../register/csv.js";
import { failureNotice } from "./prompt.js";

const ONE_BROWSER =
  "The register lives in this browser alone, and clearing the browser's data deletes it. For several stations to share one, you need an MES that calls this service.";
const EXAMPLE = "This register is the example's own. Nothing done here reaches yours.";
const NOT_LASTING =
  "The browser has not granted lasting storage, so it may delete the register when space runs short or the page goes unused. Save a backup often.";
const NEARLY_FULL = "The browser's storage is nearly full. Save a backup, and free some space on this computer.";

/** @param {import("../../register/register.js").Register} register */
export function safekeeping(register) {
  const [failure, status, news] = [failureNotice(), liveView(statusView), el("div.stack", { role: "status" })];
  let isBusy = false;

  /** @param {string} working @param {() => Promise<string | void>} work @param {string} [lead] */
  async function run(working, work, lead) {
    if (isBusy) return;
    isBusy = true;
    fill(news, el("p.empty", { "data-state": "working" }, `${working}…`));
    let said;
    await failure.attempt(async () => (said = await work()), lead);
    fill(news, said && el("p.note", said));
    isBusy = false;
  }

  const picker = el("input", {
    type: "file",
    accept: ".json,application/json",
    ariaLabel: "Backup file",
    hidden: true,
  });
  picker.onchange = () => {
    const file = picker.files?.[0];
    if (file) run("Restoring", () => restoreBackup(register, file), `${file.name} was not restored.`);
    picker.value = "";
  };
  const savers = [
    button("Save a backup", () => run("Writing the backup", () => saveBackup(register))),
    button("Export the history as CSV", () => run("Writing the history", () => saveHistory(register))),
  ];
  const restorer = button("Restore a backup", () => picker.click());
  const actions = el("div.actions", savers[0], restorer, savers[1], picker);
  const where = el("p.hint", register.isExample ? EXAMPLE : ONE_BROWSER);

  return {
    element: group("The whole register", status.element, actions, where, news, failure.element),
    update() {
      const parts = register.parts ?? [];
      for (const saver of savers) saver.hidden = parts.length === 0;
      restorer.hidden = !register.parts || register.isExample;
      const lots = parts.reduce((sum, part) => sum + part.lots, 0);
      const unsaved = lots - parts.reduce((sum, part) => sum + (part.saved?.lots ?? 0), 0);
      const isSaved = parts.every((part) => part.saved?.length === part.length);
      const dangers = [register.isLasting === false && NOT_LASTING, register.isNearlyFull && NEARLY_FULL];
      status.show({ parts: parts.length, lots, unsaved, isSaved }, dangers);
      return unsaved;
    },
  };
}

/** @param {{parts: number, lots: number, unsaved: number, isSaved: boolean}} counts @param {(string | false)[]} dangers */
function statusView({ parts, lots, unsaved, isSaved }, dangers) {
  const lacking = unsaved ? `${counted(unsaved, "lot")} ${unsaved === 1 ? "is" : "are"}` : "Its latest changes are";
  const backup = isSaved ? "All of it is in a backup." : el("strong", `${lacking} not yet in a backup.`);
  const warnings = dangers.filter(Boolean).map((words) => el("li", words));
  return (
    parts > 0 && [
      el("p", `It has ${counted(parts, "part")} and ${counted(lots, "lot")}. `, backup),
      warnings.length > 0 && el("ul.warnings", { "aria-label": "Warnings" }, warnings),
    ]
  );
}
