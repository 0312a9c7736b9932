// A failure rate in FIT, from tests in which few devices failed or none.

import { post } from "../parts/api.js";
import { el, table } from "../parts/dom.js";
import { Field, group, readFields, switcher } from "../parts/fields.js";
import { notedView, tilesView } from "../parts/figures.js";
import { signedField } from "../parts/limits.js";
import { assurance, count, number, probability, time } from "../parts/numbers.js";
import { rowsForm } from "../parts/rows.js";
import { amount, counted, figure, percentage } from "../parts/words.js";
import { analysisStep } from "../steps/analysis.js";
import { REPORT, reportStep } from "../steps/report.js";

const STRESS = "Temperature";

/** @type {import("./index.js").Screen} */
export const failureRate = {
  id: "failure-rate",
  title: "Find a FIT rate",
  invitation: "I need a FIT rate from device-hours",
  examples: [
    {
      id: "regulators",
      title: "Regulators",
      story:
        "Three lots of 77 voltage regulators ran for 1000 h at 125 °C, and none failed (made-up data). They are used at 55 °C.",
      work: {
        "rate.acceleration": "temperature",
        "rate.activation_energy": "0.7",
        "test.1.units": "231",
        "test.1.hours": "1000",
        "test.1.failures": "0",
        "test.1.temperature": "125",
        "use.1.temperature": "55",
      },
    },
  ],
  steps: [{ id: "rate", title: "Rate", question: "What failure rate do the tests demonstrate?" }, REPORT],
  build([rate, report], memory) {
    const steps = { rate: rateStep(rate, memory), report: reportStep(report, memory, "Failure rate") };
    return () => {
      const found = steps.rate();
      return [found, steps.report({ Rate: found })];
    };
  },
};

/** @param {string} label @param {string} pointer */
const temperatureField = (label, pointer) => signedField(label, { suffix: "°C", pointer: `${pointer}/${STRESS}` });

/** @param {HTMLElement} section @param {import("../parts/memory.js").Memory} memory */
function rateStep(section, memory) {
  const { acceleration, ...fields } = memory.within("rate").keep({
    acceleration: switcher("Acceleration", { temperature: "By temperature", factor: "By a factor", none: "None" }),
    activation_energy: new Field("Activation energy", {
      parse: number,
      suffix: "eV",
      pointer: "/relations/0/coefficient",
      hint: "Of the way of failing that you expect. It is taken as exact.",
    }),
    confidence: new Field("Confidence", {
      parse: assurance,
      suffix: "%",
      value: "60",
      pointer: "/confidence",
      hint: "Data sheets give 60% or 90%.",
    }),
  });
  const tests = rowsForm(memory.within("test"), "test", (index, tag) => ({
    units: new Field(`Devices${tag}`, { parse: count, pointer: `/tests/${index}/units` }),
    hours: new Field(`Hours each${tag}`, { parse: time, pointer: `/tests/${index}/hours` }),
    failures: new Field(`Failures${tag}`, { parse: count, pointer: `/tests/${index}/failures` }),
    temperature: temperatureField(`Temperature on test${tag}`, `/tests/${index}/stresses`),
    factor: new Field(`Acceleration factor${tag}`, { parse: time, pointer: `/tests/${index}/acceleration_factor` }),
  }));
  const uses = rowsForm(memory.within("use"), "phase", (index, tag) => ({
    temperature: temperatureField(`Temperature in use${tag}`, `/mission_profile/${index}/stresses`),
    share: new Field(`Share of the time${tag}`, { parse: probability, suffix: "%", pointer: "/mission_profile" }),
  }));
  const inUse = group("In use", fields.activation_energy.element, uses.element);
  const analysis = analysisStep(section, {
    title: "Tests and rate",
    working: "Bounding the rate",
    inputs: [group("Tests", acceleration.element, tests.element), inUse, fields.confidence.element],
    fields: () => [...tests.fields(), ...uses.fields(), ...Object.values(fields)],
    view: rateView,
    summary: ({ fit_rate: rate }) => `At most ${figure(rate.upper, 3)} FIT`,
  });

  return function update() {
    const isHot = acceleration.value === "temperature";
    inUse.hidden = fields.activation_energy.element.hidden = !isHot;
    for (const { temperature, factor } of tests.rows())
      [temperature.element.hidden, factor.element.hidden] = [!isHot, acceleration.value !== "factor"];
    for (const { temperature, share } of uses.rows())
      [temperature.element.hidden, share.element.hidden] = [!isHot, !isHot || uses.rows().length === 1];
    const [run, used, { values, wanting }] = [tests.read(), uses.read(), readFields(fields)];
    const request = post("/v1/fits/rate", {
      tests: run.values.map(({ temperature, factor, ...test }) => ({
        ...test,
        ...(isHot ? { stresses: { [STRESS]: temperature } } : { acceleration_factor: factor }),
      })),
      ...(isHot && {
        relations: [{ stress: STRESS, relation: "arrhenius", coefficient: values.activation_energy }],
        mission_profile: used.values.map(({ temperature, share = 1 }) => ({
          share,
          stresses: { [STRESS]: temperature },
        })),
      }),
      confidence: values.confidence,
    });
    return analysis({ wanting: run.wanting || wanting || used.wanting, request, context: undefined });
  };
}

/** @param {Api.FailureRate} answer */
function rateView({ fit_rate: rate, mtbf, confidence, failures, equivalent_device_hours: hours, tests }) {
  const rows = tests.map((test, index) => [
    `Test ${index + 1}`,
    el("td.number", figure(test.acceleration_factor)),
    el("td.number", figure(test.equivalent_device_hours)),
  ]);
  const headings = ["Test", el("th.number", "Acceleration factor"), el("th.number", "Device-hours in use")];
  return [
    tilesView([
      {
        name: "Failure rate",
        content: notedView(
          `≤ ${figure(rate.upper, 3)} FIT`,
          rate.estimate !== null && `estimate ${figure(rate.estimate, 3)}`,
        ),
      },
      {
        name: "MTBF",
        content: notedView(
          `≥ ${amount(mtbf.lower, "h", 3)}`,
          mtbf.estimate !== null && `estimate ${amount(mtbf.estimate, "h", 3)}`,
        ),
      },
    ]),
    el(
      "p.hint",
      `Each is a one-sided ${percentage(confidence)} bound, from ${counted(failures, "failure")} in ${figure(hours)} device-hours of use. 1 FIT is one failure in 10⁹ device-hours.`,
    ),
    table("The tests", headings, rows),
  ];
}
