// What running hours demonstrate when few units have failed, or none, and the Weibull shape is known.

import { post } from "../parts/api.js";
import { curlOffer } from "../parts/curl.js";
import { el, liveView, warningList } from "../parts/dom.js";
import { checkbox, Field, readFields } from "../parts/fields.js";
import { number } from "../parts/numbers.js";
import { Panel, TYPING_PAUSE } from "../parts/panel.js";
import { figure, percentage } from "../parts/words.js";
import { DATA, dataStep } from "../steps/data/step.js";
import { livesForm, quantitiesOf, tilesView } from "../steps/model/lives.js";
import { REPORT, reportStep } from "../steps/report.js";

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
  steps: [DATA, { id: "lives", title: "Lives", question: "What life has been demonstrated?" }, REPORT],
  build([data, lives, report], memory) {
    const steps = {
      data: dataStep(data, memory, { prompt: PROMPT, maySplit: false }),
      lives: livesStep(lives, memory.within("weibayes")),
      report: reportStep(report, memory),
    };
    return () => {
      const source = steps.data();
      const shown = steps.lives(source);
      return [source, shown, steps.report({ Data: source, Lives: shown })];
    };
  },
};

/** @param {HTMLElement} section @param {import("../parts/memory.js").Memory} memory */
function livesStep(section, memory) {
  const { shape, stopped_at_failure: stopped } = memory.keep({
    shape: new Field("Weibull shape", {
      parse: number,
      pointer: "/shape",
      hint: "From earlier data on the same way of failing. With 1, the mean life is the MTBF.",
    }),
    stopped_at_failure: checkbox("The test was planned to stop at a failure"),
  });
  const [form, shown] = [livesForm(memory, ""), liveView(demonstratedView)];
  /** @type {Panel<Api.Weibayes>} */
  const panel = new Panel({
    working: "Bounding the lives",
    fades: true,
    pause: TYPING_PAUSE,
    fields: () => [shape, ...form.fields],
    view: () => shown.element,
  });
  const inputs = el("div.stack", shape.element, form.element, stopped.element);
  const curl = curlOffer({ "Bound the lives": () => panel.request });
  section.append(el("div.columns", inputs, panel.element), curl.element);

  /** @param {import("../steps/data/step.js").Source | null} source */
  return function update(source) {
    inputs.hidden = !source;
    const { values, wanting } = readFields({ shape });
    const json = { ...values, ...form.read(source?.unit), stopped_at_failure: stopped.value, data: source?.data };
    const answer = panel.ask(
      source && !wanting && post("/v1/fits/weibayes", json),
      source ? wanting : "Lives are shown here once there are data.",
    );
    if (answer) shown.show(answer, source?.unit);
    curl.update();
    const chapter = () => ({ title: "Lives demonstrated", content: answer && demonstratedView(answer, source?.unit) });
    return answer && { summary: `Shape ${figure(answer.shape ?? NaN)}`, chapter };
  };
}

/** @param {Api.Weibayes} answer @param {string} [unit] */
function demonstratedView(answer, unit) {
  const tiles = quantitiesOf(answer, unit).map(({ name, value: { estimate, lower }, words }) => ({
    name,
    content: [
      el("strong", typeof lower === "number" ? `≥ ${words(lower)}` : "–"),
      " ",
      estimate !== null && el("span.bounds", `estimate ${words(estimate)}`),
    ],
  }));
  const basis = `Each is a one-sided ${percentage(answer.confidence)} lower bound (Weibayes). It holds only if lives follow a Weibull distribution of shape ${figure(answer.shape ?? NaN)}, which is assumed, not fitted.`;
  return [tilesView(tiles), el("p.hint", basis), warningList(answer.warnings)];
}
