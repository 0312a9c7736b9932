// A variables plan: a sample is measured, and its mean and spread are held against the limits.

import { Field, readFields } from "../parts/fields.js";
import { number, Unreadable } from "../parts/numbers.js";
import { counted, figure } from "../parts/words.js";

/** @type {import("./index.js").PlanKind<Api.VariablesPlan>} */
export const variables = {
  units: (plan) => plan.sample_size,
  size: (plan) => [counted(plan.sample_size, "unit"), " to measure"],
  rule({ critical_distance: distance, lower_limit: lower, upper_limit: upper }) {
    const hasBoth = typeof lower === "number" && typeof upper === "number";
    const where = hasBoth ? "both limits, and a spread small enough for the two together" : "the limit";
    return `a mean at least ${figure(distance)} standard deviations inside ${where}`;
  },
  layout: (plan) => plan.sample_size,
  resultsForm({ sample_size: size }, memory) {
    const fields = memory.keep({
      measurements: new Field("Measurements", { parse: measurements, rows: 8, pointer: "/results" }),
    });
    return {
      element: fields.measurements.element,
      fields: () => [fields.measurements],
      read() {
        const { values, wanting } = readFields(fields);
        fields.measurements.hint.textContent = values.measurements
          ? `${figure(values.measurements.length)} entered; the plan takes ${figure(size)}.`
          : `Paste ${figure(size)} numbers, one to a line or set apart by spaces, in the unit of the limits.`;
        return { wanting, results: [values] };
      },
    };
  },
};

/** A column or a block from a spreadsheet, or a typed list. @param {string} text */
function measurements(text) {
  // Between two numbers that each have a point, a comma can only set them apart.
  const words = text.split(/,?\s+|;|,$|(?<=\.\d+),(?=[+-]?\d*\.)/).filter(Boolean);
  // One 9,98 shows that the comma of 9,985 is a decimal mark too.
  const hasDecimalComma = !text.includes(".") && words.some((word) => /^[+-]?(0,\d+|\d+,(\d{1,2}|\d{4,}))$/.test(word));
  return words.map((word, index) => {
    try {
      return number(hasDecimalComma ? word.replace(",", ".") : word);
    } catch (error) {
      if (!(error instanceof Unreadable)) throw error;
      const remedy = /^[\d.,+-]+$/.test(word)
        ? "could be read in two ways. Use decimal points, no thousands separators, and a space or a new line between numbers"
        : "is not a number. Leave out headings and units";
      throw new Unreadable(`Entry ${index + 1}, “${word.slice(0, 30)}”, ${remedy}.`);
    }
  });
}
