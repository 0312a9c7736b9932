// The limits of a specification.

import { Field } from "./fields.js";
import { number } from "./numbers.js";

/** A number that may be below 0, for which a phone's number pad may have no sign.
 * @param {string} label @param {import("./fields.js").FieldOptions<number>} options */
export function signedField(label, options) {
  const field = new Field(label, { parse: number, ...options });
  field.input.inputMode = "text";
  return field;
}

export const limitFields = () => ({
  lower_limit: signedField("Lower limit", { optional: true, placeholder: "None", pointer: "/lower_limit" }),
  upper_limit: signedField("Upper limit", { optional: true, placeholder: "None", pointer: "/upper_limit" }),
});

/** @param {{lower_limit?: number, upper_limit?: number}} values */
export const limitWanted = ({ lower_limit: lower, upper_limit: upper }) =>
  (lower ?? upper) === undefined ? "Give a limit, or both." : "";
