// Capability indices with their bounds, and whether they show what is required.

import { post } from "../../parts/api.js";
import { disclosure, el } from "../../parts/dom.js";
import { Field, group, readFields, row } from "../../parts/fields.js";
import { boundedView, findingView, notedView, tilesView } from "../../parts/figures.js";
import { limitFields, limitWanted, signedField } from "../../parts/limits.js";
import { number } from "../../parts/numbers.js";
import { plotRequest } from "../../parts/plot.js";
import { figure, percentage } from "../../parts/words.js";
import { analysisStep } from "../analysis.js";
import { measuredIn } from "../data/measurements.js";
import { confidenceField } from "../model/lives.js";

/** @typedef {{answer: Api.MeasurementsFile, file?: File} | null} Source */

const FAMILIES = {
  "": "Not known: try the normal",
  normal: "Normal, as I know",
  lognormal: "Lognormal",
  weibull: "Weibull",
  gamma: "Gamma",
};
const METHODS = {
  pooled: "Pooled, as in Minitab",
  range: "Ranges, as in AIAG",
  standard_deviation: "Standard deviations",
};
const VERDICTS = /** @type {const} */ ({
  capable: ["accept", "Capable"],
  not_capable: ["reject", "Not capable"],
  not_shown: ["continue", "Capability is not shown"],
});

/** What stands in the way of a step that needs measurements. @param {Source} source */
export const awaitedOf = (source) =>
  !source
    ? "It is shown here once there are data."
    : source.answer.samples && "It needs measurements, and these data are counts.";

/** @param {HTMLElement} section @param {import("../../parts/memory.js").Memory} memory */
export function capabilityStep(section, memory) {
  const fields = memory.keep({
    ...limitFields(),
    required_index: new Field("Required Ppk", {
      parse: number,
      optional: true,
      value: "1.33",
      pointer: "/required_index",
    }),
    confidence: confidenceField("/confidence", "95"),
    family: new Field("Distribution", { choices: FAMILIES, optional: true, pointer: "/family" }),
    target: signedField("Target", { optional: true, pointer: "/target", hint: "With both limits, it gives Cpm." }),
    within_method: new Field("Spread within subgroups", { choices: METHODS, pointer: "/within_method" }),
  });
  const analysis = analysisStep(section, {
    title: "Capability",
    working: "Bounding the indices",
    isOptional: true,
    inputs: [
      group(
        "Specification",
        row(fields.lower_limit, fields.upper_limit),
        row(fields.required_index, fields.confidence),
      ),
      el(
        "div.stack",
        fields.family.element,
        disclosure("More settings", fields.target.element, fields.within_method.element),
      ),
    ],
    fields: () => Object.values(fields),
    plotAbout: "The measurements, with the limits and the fitted distribution.",
    view: capabilityView,
    summary: ({ verdict, ppk }) => (verdict ? VERDICTS[verdict][1] : `Ppk ${figure(ppk.estimate, 3)}`),
  });

  /** @param {Source} source */
  return function update(source) {
    fields.within_method.element.hidden = !source?.answer.subgroups || !["", "normal"].includes(fields.family.text);
    const { values, wanting } = readFields(fields);
    const { lower_limit, upper_limit, confidence } = values;
    const family = values.family || undefined;
    const json = { ...values, family, ...(source && measuredIn(source.answer)) };
    const found = analysis({
      awaited: awaitedOf(source),
      wanting: wanting || limitWanted(values),
      request: post("/v1/measurements/capability", json),
      plot: plotRequest("/v1/plots/capability", json, source?.file),
      context: confidence ?? 0,
    });
    return { found, specification: { wanting, asked: { lower_limit, upper_limit, confidence, family } } };
  };
}

/** @param {number} fraction */
const ppm = (fraction) => (fraction > 0 && fraction < 1e-9 ? "<0.001 ppm" : `${figure(1e6 * fraction, 3)} ppm`);

/** @param {Api.Capability} answer @param {number} confidence */
function capabilityView(
  { verdict, statement, expected_fraction: expected, observed_fraction: seen, ...answer },
  confidence,
) {
  const indices = { Ppk: answer.ppk, Pp: answer.pp, Cpk: answer.cpk, Cp: answer.cp, Cpm: answer.cpm };
  const [tone, headline] = verdict ? VERDICTS[verdict] : [];
  const within =
    answer.within && `, and ${figure(answer.within.standard_deviation)} in the short term (for Cp and Cpk)`;
  return [
    tone && headline ? findingView(tone, headline, statement) : el("p", statement),
    tilesView(
      Object.entries(indices).map(
        ([name, index]) => index && { name, content: boundedView(index, (value) => value.toFixed(2)) },
      ),
    ),
    tilesView([
      {
        name: "Expected outside the limits",
        content: notedView(ppm(expected.estimate), `at most ${ppm(expected.upper)}`),
      },
      {
        name: "Seen outside the limits",
        content: notedView(ppm(seen.estimate), `at most ${ppm(seen.upper)}, with no model`),
      },
    ]),
    el(
      "p.hint",
      `Each bound is one-sided, at ${percentage(confidence)} confidence. The mean is ${figure(answer.mean, 6)}. The standard deviation is ${figure(answer.standard_deviation)} overall`,
      within,
      ".",
    ),
  ];
}
