// The Plan step of a life test: its form, the route that designs it, costs and tables.

import { post } from "../../parts/api.js";
import { Panel, TYPING_PAUSE } from "../../parts/panel.js";
import { costOptions } from "./costs.js";
import { requirementForm } from "./requirement.js";
import { planStep } from "./step.js";
import { planTables } from "./tables.js";

/** @import {Model} from "../model/step.js" */
/** @import {Requirement} from "./requirement.js" */

const UNGUARDED =
  "The data support no guard at this test time, so this plan takes the fitted model as exact. With one sample, you are offered other times.";

/** @param {HTMLElement} section @param {import("../../parts/memory.js").Memory} memory */
export function lifePlanStep(section, memory) {
  const form = requirementForm(memory.within("plan"));
  const [costs, tables] = [costOptions(memory.within("costs"), form.take), planTables()];
  // A plan in stages is designed for the worst cases of the guarded plan with one sample.
  /** @type {Panel<Api.PlansFromData>} */
  const guard = new Panel({ working: "Finding the worst cases", pause: TYPING_PAUSE, fields: form.fields });
  const updatePlans = planStep(section, memory, {
    ...form,
    progress: guard.element,
    extras: [costs.element, tables.element],
    commands: {
      "Find the worst cases": () => guard.request,
      "Compare the costs": costs.request,
      "Fetch the table": tables.request,
    },
  });

  /** @param {Model | null} model */
  return function update(model) {
    form.element.hidden = !model;
    const asked = model && form.read(model);
    costs.update(model, asked, model && asked && nominalTest(model, asked));
    tables.update(model, asked);
    const wanting = model && asked ? asked.wanting : "State the requirement here once there is a model.";
    const fromData = model?.source.data && asked && !wanting && fromDataRequest(model, asked);
    const cases = guard.ask(!asked?.isOneStage && fromData);
    if (!model || !asked) return updatePlans({ wanting });
    const { unit, warnings, remedy } = model.source;
    const designed = !guard.request || cases;
    const lifeTest = cases?.guarded?.life_test ?? nominalTest(model, asked);
    return updatePlans({
      wanting,
      request: designed ? (asked.isOneStage && fromData) || designRequest(lifeTest, asked, unit) : undefined,
      risks: asked.risks,
      unit,
      warnings: [...warnings, ...model.warnings],
      remedy,
      basis: model.basis,
      caveat: cases && !cases.guarded ? UNGUARDED : undefined,
    });
  };
}

/** The life test if the model were exact. @param {Model} model @param {Requirement} asked */
function nominalTest({ distribution, stress }, { terms }) {
  return { distribution, ...terms, ...(stress && { acceleration_factor: stress.factor }) };
}

/** @param {Model} fitted @param {Requirement} asked */
function fromDataRequest(
  { source: { data, levels, unit }, model, rivals, stress },
  { terms, risks, sizes, guarding, coversRivals },
) {
  const json = {
    ...(coversRivals ? { models: rivals } : { model }),
    life_test: terms,
    ...risks,
    ...sizes,
    ...guarding,
    unit,
  };
  return post("/v1/plans/from-data", levels ? { ...json, ...stress?.conditions, levels } : { ...json, data });
}

/** @param {Partial<Api.LifeTest>} lifeTest @param {Requirement} asked @param {string} [unit] */
function designRequest(lifeTest, { kind, isOneStage, risks, sizes }, unit) {
  return post(`/v1/plans/${kind}`, { life_test: lifeTest, ...risks, ...(isOneStage && sizes), unit });
}
