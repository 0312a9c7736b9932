// From life data, or a stated distribution, to the verdict on a lot.

import { disclosure, el } from "../parts/dom.js";
import { DATA, dataStep } from "../steps/data/step.js";
import { DECIDE, decideStep, WITH_VERDICT } from "../steps/decide/step.js";
import { MODEL, modelStep } from "../steps/model/step.js";
import { lifePlanStep } from "../steps/plan/life.js";
import { PLAN } from "../steps/plan/step.js";
import { reportStep } from "../steps/report.js";

/** @type {import("./index.js").Screen} */
export const lifeTest = {
  id: "life-test",
  title: "Design a life test",
  invitation: "I must show a life, such as a B10 or a median",
  examples: [
    {
      id: "pumps",
      title: "Coolant pumps",
      story: "Twenty pumps ran on a rig (made-up data). A new lot must show a B10 life of 800 h in a test of 1200 h.",
      file: "pumps.csv",
      work: {
        "data.unit": "h",
        "plan.specified_life": "800",
        "plan.test_time": "1200",
        "plan.good_life_ratio": "2.5",
        "results.single.failures": "1",
        ...WITH_VERDICT,
      },
    },
    {
      id: "carts",
      title: "Electric carts",
      story:
        "Twenty times to first failure, from Al-Omari, Koyuncu and Alanzi (2020). The laboratory has room for 30 carts: how long must they run?",
      file: "carts.csv",
      work: { "data.unit": "months", "plan.specified_life": "2", "plan.given": "units", "plan.units": "30" },
    },
  ],
  steps: [DATA, MODEL, PLAN, DECIDE],
  build([data, model, plan, decide], memory) {
    const reporting = el("div.stack");
    const steps = {
      data: dataStep(data, memory, { mayState: true }),
      model: modelStep(model, memory),
      report: reportStep(reporting, memory),
      plan: lifePlanStep(plan, memory),
      decide: decideStep(decide, memory),
    };
    const offer = model.insertBefore(disclosure("Report of this analysis", reporting), model.lastChild);
    return () => {
      const source = steps.data();
      const fitted = steps.model(source);
      offer.hidden = !source?.data || !fitted;
      steps.report({ Data: source, Model: fitted });
      const test = steps.plan(fitted);
      return [source, fitted, test, steps.decide(test)];
    };
  },
};
