// A single plan: one sample, and one count of failures.

import { el } from "../parts/dom.js";
import { Field, readFields, row, switcher } from "../parts/fields.js";
import { count, timeOnEachLine } from "../parts/numbers.js";
import { atMost, counted } from "../parts/words.js";

/** @type {import("./index.js").PlanKind<Api.SinglePlan>} */
export const single = {
  units: (plan) => plan.sample_size,
  size: (plan) => [counted(plan.sample_size, "unit")],
  rule: (plan) => atMost(plan.acceptance_number),
  isTimed: (plan) => Boolean(plan.test_time),
  resultsForm,
};

/** @param {Api.SinglePlan} _ @param {import("../parts/memory.js").Memory} memory */
function resultsForm(_, memory) {
  const way = switcher("Record", { count: "Number of failures", times: "Failure times" });
  const fields = {
    failures: new Field("Failures", {
      parse: count,
      pointer: "/results/0/failures",
    }),
    failure_times: new Field("Times of failure", {
      parse: timeOnEachLine,
      rows: 3,
      optional: true,
      placeholder: "None",
      pointer: "/results/0/failure_times",
      hint: "One to a line. Leave it empty if none failed.",
    }),
    withdrawn: new Field("Withdrawn", {
      parse: count,
      optional: true,
      placeholder: "0",
      pointer: "/results/0/withdrawn",
      hint: "Taken off early, still working.",
    }),
  };
  memory.keep({ record: way, ...fields });
  return {
    element: el("div.stack", way.element, row(...Object.values(fields))),
    fields: () => Object.values(fields),
    /** @param {{isTimed: boolean}} test */
    read({ isTimed }) {
      way.element.hidden = fields.withdrawn.element.hidden = !isTimed;
      fields.failures.hint.textContent = isTimed
        ? "By the end of the test time."
        : "Nonconforming units in the sample.";
      fields.failures.element.hidden = way.value !== "count";
      fields.failure_times.element.hidden = way.value !== "times";
      const { values, wanting } = readFields(fields);
      const isNone = way.value === "times" && !values.failure_times;
      return { wanting, results: [isNone ? { ...values, failures: 0 } : values] };
    },
  };
}
