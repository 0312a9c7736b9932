// Recording the lot: its names, its sheet, and where it leaves each class for the next lot.

import { post, send } from "../../parts/api.js";
import { confirmed } from "../../parts/confirm.js";
import { curlOffer } from "../../parts/curl.js";
import { documentOffer } from "../../parts/document.js";
import { announce, button, changed, el, liveView } from "../../parts/dom.js";
import { fileName } from "../../parts/words.js";
import { Refusal } from "../../register/database.js";
import { entered, lotEntry, OUTCOMES } from "../../register/entries.js";
import { approvalForm } from "./approval.js";
import { SEVERITIES } from "./defect-class.js";
import { failureNotice } from "./prompt.js";
import { standingsView } from "./standings.js";

/** @import {Call} from "../../parts/api.js" */
/** @import {Identity} from "./identity.js" */

/**
 * @param {HTMLElement} section @param {import("./chosen-part.js").ChosenPart} chosen
 * @param {{terms: import("./terms.js").TermsForm, identity: Identity, clear: () => void}} inHand
 */
export function recordStep(section, chosen, { terms, identity, clear }) {
  const [standings, approval, failure] = [liveView(standingsView), approvalForm(chosen), failureNotice()];
  const sheet = documentOffer("Inspection sheet", { perform: sheetOf });
  const done = el("p.note", { hidden: true });
  let recordLot = () => {};
  const recorder = button("Record this lot, and start the next", () => recordLot(), { className: "primary" });
  const restart = button("The supplier has acted: restart on tightened inspection", () =>
    failure.attempt(async () => {
      const text = "Do this only once the supplier has put the fault right. The restart is entered in the history.";
      if (!(await confirmed({ title: "Restart inspection?", text, action: "Restart" }))) return;
      await chosen.enter({ kind: "restart" });
      recorder.focus();
    }),
  );
  const hint = el("p.hint");
  /** @type {Call | null} */
  let recording = null;
  const curl = curlOffer({ "Judge the lot, and make its record": () => recording });
  const actions = el("div.actions", recorder, restart, sheet.element);
  const outcome = el("div.stack", standings.element, actions, hint, failure.element, done, approval.element);
  section.append(el("div.columns", identity.element, outcome), curl.element);

  /** @param {Api.LotRequest} asked */
  async function record(asked) {
    // All is taken before the first wait, so that the entry is of the lot that was on the screen.
    const [{ append }, current] = [chosen.asItIs(), terms.read()];
    const newTerms = terms.areUnsaved() ? [entered({ kind: "terms", terms: current })] : [];
    const classes = current.classes.map(({ id, name }, index, all) => ({
      id,
      name: all.length > 1 ? asked.classes[index].name : name,
    }));
    const answer = await send(post("/v1/lots", asked));
    if (!(answer.decision in OUTCOMES)) throw new Refusal("It has no verdict yet.");
    await append([...newTerms, lotEntry(asked, answer, classes)]);
    clear();
    done.textContent = `Lot ${asked.subject?.lot} is recorded as ${OUTCOMES[answer.decision]}. Its sheet is in the history. Check the next lot's size: it is still ${asked.lot_size}.`;
    done.dataset.part = chosen.id;
    terms.inUse()[0].counts.fields[0].input.focus();
    announce(done.textContent);
  }

  /** @param {import("./lot.js").Lot} lot @param {import("./inspect.js").Verdict} verdict @param {ReturnType<Identity["update"]>} named */
  return function update({ classes, request }, verdict, named) {
    const final = verdict && verdict.answer.decision in OUTCOMES ? verdict : null;
    const lines = classes.flatMap(({ name, state }, index) =>
      state && chosen.history
        ? { name: classes.length > 1 ? name : "", now: state, next: final?.answer.classes[index] }
        : [],
    );
    standings.show(lines, named.isResubmitted);
    approval.update(classes);
    restart.hidden = !lines.some(({ now }) => now.severity === "stopped");
    recorder.hidden = !chosen.id || !restart.hidden;
    recorder.ariaDisabled = String(!final || chosen.isRecording);
    hint.hidden = Boolean(chosen.id);
    hint.textContent = "A lot on its own is not kept. To record it, add its part under “Supplier and part”.";
    if (verdict || done.dataset.part !== chosen.id) done.textContent = "";
    done.hidden = !done.textContent;

    const judged = verdict?.request ?? request;
    const subject = named.subject();
    const name = fileName("inspection-sheet", "html", subject.product ?? "", subject.lot ?? "");
    sheet.element.hidden = !judged;
    sheet.opener.textContent = verdict ? "Open the sheet with the verdict" : "Open a blank sheet";
    sheet.update(judged && { path: "/v1/lots", json: { ...judged, subject }, saveAs: name });
    recording = final && post("/v1/lots", { ...final.request, subject });
    curl.update();

    recordLot = async () => {
      if (chosen.isRecording) return;
      chosen.isRecording = true;
      changed();
      await failure.attempt(() => {
        if (!final) throw new Refusal("Get its verdict first.");
        const wanting = named.wanting();
        wanting?.input.focus();
        if (wanting) throw new Refusal(`Complete “${wanting.label}” first.`);
        return record({ ...final.request, subject: named.subject() });
      }, "The lot is not recorded.");
      chosen.isRecording = false;
      changed();
    };
    const severities = new Set(lines.map(({ now, next }) => SEVERITIES[(next?.state ?? now).severity]));
    return final && lines.length > 0 && { summary: `Next: ${[...severities].join(", ").toLowerCase()}` };
  };
}

/** A lot's sheet is printed from its record. @type {typeof send<Blob>} */
async function sheetOf({ json, saveAs }, signal) {
  const { record } = await send(post("/v1/lots", /** @type {Api.LotRequest} */ (json)), signal);
  return send(post("/v1/records/sheet", { ...record }, saveAs), signal);
}
