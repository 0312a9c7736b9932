// What was found of one class of defect: a count for each stage that the plan has reached.

import { el } from "../../parts/dom.js";
import { Field, readFields } from "../../parts/fields.js";
import { count } from "../../parts/numbers.js";
import { capitalised, counted } from "../../parts/words.js";

const MOST_STAGES = 7;

/** @param {import("./draft.js").Keeper} memory */
export function classCounts(memory) {
  const fields = Array.from({ length: MOST_STAGES }, (_, index) => {
    const field = new Field("Found", { parse: count });
    return memory.keep({ [index + 1]: field })[index + 1];
  });

  /** The stages in play, each with the units before it. The service decides; this only keeps needless fields away.
   * @param {Api.AqlPlan} plan */
  function reached({ stages }) {
    const inPlay = [];
    let [before, total] = [0, 0];
    for (const [index, stage] of stages.entries()) {
      const field = fields[index];
      field.element.hidden = false;
      inPlay.push({ field, before, size: stage.sample_size });
      const found = field.read();
      [before, total] = [before + stage.sample_size, total + (found ?? 0)];
      if (found === undefined || total <= (stage.acceptance_number ?? -1) || total >= stage.rejection_number) break;
    }
    return inPlay;
  }

  return {
    element: el("div.row.counts", ...fields.map((field) => field.element)),
    fields,
    /** The units of the stages in play. @param {Api.AqlPlan} plan */
    units: (plan) => reached(plan).reduce((sum, { size }) => sum + size, 0),
    /** The field that counts this unit's defects, if the class's sample has the unit.
     * @param {Api.AqlPlan} plan @param {number} unit Counted from 1. */
    fieldFor: (plan, unit) => reached(plan).find(({ before, size }) => before < unit && unit <= before + size)?.field,
    /**
     * A decision's `results`. Without `inspected`, each count is that of a whole stage.
     * @param {{name: string, pointer: string}} place The name is empty for a lone class.
     * @param {Api.AqlPlan | null} plan @param {number} [inspected]
     */
    read({ name, pointer }, plan, inspected) {
      const all = plan ? reached(plan) : [{ field: fields[0], before: 0, size: 0 }];
      const stages = all.filter(({ before, field }) => before <= (inspected ?? before) || field.text);
      const noun = plan?.counts === "nonconformities" ? "defects" : "defective units";
      for (const [index, field] of fields.entries()) field.element.hidden = index >= stages.length;
      const entries = stages.map(({ field, before, size }, index) => {
        const stage = plan && plan.stages.length > 1 ? ` in stage ${index + 1}` : "";
        relabel(field, `${name ? `${name}: ${noun}` : capitalised(noun)}${stage}`);
        field.hint.textContent = size ? `Among the ${before ? "next" : "first"} ${counted(size, "unit")}.` : "";
        field.pointer = `${pointer}/results/${index}`;
        field.optional = index > 0 && (inspected ?? 0) <= before;
        const { values, wanting } = readFields({ failures: field });
        const part = inspected !== undefined && inspected < before + size;
        return { wanting, result: { ...values, ...(part && { inspected: Math.max(inspected - before, 0) }) } };
      });
      return {
        wanting: entries.find(({ wanting }) => wanting)?.wanting,
        results: entries.map(({ result }) => result).filter(({ failures }) => failures !== undefined),
      };
    },
  };
}

/** @param {Field<number>} field @param {string} text */
function relabel(field, text) {
  const [label] = field.element.children;
  if (field.label !== text) field.label = label.textContent = text;
}
