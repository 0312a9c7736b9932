// A Weibull shape that is assumed, or a range of them.

import { Field, readFields, row } from "../../parts/fields.js";
import { number } from "../../parts/numbers.js";

/** @param {import("../../parts/memory.js").Memory} memory @param {string} hint */
export function shapeForm(memory, hint) {
  const fields = memory.keep({
    shape: new Field("Weibull shape", {
      parse: number,
      pointer: "/shape",
      hint: `From earlier data on the same way of failing. ${hint}`,
    }),
    greatest_shape: new Field("Or as high as", {
      parse: number,
      optional: true,
      pointer: "/shape_range",
      hint: "If you know only a range. Its worst shape then counts.",
    }),
  });
  return {
    element: row(fields.shape, fields.greatest_shape),
    fields: Object.values(fields),
    read() {
      const { values, wanting } = readFields(fields);
      const { shape, greatest_shape: upper } = values;
      return upper === undefined
        ? { wanting, asked: { shape }, words: String(shape) }
        : { wanting, asked: { shape_range: { lower: shape, upper } }, words: `${shape} to ${upper}` };
    },
  };
}
