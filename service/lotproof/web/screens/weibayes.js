// What running hours demonstrate when few units have failed, or none, and the Weibull shape is known.

import { post } from "../parts/api.js";
import { el } from "../parts/dom.js";
import { checkbox } from "../parts/fields.js";
import { notedView, tilesView } from "../parts/figures.js";
import { percentage } from "../parts/words.js";
import { analysisStep } from "../steps/analysis.js";
import { DATA, dataStep } from "../steps/data/step.js";
import { livesForm, quantitiesOf } from "../steps/model/lives.js";
import { shapeForm } from "../steps/model/shape.js";
import { analysisFlow } from "./flows.js";

const PROMPT = "Give the time that each unit has run, and say which are still running. None need have failed.";

/** @type {import("./index.js").Screen} */
export const weibayes = {
  id: "weibayes",
  title: "What do these hours show?",
  invitation: "Few units have failed, or none (Weibayes)",
  examples: [
    {
      id: "bearings",
      title: "Redesigned bearings",
      story:
        "Twelve redesigned bearings have run without a failure (made-up data). The old design had a Weibull shape of 1.5.",
      file: "bearings.csv",
      work: { "data.unit": "h", "weibayes.shape": "1.5", "weibayes.time": "500" },
    },
  ],
  ...analysisFlow(
    "Life data analysis",
    [DATA, (section, memory) => dataStep(section, memory, { prompt: PROMPT, maySplit: false, mayAllSurvive: true })],
    [
      { id: "lives", title: "Lives", question: "What life has been demonstrated?" },
      (section, memory) => livesStep(section, memory.within("weibayes")),
    ],
  ),
};

/** @param {HTMLElement} section @param {import("../parts/memory.js").Memory} memory */
function livesStep(section, memory) {
  const shapes = shapeForm(memory, "With 1, the mean life is the MTBF.");
  const { stopped_at_failure: stopped } = memory.keep({
    stopped_at_failure: checkbox("The test was planned to stop at a failure"),
  });
  const form = livesForm(memory, "");
  const analysis = analysisStep(section, {
    title: "Lives demonstrated",
    working: "Bounding the lives",
    inputs: el("div.stack", shapes.element, form.element, stopped.element),
    fields: () => [...shapes.fields, ...form.fields],
    view: demonstratedView,
    summary: (_, { shape }) => `Shape ${shape}`,
  });

  /** @param {import("../steps/data/step.js").Source | null} source */
  return function update(source) {
    const { wanting, asked, words } = shapes.read();
    const json = { ...asked, ...form.read(source?.unit), stopped_at_failure: stopped.value, data: source?.data };
    return analysis({
      awaited: !source && "Lives are shown here once there are data.",
      wanting,
      request: post("/v1/fits/weibayes", json),
      context: { unit: source?.unit, shape: words },
    });
  };
}

/** @param {Api.Weibayes} answer @param {{unit?: string, shape: string}} context */
function demonstratedView(answer, { unit, shape }) {
  const tiles = quantitiesOf(answer, unit).map(({ name, value: { estimate, lower }, words }) => ({
    name,
    content: notedView(
      typeof lower === "number" ? `≥ ${words(lower)}` : "–",
      estimate !== null && `estimate ${words(estimate)}`,
    ),
  }));
  const basis = `Each is a one-sided ${percentage(answer.confidence)} lower bound (Weibayes). It holds only if lives follow a Weibull distribution of shape ${shape}, which is assumed, not fitted.`;
  return [tilesView(tiles), el("p.hint", basis)];
}
