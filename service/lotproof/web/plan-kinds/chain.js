// A chain plan: one sample, judged with the samples of the lots before.

import { el } from "../parts/dom.js";
import { Field, readFields } from "../parts/fields.js";
import { counts } from "../parts/numbers.js";
import { atMost, counted, figure } from "../parts/words.js";
import { single } from "./single.js";

/** @param {Api.ChainPlan} plan */
const lotsBefore = ({ previous_lots: lots }) => (lots === 1 ? "the lot before" : `the ${figure(lots)} lots before`);

/** @type {import("./index.js").PlanKind<Api.ChainPlan>} */
export const chain = {
  units: (plan) => plan.sample_size,
  size: (plan) => [counted(plan.sample_size, "unit"), " from each lot"],
  rule: (plan) =>
    `${atMost(plan.acceptance_number)}, or up to ${figure(plan.conditional_number)} if ${lotsBefore(plan)} did that well`,
  layout: (plan) => plan.previous_lots,
  resultsForm(plan, memory) {
    const own = single.resultsForm({ ...plan, kind: "single" }, memory);
    const fields = memory.keep({
      previous_failures: new Field("Failures in earlier lots", {
        parse: counts,
        optional: true,
        pointer: "/previous_failures",
        hint: `A count for each, latest last, such as 0 1 0. The plan looks at ${lotsBefore(plan)}; a missing lot counts against.`,
      }),
    });
    // A tablet's number pad has no space.
    fields.previous_failures.input.inputMode = "text";
    return {
      element: el("div.stack", own.element, fields.previous_failures.element),
      fields: () => [...own.fields(), fields.previous_failures],
      read(test) {
        const [entered, earlier] = [own.read(test), readFields(fields)];
        return { ...entered, ...earlier.values, wanting: entered.wanting || earlier.wanting };
      },
    };
  },
};
