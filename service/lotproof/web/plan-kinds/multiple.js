// A double or multiple plan: samples in stages, and a count for each.

import { el } from "../parts/dom.js";
import { Field, group, readEntries } from "../parts/fields.js";
import { count } from "../parts/numbers.js";
import { counted, figure } from "../parts/words.js";

/** @param {Api.MultiplePlan} plan */
const units = ({ stages }) => stages.reduce((sum, stage) => sum + stage.sample_size, 0);

/** @type {import("./index.js").PlanKind<Api.MultiplePlan>} */
export const multiple = {
  units,
  rounds: ({ stages }) => stages.length,
  size: (plan) => [counted(plan.stages[0].sample_size, "unit"), ` at first, and at most ${figure(units(plan))}`],
  rule: ({ stages }) =>
    stages
      .flatMap(({ acceptance_number: most }, index) =>
        typeof most === "number"
          ? `at most ${counted(most, "failure")} ${index ? "in all " : ""}after stage ${index + 1}`
          : [],
      )
      .join(", or "),
  layout: (plan) => plan.stages,
  resultsForm({ stages }, memory) {
    const entries = stages.map(({ sample_size: size }, index) =>
      memory.within(String(index + 1)).keep({
        failures: new Field(`Failures in stage ${index + 1}`, {
          parse: count,
          pointer: `/results/${index}`,
          hint: `Among its ${counted(size, "unit")}.${index ? " Leave empty until it is tested." : ""}`,
        }),
        withdrawn: new Field(`Withdrawn in stage ${index + 1}`, { parse: count, optional: true, placeholder: "0" }),
      }),
    );
    const rows = entries.map(({ failures, withdrawn }) => el("div.row", failures.element, withdrawn.element));
    return {
      element: group("Each stage alone", ...rows),
      fields: () => entries.flatMap(Object.values),
      read({ isTimed }) {
        for (const { withdrawn } of entries) withdrawn.element.hidden = !isTimed;
        return readEntries(entries);
      },
    };
  },
};
