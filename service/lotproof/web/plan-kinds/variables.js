// A variables plan: a sample is measured, and its mean and spread are held against the limits.

import { button, el } from "../parts/dom.js";
import { Field, readFields } from "../parts/fields.js";
import { measurements } from "../parts/numbers.js";
import { counted, figure } from "../parts/words.js";

/** @type {import("./index.js").PlanKind<Api.VariablesPlan>} */
export const variables = {
  units: (plan) => plan.sample_size,
  size: (plan) => [counted(plan.sample_size, "unit"), " to measure"],
  rule({ critical_distance: distance, lower_limit: lower, upper_limit: upper }) {
    const hasBoth = typeof lower === "number" && typeof upper === "number";
    const where = hasBoth ? "both limits, and a spread small enough for the two together" : "the limit";
    return `a mean at least ${figure(distance)} standard deviations inside ${where}`;
  },
  layout: (plan) => plan.sample_size,
  resultsForm({ sample_size: size }, memory) {
    /** @type {import("./index.js").Measuring | undefined} */
    let asked;
    let entered = 0;
    const fields = memory.keep({
      measurements: new Field("Measurements", {
        parse: (text) => measurements(text, asked?.limits),
        rows: 8,
        pointer: "/results",
      }),
    });
    const resize = button("", () => asked?.resize(entered));
    return {
      element: el("div.stack", fields.measurements.element, el("div.actions", resize)),
      fields: () => [fields.measurements],
      read({ measuring }) {
        asked = measuring;
        const { values, wanting } = readFields(fields);
        entered = values.measurements?.length ?? 0;
        fields.measurements.hint.textContent = entered
          ? `${figure(entered)} entered; the plan takes ${figure(size)}.`
          : `Paste ${figure(size)} numbers, one to a line or set apart by spaces, in the unit of the limits.`;
        [resize.hidden, resize.textContent] = [entered <= size, `Use a plan for ${counted(entered, "unit")}`];
        const surplus =
          "There are more measurements than the plan takes. Leaving some out could change the verdict, so use a plan for them all.";
        return { wanting: wanting || (entered > size ? surplus : ""), results: [values] };
      },
    };
  },
};
