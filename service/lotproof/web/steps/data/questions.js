// What the reader asks, assumes or warns of, each with its answers in place.

import { button, el } from "../../parts/dom.js";
import { Field } from "../../parts/fields.js";

/** @import {Options} from "./reading-options.js" */

/** @param {{errors: Api.FieldError[]}} problem @param {Options} options */
export function questionView({ errors: [fault] }, options) {
  if (fault?.pointer === "/bad_rows") {
    const skip = button("Leave out the rows that cannot be read", () => options.add("bad_rows", "skip"));
    return el("div.problem.stack", el("p", fault.message), el("div.actions", skip));
  }
  if (!fault?.choices) return null;
  const name = fault.pointer.slice(1);
  const choices = fault.choices.map(({ value, label }) => button(label, () => options.add(name, value)));
  const hasDates = fault.choices.every(({ value }) => /^\d{4}-\d\d-\d\d/.test(value));
  return el(
    "div.question.stack",
    el("h3", "Which is right?"),
    el("p", fault.message),
    el("div.actions", choices),
    name === "as_of" && hasDates && dateForm((date) => options.add(name, date)),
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

/** @param {Api.ReadingRemedy} remedy @param {Options} options */
const remedyButton = ({ label, options: added }, options) => button(label, () => options.apply(added));

/** Gives the buttons for a warning's code. @param {{remedies?: Api.FileRemedy[]}} answer @param {Options} options */
export const remediesOf =
  ({ remedies = [] }, options) =>
  (code = "") =>
    remedies.filter(({ warning }) => warning === code).map((remedy) => remedyButton(remedy, options));

/** With `options`, each has the buttons that overrule it.
 * @param {{assumptions?: Api.ReadingAssumption[]}} answer @param {Options} [options] */
export function assumptionsView({ assumptions = [] }, options) {
  const items = assumptions.map(({ message, remedies }) =>
    el("li", el("span", message), options && remedies.map((remedy) => remedyButton(remedy, options))),
  );
  const heading = options ? "Assumed in reading. Is it right?" : "Assumed in reading";
  return items.length > 0 && el("div.assumptions", el("h3", heading), el("ul", items));
}
