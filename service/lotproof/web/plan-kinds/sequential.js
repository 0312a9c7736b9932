// A sequential plan: one unit at a time, until the count of failures crosses a boundary.

import { disclosure, el, table } from "../parts/dom.js";
import { Field, readFields, row } from "../parts/fields.js";
import { count, counts } from "../parts/numbers.js";
import { atMost, counted, figure } from "../parts/words.js";

/** @param {Api.SequentialPlan} plan */
const units = ({ steps }) => steps[steps.length - 1].last_unit;

/** @type {import("./index.js").PlanKind<Api.SequentialPlan>} */
export const sequential = {
  units,
  rounds: units,
  size: (plan) => [`Up to ${counted(units(plan), "unit")}`, " one at a time"],
  rule({ steps }) {
    const first = steps.find((step) => typeof step.acceptance_number === "number");
    return `${atMost(first?.acceptance_number ?? 0)} in the first ${counted(first?.last_unit ?? 0, "unit")}, or more later`;
  },
  layout: (plan) => plan.steps,
  resultsForm(plan, memory) {
    const { steps } = plan;
    const fields = memory.keep({
      tested: new Field("Units tested", { parse: count, hint: "So far, in order." }),
      failed: new Field("Which of them failed", {
        parse: counts,
        optional: true,
        placeholder: "None",
        hint: "Their places in that order, such as 4, 17.",
      }),
    });
    const rows = steps.map((step) => [figure(step.last_unit), step.acceptance_number ?? "–", step.rejection_number]);
    const boundaries = table("Boundaries", ["By unit", "Accept at", "Reject at"], rows);
    return {
      element: el(
        "div.stack",
        row(fields.tested, fields.failed),
        disclosure("Failures that accept or reject", boundaries),
      ),
      fields: () => Object.values(fields),
      read() {
        const { values, wanting } = readFields(fields);
        const { tested = 0, failed = [] } = values;
        if (wanting || !tested) return { wanting: wanting || "Test at least one unit." };
        if (tested > units(plan)) return { wanting: `This plan tests at most ${counted(units(plan), "unit")}.` };
        if (new Set(failed).size < failed.length || failed.some((place) => place < 1 || place > tested))
          return { wanting: `Name each failed unit once, by its place from 1 to ${tested}.` };
        return { results: runs(tested, failed) };
      },
    };
  },
};

/** An entry for each failure, and one for each run of survivors. @param {number} tested @param {number[]} failed */
function runs(tested, failed) {
  const ends = [...failed.toSorted((a, b) => a - b), tested + 1];
  return ends.flatMap((end, index) => {
    const survivors = end - (ends[index - 1] ?? 0) - 1;
    return [...(survivors ? [{ failures: 0, units: survivors }] : []), ...(end <= tested ? [{ failures: 1 }] : [])];
  });
}
