// Systems that are repaired: whether repairs come ever faster, and how many lie ahead.

import { post } from "../parts/api.js";
import { button, el, liveView } from "../parts/dom.js";
import { checkbox, Field, readFields } from "../parts/fields.js";
import { boundedView, findingView, pValue, tilesView } from "../parts/figures.js";
import { time } from "../parts/numbers.js";
import { plotRequest } from "../parts/plot.js";
import { amount, figure, percentage } from "../parts/words.js";
import { analysisStep } from "../steps/analysis.js";
import { nameOf } from "../steps/data/reading.js";
import { dataStep } from "../steps/data/step.js";
import { confidenceField } from "../steps/model/lives.js";
import { analysisFlow } from "./flows.js";

const PROMPT =
  "Give a row for each repair, with the system's name and its age. A last row that is marked as still running gives its age now.";
/** @type {Record<string, Parameters<typeof findingView>>} */
const TRENDS = {
  worsening: ["reject", "Repairs come ever faster", "The systems are wearing out."],
  improving: ["accept", "Repairs come ever more slowly", "Reliability is growing."],
  not_shown: ["continue", "No trend is shown", "That is not proof that there is none."],
};

/** @type {import("./index.js").Screen} */
export const repairs = {
  id: "repairs",
  title: "Analyse repairs",
  invitation: "My machines are repaired, again and again",
  examples: [
    {
      id: "compressors",
      title: "Compressors",
      story: "The repair log of six compressors (made-up data). How many repairs will their next 2000 h bring?",
      file: "compressors.csv",
      work: { "data.unit": "h", "data.options": [["asset_column", "Compressor"]], "repairs.horizon": "2000" },
    },
  ],
  ...analysisFlow(
    "Analysis of repairs",
    [
      { id: "data", title: "Data", question: "At what ages was each system repaired?" },
      (section, memory) => dataStep(section, memory, { prompt: PROMPT, maySplit: false, ofRepairs: true }),
    ],
    [
      { id: "trend", title: "Trend", question: "Is it getting worse, and how many repairs lie ahead?" },
      (section, memory) => trendStep(section, memory.within("repairs")),
    ],
  ),
};

/** @param {HTMLElement} section @param {import("../parts/memory.js").Memory} memory */
function trendStep(section, memory) {
  const fields = memory.keep({
    horizon: new Field("Look ahead by", {
      parse: time,
      optional: true,
      pointer: "/horizon",
      hint: "Optional: how much more each system will run.",
    }),
    confidence: confidenceField(),
  });
  /** @type {import("../steps/data/step.js").Source["reread"]} */
  let reread;
  const question = liveView((/** @type {Api.FileColumn[] | undefined} */ columns) => {
    const choices = columns
      ?.filter(({ role }) => role === "unused")
      .map((column) => button(nameOf(column), () => reread?.("asset_column", column.reference)));
    if (choices?.length === 0) return el("p.problem", "No column names the system. Add one to the data.");
    return choices && el("div.question.stack", el("h3", "Which column names the system?"), el("div.actions", choices));
  });
  const { is_one_system: isOne } = memory.keep({
    is_one_system: checkbox("These are one system's ages at its repairs, and not the times between them"),
  });
  section.append(el("div.stack.before", question.element, isOne.element));
  const analysis = analysisStep(section, {
    title: "Trend and repairs ahead",
    working: "Analysing the repairs",
    inputs: el("div.stack", fields.horizon.element, fields.confidence.element),
    fields: () => Object.values(fields),
    plotAbout: "The mean number of repairs of a system, against its age. A curve that bends upward is wear.",
    view: trendView,
    summary: ({ trend }) => TRENDS[trend][1],
  });

  /** @param {import("../steps/data/step.js").Source | null} source */
  return function update(source) {
    const { data, columns, unit, file } = source ?? {};
    const alone = !source?.histories && data && historyOf(data);
    isOne.element.hidden = !alone;
    const histories = source?.histories ?? (alone && isOne.value ? [alone] : undefined);
    reread = source?.reread;
    question.show(histories ? undefined : columns);
    fields.horizon.suffix.textContent = unit ?? "";
    const { values, wanting } = readFields(fields);
    return analysis({
      awaited: !histories && "The trend is shown here once each repair has its system.",
      wanting,
      request: post("/v1/fits/repairs", { ...values, histories }),
      plot: plotRequest("/v1/plots/repairs", { confidence: values.confidence, unit, histories }, file),
      context: { unit, ...values },
    });
  };
}

/** The data as one system's history, if they can be: rising ages, and perhaps its age now. @param {Api.LifeData} data */
function historyOf({ failures: events = [], suspensions = [], intervals = [] }) {
  const ages = [...events, ...suspensions];
  const isRising = ages.every((age, index) => index === 0 || age >= ages[index - 1]);
  return isRising && suspensions.length <= 1 && intervals.length === 0 && { events, end: suspensions[0] };
}

/** @param {Api.Repairs} answer @param {{unit?: string, horizon?: number, confidence?: number}} context */
function trendView(answer, { unit, horizon = 0, confidence = 0 }) {
  const { power_law: law, repairs_ahead: ahead } = answer;
  const [tone, headline, meaning] = TRENDS[answer.trend];
  const tests = Object.entries({ "Lewis-Robinson": answer.lewis_robinson_test, Laplace: answer.laplace_test });
  const evidence = tests.map(([name, test]) => test && ` ${name} test: ${pValue(test.p_value)}.`);
  /** @param {number} value */
  const rounded = (value) => figure(value, 3);
  return [
    findingView(tone, headline, [meaning, evidence]),
    tilesView([
      ahead && { name: `Repairs in the next ${amount(horizon, unit)}`, content: boundedView(ahead, rounded) },
      law && { name: "MTBF now", content: boundedView(law.current_mtbf, (value) => amount(value, unit, 4)) },
      law && { name: "Power-law shape", content: boundedView(law.shape, rounded) },
    ]),
    law &&
      el(
        "p.hint",
        `These follow a power law (Crow-AMSAA), with two-sided ${percentage(confidence)} bounds. A shape above 1 is wear. The MTBF is one system's, at the greatest age watched. `,
        ahead && "The repairs ahead are those of all the systems together, and their bounds are for the count itself.",
      ),
  ];
}
