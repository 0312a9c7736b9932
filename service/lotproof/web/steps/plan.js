// Step 3: from the requirement to plans, and the choice of one.

import { post } from "../parts/api.js";
import { curlOffer } from "../parts/curl.js";
import { el } from "../parts/dom.js";
import { Panel, TYPING_PAUSE } from "../parts/panel.js";
import { plotPanel, plotRequest } from "../parts/plot.js";
import { kindOf } from "../plan-kinds/index.js";
import { modelOf } from "./model.js";
import { adviceView, designsOf, plansView } from "./plan-cards.js";
import { requirementForm } from "./requirement.js";
import { planTables } from "./tables.js";

/** @import {Model} from "./model.js" */
/** @import {Design, Plans, Risks} from "./plan-cards.js" */
/** @import {Requirement} from "./requirement.js" */
/** @typedef {{design: Design, name: string, risks: Risks, answer: Plans, model: Model, summary: string}} Test */

/** @param {Design} design */
const summaryOf = ({ plan }) => `${kindOf(plan).size(plan)[0]}, ${kindOf(plan).rule(plan)}`;

/** @param {HTMLElement} section @returns {(model: Model | null) => Test | null} */
export function planStep(section) {
  let preferred = "Guarded";
  /** @type {Plans | null} */
  let advised = null;
  /** @type {Requirement | null} */
  let asked = null;
  /** @param {Plans} answer */
  const chosenFrom = (answer) => designsOf(answer).find(({ name }) => name === preferred) ?? designsOf(answer)[0];
  const [form, tables] = [requirementForm(), planTables()];
  /** @type {Panel<Plans>} */
  const plans = new Panel({
    working: "Designing the plan",
    fades: true,
    pause: TYPING_PAUSE,
    fields: form.fields,
    view: (answer) => asked && plansView(answer, asked, chosenFrom(answer).name, (name) => (preferred = name)),
    spoken: (answer) => `${chosenFrom(answer).name} plan: ${summaryOf(chosenFrom(answer).design)}.`,
  });
  const curve = plotPanel(() => "Operating characteristic: the chance of accepting a lot, against its true life");
  const advice = el("div.stack");
  // These follow from the plans, so they fade with them.
  const consequences = el("div.consequences", curve.element, advice);
  const curl = curlOffer({
    "Design the plan": () => plans.request,
    "Draw the curve": () => plans.answer && curve.request,
    "Fetch the table": tables.request,
  });
  section.append(
    el("div.columns", form.element, el("div.stack", plans.element, consequences)),
    tables.element,
    curl.element,
  );

  return function update(model) {
    form.element.hidden = !model;
    asked = model && form.read(model);
    const instead = asked ? asked.wanting : "State the requirement here once there is a model.";
    const answer = plans.ask(!instead && model && asked && designRequest(model, asked), instead);
    consequences.inert = !answer;
    consequences.hidden = !answer && !(plans.isWorking && advised);
    if (answer && asked) curve.ask(curveRequest(answer, asked.risks, model?.unit));
    else if (consequences.hidden) curve.ask(null);
    if (answer !== advised && (answer || consequences.hidden)) {
      advice.replaceChildren(answer ? adviceView(answer) : "");
      advised = answer;
    }
    tables.update(model, asked);
    curl.update();
    const chosen = answer && chosenFrom(answer);
    return (
      chosen && model && asked && { ...chosen, risks: asked.risks, answer, model, summary: summaryOf(chosen.design) }
    );
  };
}

/** @param {Model} model @param {Requirement} asked */
function designRequest({ data, fit, distribution }, { terms, risks, sizes, confidence, coversRivals }) {
  if (!data || !fit) {
    const json = { life_test: { distribution, ...terms }, ...risks, ...sizes };
    return post(`/v1/plans/${sizes.group_size === undefined ? "single" : "group"}`, json);
  }
  const model = coversRivals ? undefined : modelOf(fit);
  return post("/v1/plans/from-data", { model, life_test: terms, ...risks, ...sizes, confidence, data });
}

/** @param {Plans} answer @param {Risks} risks @param {string} [unit] */
function curveRequest(answer, risks, unit) {
  const plans = designsOf(answer).map(({ name, design: { plan, life_test } }) => ({
    plan,
    life_test,
    label: `${name}: ${kindOf(plan).size(plan)[0]}`,
  }));
  return plotRequest("/v1/plots/oc", { plans, ...risks, unit });
}
