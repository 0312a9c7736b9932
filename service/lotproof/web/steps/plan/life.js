// The Plan step of a life test: its form, the route that designs it, costs and tables.

import { post } from "../../parts/api.js";
import { modelTitle } from "../../parts/words.js";
import { costOptions } from "./costs.js";
import { requirementForm } from "./requirement.js";
import { planStep } from "./step.js";
import { planTables } from "./tables.js";

/** @import {Model} from "../model/step.js" */
/** @import {Requirement} from "./requirement.js" */

/** @param {HTMLElement} section @param {import("../../parts/memory.js").Memory} memory */
export function lifePlanStep(section, memory) {
  const form = requirementForm(memory.within("plan"));
  const [costs, tables] = [costOptions(memory.within("costs"), form.take), planTables()];
  const updatePlans = planStep(section, memory, {
    ...form,
    extras: [costs.element, tables.element],
    commands: { "Compare the costs": costs.request, "Fetch the table": tables.request },
  });

  /** @param {Model | null} model */
  return function update(model) {
    form.element.hidden = !model;
    const asked = model && form.read(model);
    const limits = costs.update(model, asked, model && asked && nominalTest(model, asked));
    tables.update(model, asked);
    if (!model || !asked) return updatePlans({ wanting: "State the requirement here once there is a model." });
    const { data, file, unit, warnings, remedy } = model.source;
    const units = Math.min(...[asked.optionUnits, asked.sizes.sample_size, limits.units].map((n) => n ?? Infinity));
    const room = { units, time: asked.testTime, duration: limits.duration, isOption: units === asked.optionUnits };
    return updatePlans({
      wanting: asked.wanting,
      request: data ? fromDataRequest(model, asked, limits.units) : designRequest(model, asked),
      room,
      coversRivals: asked.coversRivals,
      risks: asked.risks,
      unit,
      warnings: [...warnings, ...model.warnings],
      remedy,
      basis: model.basis,
      about: [file, modelTitle(model.distribution)],
    });
  };
}

/** The life test if the model were exact. @param {Model} model @param {Requirement} asked */
function nominalTest({ distribution, stress }, { terms }) {
  return { distribution, ...terms, ...(stress && { acceleration_factor: stress.factor }) };
}

/** @param {Model} fitted @param {Requirement} asked @param {number} [mostUnits] */
function fromDataRequest({ source: { data, levels, unit }, model, stress }, asked, mostUnits) {
  const { kind, terms, risks, sizes, guarding, coversRivals } = asked;
  const json = {
    model,
    cover_rivals: coversRivals,
    life_test: terms,
    ...risks,
    ...(kind === "single" || kind === "group" ? sizes : { kind }),
    max_units: mostUnits,
    ...guarding,
    unit,
  };
  return post("/v1/plans/from-data", levels ? { ...json, ...stress?.conditions, levels } : { ...json, data });
}

/** @param {Model} model @param {Requirement} asked */
function designRequest(model, asked) {
  const { kind, isOneStage, risks, sizes } = asked;
  const json = { life_test: nominalTest(model, asked), ...risks, ...(isOneStage && sizes), unit: model.source.unit };
  // A sequential option may have been cut short to fit a limit.
  return post(`/v1/plans/${kind}`, kind === "sequential" ? { ...json, max_sample_size: asked.optionUnits } : json);
}
