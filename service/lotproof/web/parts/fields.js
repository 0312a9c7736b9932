// Labelled inputs that read themselves and show their own faults.

import { button, changed, el, fill, same, uniqueId } from "./dom.js";
import { assurance, probability, Unreadable } from "./numbers.js";

/**
 * `parse` turns the text into a value; `pointer` is where the service would report a fault in that value.
 * @template T
 * @typedef {{parse?: (text: string) => T, pointer?: string, hint?: string, suffix?: string, optional?: boolean,
 *   choices?: Record<T & string, string>, rows?: number, value?: string, placeholder?: string, maxLength?: number}} FieldOptions
 */

/** @param {Record<string, string>} choices */
export const options = (choices) => Object.entries(choices).map(([value, label]) => el("option", { value }, label));

/** @template [T=string] */
export class Field {
  #parse;
  #suggested = "";
  #wanted = "";
  #offered = "";
  /** @type {{typed: string, refused: string, readings: import("./numbers.js").Reading[]}} */
  #faults = { typed: "", refused: "", readings: [] };
  #remark = el("p.hint");

  /** @param {string} label @param {FieldOptions<T>} options */
  constructor(label, { parse, pointer, hint, suffix, choices, rows, optional = false, ...properties } = {}) {
    const id = uniqueId();
    this.label = label;
    this.pointer = pointer;
    this.optional = optional;
    this.#parse = parse ?? ((/** @type {string} */ text) => /** @type {T} */ (text));
    this.input = choices ? el("select", options(choices)) : rows ? el("textarea", { rows }) : el("input");
    Object.assign(this.input, { id, autocomplete: "off", spellcheck: false }, properties);
    if (parse && !rows) this.input.inputMode = "decimal";
    this.input.setAttribute("aria-describedby", `${id}-suffix ${id}-fault ${id}-hint`);
    this.suffix = el("span", { id: `${id}-suffix` }, suffix);
    this.fault = el("p.fault", { id: `${id}-fault` });
    this.hint = el("p.hint", { id: `${id}-hint` }, hint);
    const control = el("div.control", this.input, this.suffix);
    this.element = el("div.field", el("label", { htmlFor: id }, label), control, this.fault, this.hint, this.#remark);
  }

  /** As typed. A list whose choices are still to come keeps the value that it was given. */
  get value() {
    return this.input.value || (this.#offered ? "" : this.#wanted);
  }

  set value(text) {
    const { input } = this;
    if (!(input instanceof HTMLSelectElement) || [...input.options].some(({ value }) => value === text))
      input.value = text;
    else if (input.length === 0) this.#wanted = text;
  }

  /** Replaces a list's choices, and keeps the one made if it is still among them. @param {Record<string, string>} choices */
  offer(choices) {
    if (JSON.stringify(choices) === this.#offered) return;
    const { value } = this;
    this.#offered = JSON.stringify(choices);
    fill(this.input, options(choices));
    this.value = value;
  }

  get text() {
    return this.element.hidden ? "" : this.input.value.trim();
  }

  get isUnreadable() {
    return Boolean(this.#faults.typed);
  }

  /** The value; undefined if the field is empty, hidden or unreadable. */
  read() {
    try {
      const value = this.text ? this.#parse(this.text) : undefined;
      this.#show({ typed: "", readings: [] });
      // A fraction typed by habit is a percentage too, only a hundred times smaller than meant.
      const isSmall = this.suffix.textContent?.startsWith("%") && /^0?[.,]\d+$/.test(this.text);
      this.#remark.textContent = isSmall ? `Read as ${this.text}%.` : "";
      return value;
    } catch (error) {
      if (!(error instanceof Unreadable)) throw error;
      this.#show({ typed: error.message, readings: error.readings });
      this.#remark.textContent = "";
      return undefined;
    }
  }

  /** Shows the service's objection, whose limits are fractions where the field is in percent. @param {string} message */
  refuse(message) {
    const isFraction = /** @type {unknown[]} */ ([probability, assurance]).includes(this.#parse);
    const inPercent = (/** @type {string} */ limit) => `${Number((100 * Number(limit)).toPrecision(12))}%`;
    this.#show({ refused: isFraction ? message.replace(/(?<=(than|to|from) )0\.\d+\b(?!%)/g, inPercent) : message });
  }

  /** Fills the field, unless it holds something that the user typed. */
  suggest(text = "") {
    if (text !== this.#suggested && ["", this.#suggested].includes(this.input.value)) this.input.value = text;
    this.#suggested = text;
  }

  /** @param {{typed?: string, refused?: string, readings?: import("./numbers.js").Reading[]}} fault */
  #show(fault) {
    const next = { ...this.#faults, ...fault };
    if (same(next, this.#faults)) return;
    const { typed, refused, readings } = (this.#faults = next);
    const choices = readings.map(({ label, text }) => {
      const choose = () => {
        this.input.value = text;
        this.input.focus();
        changed();
      };
      return button(label, choose, { className: "small" });
    });
    fill(this.fault, typed || refused, choices.length > 0 && el("span.actions", choices));
    this.input.setAttribute("aria-invalid", String(Boolean(typed || refused)));
    if (typed || refused) this.element.closest("details")?.setAttribute("open", "");
  }
}

/**
 * The values of named fields, and in `wanting` a sentence on what must be put right first, if anything.
 * @template {Record<string, Field<unknown>>} F @param {F} fields
 */
export function readFields(fields) {
  const values = Object.fromEntries(Object.entries(fields).map(([name, field]) => [name, field.read()]));
  const shown = Object.values(fields).filter((field) => !field.element.hidden);
  /** @param {string} verb @param {Field<unknown>[]} some */
  const ask = (verb, some) => (some.length ? `${verb} ${listed(some.map((field) => `“${field.label}”`))}.` : "");
  const unreadable = shown.filter((field) => field.isUnreadable);
  const empty = shown.filter((field) => !field.optional && !field.text);
  const wanting = ask("Fix", unreadable) || ask("Fill in", empty);
  return { values: /** @type {{[K in keyof F]: ReturnType<F[K]["read"]>}} */ (values), wanting };
}

/**
 * The results of groups or stages. An empty one is never taken for 0: those after the last entry are yet to be tested,
 * and a gap is a slip. @param {Record<"failures" | "withdrawn", Field<number>>[]} entries
 */
export function readEntries(entries) {
  const reported = Math.max(1, entries.findLastIndex((entry) => entry.failures.text || entry.withdrawn.text) + 1);
  for (const [index, { failures }] of entries.entries()) failures.optional = index >= reported;
  const read = entries.map(readFields).slice(0, reported);
  return { wanting: read.find(({ wanting }) => wanting)?.wanting, results: read.map(({ values }) => values) };
}

/** @param {string[]} names */
export const listed = (names) => new Intl.ListFormat("en-GB").format(names);

/** @param {{element: HTMLElement}[]} fields */
export const row = (...fields) => el("div.row", ...fields.map((field) => field.element));

/** @param {string} legend @param {HTMLElement[]} children */
export const group = (legend, ...children) => el("fieldset.stack", el("legend", legend), children);

/** @param {string} label */
export function checkbox(label, checked = false) {
  const input = el("input", { type: "checkbox", checked });
  return {
    element: el("label.check", input, label),
    get value() {
      return input.checked;
    },
    set value(isChecked) {
      input.checked = isChecked;
    },
  };
}

/**
 * One of a few, side by side. They are radio buttons, so arrow keys move between them.
 * @template {string} C @param {string} label @param {Record<C, string>} choices
 */
export function switcher(label, choices) {
  const name = uniqueId();
  const values = /** @type {C[]} */ (Object.keys(choices));
  const inputs = values.map((value, index) => el("input", { type: "radio", name, value, checked: !index }));
  const labels = values.map((value, index) => el("label", inputs[index], el("span", choices[value])));
  return {
    element: el("div.switcher", { role: "radiogroup", "aria-label": label }, labels),
    get value() {
      return values[inputs.findIndex((input) => input.checked)];
    },
    set value(value) {
      if (values.includes(value)) inputs[values.indexOf(value)].checked = true;
    },
    /** Hides the choices that `applies` turns down. @param {(value: C) => unknown} applies */
    offer(applies) {
      for (const [index, value] of values.entries()) labels[index].hidden = !applies(value);
      if (!applies(this.value)) this.value = values.find(applies) ?? this.value;
    },
  };
}
