// What the fits to several levels have in common: the choice of a family, the check against another, and their tests.

import { button, changed, el, liveView, warningList } from "../../parts/dom.js";
import { pValue } from "../../parts/figures.js";
import { missingFrom, Panel, TYPING_PAUSE } from "../../parts/panel.js";
import { figure, title } from "../../parts/words.js";
import { livesForm } from "../model/lives.js";
import { familyField } from "../model/ranking.js";

/** @import {Call} from "../../parts/api.js" */
/** @import {Child} from "../../parts/dom.js" */

/**
 * Fits the chosen family, and beside it a Weibull or a lognormal. `rivalNote` may add what else the rival says.
 * @template {Api.LevelsFit | Api.AcceleratedFit} A
 * @param {import("../../parts/memory.js").Memory} memory
 * @param {{view: (answer: A, unit?: string) => Child, fields?: () => import("../../parts/fields.js").Field<unknown>[],
 *   rivalNote?: (rival: A, unit?: string) => string}} options
 */
export function sharedShapeFit(memory, { view, fields = () => [], rivalNote }) {
  const { family } = memory.keep({ family: familyField("Model") });
  const form = livesForm(memory);
  /** @param {A} answer @param {string} why @param {string} [unit] */
  const wholeView = (answer, why, unit) => [warningList(answer.warnings), view(answer, unit), el("p", why)];
  const shown = liveView(wholeView);
  /** @type {Panel<A>} */
  const panel = new Panel({
    working: "Fitting the levels",
    fades: true,
    pause: TYPING_PAUSE,
    fields: () => [...form.fields, ...fields()],
    view: () => shown.element,
  });
  // It only adds a sentence: a plan's rivals are the service's to choose.
  /** @type {Panel<A>} */
  const rival = new Panel({
    working: "Fitting a rival model",
    pause: TYPING_PAUSE,
    problemView: ({ message, mayPass }) =>
      el(
        "p.problem",
        `No other model could be fitted for comparison. ${message} `,
        mayPass && button("Try again", again),
      ),
  });
  function again() {
    rival.retry();
    changed();
  }
  return {
    family,
    form,
    panel,
    element: el("div.stack", panel.element, rival.element),
    /**
     * @param {((model: Api.Model, uncertainty: Api.UncertaintyOptions) => Call<A>) | undefined} request
     * @param {string} [unit] @param {string} [instead]
     */
    update(request, unit, instead) {
      const model = { family: family.read() ?? "weibull" };
      /** @type {Api.Model} */
      const other = { family: model.family === "weibull" ? "lognormal" : "weibull" };
      const uncertainty = form.read(unit);
      const answer = panel.ask(request?.(model, uncertainty), instead);
      const beside = rival.ask(!panel.failure && request?.(other, { method: "wald", percents: [10] }));
      if (!answer) return null;
      const missing = missingFrom({ [`The comparison with the ${title(other.family)}`]: rival });
      const why = beside ? [standing(answer, beside), rivalNote?.(beside, unit)].filter(Boolean).join(" ") : "";
      shown.show(answer, why, unit);
      if (rival.isWorking) return null;
      const fitted = { model, mayCoverRivals: true, uncertainty, warnings: answer.warnings, missing };
      return { answer, fitted, why, content: () => wholeView(answer, why, unit) };
    },
  };
}

/** @param {{name: string, aic: number}} chosen @param {{name: string, aic: number}} rival */
function standing(chosen, rival) {
  const [own, other] = [chosen, rival].map(({ name, aic }) => `${aic.toFixed(1)} for the ${title(name)}`);
  return `The AIC is ${own} and ${other}: the lower fits better.`;
}

/** What the service found of an assumption. @param {string} assumption @param {Api.LevelTest | null} test */
export const testWords = (assumption, test, isRefuted = false) =>
  test
    ? `The data ${isRefuted ? "speak against" : "do not rule out"} ${assumption} (${pValue(test.adjusted_p_value)}).`
    : "";

/** @param {Pick<Api.LevelsFit, "shapes_differ" | "common_shape_test">} answer */
export const shapeWords = (answer) => testWords("one shape", answer.common_shape_test, answer.shapes_differ);

/** @param {Api.LevelSummary} level */
export function levelCells({ name, counts }) {
  const failed = counts.failures + counts.left_censored + counts.interval_censored;
  return [el("th", { scope: "row" }, name), `${figure(failed)} of ${figure(failed + counts.right_censored)}`];
}
