// Tolerance limits: the values between which a share of all units lies.

import { post } from "../../parts/api.js";
import { el } from "../../parts/dom.js";
import { checkbox, Field, readFields } from "../../parts/fields.js";
import { findingView, notedView, tilesView } from "../../parts/figures.js";
import { assurance } from "../../parts/numbers.js";
import { figure } from "../../parts/words.js";
import { analysisStep } from "../analysis.js";
import { valuesOf } from "../data/measurements.js";
import { awaitedOf } from "./capability.js";

/** @import {capabilityStep, Source} from "./capability.js" */

const VERDICTS = /** @type {const} */ ({
  conforms: ["accept", "Conforms"],
  not_shown: ["continue", "Conformity is not shown"],
});

/** @param {HTMLElement} section @param {import("../../parts/memory.js").Memory} memory */
export function toleranceStep(section, memory) {
  const { coverage, distribution_free: isFree } = memory.keep({
    coverage: new Field("Share of units to hold", {
      parse: assurance,
      suffix: "%",
      value: "95",
      pointer: "/coverage",
      hint: "The limits, the confidence and the distribution are those above.",
    }),
    distribution_free: checkbox("Assume no distribution (needs more values)"),
  });
  const analysis = analysisStep(section, {
    title: "Tolerance limits",
    working: "Finding the tolerance limits",
    isOptional: true,
    inputs: el("div.stack", coverage.element, isFree.element),
    fields: () => [coverage],
    view: toleranceView,
    summary: ({ verdict }) => (verdict ? VERDICTS[verdict][1] : "No limits to meet"),
  });
  /** @type {[unknown, number[]]} */
  let [read, measurements] = [null, []];

  /** @param {Source} source @param {ReturnType<ReturnType<typeof capabilityStep>>["specification"]} specification */
  return function update(source, { asked, wanting: above }) {
    // The same list each time, so that a long one is never compared value by value.
    if (source && source.answer !== read) [read, measurements] = [source.answer, valuesOf(source.answer)];
    const { values, wanting } = readFields({ coverage });
    const family = isFree.value ? "distribution_free" : asked.family;
    return analysis({
      awaited: awaitedOf(source),
      wanting: above || wanting,
      request: post("/v1/measurements/tolerance", { ...asked, ...values, family, measurements }),
      context: undefined,
    });
  };
}

/** @param {Api.ToleranceInterval} answer */
function toleranceView({ verdict, statement, interval: { lower, upper }, factor }) {
  const [tone, headline] = verdict ? VERDICTS[verdict] : [];
  /** @param {string} name @param {number | null} value @param {number} digits */
  const tile = (name, value, digits) => value !== null && { name, content: notedView(figure(value, digits)) };
  return [
    tone && headline ? findingView(tone, headline, statement) : el("p", statement),
    tilesView([
      tile("Lower tolerance limit", lower, 6),
      tile("Upper tolerance limit", upper, 6),
      tile("Factor k", factor, 4),
    ]),
  ];
}
