// Inspection by variables: measurements against specification limits.

import { post } from "../parts/api.js";
import { changed, el } from "../parts/dom.js";
import { Field, group, readFields, row } from "../parts/fields.js";
import { limitFields, limitWanted } from "../parts/limits.js";
import { count, number, showsDecimalComma } from "../parts/numbers.js";
import { DECIDE, decideStep, WITH_VERDICT } from "../steps/decide/step.js";
import { qualityForm } from "../steps/plan/qualities.js";
import { planStep } from "../steps/plan/step.js";

/** @type {import("./index.js").Screen} */
export const measurements = {
  id: "measurements",
  title: "Judge a lot by its measurements",
  invitation: "I have measurements and limits",
  examples: [
    {
      id: "shafts",
      title: "Shafts",
      story:
        "Shafts must measure 24.95 to 25.05 mm. Lots with 1% outside should pass, and lots with 10% should not (made-up data).",
      work: {
        "plan.lower_limit": "24.95",
        "plan.upper_limit": "25.05",
        "plan.good_percent": "1",
        "plan.bad_percent": "10",
        "results.variables.measurements":
          "25.012 24.991 25.004 25.021 24.998 25.007 24.983 25.015 25.002 24.995 25.009 25.028 24.989 25.001 25.011 24.997 25.006 25.018 24.993 25.003 25.008",
        ...WITH_VERDICT,
      },
    },
  ],
  steps: [{ id: "plan", title: "Plan", question: "How many units must be measured?" }, DECIDE],
  build([plan, decide], memory) {
    const fields = memory.within("plan").keep({
      ...limitFields(),
      standard_deviation: new Field("Known standard deviation", {
        parse: number,
        optional: true,
        placeholder: "Not known",
        pointer: "/standard_deviation",
        hint: "Only from a long record of a stable process. It saves units.",
      }),
      sample_size: new Field("Units to measure", {
        parse: count,
        optional: true,
        placeholder: "Fewest",
        pointer: "/sample_size",
      }),
    });
    const qualities = qualityForm(memory.within("plan"), "outside the limits");
    const element = el(
      "div.stack.requirement",
      group("Specification", row(fields.lower_limit, fields.upper_limit), fields.standard_deviation.element),
      qualities.element,
      fields.sample_size.element,
      el("p.hint", "This assumes that the measurements are normal. The verdict warns if they do not look it."),
    );
    const steps = {
      plan: planStep(plan, memory, { element, fields: () => [...Object.values(fields), ...qualities.fields] }),
      decide: decideStep(decide, memory),
    };
    /** @param {number} size */
    function resize(size) {
      fields.sample_size.value = String(size);
      changed();
    }
    return () => {
      const [{ values, wanting }, { risks, ...asked }] = [readFields(fields), qualities.read()];
      const request = post("/v1/plans/variables", { ...values, ...risks });
      const hasDecimalComma = showsDecimalComma([fields.lower_limit.text, fields.upper_limit.text]);
      const test = steps.plan({
        wanting: wanting || limitWanted(values) || asked.wanting,
        request,
        risks,
        measuring: { hasDecimalComma, resize },
      });
      return [test, steps.decide(test)];
    };
  },
};
