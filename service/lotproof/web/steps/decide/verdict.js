// A decision as people read it.

import { el, warningList } from "../../parts/dom.js";
import { amount, counted, figure, percentage } from "../../parts/words.js";
import { lifeOf } from "../../plan-kinds/index.js";

export const VERDICTS = {
  accept: "Accept the lot",
  reject: "Reject the lot",
  continue: "Continue the test",
  inconclusive: "Inconclusive",
};

/** @param {Api.Decision} answer @param {import("../plan/step.js").Test} test */
export function verdictView(answer, { design, unit, claim }) {
  const { decision, reason, failures, withdrawn, confidence_bound: bound, warnings } = answer;
  const counts = `Counted: ${counted(failures, "failure")}${withdrawn ? `, ${withdrawn} withdrawn` : ""}.`;
  const tally = "critical_distance" in design.plan ? measuredWords(answer) : counts;
  const claimed = bound && (claim?.(bound) || claimOf(bound, design, unit));
  const shown = claimed ? `With ${percentage(bound.confidence)} confidence, ${claimed}.` : answer.no_bound_reason;
  return [
    el(`div.verdict.${decision}`, el("h3", VERDICTS[decision]), el("p", reason), el("p.detail", tally, " ", shown)),
    warningList(warnings),
  ];
}

/** @param {Api.Decision} answer */
function measuredWords({ failures, variables }) {
  const estimate = variables?.estimated_fraction;
  const inLot = typeof estimate === "number" ? ` Estimated for the lot: ${percentage(estimate)}.` : "";
  const spread = variables
    ? `Mean ${figure(variables.mean, 6)}, standard deviation ${figure(variables.standard_deviation)}. `
    : "";
  return `${spread}Outside the limits: ${counted(failures, "measurement")}.${inLot}`;
}

/** @param {Api.ConfidenceBound} bound @param {Api.Design} design @param {string} [unit] */
function claimOf({ life, fraction }, design, unit) {
  const lifeTest = design.life_test;
  if (!life) return !lifeTest && fraction !== null && `at most ${percentage(fraction)} of the lot is nonconforming`;
  const proviso = lifeTest?.worst_cases?.length
    ? ", allowing for the doubt about the model"
    : ", if the model is exact";
  return `the ${lifeOf(design)} is at least ${amount(life, unit, 4)}${lifeTest ? proviso : ""}`;
}
