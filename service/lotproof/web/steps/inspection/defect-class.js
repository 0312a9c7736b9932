// One class of defect: its AQL, its switching state, and the plan that follows from them.

import { post, send } from "../../parts/api.js";
import { button, changed, el, liveView, table, warningList } from "../../parts/dom.js";
import { Field, readFields, row } from "../../parts/fields.js";
import { number } from "../../parts/numbers.js";
import { Panel } from "../../parts/panel.js";
import { figure, percentage } from "../../parts/words.js";
import { aql } from "../../plan-kinds/aql.js";
import { approvedAfter } from "../../register/entries.js";
import { classCounts } from "./counts.js";
import { prompt } from "./prompt.js";

/** @typedef {ReturnType<typeof defectClass>} DefectClass */

export const SEVERITIES = { normal: "Normal", tightened: "Tightened", reduced: "Reduced", stopped: "Stopped" };
// Half of what the service takes in one list, unless its limit was lowered.
const EVENTS_AT_ONCE = 5000;

/**
 * @param {import("./draft.js").Keeper} memory @param {number} slot @param {import("./chosen-part.js").ChosenPart} chosen
 * @param {() => void} remove
 */
export function defectClass(memory, slot, chosen, remove) {
  const fields = memory.keep({
    name: new Field("Class of defect", { optional: true, maxLength: 40 }),
    aql: new Field("AQL", { parse: (text) => number(text.replace(/\s*%$/, "")), suffix: "%" }),
    severity: new Field("Inspection", { choices: SEVERITIES }),
  });
  /** @type {Panel<Api.Switching>} */
  const replay = new Panel({ working: "Following the switching rules", perform: replayInParts });
  const card = liveView((/** @type {Api.AqlDesign | undefined} */ design) => design && planView(design));
  const remover = button("Remove this class", remove, { className: "small" });
  const removal = el("div.actions", remover);
  const terms = el("div.stack", row(fields.name, fields.aql, fields.severity), removal);
  const answers = el("div.stack.answers", replay.element, card.element);

  // A part's severity follows from its history, so choosing another is an entry there.
  fields.severity.input.addEventListener("input", () => {
    const [severity, { history }] = [fields.severity.read() ?? "normal", chosen];
    if (!chosen.id) return;
    fields.severity.value = self.state?.severity ?? "normal";
    if (severity === "reduced" && !history?.isApproved) {
      fields.severity.refuse("Reduced inspection must first be approved, under “Record”.");
      return;
    }
    fields.severity.refuse("");
    prompt({
      title: `Set inspection to ${severity}?`,
      text: "The switching rules then count afresh, and earlier lots no longer bear on them.",
      fields: { reason: new Field("Reason", { maxLength: 200 }) },
      action: `Set to ${severity}`,
      submit: ({ reason }) =>
        chosen.enter({ kind: "set", class: self.id.value, name: fields.name.text, state: { severity }, reason }),
    });
  });
  fields.severity.input.addEventListener("blur", () => {
    fields.severity.refuse("");
    changed();
  });

  const self = {
    /** Its history follows this, not its name. */
    id: memory.cell("id", `class-${slot}`),
    name: "",
    element: el("div.defect-class", { role: "group" }, terms, answers),
    answers,
    fields,
    replay,
    counts: classCounts(memory.within("found")),
    /** Before the lot in hand; undefined until it is known. @type {Api.SwitchingState | undefined} */
    state: undefined,
    /** @type {Api.AqlDesign | undefined} */
    design: undefined,
    /** Gives what must be put right, if anything. @param {number} place From 1. @param {boolean} isAlone */
    update(place, isAlone) {
      fields.name.element.hidden = isAlone && !fields.name.value && document.activeElement !== fields.name.input;
      removal.hidden = isAlone;
      self.name = fields.name.text || (isAlone ? "All defects" : `Class ${place}`);
      fields.name.input.setAttribute("placeholder", `Class ${place}`);
      fields.aql.hint.textContent = fields.aql.text ? "" : "Such as 0.65, 1, 2.5 or 4.";
      fields.name.pointer = `/classes/${place - 1}/name`;
      fields.aql.pointer = `/classes/${place - 1}/aql_percent`;
      self.element.ariaLabel = self.name;
      const { history } = chosen;
      const replayed = replay.ask(history && post("/v1/switching/replay", history.replay(self.id.value)));
      if (replayed) fields.severity.value = replayed.severity;
      const isOnItsOwn = !chosen.id && !chosen.isArriving;
      self.state = isOnItsOwn ? { severity: fields.severity.read() ?? "normal" } : replayed?.state;
      return readFields(fields).wanting;
    },
    /** While the next is on its way, the last plan stays, greyed. @param {Api.AqlDesign | undefined} design @param {boolean} isWorking */
    showPlan(design, isWorking) {
      self.design = design;
      card.element.inert = isWorking;
      if (!isWorking) card.show(design);
    },
  };
  return self;
}

/** @type {typeof send<Api.Switching>} */
async function replayInParts(request, signal) {
  let { events = [], state, allow_reduced: isApproved } = /** @type {Api.ReplayRequest} */ (request.json);
  for (;;) {
    const first = events.slice(0, EVENTS_AT_ONCE);
    const answer = await send(
      post("/v1/switching/replay", { state, allow_reduced: isApproved, events: first }),
      signal,
    );
    if (events.length <= EVENTS_AT_ONCE) return answer;
    [events, state, isApproved] = [events.slice(EVENTS_AT_ONCE), answer.state, approvedAfter(first, isApproved)];
  }
}

/** @param {Api.AqlDesign} design */
export const planOf = (design) => /** @type {Api.AqlPlan} */ (design.plan);

/** @param {Api.AqlDesign} design */
function planView(design) {
  const plan = planOf(design);
  const [size, detail] = aql.size(plan);
  const { acceptance_number: accepted, rejection_number: rejected } = plan.stages[plan.stages.length - 1];
  const isSingle = plan.stages.length === 1;
  const rule = isSingle ? `Accept with ${aql.rule(plan)}.` : "Counts add up from stage to stage.";
  const gap = rejected > (accepted ?? 0) + 1 && ` More than ${accepted} ends reduced inspection.`;
  const source = design.standard ? "Computed, not from a published table" : `Code letter ${design.code_letter}`;
  const card = el(
    "div.plan",
    el("span.size", el("strong", size), design.full_inspection ? ": the whole lot" : detail),
    el("span", rule, gap, el("span.muted", ` ${source}${isSingle ? ` · Ac ${accepted}, Re ${rejected}` : ""}`)),
    !isSingle && stageTable(plan),
    el("span.risks", riskWords(design)),
  );
  return [card, warningList(design.warnings)];
}

/** @param {Api.AqlDesign} design */
function riskWords(design) {
  const { consumer, producer, standard } = design;
  const limiting = consumer.fraction ?? 0;
  const quality =
    planOf(design).counts === "nonconformities"
      ? `with ${figure(100 * limiting, 3)} defects per hundred units`
      : `that is ${percentage(limiting)} defective`;
  const rejected = `At the AQL, ${percentage(producer.risk)} of lots are rejected`;
  if (!standard)
    return `The AQL is no guarantee: a ${design.full_inspection ? "process" : "lot"} ${quality} still passes one time in ten. ${rejected}.`;
  const passes = consumer.risk ? `passes ${percentage(consumer.risk)} of the time` : "never passes";
  return `A lot ${quality} ${passes}, no more often than under the standard plan. ${rejected}; under the standard plan, ${percentage(standard.producer.risk)}.`;
}

/** @param {Api.AqlPlan} plan */
function stageTable({ stages }) {
  const rows = stages.map((stage, index) => [
    index + 1,
    stage.sample_size,
    typeof stage.acceptance_number === "number" ? `≤ ${stage.acceptance_number}` : "not yet",
    `≥ ${stage.rejection_number}`,
  ]);
  return table("Stages", ["Stage", "Units", "Accept, in all", "Reject, in all"], rows);
}
