// One class of defect: its AQL, its switching state, and the plan that follows from them.

import { post } from "../../parts/api.js";
import { button, el, table, warningList } from "../../parts/dom.js";
import { Field, readFields, row } from "../../parts/fields.js";
import { number } from "../../parts/numbers.js";
import { Panel, TYPING_PAUSE } from "../../parts/panel.js";
import { figure, percentage } from "../../parts/words.js";
import { aql } from "../../plan-kinds/aql.js";
import { classCounts } from "./counts.js";

/** @typedef {ReturnType<typeof defectClass>} DefectClass */

export const SEVERITIES = { normal: "Normal", tightened: "Tightened", reduced: "Reduced", stopped: "Stopped" };

/**
 * @param {import("../../parts/memory.js").Memory} memory
 * @param {{lotSize: Field<number>, remove: () => void}} lot
 */
export function defectClass(memory, { lotSize, remove }) {
  const fields = memory.keep({
    name: new Field("Class of defect", { optional: true, maxLength: 40 }),
    aql: new Field("AQL", { parse: (text) => number(text.replace(/\s*%$/, "")), suffix: "%", pointer: "/aql_percent" }),
    severity: new Field("Inspection", { choices: SEVERITIES }),
  });
  const kept = memory.cell("state", /** @type {Api.SwitchingState} */ ({ severity: "normal" }));
  /** @type {Panel<Api.AqlDesign>} */
  const plan = new Panel({
    working: "Looking up the plan",
    fades: true,
    pause: TYPING_PAUSE,
    fields: () => [lotSize, fields.aql],
    view: planView,
    spoken: (design) => `${self.name}: inspect ${aql.size(planOf(design)).join("")}.`,
  });
  const remover = button("Remove this class", remove, { className: "small" });
  const removal = el("div.actions", remover);
  const terms = el("div.stack", row(fields.name, fields.aql, fields.severity), removal);
  const self = {
    name: "",
    element: el("div.defect-class", { role: "group" }, terms, plan.element),
    fields,
    plan,
    counts: classCounts(memory.within("found")),
    /** What the rules remember holds only for the severity that they left: one set by hand starts afresh. */
    get state() {
      const severity = fields.severity.read() ?? "normal";
      return kept.value?.severity === severity ? kept.value : { severity };
    },
    set state(state) {
      [kept.value, fields.severity.value] = [state, state.severity];
    },
    /** @param {Partial<Api.AqlRequest>} shared @param {string} unready @param {number | null} place Null if alone. */
    update(shared, unready, place) {
      fields.name.element.hidden = removal.hidden = place === null;
      self.name = fields.name.text || (place === null ? "The lot" : `Class ${place}`);
      fields.name.input.setAttribute("placeholder", `Class ${place}`);
      fields.aql.hint.textContent = fields.aql.text ? "" : "Such as 0.65, 1, 2.5 or 4.";
      self.element.ariaLabel = self.name;
      const { values, wanting } = readFields(fields);
      const { severity } = self.state;
      if (severity === "stopped") return plan.ask(null, "Inspection is stopped. Restart it under “Next lot”.");
      const request = post("/v1/plans/aql", { ...shared, aql_percent: values.aql, severity });
      return plan.ask(!unready && !wanting && request, unready || wanting);
    },
  };
  return self;
}

/** @param {Api.AqlDesign} design */
export const planOf = (design) => /** @type {Api.AqlPlan} */ (design.plan);

/** @param {Api.AqlDesign} design */
function planView(design) {
  const [plan, { consumer, producer }] = [planOf(design), design];
  const [size, detail] = aql.size(plan);
  const { acceptance_number: accepted, rejection_number: rejected } = plan.stages[plan.stages.length - 1];
  const isSingle = plan.stages.length === 1;
  const limiting = consumer.fraction ?? 0;
  const quality =
    plan.counts === "nonconformities"
      ? `with ${figure(100 * limiting, 3)} defects per hundred units`
      : `that is ${percentage(limiting)} defective`;
  const rule = isSingle ? `Accept with ${aql.rule(plan)}.` : "Counts add up from stage to stage.";
  const gap = rejected > (accepted ?? 0) + 1 && ` More than ${accepted} ends reduced inspection.`;
  const origin = ` Code letter ${design.code_letter}${isSingle ? ` · Ac ${accepted}, Re ${rejected}` : ""}`;
  const card = el(
    "div.plan",
    el("span.size", el("strong", size), design.full_inspection ? ": the whole lot" : detail),
    el("span", rule, gap, el("span.muted", origin)),
    !isSingle && stageTable(plan),
    el(
      "span.risks",
      `The AQL is no guarantee: a ${design.full_inspection ? "process" : "lot"} ${quality} still passes one time in ten. At the AQL, ${percentage(producer.risk)} of lots are rejected.`,
    ),
  );
  return [card, warningList(design.warnings)];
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
