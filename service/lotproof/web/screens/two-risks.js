// Inspection by attributes, with a plan designed from a good and a bad quality.

import { post } from "../parts/api.js";
import { el } from "../parts/dom.js";
import { Field, group, readFields } from "../parts/fields.js";
import { count } from "../parts/numbers.js";
import { DECIDE, decideStep, WITH_VERDICT } from "../steps/decide/step.js";
import { qualityForm } from "../steps/plan/qualities.js";
import { planStep } from "../steps/plan/step.js";

const KINDS = {
  single: "One sample",
  double: "Two stages (double)",
  sequential: "One unit at a time (sequential)",
  chain: "Helped by the lots before (chain)",
};

/** @type {import("./index.js").Screen} */
export const twoRisks = {
  id: "two-risks",
  title: "Design an inspection from two risks",
  invitation: "I know what a good and a bad lot are",
  examples: [
    {
      id: "connectors",
      title: "Connectors",
      story:
        "Lots with 1% of bad crimps should pass, and lots with 5% should not. The sample had 2 bad ones (made-up data).",
      work: { "plan.good_percent": "1", "plan.bad_percent": "5", "results.single.failures": "2", ...WITH_VERDICT },
    },
  ],
  steps: [
    { id: "plan", title: "Plan", question: "How many units must be inspected, and how many may be bad?" },
    DECIDE,
  ],
  build([plan, decide], memory) {
    const qualities = qualityForm(memory.within("plan"), "nonconforming");
    const fields = memory.within("plan").keep({
      kind: new Field("Kind of plan", { choices: KINDS }),
      lot_size: new Field("Lot size", {
        parse: count,
        optional: true,
        placeholder: "Large",
        pointer: "/lot_size",
        hint: "Optional. A small lot needs a smaller sample.",
      }),
    });
    const sampling = group("Sampling", fields.kind.element, fields.lot_size.element);
    const element = el("div.stack.requirement", qualities.element, sampling);
    const steps = {
      plan: planStep(plan, memory, { element, fields: () => [...qualities.fields, fields.lot_size] }),
      decide: decideStep(decide, memory),
    };
    return () => {
      const kind = fields.kind.read() ?? "single";
      fields.lot_size.element.hidden = kind !== "single" && kind !== "double";
      const [{ risks, ...asked }, { values, wanting }] = [qualities.read(), readFields(fields)];
      const lot = values.lot_size !== undefined && { lot_size: values.lot_size, counts: "hypergeometric" };
      const request = post(`/v1/plans/${kind}`, { ...risks, ...lot });
      const test = steps.plan({ wanting: asked.wanting || wanting, request, risks });
      return [test, steps.decide(test)];
    };
  },
};
