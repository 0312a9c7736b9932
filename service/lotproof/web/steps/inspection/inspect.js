// From the counts of each class of defect to the verdict on the lot.

import { post } from "../../parts/api.js";
import { checksum } from "../../parts/checksum.js";
import { curlOffer } from "../../parts/curl.js";
import { changed, el, fill, liveView } from "../../parts/dom.js";
import { group, readFields } from "../../parts/fields.js";
import { Panel } from "../../parts/panel.js";
import { WITH_VERDICT } from "../decide/step.js";
import { planOf } from "./defect-class.js";
import { HEADLINES, lotVerdictView } from "./lot-verdict.js";
import { runningTally } from "./running-tally.js";

/** @import {DefectClass} from "./defect-class.js" */
/** @import {Field} from "../../parts/fields.js" */
/** @import {Lot} from "./lot.js" */
/** @typedef {ReturnType<ReturnType<typeof inspectStep>["update"]>} Verdict */

/** @param {HTMLElement} section @param {import("./draft.js").Keeper} memory @param {DefectClass[]} all */
export function inspectStep(section, memory, all) {
  const submitted = memory.cell("decide.submitted", "");
  let isAsked = submitted.value === WITH_VERDICT["decide.submitted"];
  /** @type {Lot | undefined} */
  let planned;
  function ask() {
    isAsked = true;
    planned?.retry();
    decision.retry();
    changed();
  }
  const tally = runningTally(memory.within("tally"), ask);
  const counts = all.flatMap((each) => each.counts.fields);
  /** @type {Panel<Api.LotInspection>} */
  const decision = new Panel({ working: "Deciding", fields: () => counts });
  const verdict = liveView(lotVerdictView);
  const status = el("p.empty");
  const form = el(
    "form.stack.spaced",
    group(
      "Found in the sample",
      ...all.map((each) => each.counts.element),
      el("div.actions", el("button.primary", "Get the verdict")),
    ),
    group("Or count as you go", tally.element),
  );
  form.onsubmit = (event) => {
    event.preventDefault();
    ask();
  };
  const curl = curlOffer({ Decide: () => decision.request });
  section.append(
    el("div.columns", form, el("div.stack.answers", status, verdict.element, decision.element)),
    curl.element,
  );

  /** @param {Lot} lot @param {boolean} isResubmitted */
  function update(lot, isResubmitted) {
    const { classes, request, isWorking } = (planned = lot);
    for (const each of all) each.counts.element.hidden = !classes.includes(each);
    tally.update(classes);
    const tallied = readFields({ inspected: tally.inspected });
    const entered = all.map((each) => entryOf(each, classes, tallied));
    // A verdict is given only when asked for, so that a count taken under one plan is never judged by another unseen.
    const stamp = checksum(
      entered.map(({ plan, results }) => plan && results && [plan.lot_size, plan.stages, results]),
    );
    if (isAsked && !isWorking) [submitted.value, isAsked] = [stamp, false];
    const inUse = classes.map((each) => entered[all.indexOf(each)]);
    const json = request && {
      ...request,
      classes: request.classes.map((each, index) => ({ ...each, results: inUse[index].results ?? undefined })),
      ...(isResubmitted && { resubmitted: true }),
    };
    const isReady = stamp === submitted.value && inUse.some(({ results }) => results);
    const answer = decision.ask(isReady && json && post("/v1/lots", json));
    const notes = inUse.map(({ note }) => note);
    // The last verdict stays, greyed, until the next: a tally asks after every unit.
    verdict.element.inert = decision.isWorking;
    if (!decision.isWorking) verdict.show(answer, notes);
    status.hidden = Boolean(decision.request);
    fill(status, request ? notes.find(Boolean) || "Ready for the verdict." : "Enter the counts once there is a plan.");
    curl.update();
    return answer && json && { request: json, answer, summary: HEADLINES[answer.decision] };
  }

  return {
    update,
    isBegun: () => [tally.inspected, ...counts].some((field) => field.value),
    forgetPresses: tally.forget,
    /** Takes the verdict away until it is asked for again. */
    withdraw: () => void (submitted.value = ""),
    clear() {
      for (const control of [submitted, tally.inspected, ...counts]) control.value = "";
      tally.forget();
    },
  };
}

/** A class's results, or else in `note` why it has none.
 * @param {DefectClass} each @param {DefectClass[]} classes @param {ReturnType<typeof readFields<{inspected: Field<number>}>>} tally */
function entryOf(each, classes, tally) {
  const plan = each.design ? planOf(each.design) : null;
  const place = { name: classes.length > 1 ? each.name : "", pointer: `/classes/${classes.indexOf(each)}` };
  const { wanting, results } = each.counts.read(place, plan, tally.values.inspected);
  const note = tally.wanting || wanting || "";
  return { note, plan, results: plan && !note ? results : null };
}
