// A group plan: testers of one size, and a count of failures for each.

import { button, changed, el } from "../parts/dom.js";
import { checkbox, Field, readEntries } from "../parts/fields.js";
import { count } from "../parts/numbers.js";
import { atMost, counted } from "../parts/words.js";

const MOST_GROUPS = 1000;

/** @type {import("./index.js").PlanKind<Api.GroupPlan>} */
export const group = {
  units: (plan) => plan.groups * plan.group_size,
  size: ({ groups, group_size: size }) => [
    counted(groups * size, "unit"),
    ` in ${counted(groups, "group")} of ${size}`,
  ],
  rule: ({ acceptance_number: allowed, rule }) =>
    atMost(allowed) + (allowed ? (rule === "total" ? " in all" : " in every group") : ""),
  layout: (plan) => plan.groups,
  resultsForm,
};

/** @param {Api.GroupPlan} plan @param {import("../parts/memory.js").Memory} memory */
function resultsForm({ groups }, memory) {
  if (groups > MOST_GROUPS) {
    const wanting = `This form holds ${counted(MOST_GROUPS, "group")}. Use a larger tester, or send the results to the API.`;
    return { element: null, fields: () => [], read: () => ({ wanting }) };
  }
  /** @param {string} name @param {number} index @param {string} label */
  const field = (name, index, label) =>
    new Field(label, { parse: count, optional: true, pointer: `/results/${index}/${name}` });
  const entries = Array.from({ length: groups }, (_, index) =>
    memory.within(String(index + 1)).keep({
      failures: field("failures", index, `Group ${index + 1}`),
      withdrawn: field("withdrawn", index, `Withdrawn ${index + 1}`),
    }),
  );
  const hasWithdrawn = checkbox("Some units were withdrawn");
  memory.keep({ has_withdrawn: hasWithdrawn });
  const zeros = button("Set the empty groups to 0", () => {
    for (const { failures } of entries) failures.value = failures.text || "0";
    changed();
  });
  const cells = entries.map(({ failures, withdrawn }) => el("div.stack", failures.element, withdrawn.element));
  return {
    element: el(
      "fieldset.stack",
      el("legend", "Failures in each group"),
      el("div.groups", cells),
      el("div.actions", zeros, hasWithdrawn.element),
    ),
    fields: () => entries.flatMap(Object.values),
    read() {
      for (const { withdrawn } of entries) withdrawn.element.hidden = !hasWithdrawn.value;
      return readEntries(entries);
    },
  };
}
