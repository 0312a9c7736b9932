// The lot, and a row for each class of defect with its plan.

import { curlOffer } from "../../parts/curl.js";
import { button, changed, disclosure, el } from "../../parts/dom.js";
import { checkbox, Field, readFields, row } from "../../parts/fields.js";
import { count } from "../../parts/numbers.js";
import { plotPanel, plotRequest } from "../../parts/plot.js";
import { aql } from "../../plan-kinds/aql.js";
import { defectClass, planOf } from "./defect-class.js";

/** @import {DefectClass} from "./defect-class.js" */
/** @typedef {ReturnType<ReturnType<typeof lotStep>["update"]>} Lot */

// As many as one plot can show.
const IDS = [1, 2, 3, 4, 5, 6];
const LEVELS = {
  II: "II (usual)",
  I: "I (smaller samples)",
  III: "III (larger samples)",
  "S-1": "S-1 (smallest)",
  "S-2": "S-2",
  "S-3": "S-3",
  "S-4": "S-4",
};
const SAMPLINGS = { single: "Single", double: "Double", multiple: "Multiple" };

/** @param {HTMLElement} section @param {import("../../parts/memory.js").Memory} memory */
export function lotStep(section, memory) {
  const fields = memory.within("lot").keep({
    size: new Field("Lot size", { parse: count, suffix: "units", pointer: "/lot_size" }),
    level: new Field("Inspection level", { choices: LEVELS }),
    sampling: new Field("Sampling", { choices: SAMPLINGS }),
  });
  const { counts_defects: countsDefects } = memory.within("lot").keep({
    counts_defects: checkbox("Count every defect, several to a unit. The AQL is then per hundred units"),
  });
  const used = memory.cell("classes", [1]);
  const all = IDS.map((id) =>
    defectClass(memory.within(`class.${id}`), { lotSize: fields.size, remove: () => remove(id) }),
  );
  const inUse = () => all.filter((_, index) => Object.values(used.value ?? [1]).includes(IDS[index]));

  /** @param {number} id */
  function remove(id) {
    used.value = used.value.filter((other) => other !== id);
    const gone = all[IDS.indexOf(id)];
    for (const field of [gone.fields.name, gone.fields.aql, ...gone.counts.fields]) field.value = "";
    gone.state = { severity: "normal" };
    changed();
    adder.focus();
  }
  const adder = button("Add a class of defect", () => {
    const index = all.findIndex((each) => !inUse().includes(each));
    used.value = [...used.value, IDS[index]];
    changed();
    all[index].fields.name.input.focus();
  });

  // Enter leads through the values that every lot needs, past the settings between them.
  section.addEventListener("keydown", (event) => {
    const classes = inUse();
    const route = [fields.size, ...classes.map((each) => each.fields.aql), classes[0].counts.fields[0]];
    const place = route.findIndex(({ input }) => input === event.target);
    if (event.key !== "Enter" || place < 0) return;
    event.preventDefault();
    route[place + 1].input.focus();
  });

  const curve = plotPanel(() => "Operating characteristic: the chance of accepting a lot, against its true quality");
  const curveFold = disclosure("The chance of acceptance at each quality", curve.element);
  curveFold.addEventListener("toggle", changed);
  const curl = classCommands(all, "Look up the plan", (each) => each.plan.request, {
    "Draw the curve": () => curve.request,
  });
  fields.size.element.classList.add("short");
  const more = disclosure("Level and sampling", row(fields.level, fields.sampling), countsDefects.element);
  more.open = fields.level.value !== "II" || fields.sampling.value !== "single" || countsDefects.value;
  more.classList.add("narrow");
  const rows = all.map((each) => each.element);
  section.append(el("div.stack", fields.size.element, rows, el("div.actions", adder), more, curveFold), curl.element);

  function update() {
    const [classes, { values, wanting }] = [inUse(), readFields(fields)];
    /** @type {Partial<Api.AqlRequest>} */
    const shared = { lot_size: values.size, level: values.level, sampling: values.sampling };
    if (countsDefects.value) shared.counts = "nonconformities";
    for (const each of all) {
      const place = classes.indexOf(each) + 1;
      each.element.hidden = !place;
      if (place) each.update(shared, wanting, classes.length > 1 ? place : null);
      else each.plan.ask(null);
    }
    adder.hidden = classes.length === all.length;
    const planned = classes.flatMap(({ name, plan }) => (plan.answer ? { name, plan: planOf(plan.answer) } : []));
    // Defective units and defects cannot share an axis.
    const plans = planned
      .filter(({ plan }) => plan.counts === planned[0].plan.counts)
      .map(({ name, plan }) => ({ plan, label: classes.length > 1 ? name : undefined }));
    const isWorking = classes.some(({ plan }) => plan.isWorking);
    curveFold.hidden = !isWorking && plans.length === 0;
    if (!isWorking) curve.ask(curveFold.open && plans.length > 0 && plotRequest("/v1/plots/oc", { plans }));
    curl.update();
    const largest = planned.map(({ plan }) => plan).sort((a, b) => aql.units(b) - aql.units(a))[0];
    const summary = planned.length === classes.length && largest ? aql.size(largest).join("") : "";
    return { classes, size: values.size, isWorking, summary };
  }
  return { all, update };
}

/**
 * The curl commands of a step that asks once for each class.
 * @template T @param {T[]} parts @param {string} title
 * @param {(part: T) => ReturnType<Parameters<typeof curlOffer>[0][string]>} request
 * @param {Parameters<typeof curlOffer>[0]} others
 */
export function classCommands(parts, title, request, others = {}) {
  const each = parts.map((part, index) => [index ? `${title}, class ${index + 1}` : title, () => request(part)]);
  return curlOffer({ ...Object.fromEntries(each), ...others });
}
