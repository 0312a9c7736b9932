// A variables plan: a sample is measured, and its mean and spread are held against the limits.

import { button, el } from "../parts/dom.js";
import { Field, readFields } from "../parts/fields.js";
import { measurements } from "../parts/numbers.js";
import { counted, figure } from "../parts/words.js";
import { MEASUREMENTS, valuesOf } from "../steps/data/measurements.js";
import { tableForm } from "../steps/data/table-step.js";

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
  resultsForm,
};

const SURPLUS =
  "There are more measurements than the plan takes. Leaving some out could change the verdict, so use a plan for them all.";

/** @param {Api.VariablesPlan} plan @param {import("../parts/memory.js").Memory} memory @returns {import("./index.js").ResultsForm} */
function resultsForm({ sample_size: size }, memory) {
  /** @type {import("./index.js").Measuring | undefined} */
  let asked;
  let entered = 0;
  const { measurements: typed } = memory.keep({
    measurements: new Field("Measurements", {
      parse: (text) => measurements(text, asked?.hasDecimalComma),
      rows: 8,
      pointer: "/results",
    }),
  });
  const upload = tableForm(memory.within("data"), MEASUREMENTS, {
    sources: { typed: "Type or paste", file: "File" },
    settle: (option) => option === "decimal_mark" && asked?.hasDecimalComma && "comma",
  });
  const [tally, resize] = [el("p.hint"), button("", () => asked?.resize(entered))];
  return {
    element: el("div.stack", upload.inputs, typed.element, upload.output, tally, el("div.actions", resize)),
    fields: () => [typed],
    read({ measuring }) {
      asked = measuring;
      typed.element.hidden = upload.source.value !== "typed";
      const [{ values, wanting }, file] = [readFields({ typed }), upload.update("")];
      const all = file ? valuesOf(file.answer) : values.typed;
      entered = all?.length ?? 0;
      tally.textContent = entered
        ? `${figure(entered)} entered; the plan takes ${figure(size)}.`
        : `Give ${figure(size)} numbers, in the unit of the limits.`;
      [resize.hidden, resize.textContent] = [entered <= size, `Use a plan for ${counted(entered, "unit")}`];
      const lacking = entered > size ? SURPLUS : entered ? "" : "Choose a file of measurements.";
      const doubts = file?.answer.warnings.map(({ message }) => `In ${file.name}: ${message}`);
      return { wanting: wanting || lacking, doubts, results: [{ measurements: all }] };
    },
  };
}
