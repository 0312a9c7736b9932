// Rows of the same fields, as many as the user adds.

import { button, changed, el, fill } from "./dom.js";
import { readFields, row } from "./fields.js";

const MOST_ROWS = 50;

/**
 * `fieldsOf` makes the fields of a row from its place, counted from 0, and a word to add to their labels.
 * @template {Record<string, import("./fields.js").Field<unknown>>} F
 * @param {import("./memory.js").Memory} memory @param {string} noun @param {(index: number, tag: string) => F} fieldsOf
 */
export function rowsForm(memory, noun, fieldsOf) {
  const length = memory.cell("rows", 1);
  /** @type {F[]} */
  const made = [];
  const list = el("div.stack");
  const more = button(`Add a ${noun}`, () => resize(1), { className: "small" });
  const fewer = button(`Remove the last ${noun}`, () => resize(-1), { className: "small" });

  /** @param {number} step */
  function resize(step) {
    length.value += step;
    changed();
    Object.values(made[length.value - 1])
      .find(({ element }) => !element.hidden)
      ?.input.focus();
  }

  function rows() {
    length.value = Math.min(Math.max(1, length.value), MOST_ROWS);
    for (let index = made.length; index < length.value; index++)
      made.push(memory.within(String(index + 1)).keep(fieldsOf(index, index ? ` (${noun} ${index + 1})` : "")));
    const shown = made.slice(0, length.value);
    if (list.childElementCount !== shown.length)
      fill(
        list,
        shown.map((fields) => row(...Object.values(fields))),
      );
    [more.hidden, fewer.hidden] = [shown.length === MOST_ROWS, shown.length === 1];
    return shown;
  }

  return {
    element: el("div.stack.rows", list, el("div.actions", more, fewer)),
    rows,
    fields: () => rows().flatMap((fields) => Object.values(fields)),
    read() {
      const read = rows().map((fields) => readFields(fields));
      return { wanting: read.find(({ wanting }) => wanting)?.wanting, values: read.map(({ values }) => values) };
    },
  };
}
