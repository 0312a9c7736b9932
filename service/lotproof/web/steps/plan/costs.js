// Every kind of test at several test times, with what each would cost.

import { post } from "../../parts/api.js";
import { button, changed, disclosure, el, same, table, warningList } from "../../parts/dom.js";
import { Field, readFields, row } from "../../parts/fields.js";
import { count, time } from "../../parts/numbers.js";
import { Panel, TYPING_PAUSE } from "../../parts/panel.js";
import { amount, capitalised, figure } from "../../parts/words.js";
import { duration } from "./cards.js";

/** @import {Model} from "../model/step.js" */
/** @import {KINDS, Requirement} from "./requirement.js" */

/** The design route that gives an option's plan. @param {Api.PlanOption} option */
const routeOf = ({ plan }) => /** @type {keyof KINDS} */ (plan.kind === "multiple" ? "double" : plan.kind);

/** @param {import("../../parts/memory.js").Memory} memory @param {(kind: keyof KINDS, option: Api.PlanOption) => void} take */
export function costOptions(memory, take) {
  let unit = "";
  const price = { parse: time, optional: true, placeholder: "0" };
  const limit = { optional: true, placeholder: "Any" };
  const fields = memory.keep({
    per_unit: new Field("Cost of a unit", { ...price, value: "1", pointer: "/costs/per_unit" }),
    per_hour: new Field("Cost of test time", { ...price, pointer: "/costs/per_hour" }),
    per_tester: new Field("Cost of a tester", { ...price, pointer: "/costs/per_tester" }),
    max_units: new Field("Most units", { ...limit, parse: count, pointer: "/max_units" }),
    max_duration: new Field("Longest test", { ...limit, parse: time, pointer: "/max_duration" }),
  });
  /** @type {Panel<Api.PlanOptions>} */
  const panel = new Panel({
    working: "Comparing the options",
    fades: true,
    pause: TYPING_PAUSE,
    fields: () => Object.values(fields),
    view({ options, cheapest, warnings }) {
      const others = options.filter((option) => !same(option, cheapest));
      others.sort(
        (a, b) => Number(b.within_caps) - Number(a.within_caps) || (a.cost ?? Infinity) - (b.cost ?? Infinity),
      );
      const rows = [...(cheapest ? [cheapest] : []), ...others].map((option) => optionRow(option, option === cheapest));
      const numbers = ["Test time", "Units, at most", "Units, on average", "Whole test, at most", "Average cost"];
      const headings = ["Kind", ...numbers.map((text) => el("th.number", text)), "Note", el("span.unseen", "Use")];
      return [warningList(warnings), el("div.ranking", table("Options, cheapest first", headings, rows))];
    },
  });

  /** @param {Api.PlanOption} option @param {boolean} isCheapest */
  function optionRow(option, isCheapest) {
    const kind = routeOf(option);
    const numbers = [
      duration(option, unit),
      figure(option.units),
      figure(option.average_units, 3),
      option.duration === null ? "–" : amount(option.duration, unit, 4),
      option.cost === null ? "–" : figure(option.cost),
    ];
    const use = () => {
      take(kind, option);
      changed();
    };
    return [
      capitalised(kind),
      ...numbers.map((text) => el("td.number", text)),
      el("td.muted", isCheapest ? el("span.badge", "Cheapest") : !option.within_caps && "Over a limit"),
      button("Use", use, {
        className: "small",
        "aria-label": `Use the ${kind} plan of ${figure(option.units)} units for ${numbers[0]}`,
      }),
    ];
  }

  const note = el("p.hint");
  const element = disclosure("Compare options and their costs", row(...Object.values(fields)), note, panel.element);
  element.ontoggle = changed;
  return {
    element,
    request: () => panel.request,
    /** Returns the limits, which hold for the plan too.
     * @param {Model | null} model @param {Requirement | null} asked @param {Partial<Api.LifeTest> | null} lifeTest */
    update(model, asked, lifeTest) {
      element.hidden = !model;
      unit = model?.source.unit ?? "";
      fields.per_hour.suffix.textContent = `per ${unit || "unit of time"}`;
      fields.max_duration.suffix.textContent = unit;
      fields.per_tester.element.hidden = asked?.sizes.group_size === undefined;
      note.textContent = [
        model?.source.data &&
          "These take the fitted model as exact. “Use” designs that kind of test for that time, beside its guarded plan, which needs more units.",
        asked?.risks.producer.life_ratio === undefined &&
          "Say how long a good lot lasts to see double and sequential tests too.",
      ]
        .filter(Boolean)
        .join(" ");
      const { values, wanting } = readFields(fields);
      const { max_units, max_duration, ...costs } = values;
      const isStated = asked?.terms?.specified_life && asked.risks.consumer.risk && asked.risks.producer.risk;
      const instead = wanting || (isStated ? "" : "State the life to demonstrate and the risks first.");
      const json = {
        life_test: { ...lifeTest, test_time: undefined },
        ...asked?.risks,
        costs,
        max_units,
        max_duration,
      };
      panel.ask(
        element.open &&
          !instead &&
          post("/v1/plans/options", { ...json, group_size: asked?.sizes.group_size, unit: unit || undefined }),
        instead,
      );
      return { units: max_units, duration: max_duration };
    },
  };
}
