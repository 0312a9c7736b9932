// A decision as people read it.

import { el, warningList } from "../../parts/dom.js";
import { amount, counted, figure, lifeName, percentage } from "../../parts/words.js";

export const VERDICTS = {
  accept: "Accept the lot",
  reject: "Reject the lot",
  continue: "Continue the test",
  inconclusive: "Inconclusive",
};

/** @param {Api.Decision} answer @param {Api.Design} design @param {string} [unit] */
export function verdictView(answer, design, unit) {
  const { decision, reason, failures, withdrawn, confidence_bound: bound, warnings } = answer;
  const counts = `Counted: ${counted(failures, "failure")}${withdrawn ? `, ${withdrawn} withdrawn` : ""}.`;
  const tally = "critical_distance" in design.plan ? measuredWords(answer) : counts;
  const shown = bound ? boundWords(bound, design.life_test, unit) : answer.no_bound_reason;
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

/** @param {Api.ConfidenceBound} bound @param {Api.LifeTest | null} lifeTest @param {string} [unit] */
function boundWords({ confidence, life, fraction }, lifeTest, unit) {
  const lead = `With ${percentage(confidence)} confidence,`;
  if (!life)
    return !lifeTest && fraction !== null && `${lead} at most ${percentage(fraction)} of the lot is nonconforming.`;
  if (!lifeTest) return `${lead} the MTBF is at least ${amount(life, unit, 4)}.`;
  const proviso = lifeTest.worst_cases?.length ? "allowing for the doubt about the model" : "if the model is exact";
  return `${lead} the ${lifeName(lifeTest)} is at least ${amount(life, unit, 4)}, ${proviso}.`;
}
