// From life data to the verdict on a lot.

import { dataStep } from "../steps/data.js";
import { decideStep } from "../steps/decide.js";
import { modelStep } from "../steps/model.js";
import { planStep } from "../steps/plan.js";

/** @type {import("./index.js").Screen} */
export const lifeTest = {
  steps: [
    { id: "data", title: "Data", question: "How long have units like these lasted?" },
    { id: "model", title: "Model", question: "Which distribution describes their lives?" },
    { id: "plan", title: "Plan", question: "How many units must be tested, and how many may fail?" },
    { id: "decide", title: "Decide", question: "Does the lot pass?" },
  ],
  build([data, model, plan, decide]) {
    const updates = { data: dataStep(data), model: modelStep(model), plan: planStep(plan), decide: decideStep(decide) };
    return () => {
      const source = updates.data();
      const fitted = updates.model(source);
      const test = updates.plan(fitted);
      return [source, fitted, test, updates.decide(test)];
    };
  },
};
