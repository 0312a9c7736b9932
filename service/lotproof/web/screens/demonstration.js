// A demonstration of reliability: a success run, or its trade of units against time under a Weibull shape.

import { post } from "../parts/api.js";
import { disclosure, el } from "../parts/dom.js";
import { Field, group, readFields, row, switcher } from "../parts/fields.js";
import { assurance, count, time } from "../parts/numbers.js";
import { amount, figure } from "../parts/words.js";
import { unitField } from "../steps/data/unit.js";
import { WITH_VERDICT } from "../steps/decide/step.js";
import { confidenceField, reliability } from "../steps/model/lives.js";
import { shapeForm } from "../steps/model/shape.js";
import { accelerationField } from "../steps/plan/risks.js";
import { planFlow } from "./flows.js";

/** @type {import("./index.js").Screen} */
export const demonstration = {
  id: "demonstration",
  title: "Demonstrate a reliability",
  invitation: "I must show a reliability, such as R90/C90",
  examples: [
    {
      id: "hinges",
      title: "Hinges",
      story:
        "95% of door hinges must last 100000 cycles, with 90% confidence. The rig holds 12, and such hinges have a Weibull shape of 2 to 3 (made-up data).",
      work: {
        "plan.reliability": "95",
        "plan.life": "100000",
        "plan.unit": "cycles",
        "plan.shape": "2",
        "plan.greatest_shape": "3",
        "plan.given": "units",
        "plan.sample_size": "12",
        "results.single.failures": "0",
        ...WITH_VERDICT,
      },
    },
  ],
  ...planFlow("How many units must be tested, and for how long?", demonstrationForm),
};

/** @param {import("../parts/memory.js").Memory} memory */
function demonstrationForm(memory) {
  const { given, ...fields } = memory.keep({
    reliability: new Field("Reliability", { parse: assurance, suffix: "%", pointer: "/reliability" }),
    confidence: confidenceField(),
    life: new Field("At a life of", { parse: time, pointer: "/life" }),
    unit: unitField(),
    given: switcher("What is fixed", { life: "One life", time: "My time", units: "My units" }),
    test_time: new Field("Test time", { parse: time, pointer: "/test_time", hint: "You get the units for it." }),
    sample_size: new Field("Units at hand", {
      parse: count,
      pointer: "/sample_size",
      hint: "You get the time for them.",
    }),
    failures_allowed: new Field("Failures allowed", {
      parse: count,
      optional: true,
      placeholder: "0",
      pointer: "/failures_allowed",
    }),
    acceleration_factor: accelerationField("/acceleration_factor"),
  });
  const shapes = shapeForm(memory, "With it, a longer test needs fewer units.");
  return {
    element: el(
      "div.stack.requirement",
      group("To demonstrate", row(fields.reliability, fields.confidence), row(fields.life, fields.unit)),
      group("Test", given.element, row(fields.test_time, fields.sample_size), shapes.element),
      disclosure("More settings", row(fields.failures_allowed, fields.acceleration_factor)),
    ),
    fields: () => [...Object.values(fields), ...shapes.fields],
    /** @returns {import("../steps/plan/step.js").Asked} */
    read() {
      fields.test_time.element.hidden = given.value !== "time";
      fields.sample_size.element.hidden = given.value !== "units";
      // A test of exactly one life needs no shape.
      shapes.element.hidden = given.value === "life";
      const { values, wanting } = readFields(fields);
      const shape = shapes.element.hidden ? undefined : shapes.read();
      const { unit, life = 0, confidence = 0, reliability: required = 0 } = values;
      fields.life.suffix.textContent = fields.test_time.suffix.textContent = unit ?? "";
      const risk = Number((1 - confidence).toPrecision(15));
      const proviso = shape ? `, if the Weibull shape is ${shape.words}` : "";
      return {
        wanting: wanting || shape?.wanting,
        request: post("/v1/plans/demonstration", { ...values, ...shape?.asked }),
        risks: { consumer: shape ? { risk } : { risk, fraction: Number((1 - required).toPrecision(15)) } },
        unit,
        basis: shape && `The Weibull shape, ${shape.words}, is assumed. The test does not check it.`,
        about: [`R${figure(100 * required, 8)} C${figure(100 * confidence, 8)}`],
        claim: (bound) =>
          typeof bound.reliability === "number" &&
          `the reliability at ${amount(life, unit)} is at least ${reliability(bound.reliability)}${proviso}`,
      };
    },
  };
}
