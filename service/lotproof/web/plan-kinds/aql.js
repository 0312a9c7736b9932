// A plan from the AQL tables: one or more stages, and on reduced inspection a gap between the last two numbers.

import { counted } from "../parts/words.js";
import { multiple } from "./multiple.js";

/** @type {import("./index.js").PlanKind<Api.AqlPlan>} */
export const aql = {
  units: (plan) => multiple.units(closed(plan)),
  size: (plan) => multiple.size(closed(plan)).slice(0, plan.stages.length),
  rule(plan) {
    if (plan.stages.length > 1) return multiple.rule(closed(plan));
    const most = plan.stages[0].rejection_number - 1;
    const noun = plan.counts === "nonconformities" ? "defect" : "defective unit";
    return most ? `at most ${counted(most, noun)}` : `no ${noun}s`;
  },
  layout: (plan) => plan.stages,
  resultsForm: (plan, memory) => multiple.resultsForm(closed(plan), memory),
};

/** The multiple plan with the same verdicts: a count in the gap accepts. @param {Api.AqlPlan} plan @returns {Api.MultiplePlan} */
function closed({ stages }) {
  const last = stages[stages.length - 1];
  return {
    kind: "multiple",
    stages: [...stages.slice(0, -1), { ...last, acceptance_number: last.rejection_number - 1 }],
  };
}
