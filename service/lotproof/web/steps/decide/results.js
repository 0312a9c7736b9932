// The form for what happened on test: the plan's own part, and the time so far.

import { el, fill } from "../../parts/dom.js";
import { Field, readFields } from "../../parts/fields.js";
import { time } from "../../parts/numbers.js";
import { kindOf } from "../../plan-kinds/index.js";

/** @param {import("../../parts/memory.js").Memory} memory */
export function resultsForm(memory) {
  const place = el("div");
  const { elapsed_time: elapsed } = memory.keep({
    elapsed_time: new Field("Time run so far", {
      parse: time,
      optional: true,
      pointer: "/elapsed_time",
      hint: "Leave empty if the test has run to its end.",
    }),
  });
  /** @type {import("../../plan-kinds/index.js").ResultsForm} */
  let entries;
  let shown = "";
  return {
    element: el("div.stack", place, elapsed.element),
    fields: () => [...entries.fields(), elapsed],
    /** @param {import("../plan/step.js").Test} test */
    read({ design: { plan, life_test: lifeTest }, unit, measuring }) {
      const layout = JSON.stringify([plan.kind, kindOf(plan).layout?.(plan)]);
      if (layout !== shown) {
        [shown, entries] = [layout, kindOf(plan).resultsForm(plan, memory.within(plan.kind))];
        fill(place, entries.element);
      }
      const isTimed = Boolean(lifeTest || kindOf(plan).isTimed?.(plan));
      elapsed.element.hidden = !isTimed;
      elapsed.suffix.textContent = unit ?? "";
      const own = entries.read({ isTimed, unit, measuring });
      const running = readFields({ elapsed });
      return { elapsed_time: running.values.elapsed, ...own, wanting: own.wanting || running.wanting };
    },
  };
}
