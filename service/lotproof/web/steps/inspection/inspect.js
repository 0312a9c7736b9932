// From the counts of each class of defect to the verdict on the lot.

import { post } from "../../parts/api.js";
import { checksum } from "../../parts/checksum.js";
import { changed, el, fill, liveView } from "../../parts/dom.js";
import { group, readFields } from "../../parts/fields.js";
import { Panel } from "../../parts/panel.js";
import { WITH_VERDICT } from "../decide/step.js";
import { planOf } from "./defect-class.js";
import { classCommands } from "./lot.js";
import { HEADLINES, lotVerdictView, overall } from "./lot-verdict.js";
import { runningTally } from "./running-tally.js";
import { classSheets } from "./sheets.js";

/** @import {DefectClass} from "./defect-class.js" */
/** @import {Field} from "../../parts/fields.js" */
/** @import {Lot} from "./lot.js" */
/** @typedef {ReturnType<ReturnType<typeof inspectStep>>} Verdict */

/** @param {HTMLElement} section @param {import("../../parts/memory.js").Memory} memory @param {DefectClass[]} all */
export function inspectStep(section, memory, all) {
  const submitted = memory.cell("decide.submitted", "");
  let isAsked = submitted.value === WITH_VERDICT["decide.submitted"];
  function ask() {
    isAsked = true;
    changed();
  }
  const tally = runningTally(memory.within("tally"), ask);
  const sheets = classSheets(memory.within("lot"), all);
  const parts = all.map((each) => ({
    each,
    /** @type {Panel<Api.Decision>} */
    decision: new Panel({ working: "Deciding", fields: () => each.counts.fields }),
  }));
  const verdict = liveView(lotVerdictView);
  const status = el("p.empty");
  const form = el(
    "form.stack.spaced",
    group(
      "Found in the sample",
      ...all.map(({ counts }) => counts.element),
      el("div.actions", el("button.primary", "Get the verdict")),
    ),
    group("Or count as you go", tally.element),
  );
  form.onsubmit = (event) => {
    event.preventDefault();
    ask();
  };
  const outcome = el(
    "div.stack",
    status,
    verdict.element,
    parts.map(({ decision }) => decision.element),
    sheets.element,
  );
  const curl = classCommands(parts, "Decide", ({ decision }) => decision.request);
  section.append(el("div.columns", form, outcome), curl.element);

  /** @param {Lot} lot */
  return function update({ classes, isWorking }) {
    for (const each of all) each.counts.element.hidden = !classes.includes(each);
    const tallied = readFields({ inspected: tally.inspected });
    const entered = all.map((each) => entryOf(each, classes.length > 1, tallied));
    tally.update(classes);
    // A verdict is given only when asked for, so that a count taken under one plan is never judged by another unseen.
    const stamp = checksum(entered.map(({ json }) => json && [json.plan.lot_size, json.plan.stages, json.results]));
    if (isAsked && !isWorking) [submitted.value, isAsked] = [stamp, false];
    const lines = parts.flatMap(({ each, decision }, index) => {
      const { json, note } = entered[index];
      const answer = decision.ask(stamp === submitted.value && json && post("/v1/decisions", json));
      const isRate = json?.plan.counts === "nonconformities";
      return classes.includes(each) ? { name: each.name, note, isRate, answer } : [];
    });
    const isDeciding = parts.some(({ decision }) => decision.isWorking);
    const decision = isDeciding ? undefined : overall(lines);
    // The last verdict stays, greyed, until the next: a tally asks after every unit.
    verdict.element.inert = isDeciding;
    if (!isDeciding) verdict.show(decision, lines);
    status.hidden = Boolean(decision) || parts.some(({ decision }) => decision.request);
    const lacking = lines.find(({ note }) => note)?.note || "Ready for the verdict.";
    fill(status, classes.some(({ plan }) => plan.answer) ? lacking : "Enter the counts once there is a plan.");
    const judged = parts.map(({ decision }, index) => (decision.answer ? entered[index].json?.results : undefined));
    sheets.update(judged, classes.length > 1, decision);
    curl.update();
    return (
      decision && {
        decision,
        summary: HEADLINES[decision],
        name: sheets.lot.text,
        /** @param {DefectClass} each */
        answerOf: (each) => parts[all.indexOf(each)].decision.answer,
        clear() {
          for (const field of [sheets.lot, ...all.flatMap(({ counts }) => counts.fields)]) field.value = "";
          tally.clear();
          submitted.value = "";
        },
        focus: () => classes[0].counts.fields[0].input.focus(),
      }
    );
  };
}

/** The request for a class's decision, or else in `note` why there is none.
 * @param {DefectClass} each @param {boolean} hasSeveral @param {ReturnType<typeof readFields<{inspected: Field<number>}>>} tally */
function entryOf(each, hasSeveral, tally) {
  const plan = each.plan.answer && planOf(each.plan.answer);
  const { wanting, results } = each.counts.read(hasSeveral ? each.name : "", plan, tally.values.inspected);
  const unplanned = each.state.severity === "stopped" ? "Inspection is stopped." : "It has no plan yet.";
  const note = plan ? tally.wanting || wanting || "" : unplanned;
  return { note, json: plan && !note ? { plan, results } : null };
}
