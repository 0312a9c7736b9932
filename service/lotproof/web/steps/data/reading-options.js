// What the user has said about how to read the current file.

import { button, changed, disclosure, el, fill } from "../../parts/dom.js";
import { Field } from "../../parts/fields.js";

/** @typedef {ReturnType<typeof readingOptions>} Options */

/** @type {Record<string, string>} */
export const ROLES = {
  time: "Time",
  status: "Status",
  count: "Count",
  lower: "Lower bound",
  upper: "Upper bound",
  suspension_time: "Suspension time",
  suspension_count: "Suspension count",
  start_date: "Start date",
  end_date: "End date",
  suspension_date: "Last seen working",
  entry: "Watched from",
  mode: "Failure mode",
  asset: "Repaired unit",
};

/** @param {Api.FileReading} reading */
const columns = (reading) => reading.columns.map((column) => column.reference);
/** @param {Api.FileReading} reading */
const codes = (reading) => reading.status_codes.map((code) => code.value);
/** @type {Record<string, {label: string, such?: string, repeats?: true, values?: typeof codes}>} */
const OPTIONS = {
  filter: { label: "Keep only rows with", such: "Supplier:Acme", repeats: true, values: filters },
  split_by: { label: "Split by", repeats: true, values: columns },
  skip_rows: { label: "Skip rows", such: "7,10-12", repeats: true },
  sheet: { label: "Sheet", such: "2", values: (reading) => reading.sheets },
  header_row: { label: "Header row", such: "1, or 0 for none" },
  failure_code: { label: "Status that means failed", such: "F", repeats: true, values: codes },
  censored_code: { label: "Status that means still running", such: "S", repeats: true, values: codes },
  left_censored_code: { label: "Status that means failed earlier", such: "-1", repeats: true, values: codes },
  as_of: { label: "Still working as of", such: "2024-06-30" },
  date_order: { label: "Order of dates", such: "day_first", values: () => ["day_first", "month_first", "year_first"] },
  age_unit: { label: "Count the time between dates in", such: "days or hours", values: () => ["days", "hours"] },
  decimal_mark: { label: "Decimal mark", such: "point or comma", values: () => ["point", "comma"] },
  separator: { label: "Separator", such: "semicolon" },
  encoding: { label: "Encoding", such: "cp1251" },
  summary_rows: { label: "Rows of totals", such: "skip or keep" },
  ...Object.fromEntries(
    Object.entries(ROLES).map(([role, label]) => [`${role}_column`, { label: `${label} column`, values: columns }]),
  ),
};

/** @param {Api.FileReading} reading */
function filters({ preview, columns }) {
  const unused = columns.filter(({ role }) => role === "unused");
  return [
    ...new Set(
      unused.flatMap(({ reference, number }) => preview.map(({ cells }) => `${reference}:${cells[number - 1] ?? ""}`)),
    ),
  ];
}

/** @param {import("../../parts/memory.js").Memory} memory */
export function readingOptions(memory) {
  const query = memory.cell("options", /** @type {string[][]} */ ([]));
  /** @type {unknown} */
  let currentUpload;
  const labels = Object.fromEntries(Object.entries(OPTIONS).map(([name, { label }]) => [name, label]));
  const [option, value] = [new Field("Option", { choices: labels }), new Field("Value")];
  const [given, known] = [
    el("ul.given", { "aria-label": "Reading options in use" }),
    el("datalist", { id: "option-values" }),
  ];
  value.input.setAttribute("list", known.id);
  const form = el("form.row.inline", option.element, value.element, el("button", "Apply"), known);
  const element = el("div.stack", given, disclosure("Filter rows, or change how the data are read", form));
  form.onsubmit = (event) => {
    event.preventDefault();
    if (value.text) add(option.text, value.text);
    value.input.value = "";
  };

  /** @param {string[][]} next */
  function set(next) {
    query.value = next;
    fill(given, query.value.map(chip));
  }

  /** @param {string[]} entry */
  function chip(entry) {
    const text = `${labels[entry[0]] ?? entry[0]}: ${entry[1]}`;
    const remove = () => {
      set(query.value.filter((other) => other !== entry));
      changed();
    };
    return el("li", text, button("×", remove, { "aria-label": `Remove ${text}` }));
  }

  /** @param {string} name @param {string} text */
  function add(name, text) {
    set([
      ...query.value.filter(([other, said]) => other !== name || (OPTIONS[name]?.repeats && said !== text)),
      [name, text],
    ]);
    changed();
  }

  return {
    element,
    add,
    /** @param {Api.FileColumn} column @param {boolean} isSplit */
    split({ reference, name, number }, isSplit) {
      if (isSplit) return add("split_by", reference);
      set(
        query.value.filter(
          ([option, said]) => option !== "split_by" || ![reference, name, String(number)].includes(said),
        ),
      );
      changed();
    },
    /** @param {Api.FileColumn} column @param {string} role */
    assign(column, role) {
      set(query.value.filter(([name, said]) => !(name.endsWith("_column") && said === column.reference)));
      if (role === "unused") add(`${column.role}_column`, "none");
      else add(`${role}_column`, column.reference);
    },
    /** The query for this upload. What was said of one file is never applied to another. @param {unknown} upload */
    update(upload) {
      if (upload !== currentUpload) set(currentUpload === undefined ? query.value : []);
      currentUpload = upload;
      element.hidden = !upload;
      return query.value;
    },
    /** @param {Api.FileReading} [reading] */
    suggestFrom(reading) {
      const { such = "its header or number", values } = OPTIONS[option.text];
      value.input.setAttribute("placeholder", such);
      const texts = (reading && values?.(reading)) || [];
      if (String(texts) !== String([...known.options].map((each) => each.value))) {
        fill(
          known,
          texts.map((text) => el("option", { value: text })),
        );
      }
    },
  };
}
