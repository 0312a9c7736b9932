// A step that asks the service one question: its inputs, and beside them the answer and its plot.

import { curlOffer } from "../parts/curl.js";
import { el, liveView, warningList } from "../parts/dom.js";
import { Panel, TYPING_PAUSE } from "../parts/panel.js";
import { plotPanel } from "../parts/plot.js";

/** @import {Call} from "../parts/api.js" */
/** @import {Child, Maybe} from "../parts/dom.js" */
/** @import {Field} from "../parts/fields.js" */

/**
 * `title` heads its chapter of the report, which does without it if it `isOptional`, and says so.
 * `view` is given the answer and the `context` of the update, such as a unit.
 * @template {object} A @template C
 * @param {HTMLElement} section
 * @param {{title: string, working: string, inputs: Child, fields: () => Field<unknown>[], plotAbout?: string,
 *   isOptional?: boolean,
 *   view: (answer: A, context: C) => Child, summary: (answer: A, context: C) => string}} analysis
 */
export function analysisStep(
  section,
  { title, working, fields, plotAbout = "", isOptional = false, view, summary, ...analysis },
) {
  /** @param {A} answer @param {C} context */
  const wholeView = (answer, context) => [warningList(Object(answer).warnings ?? []), view(answer, context)];
  const [shown, plot] = [liveView(wholeView), plotPanel(() => plotAbout)];
  /** @type {C} */
  let latest;
  /** @type {Panel<A>} */
  const panel = new Panel({
    working,
    fades: true,
    pause: TYPING_PAUSE,
    fields,
    view: () => [shown.element, plot.element],
    spoken: (answer) => `${summary(answer, latest)}.`,
  });
  const inputs = el("div.stack.requirement", analysis.inputs);
  const curl = curlOffer({ [title]: () => panel.request, "Draw the plot": () => plot.request });
  section.append(el("div.columns", inputs, panel.element), curl.element);

  /**
   * `awaited` says that an earlier step has no answer yet, and `wanting` what this one's inputs lack.
   * @param {{awaited?: Maybe<string>, wanting?: Maybe<string>, request: Call<A>, plot?: Call<Blob> | ((answer: A) => Call<Blob>), context: C}} asked
   */
  return function update({ awaited, wanting, request, plot: drawing, context }) {
    [inputs.hidden, latest] = [Boolean(awaited), context];
    const answer = panel.ask(!awaited && !wanting && request, awaited || wanting);
    if (answer) shown.show(answer, context);
    const drawn = answer && (typeof drawing === "function" ? drawing(answer) : drawing);
    if (!panel.isWorking) plot.ask(drawn);
    curl.update();
    if (!answer) {
      const reason = awaited || wanting || panel.failure;
      return {
        answer,
        summary: "",
        chapter: isOptional && !panel.isWorking ? undefined : null,
        missing: [`${title}: ${reason}`],
      };
    }
    const chapter = () => ({
      title,
      content: [givenView(fields()), wholeView(answer, context)],
      plots: drawn ? [{ request: drawn, about: plotAbout }] : [],
    });
    return { answer, summary: summary(answer, context), chapter };
  };
}

/** What was entered, for the report. @param {Field<unknown>[]} fields */
function givenView(fields) {
  const given = fields.flatMap(({ label, text, input, suffix }) => {
    const value = input instanceof HTMLSelectElement ? input.selectedOptions[0]?.text : text.replaceAll("\n", "; ");
    return text ? `${label}: ${value} ${suffix.textContent}`.trim() : [];
  });
  return given.length > 0 && el("p.hint", given.join(" · "));
}
