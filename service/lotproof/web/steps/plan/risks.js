// What every test of life is asked: its two risks, the failures that it may allow, and how much it is accelerated.

import { Field, group, readFields, row } from "../../parts/fields.js";
import { count, number, probability, time } from "../../parts/numbers.js";
import { amount } from "../../parts/words.js";

/** @param {import("../../parts/memory.js").Memory} memory @param {string} noun What is specified: a life or an MTBF. */
export function riskForm(memory, noun) {
  const inPercent = { parse: probability, suffix: "%" };
  const fields = memory.keep({
    consumer_risk: new Field("Consumer's risk", {
      ...inPercent,
      value: "10",
      pointer: "/consumer",
      hint: `Of passing a lot with just the specified ${noun}.`,
    }),
    producer_risk: new Field("Producer's risk", {
      ...inPercent,
      value: "5",
      pointer: "/producer/risk",
      hint: "Of failing a good lot.",
    }),
    good_life_ratio: new Field("A good lot lasts", {
      parse: number,
      optional: true,
      suffix: `× specified ${noun}`,
      pointer: "/producer/life_ratio",
    }),
    failures_allowed: new Field("Failures allowed", {
      parse: count,
      optional: true,
      placeholder: "Fewest",
      pointer: "/acceptance_number",
    }),
  });
  const { good_life_ratio: goodRatio, failures_allowed: allowed } = fields;
  return {
    element: group("Risks", row(fields.consumer_risk, fields.producer_risk), goodRatio.element),
    fields: Object.values(fields),
    allowed,
    goodRatio,
    /** @param {number} [specified] @param {string} [unit] */
    read(specified, unit) {
      const { values, wanting } = readFields(fields);
      const goodLife = (values.good_life_ratio ?? 0) * (specified ?? 0);
      const need = goodRatio.optional
        ? "Optional. Give it to hold the producer's risk too."
        : "This kind of test needs it.";
      goodRatio.hint.textContent = goodLife ? `That is ${amount(goodLife, unit)}.` : need;
      return {
        wanting,
        risks: {
          consumer: { risk: values.consumer_risk },
          producer: { risk: values.producer_risk, life_ratio: values.good_life_ratio },
        },
        acceptance_number: values.failures_allowed ?? (values.good_life_ratio === undefined ? 0 : undefined),
      };
    },
  };
}

/** @param {string} pointer */
export const accelerationField = (pointer) =>
  new Field("Acceleration factor", {
    parse: time,
    optional: true,
    placeholder: "1",
    pointer,
    hint: "How many times faster units age on test. It is taken as exact.",
  });
