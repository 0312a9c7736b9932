// What the reader asks or warns of, each with its answers in place.

import { button, el } from "../../parts/dom.js";
import { Field } from "../../parts/fields.js";

/** @import {Options} from "./reading-options.js" */

/** @param {{errors: Api.FieldError[]}} problem @param {Options} options */
export function questionView({ errors: [fault] }, options) {
  if (!fault?.choices) return null;
  const name = fault.pointer.slice(1);
  const choices = fault.choices.map(({ value, label }) => button(label, () => options.add(name, value)));
  return el(
    "div.question.stack",
    el("h3", "Which is right?"),
    el("p", fault.message),
    el("div.actions", choices),
    name === "as_of" && dateForm((date) => options.add(name, date)),
  );
}

/** @param {(date: string) => void} use */
function dateForm(use) {
  const date = new Field("Or another date");
  Object.assign(date.input, { type: "date", required: true });
  const form = el("form.row.inline", date.element, el("button", "Use this date"));
  form.onsubmit = (event) => {
    event.preventDefault();
    use(date.text);
  };
  return form;
}

/** Gives the buttons for a warning's code. @param {Api.FileData} answer @param {Options} options */
export const remediesOf =
  ({ remedies }, options) =>
  (code = "") =>
    remedies
      .filter(({ warning }) => warning === code)
      .map(({ label, options: added }) =>
        button(label, () => {
          for (const { name, value } of added) options.add(name, value);
        }),
      );
