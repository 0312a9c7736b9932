// A test of total time, for equipment that fails at a constant rate.

import { post } from "../parts/api.js";
import { el } from "../parts/dom.js";
import { Field, group, readFields, row } from "../parts/fields.js";
import { time } from "../parts/numbers.js";
import { unitField } from "../steps/data/unit.js";
import { DECIDE, decideStep, WITH_VERDICT } from "../steps/decide/step.js";
import { riskForm } from "../steps/plan/risks.js";
import { planStep } from "../steps/plan/step.js";

/** @type {import("./index.js").Screen} */
export const mtbf = {
  id: "mtbf",
  title: "Demonstrate an MTBF",
  invitation: "I must show an MTBF",
  examples: [
    {
      id: "power-supplies",
      title: "Power supplies",
      story:
        "A contract asks for an MTBF of 2000 h, and a design that reaches 6000 h should pass. Five units have failed by the end of the test (made-up data).",
      work: {
        "plan.specified_mtbf": "2000",
        "plan.unit": "h",
        "plan.good_life_ratio": "3",
        "results.mtbf.failures": "5",
        "results.mtbf.total_time": "23541.9",
        ...WITH_VERDICT,
      },
    },
  ],
  steps: [
    { id: "plan", title: "Plan", question: "How long must the units run in all, and how many may fail?" },
    DECIDE,
  ],
  build([plan, decide], memory) {
    const fields = memory.within("plan").keep({
      specified_mtbf: new Field("Specified MTBF", {
        parse: time,
        pointer: "/specified_mtbf",
        hint: "The least that will do.",
      }),
      unit: unitField(),
    });
    const risks = riskForm(memory.within("plan"), "MTBF");
    const element = el(
      "div.stack.requirement",
      group("MTBF to demonstrate", row(fields.specified_mtbf, fields.unit)),
      risks.element,
      risks.allowed.element,
      el("p.hint", "This assumes a constant rate of failure. For units that wear out, design a life test instead."),
    );
    const steps = {
      plan: planStep(plan, memory, { element, fields: () => [...Object.values(fields), ...risks.fields] }),
      decide: decideStep(decide, memory),
    };
    return () => {
      const { values, wanting } = readFields(fields);
      const { risks: held, acceptance_number, ...asked } = risks.read(values.specified_mtbf, values.unit);
      const request = post("/v1/plans/mtbf", {
        specified_mtbf: values.specified_mtbf,
        ...held,
        acceptance_number,
        unit: values.unit,
      });
      const test = steps.plan({ wanting: wanting || asked.wanting, request, risks: held, unit: values.unit });
      return [test, steps.decide(test)];
    };
  },
};
