// A test to failure: few units, judged by their failure times, at a risk that holds for any shape.

import { post } from "../parts/api.js";
import { disclosure, el } from "../parts/dom.js";
import { Field, group, readFields, row } from "../parts/fields.js";
import { count, number, percent, probability, time } from "../parts/numbers.js";
import { title } from "../parts/words.js";
import { unitField } from "../steps/data/unit.js";
import { WITH_VERDICT } from "../steps/decide/step.js";
import { accelerationField, riskForm } from "../steps/plan/risks.js";
import { planFlow } from "./flows.js";

const ENDS = {
  all: "When all have failed",
  share: "When a share has failed",
  groups: "At each tester's first failure",
};

/** @type {import("./index.js").Screen} */
export const toFailure = {
  id: "to-failure",
  title: "Design a test to failure",
  invitation: "I can run a few units until they fail",
  examples: [
    {
      id: "belts",
      title: "Drive belts",
      story:
        "Belts must have a B10 life of 400 h. Eight were run until they broke (made-up data). Earlier belts had a Weibull shape near 3.",
      work: {
        "plan.specified_life": "400",
        "plan.unit": "h",
        "plan.sample_size": "8",
        "plan.shape": "3",
        "results.to_failure.failure_times": "812\n1034\n1168\n1259\n1391\n1477\n1620\n1853",
        ...WITH_VERDICT,
      },
    },
  ],
  ...planFlow("How many units must be run, and until how many fail?", toFailureForm),
};

/** @param {import("../parts/memory.js").Memory} memory */
function toFailureForm(memory) {
  const guess = {
    parse: number,
    pointer: "/planning",
    hint: "A guess will do: it sizes the test, and never sways a verdict.",
  };
  const fields = memory.keep({
    percent: new Field("Share failed", {
      parse: percent,
      suffix: "%",
      value: "10",
      pointer: "/percent",
      hint: "10 for B10.",
    }),
    specified_life: new Field("Specified life", { parse: time, pointer: "/specified_life" }),
    unit: unitField(),
    family: new Field("Lives follow a", {
      choices: { weibull: "Weibull", lognormal: "Lognormal" },
      hint: "Choose the Weibull when unsure.",
    }),
    sample_size: new Field("Units at hand", {
      parse: count,
      optional: true,
      placeholder: "Fewest",
      pointer: "/sample_size",
      hint: "Without them, give an expected shape and a good lot.",
    }),
    end: new Field("Stop", { choices: ENDS }),
    failure_share: new Field("Stop at", {
      parse: probability,
      suffix: "% failed",
      value: "50",
      pointer: "/failure_share",
    }),
    group_size: new Field("Tester size", {
      parse: count,
      suffix: "units",
      pointer: "/group_size",
      hint: "Sudden death.",
    }),
    shape: new Field("Expected shape", guess),
    sigma: new Field("Expected sigma", guess),
    acceleration_factor: accelerationField("/acceleration_factor"),
    max_test_time: new Field("Longest test", {
      parse: time,
      optional: true,
      placeholder: "Any",
      pointer: "/max_test_time",
      hint: "If it ends the test, the risk is only approximate.",
    }),
  });
  const risks = riskForm(memory, "life");
  risks.allowed.element.hidden = true;
  return {
    element: el(
      "div.stack.requirement",
      group("Life to demonstrate", row(fields.percent, fields.specified_life), row(fields.unit, fields.family)),
      group(
        "Test",
        fields.sample_size.element,
        fields.end.element,
        row(fields.failure_share, fields.group_size),
        row(fields.shape, fields.sigma),
      ),
      risks.element,
      disclosure("More settings", fields.acceleration_factor.element, fields.max_test_time.element),
    ),
    fields: () => [...Object.values(fields), ...risks.fields],
    /** @returns {import("../steps/plan/step.js").Asked} */
    read() {
      fields.failure_share.element.hidden = fields.end.text !== "share";
      fields.group_size.element.hidden = fields.end.text !== "groups";
      fields.shape.element.hidden = fields.family.text !== "weibull";
      fields.sigma.element.hidden = !fields.shape.element.hidden;
      // The units are solved for from a good lot, and only a shape tells how often that would pass.
      risks.goodRatio.optional = Boolean(fields.sample_size.text);
      fields.shape.optional = fields.sigma.optional = risks.goodRatio.optional && !risks.goodRatio.text;
      const { values, wanting } = readFields(fields);
      const { shape, sigma, end: _, ...asked } = values;
      const held = risks.read(asked.specified_life, asked.unit);
      fields.specified_life.suffix.textContent = fields.max_test_time.suffix.textContent = asked.unit ?? "";
      const planning = (shape ?? sigma) === undefined ? undefined : { shape, sigma };
      return {
        wanting: wanting || held.wanting,
        request: post("/v1/plans/to-failure", { ...asked, ...held.risks, planning }),
        risks: held.risks,
        unit: asked.unit,
        about: [`${title(fields.family.text)} B${asked.percent}`],
      };
    },
  };
}
