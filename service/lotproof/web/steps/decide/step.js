// From the results of the test to the verdict.

import { post } from "../../parts/api.js";
import { fingerprint } from "../../parts/checksum.js";
import { curlOffer } from "../../parts/curl.js";
import { changed, el, liveView, warningList } from "../../parts/dom.js";
import { Panel } from "../../parts/panel.js";
import { stampOf } from "../plan/choice.js";
import { resultsForm } from "./results.js";
import { testSheet } from "./sheet.js";
import { VERDICTS, verdictView } from "./verdict.js";

/** @import {Test} from "../plan/step.js" */

export const DECIDE = { id: "decide", title: "Decide", question: "Does the lot pass?" };

/** In an example's work, asks for the verdict on the results that it comes with. */
export const WITH_VERDICT = { "decide.submitted": "first" };

/** @param {HTMLElement} section @param {import("../../parts/memory.js").Memory} memory */
export function decideStep(section, memory) {
  /** @type {Test | null} */
  let current = null;
  let entered = "";
  const submitted = memory.cell("decide.submitted", "");
  const drift = driftWatch(memory.cell("decide.plan", /** @type {SavedPlan | null} */ (null)));
  const [results, sheet] = [resultsForm(memory.within("results")), testSheet(memory.within("sheet"))];
  /** @type {Panel<Api.Decision>} */
  const verdict = new Panel({
    working: "Deciding",
    fields: results.fields,
    view: (answer) => current && verdictView(answer, current),
    spoken: ({ decision, reason }) => `${VERDICTS[decision]}. ${reason}`,
  });
  const instructions = liveView(
    (/** @type {string} */ name, /** @type {string} */ statement, /** @type {string[]} */ cautions) => [
      el("div.lead", el("h3", name), el("p", statement)),
      warningList(cautions.map((message) => ({ message }))),
    ],
  );
  const form = el("form.stack", results.element, el("div.actions", el("button.primary", "Get the verdict")));
  form.onsubmit = (event) => {
    event.preventDefault();
    submitted.value = entered;
    verdict.retry();
    changed();
  };
  const curl = curlOffer({ "Decide the lot": () => verdict.request, "Write the sheet": sheet.request });
  const waiting = el("p.empty", "Enter the results here once there is a plan.");
  const outcome = el("div.stack", verdict.element, sheet.element);
  const body = el("div.stack", instructions.element, el("div.columns", form, outcome));
  section.append(waiting, body, curl.element);

  /** @param {Test | null} test */
  return function update(test) {
    [waiting.hidden, body.hidden] = [Boolean(test), !test];
    const { wanting, doubts, ...observed } = test ? results.read(test) : { wanting: "", doubts: [] };
    if (test) instructions.show(test.name, test.design.statement, [...drift(test.design), ...test.cautions]);
    const json = test && !wanting && { ...test.terms, ...observed };
    entered = json ? fingerprint([stampOf(test.design), observed]) : "";
    if (entered && submitted.value === WITH_VERDICT["decide.submitted"]) submitted.value = entered;
    // A verdict is given only when asked for, so that a count taken under one plan is never judged by another unseen.
    // Restored work is still waiting for its plan, and has changed nothing.
    if (entered !== submitted.value && (test || current)) submitted.value = "";
    current = test;
    const answer = verdict.ask(
      submitted.value && json && post("/v1/decisions", json),
      wanting || "Ready for the verdict.",
    );
    sheet.update(test, answer && observed, answer ? doubts : []);
    curl.update();
    return answer && { summary: VERDICTS[answer.decision] };
  };
}

/** @typedef {{terms: string, statement: string}} SavedPlan */

/**
 * Work is saved as inputs, and another release may design another plan from them while the test is running.
 * @param {{value: SavedPlan | null}} saved
 */
function driftWatch(saved) {
  const restored = saved.value;
  /** @type {Api.Design} */
  let first;
  /** @param {Api.Design} design */
  return (design) => {
    first ??= design;
    const hasDrifted = restored && design === first && restored.terms !== stampOf(design);
    saved.value = hasDrifted ? restored : { terms: stampOf(design), statement: design.statement };
    return hasDrifted ? [`The plan has changed since this work was saved. It was: ${restored.statement}`] : [];
  };
}
