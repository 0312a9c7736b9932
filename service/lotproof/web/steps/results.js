// The form for what happened on test.

import { el, fill } from "../parts/dom.js";
import { Field, readFields } from "../parts/fields.js";
import { time } from "../parts/numbers.js";
import { kindOf } from "../plan-kinds/index.js";

export function resultsForm() {
  const place = el("div");
  const elapsed = new Field("Time run so far", {
    parse: time,
    optional: true,
    pointer: "/elapsed_time",
    hint: "Leave empty if the test has run its full time.",
  });
  /** @type {import("../plan-kinds/index.js").ResultsForm} */
  let entries;
  let shown = "";
  return {
    element: el("div.stack", place, elapsed.element),
    fields: () => [...entries.fields(), elapsed],
    /** @param {Api.Plan} plan @param {string} [unit] */
    read(plan, unit) {
      const layout = `${plan.kind} ${kindOf(plan).layout?.(plan)}`;
      if (layout !== shown) {
        [shown, entries] = [layout, kindOf(plan).resultsForm(plan)];
        fill(place, entries.element);
      }
      elapsed.suffix.textContent = unit ?? "";
      const [{ wanting, results }, running] = [entries.read(), readFields({ elapsed })];
      return { wanting: wanting || running.wanting, results, elapsed_time: running.values.elapsed };
    },
  };
}
