// From shipments and their returns to the returns that are still to come.

import { post } from "../parts/api.js";
import { el, table } from "../parts/dom.js";
import { Field, group, readFields, row } from "../parts/fields.js";
import { boundedView, tilesView } from "../parts/figures.js";
import { count, counts, time } from "../parts/numbers.js";
import { plotRequest } from "../parts/plot.js";
import { capitalised, counted, figure, modelTitle, percentage } from "../parts/words.js";
import { analysisStep } from "../steps/analysis.js";
import { cohortsStep } from "../steps/data/cohorts.js";
import { confidenceField } from "../steps/model/lives.js";
import { estimatesView } from "../steps/model/ranking.js";
import { analysisFlow } from "./flows.js";

const MODELS = { "": "The one that fits best", weibull: "Weibull", lognormal: "Lognormal", exponential: "Exponential" };

/** @type {import("./index.js").Screen} */
export const warranty = {
  id: "warranty",
  title: "Forecast warranty returns",
  invitation: "I have shipments and returns, month by month",
  examples: [
    {
      id: "kettles",
      title: "Kettles",
      story:
        "A year's shipments of kettles and their returns, as a Nevada chart (made-up data). The warranty lasts 24 months, and a return costs 35.",
      file: "kettles.csv",
      work: { "forecast.periods": "6", "forecast.warranty_length": "24", "forecast.cost_per_return": "35" },
    },
  ],
  ...analysisFlow(
    "Warranty forecast",
    [
      { id: "data", title: "Data", question: "How many were shipped, and how many came back?" },
      (section, memory) => cohortsStep(section, memory.within("data")),
    ],
    [
      { id: "forecast", title: "Forecast", question: "How many more will come back, and at what cost?" },
      (section, memory) => forecastStep(section, memory.within("forecast")),
    ],
  ),
};

/** @param {HTMLElement} section @param {import("../parts/memory.js").Memory} memory */
function forecastStep(section, memory) {
  const fields = memory.keep({
    periods: new Field("Look ahead by", { parse: count, value: "12", pointer: "/periods" }),
    warranty_length: new Field("Warranty lasts", {
      parse: time,
      optional: true,
      placeholder: "No end",
      pointer: "/warranty_length",
    }),
    future_shipments: new Field("Shipments to come", {
      parse: counts,
      optional: true,
      placeholder: "None",
      pointer: "/future_shipments",
      hint: "The units in each period from the next, such as 1500 1500 1800.",
    }),
    cost_per_return: new Field("Cost of a return", { parse: time, optional: true, pointer: "/cost_per_return" }),
    confidence: confidenceField(),
    family: new Field("Model", { choices: MODELS, optional: true, pointer: "/model" }),
  });
  // A phone's number pad has no space.
  fields.future_shipments.input.inputMode = "text";
  const analysis = analysisStep(section, {
    title: "Forecast",
    working: "Forecasting",
    inputs: [
      group("Ahead", row(fields.periods, fields.warranty_length), fields.future_shipments.element),
      el("div.stack", row(fields.cost_per_return, fields.confidence), fields.family.element),
    ],
    fields: () => Object.values(fields),
    plotAbout: "The returns in each period, and the forecast with its bounds.",
    view: forecastView,
    summary: ({ total }) => `About ${rounded(total.estimate)} returns`,
  });

  /** @param {ReturnType<ReturnType<typeof cohortsStep>>} source */
  return function update(source) {
    const period = source?.period ?? "period";
    fields.periods.suffix.textContent = fields.warranty_length.suffix.textContent = `${period}s`;
    const { values, wanting } = readFields(fields);
    const { family, cost_per_return, ...asked } = values;
    const json = { ...asked, model: family ? { family } : undefined, cohorts: source?.cohorts };
    return analysis({
      awaited: !source && "The forecast is shown here once there are data.",
      wanting,
      request: post("/v1/forecasts/returns", { cost_per_return, ...json }),
      plot: plotRequest("/v1/plots/returns", { ...json, unit: `${period}s` }, source?.file),
      context: { confidence: asked.confidence ?? 0, period },
    });
  };
}

/** @param {number | null} value */
const rounded = (value) => (value === null ? "–" : figure(value, 3));

/** @param {Api.Prediction} prediction */
const range = ({ lower, upper }) => `${rounded(lower)} to ${upper === null ? "no limit" : rounded(upper)}`;

/** @param {Api.ReturnsForecast} answer @param {{confidence: number, period: string}} context */
function forecastView({ total, cost, periods, fit, rivals, back_test: tested, ...answer }, { confidence, period }) {
  const rows = periods.map(({ period: place, returns, cumulative }) => [
    place,
    ...[returns, cumulative].flatMap((each) => [
      el("td.number", rounded(each.estimate)),
      el("td.number.muted", range(each)),
    ]),
  ]);
  const headings = [
    capitalised(period),
    ...["Returns", "Bounds", "So far", "Bounds"].map((text) => el("th.number", text)),
  ];
  const covered = rivals.length > 0 && `They cover ${counted(rivals.length, "rival model")} too. `;
  const extrapolated =
    Boolean(answer.extrapolated_share) &&
    `${percentage(answer.extrapolated_share ?? 0)} of these returns are at ages that no unit has reached, where only the model speaks. `;
  return [
    tilesView([
      { name: `Returns in the next ${counted(periods.length, period)}`, content: boundedView(total, rounded) },
      cost && { name: "Their cost", content: boundedView(cost, rounded) },
    ]),
    el(
      "p.hint",
      `The count will lie within its bounds with ${percentage(confidence)} probability, if the model holds. `,
      covered,
      extrapolated,
      `${counted(answer.units_at_risk, "unit")} can still come back.`,
    ),
    tested &&
      el(
        "p",
        el("strong", "Back-test. "),
        `Made ${counted(tested.periods, period)} ago, this forecast would have said ${rounded(tested.returns.estimate)} (${range(tested.returns)}), and ${figure(tested.observed)} came back.`,
      ),
    el("div.fitted", el("h3", `${modelTitle(fit.distribution)}, in ${period}s`), estimatesView(fit)),
    el("div.ranking", table(`Returns by ${period}`, headings, rows)),
  ];
}
