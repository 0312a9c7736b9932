// From a test at several stresses to the life in use, and on to a plan that runs hot.

import { DATA, dataStep } from "../steps/data/step.js";
import { DECIDE, decideStep, WITH_VERDICT } from "../steps/decide/step.js";
import { acceleratedStep, STRESS } from "../steps/levels/accelerated.js";
import { lifePlanStep } from "../steps/plan/life.js";
import { PLAN } from "../steps/plan/step.js";
import { REPORT, reportStep } from "../steps/report.js";

const PROMPT = "Give each unit's time, whether it failed, and a column for each stress, such as the temperature in °C.";

/** @type {import("./index.js").Screen} */
export const accelerated = {
  id: "accelerated",
  title: "Analyse an accelerated test",
  invitation: "I ran units at several temperatures, voltages or loads",
  examples: [
    {
      id: "capacitors",
      title: "Capacitors at three temperatures",
      story:
        "Capacitors ran at 85, 105 and 125 °C (made-up data). New lots must show a B10 life of 8000 h at 55 °C, in a test of 600 h at 125 °C. The acceleration factor is known only roughly, so a lot must be far better than that to be sure of passing.",
      file: "capacitors.csv",
      work: {
        "data.unit": "h",
        "data.options": [["split_by", "Temperature"]],
        "stress.Temperature.use": "55",
        "plan.specified_life": "8000",
        "plan.test_time": "600",
        "plan.good_life_ratio": "8",
        "results.single.failures": "3",
        ...WITH_VERDICT,
      },
    },
  ],
  steps: [DATA, STRESS, REPORT, PLAN, DECIDE],
  build([data, model, report, plan, decide], memory) {
    const steps = {
      data: dataStep(data, memory, { prompt: PROMPT }),
      model: acceleratedStep(model, memory),
      report: reportStep(report, memory, "Accelerated life test"),
      plan: lifePlanStep(plan, memory),
      decide: decideStep(decide, memory),
    };
    return () => {
      const source = steps.data();
      const fitted = steps.model(source);
      const test = steps.plan(fitted);
      return [source, fitted, steps.report({ Data: source, Model: fitted }), test, steps.decide(test)];
    };
  },
};
