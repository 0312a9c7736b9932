// The Model step: one sample, or data in parts that share a shape.

import { curlOffer } from "../../parts/curl.js";
import { sideBySide } from "../levels/side-by-side.js";
import { sampleModel } from "./sample.js";

/** @import {Source} from "../data/step.js" */
/** @typedef {import("../../parts/api.js").Draft<Pick<Api.FromDataRequest, "relations" | "use" | "test">>} Conditions */
/**
 * `distribution` is the fitted or stated one, `basis` says how it came about, and `warnings` follow it to the plan.
 * A model picked from the ranking against the advice is trusted alone, so its plan may not cover rivals.
 * @typedef {{source: Source, distribution: Api.Distribution, model?: Api.Model,
 *   mayCoverRivals?: boolean, basis: string,
 *   warnings: Api.Caution[], summary: string, uncertainty?: Api.UncertaintyOptions,
 *   stress?: {factor?: number, conditions: Conditions}}
 *   & import("../report.js").Reported} Model
 */

export const MODEL = { id: "model", title: "Model", question: "Which distribution describes their lives?" };

/** @param {HTMLElement} section @param {import("../../parts/memory.js").Memory} memory */
export function modelStep(section, memory, { mayRegress = false } = {}) {
  const sample = sampleModel(memory, mayRegress);
  const levels = sideBySide(memory);
  const curl = curlOffer({ ...sample.commands, ...levels.commands });
  section.append(sample.element, levels.element, curl.element);

  /** @param {Source | null} source */
  return function update(source) {
    const isSplit = Boolean(source?.levels);
    [sample.element.hidden, levels.element.hidden] = [isSplit, !isSplit];
    const models = [sample.update(isSplit ? null : source), levels.update(source)];
    curl.update();
    return models[Number(isSplit)];
  };
}
