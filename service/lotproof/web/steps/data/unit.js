// The unit of time: a label, which follows the data where they state one.

import { Field } from "../../parts/fields.js";

const HINT = "A label only: nothing is converted.";
/** Those that are not the start of their unit's name. @type {Record<string, string>} */
const ABBREVIATIONS = { hr: "hours", hrs: "hours", km: "kilometres", yr: "years", yrs: "years", wk: "weeks" };

export const unitField = () =>
  new Field("Unit of time", { optional: true, placeholder: "h, cycles, km", maxLength: 24, hint: HINT });

/** @param {string} typed @param {string} unit */
const means = (typed, unit) => typed !== "" && unit.startsWith(ABBREVIATIONS[typed] ?? typed);

/** @param {import("../../parts/memory.js").Memory} memory */
export function unitOfData(memory) {
  const { unit: field } = memory.keep({ unit: unitField() });
  const lastStated = memory.cell("stated_unit", "");
  let replaced = "";
  return {
    element: field.element,
    /**
     * A unit that a header states is taken once, and may be typed over. One that comes from dates is certain.
     * @param {{unit?: string | null, stated_unit?: string | null}} [reading] Undefined while it is on its way.
     */
    read(reading) {
      if (!reading) return field.read();
      const [typed, stated] = [field.text, reading.unit ?? reading.stated_unit ?? ""];
      if (stated !== lastStated.value) replaced = "";
      if (stated && (reading.unit || stated !== lastStated.value) && !means(typed.toLowerCase(), stated)) {
        if (typed !== lastStated.value) replaced ||= typed;
        field.value = stated;
      } else if (!stated && typed === lastStated.value) field.value = "";
      lastStated.value = stated;
      Object.assign(field.input, { readOnly: Boolean(reading.unit) });
      const basis = reading.unit ? `The time between the dates is counted in ${stated}.` : `The data are in ${stated}.`;
      const isFromData = reading.unit || (replaced && field.text === stated);
      field.hint.textContent = isFromData ? `${replaced && `Changed from “${replaced}”. `}${basis}` : HINT;
      return field.read();
    },
  };
}
