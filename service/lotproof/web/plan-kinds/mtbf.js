// An MTBF plan: a total time on test, over any number of units.

import { el } from "../parts/dom.js";
import { Field, readFields, row } from "../parts/fields.js";
import { count, time, timeOnEachLine } from "../parts/numbers.js";
import { amount, atMost, roundedUp } from "../parts/words.js";

/** @type {import("./index.js").PlanKind<Api.MtbfPlan>} */
export const mtbf = {
  units: () => 1,
  size: (plan, unit) => [amount(roundedUp(plan.total_time), unit), " on test, over all units"],
  rule: (plan) => atMost(plan.acceptance_number),
  life: () => "MTBF",
  resultsForm(_, memory) {
    const fields = memory.keep({
      failures: new Field("Failures", { parse: count, pointer: "/results/0/failures", hint: "In all that time." }),
      total_time: new Field("Total time run", {
        parse: time,
        pointer: "/elapsed_time",
        hint: "Added up over all units.",
      }),
      failure_times: new Field("Total time at each failure", {
        parse: timeOnEachLine,
        rows: 2,
        optional: true,
        pointer: "/results/0/failure_times",
        hint: "One to a line. If the test ran past the plan's end, only the failures up to that end count.",
      }),
    });
    return {
      element: el("div.stack", row(fields.total_time, fields.failures), fields.failure_times.element),
      fields: () => Object.values(fields),
      read({ unit }) {
        fields.total_time.suffix.textContent = unit ?? "";
        fields.failures.optional = Boolean(fields.failure_times.text);
        const { values, wanting } = readFields(fields);
        const { total_time: elapsed, ...result } = values;
        return { wanting, results: [result], elapsed_time: elapsed };
      },
    };
  },
};
