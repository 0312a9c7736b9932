// The requirement, from an engineer's words to the fields of a design request.

import { disclosure, el } from "../parts/dom.js";
import { checkbox, Field, readFields, row } from "../parts/fields.js";
import { count, number, percent, probability, time } from "../parts/numbers.js";
import { amount, lifeName } from "../parts/words.js";

const MEASURES = { percentile: "B-life", median: "Median life", mean: "Mean life", scale: "Scale parameter" };
const RULES = { total: "In total, over all groups", per_group: "Per group" };

/** @import {Model} from "./model.js" */
/** @typedef {ReturnType<ReturnType<typeof requirementForm>["read"]>} Requirement */

export function requirementForm() {
  const inPercent = { parse: probability, suffix: "%" };
  const optionalCount = { parse: count, optional: true };
  const fields = {
    measure: new Field("Life measure", { choices: MEASURES, pointer: "/life_test/measure" }),
    percent: new Field("Share failed", { parse: percent, suffix: "%", value: "10", pointer: "/life_test/percent" }),
    life: new Field("Specified life", { parse: time, pointer: "/life_test/specified_life" }),
    testTime: new Field("Test time", { parse: time, pointer: "/life_test/test_time", hint: "For each unit." }),
    consumerRisk: new Field("Consumer's risk", {
      ...inPercent,
      value: "10",
      pointer: "/consumer",
      hint: "Of passing a lot with just the specified life.",
    }),
    producerRisk: new Field("Producer's risk", {
      ...inPercent,
      value: "5",
      pointer: "/producer/risk",
      hint: "Of failing a good lot.",
    }),
    goodRatio: new Field("A good lot lasts", {
      parse: number,
      optional: true,
      suffix: "× specified life",
      pointer: "/producer/life_ratio",
    }),
    allowed: new Field("Failures allowed", { ...optionalCount, placeholder: "Fewest", pointer: "/acceptance_number" }),
    groupSize: new Field("Tester size", {
      ...optionalCount,
      placeholder: "Any",
      suffix: "units",
      pointer: "/group_size",
    }),
    rule: new Field("Count failures", { choices: RULES, pointer: "/rule" }),
    acceleration: new Field("Acceleration factor", {
      parse: time,
      optional: true,
      placeholder: "1",
      pointer: "/life_test/acceleration_factor",
      hint: "How many times faster units age on test.",
    }),
    confidence: new Field("Guard confidence", {
      ...inPercent,
      value: "90",
      pointer: "/confidence",
      hint: "That the guarded plan holds the risks.",
    }),
  };
  const rivals = checkbox("Guard against rival models too", true);
  /** @param {string} legend @param {HTMLElement[]} children */
  const group = (legend, ...children) => el("fieldset.stack", el("legend", legend), children);
  const element = el(
    "div.stack.requirement",
    group("Life to demonstrate", row(fields.measure, fields.percent), row(fields.life, fields.testTime)),
    group("Risks", row(fields.consumerRisk, fields.producerRisk), fields.goodRatio.element),
    group("Test", row(fields.groupSize, fields.allowed), fields.rule.element),
    disclosure("Acceleration and guarding", row(fields.acceleration, fields.confidence), rivals.element),
  );

  /** @param {Model} model */
  function adapt(model) {
    fields.percent.element.hidden = fields.measure.text !== "percentile";
    fields.rule.element.hidden = !fields.groupSize.text;
    fields.confidence.element.hidden = !model.fit;
    rivals.element.hidden = !(model.fit && model.isRecommended);
    for (const name of /** @type {const} */ (["life", "testTime"])) {
      fields[name].suffix.textContent = model.unit ?? "";
      fields[name].suggest(model.suggestions?.[name]);
    }
  }

  /** @param {Model} model */
  function read(model) {
    adapt(model);
    const { values, wanting } = readFields(fields);
    const terms = {
      measure: values.measure,
      percent: values.percent,
      specified_life: values.life,
      test_time: values.testTime,
      acceleration_factor: values.acceleration,
    };
    const isMeasured = values.measure !== "percentile" || values.percent !== undefined;
    fields.life.hint.textContent = isMeasured ? `The ${lifeName(terms)} required.` : "";
    const goodLife = (values.goodRatio ?? 0) * (values.life ?? 0);
    fields.goodRatio.hint.textContent = goodLife
      ? `That is ${amount(goodLife, model.unit)}.`
      : "Optional. Give it to hold the producer's risk too.";
    return {
      wanting,
      terms: isMeasured ? terms : undefined,
      risks: {
        consumer: { risk: values.consumerRisk },
        producer: { risk: values.producerRisk, life_ratio: values.goodRatio },
      },
      sizes: {
        acceptance_number: values.allowed ?? (values.goodRatio === undefined ? 0 : undefined),
        group_size: values.groupSize,
        rule: values.rule,
      },
      confidence: values.confidence,
      coversRivals: !rivals.element.hidden && rivals.input.checked,
    };
  }

  return { element, read, fields: () => Object.values(fields) };
}
