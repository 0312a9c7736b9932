// A good and a bad lot, in percent nonconforming, and the risk of misjudging each.

import { el } from "../../parts/dom.js";
import { Field, group, readFields, row } from "../../parts/fields.js";
import { probability } from "../../parts/numbers.js";

/** @param {import("../../parts/memory.js").Memory} memory @param {string} flawed What a bad unit is called. */
export function qualityForm(memory, flawed) {
  const inPercent = { parse: probability, suffix: "%" };
  const fields = memory.keep({
    good_percent: new Field("A good lot", { ...inPercent, pointer: "/producer/fraction", hint: `Percent ${flawed}.` }),
    producer_risk: new Field("Producer's risk", {
      ...inPercent,
      value: "5",
      pointer: "/producer/risk",
      hint: "Of rejecting it.",
    }),
    bad_percent: new Field("A bad lot", { ...inPercent, pointer: "/consumer/fraction", hint: `Percent ${flawed}.` }),
    consumer_risk: new Field("Consumer's risk", {
      ...inPercent,
      value: "10",
      pointer: "/consumer/risk",
      hint: "Of accepting it.",
    }),
  });
  return {
    element: group(
      "Lots to tell apart",
      el("div.stack", row(fields.good_percent, fields.producer_risk), row(fields.bad_percent, fields.consumer_risk)),
    ),
    fields: Object.values(fields),
    read() {
      const { values, wanting } = readFields(fields);
      const { good_percent: good = 0, bad_percent: bad = 1 } = values;
      return {
        wanting: wanting || (good >= bad ? `A good lot must have fewer units ${flawed} than a bad one.` : ""),
        risks: {
          consumer: { risk: values.consumer_risk, fraction: bad },
          producer: { risk: values.producer_risk, fraction: good },
        },
      };
    },
  };
}
