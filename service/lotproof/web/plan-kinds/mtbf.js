// An MTBF plan: a total time on test, over any number of units.

import { Field, readFields, row } from "../parts/fields.js";
import { count, time } from "../parts/numbers.js";
import { amount, atMost, roundedUp } from "../parts/words.js";

/** @type {import("./index.js").PlanKind<Api.MtbfPlan>} */
export const mtbf = {
  units: () => 1,
  size: (plan, unit) => [amount(roundedUp(plan.total_time), unit), " on test, over all units"],
  rule: (plan) => atMost(plan.acceptance_number),
  resultsForm(_, memory) {
    const fields = memory.keep({
      failures: new Field("Failures", { parse: count, pointer: "/results/0/failures", hint: "In all that time." }),
      total_time: new Field("Total time run", {
        parse: time,
        pointer: "/elapsed_time",
        hint: "Added up over all units.",
      }),
    });
    return {
      element: row(fields.total_time, fields.failures),
      fields: () => Object.values(fields),
      read({ unit }) {
        fields.total_time.suffix.textContent = unit ?? "";
        const { values, wanting } = readFields(fields);
        return { wanting, results: [{ failures: values.failures }], elapsed_time: values.total_time };
      },
    };
  },
};
