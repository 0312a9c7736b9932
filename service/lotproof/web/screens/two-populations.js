// Life data from two populations, such as a weak batch among good units.

import { post } from "../parts/api.js";
import { el, table } from "../parts/dom.js";
import { Field } from "../parts/fields.js";
import { boundedView, pValue, tilesView } from "../parts/figures.js";
import { plotRequest } from "../parts/plot.js";
import { capitalised, figure, percentage } from "../parts/words.js";
import { analysisStep } from "../steps/analysis.js";
import { DATA, dataStep } from "../steps/data/step.js";
import { boundsNote, livesForm, livesView } from "../steps/model/lives.js";
import { analysisFlow } from "./flows.js";

/** @type {import("./index.js").Screen} */
export const twoPopulations = {
  id: "two-populations",
  title: "Separate two populations",
  invitation: "Some units fail far earlier than the rest",
  examples: [
    {
      id: "relays",
      title: "Relays",
      story: "150 relays were cycled, and some had a bad weld that nobody could see (made-up data).",
      file: "relays.csv",
      work: { "data.unit": "cycles", "mixture.time": "20000" },
    },
  ],
  ...analysisFlow(
    "Two populations",
    [DATA, (section, memory) => dataStep(section, memory, { maySplit: false })],
    [
      { id: "model", title: "Model", question: "How many are weak, and how long do all last?" },
      (section, memory) => mixtureStep(section, memory.within("mixture")),
    ],
  ),
};

/** @param {HTMLElement} section @param {import("../parts/memory.js").Memory} memory */
function mixtureStep(section, memory) {
  const { family } = memory.keep({
    family: new Field("Model for each", { choices: { weibull: "Weibull", lognormal: "Lognormal" } }),
  });
  const form = livesForm(memory);
  const analysis = analysisStep(section, {
    title: "Populations and lives",
    working: "Fitting two populations",
    inputs: el("div.stack", family.element, form.element),
    fields: () => [family, ...form.fields],
    plotAbout: "Probability plot. Points that follow the bent line support two populations.",
    view: mixtureView,
    summary: ({ populations: [first] }) => `${percentage(first.share)} short-lived`,
  });

  /** @param {import("../steps/data/step.js").Source | null} source */
  return function update(source) {
    const { data, unit, file } = source ?? {};
    const [model, uncertainty] = [{ family: family.read() }, form.read(unit)];
    return analysis({
      awaited: !source && "The populations are shown here once there are data.",
      request: post("/v1/fits/mixture", { model, uncertainty, data }),
      plot: plotRequest("/v1/plots/mixture", { model, unit, data }, file),
      context: unit,
    });
  };
}

/** @param {Api.MixtureFit} answer @param {string | undefined} unit */
function mixtureView({ populations, one_population_test: test, uncertainty }, unit) {
  const names = Object.keys(populations[0].distribution.parameters ?? {});
  const rows = populations.map(({ share, failures, distribution }, index) => [
    el("th", { scope: "row" }, index ? "Long-lived" : "Short-lived"),
    ...[
      percentage(share),
      figure(failures, 3),
      ...names.map((name) => figure(distribution.parameters?.[name] ?? NaN)),
    ].map((text) => el("td.number", text)),
  ]);
  const headings = ["Population", ...["Share", "Failures", ...names].map((text) => el("th.number", capitalised(text)))];
  return [
    uncertainty && [
      tilesView([{ name: "Short-lived units", content: boundedView(uncertainty.share, percentage) }]),
      el("h3", "All units together"),
      livesView(uncertainty, unit),
      boundsNote(uncertainty.confidence),
    ],
    table("The two populations", headings, rows),
    test && el("p", `Two populations against one: ${pValue(test.p_value)}. A small p supports two.`),
  ];
}
