// The switching rules from lot to lot, and the record of the lots so far.

import { post } from "../../parts/api.js";
import { announce, button, changed, el, liveView, table, warningList } from "../../parts/dom.js";
import { checkbox } from "../../parts/fields.js";
import { Panel } from "../../parts/panel.js";
import { counted, figure } from "../../parts/words.js";
import { SEVERITIES } from "./defect-class.js";
import { classCommands } from "./lot.js";

/** @import {DefectClass} from "./defect-class.js" */
/**
 * A line of the record. A class whose inspection was not finished has the decision "continue".
 * @typedef {{lot: string, size?: number, decision: string,
 *   classes: {name: string, severity: string, found: number | null, decision: string}[]}} RecordedLot
 */

// The state, not this record, drives the rules.
const MOST_LOTS = 200;
/** @type {Record<string, string>} */
const OUTCOMES = { accept: "accepted", reject: "rejected", continue: "not finished" };

/** @param {HTMLElement} section @param {import("../../parts/memory.js").Memory} memory @param {DefectClass[]} all */
export function nextLotStep(section, memory, all) {
  const { allow_reduced: allowReduced } = memory.keep({
    allow_reduced: checkbox("Reduced inspection is approved, and production is steady"),
  });
  const history = memory.cell("history", /** @type {RecordedLot[]} */ ([]));
  const parts = all.map((each) => ({
    each,
    /** @type {Panel<Api.Switching>} */
    next: new Panel({ working: "Applying the switching rules" }),
  }));
  const standings = liveView(standingsView);
  const record = liveView(recordView);
  const restart = button("The supplier has acted: restart on tightened inspection", () => {
    for (const { each, next } of parts) if (isStopped(each) && next.answer) each.state = next.answer.state;
    changed();
    recorder.focus();
  });
  let recordLot = () => {};
  const recorder = button("Record this lot, and start the next", () => recordLot(), { className: "primary" });
  /** Puts the record and the states back as they were before the last lot. @type {(() => void) | null} */
  let takeBack = null;
  const corrector = button("Take back the last lot", () => {
    takeBack?.();
    takeBack = null;
    changed();
    recorder.focus();
  });
  const curl = classCommands(parts, "Apply the switching rules", ({ next }) => next.request);
  const rules = el(
    "div.stack",
    allowReduced.element,
    el(
      "p.hint",
      "Two rejections in five lots tighten inspection. Ten acceptances in a row reduce it, if that is approved.",
    ),
    el(
      "p.hint",
      "This record is for one supplier and part: save a file for each. Do not record a lot that is submitted again.",
    ),
  );
  const outcome = el(
    "div.stack",
    standings.element,
    parts.map(({ next }) => next.element),
    el("div.actions", recorder, restart, corrector),
    record.element,
  );
  section.append(el("div.columns", rules, outcome), curl.element);

  /** @param {import("./lot.js").Lot} lot @param {import("./inspect.js").Verdict} verdict */
  return function update({ classes, size }, verdict) {
    const final = verdict && verdict.decision !== "continue" ? verdict : null;
    for (const { each, next } of parts) {
      const { decision, in_gap } = final?.answerOf(each) ?? {};
      const asked = { state: each.state, allow_reduced: allowReduced.value };
      const lots = (decision === "accept" || decision === "reject") && [{ decision, in_gap }];
      const json = isStopped(each) ? { ...asked, restart: true } : lots && { ...asked, lots };
      next.ask(classes.includes(each) && json && post("/v1/switching", json));
    }
    const inUse = parts.filter(({ each }) => classes.includes(each));
    const isAnswered = inUse.every(({ next }) => !next.request || next.answer);
    const lines = inUse.map(({ each, next }) => ({
      name: classes.length > 1 ? each.name : "",
      now: each.state,
      next: isStopped(each) ? null : next.answer,
    }));
    standings.show(lines, Boolean(final) && isAnswered);
    record.show(history.value);
    restart.hidden = !inUse.some(({ each }) => isStopped(each));
    corrector.hidden = !takeBack;
    recorder.ariaDisabled = String(!final || !isAnswered);
    recordLot = () => {
      if (!final || !isAnswered) return;
      const found = classes.map((each) => {
        const { failures = null, decision = "continue" } = final.answerOf(each) ?? {};
        return { name: classes.length > 1 ? each.name : "", severity: each.state.severity, found: failures, decision };
      });
      const line = { lot: final.name, size, decision: final.decision, classes: found };
      const [lots, states] = [history.value, classes.map((each) => each.state)];
      takeBack = () => {
        history.value = lots;
        for (const [index, each] of classes.entries()) each.state = states[index];
      };
      history.value = [...history.value, line].slice(-MOST_LOTS);
      for (const { each, next } of inUse) if (!isStopped(each) && next.answer) each.state = next.answer.state;
      final.clear();
      changed();
      final.focus();
      announce("The lot is recorded. Check the next lot's size, and enter its counts.");
    };
    curl.update();
    const severities = new Set(lines.map(({ now, next }) => SEVERITIES[(next ?? now).severity]));
    return final && isAnswered && { summary: [...severities].join(", ") };
  };
}

/** @param {DefectClass} each */
const isStopped = (each) => each.state.severity === "stopped";

/** @param {{name: string, now: Api.SwitchingState, next: Api.Switching | null}[]} lines @param {boolean} isFinal */
function standingsView(lines, isFinal) {
  const items = lines.map(({ name, now, next }) => {
    const state = next?.state ?? now;
    const change = next?.changes.at(-1);
    const severity = SEVERITIES[state.severity];
    const lead = change ? `${severity} from the next lot.` : next ? `Stays ${state.severity}.` : `${severity}.`;
    const skipped =
      isFinal &&
      !next &&
      now.severity !== "stopped" &&
      " This class was not finished, so the lot will not count for it.";
    return el(
      change ? "li.changed" : "li",
      el("strong", name && `${name}: `, lead),
      " ",
      change?.reason ?? progress(state),
      skipped,
    );
  });
  return [el("ul.standings", items), warningList(lines.flatMap(({ next }) => next?.warnings ?? []))];
}

/** @param {Api.SwitchingState} state */
function progress({ severity, accepted_in_a_row: run = 0, rejections = 0 }) {
  if (severity === "stopped") return "Accept no lots until the supplier has put the fault right.";
  if (severity === "reduced") return "A rejection, or a count above Ac, brings back normal inspection.";
  if (severity === "tightened")
    return `${run} of the 5 acceptances in a row that bring back normal; ${rejections} of the 5 rejections that stop it.`;
  if (rejections) return `Another rejection within ${counted(4 - run, "lot")} tightens it.`;
  return run
    ? `${counted(run, "lot")}${run === 10 ? " or more" : ""} accepted in a row.`
    : "No lots counted on it yet.";
}

/** @param {RecordedLot[]} lots */
function recordView(lots) {
  const rows = lots.map(({ lot, size, decision, classes }) => [
    lot || "–",
    size ? figure(size) : "–",
    OUTCOMES[decision],
    el(
      "td.prose",
      classes.map(({ name, severity, found, decision: own }) =>
        el("div", name && `${name}: `, `${found ?? "none"} found on ${severity}`, name && `, ${OUTCOMES[own]}`),
      ),
    ),
  ]);
  return (
    rows.length > 0 &&
    el("div.record", table("Lots so far, latest first", ["Lot", "Size", "Verdict", "Defects"], rows.reverse()))
  );
}
