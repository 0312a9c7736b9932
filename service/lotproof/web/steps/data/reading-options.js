// What the user has said about how to read the current file, or the pasted text.

import { button, changed, disclosure, el, fill } from "../../parts/dom.js";
import { Field, listed } from "../../parts/fields.js";
import { OPTION_LABELS } from "../../parts/plain.js";

/** @typedef {ReturnType<typeof readingOptions>} Options */
/** @typedef {Partial<Pick<Api.FileReading, "columns" | "preview" | "sheets" | "status_codes">>} Seen */

/** Those that every kind of file takes. */
export const TABLE_OPTIONS = ["filter", "skip_rows", "sheet", "header_row", "decimal_mark", "separator", "encoding"];

/** @param {Seen} seen */
const columns = (seen) => seen.columns?.map((column) => column.reference ?? column.name);
/** @param {Seen} seen */
const codes = (seen) => seen.status_codes?.map((code) => code.value);
/** @param {string[]} values */
const oneOf = (...values) => ({ such: values.map(inWords).join(" or "), values: () => values.map(inWords) });
/** @type {Record<string, {such?: string, values?: typeof codes}>} */
const SUGGESTIONS = {
  filter: { such: "Supplier:Acme", values: filters },
  skip_rows: { such: "7,10-12" },
  sheet: { such: "2", values: (seen) => seen.sheets },
  header_row: { such: "1, or 0 for none" },
  failure_code: { such: "F", values: codes },
  censored_code: { such: "S", values: codes },
  left_censored_code: { such: "-1", values: codes },
  all_units: oneOf("failed", "survived"),
  bad_rows: oneOf("skip", "refuse"),
  as_of: { such: "2024-06-30" },
  date_order: oneOf("day_first", "month_first", "year_first"),
  age_unit: oneOf("days", "hours"),
  decimal_mark: oneOf("point", "comma"),
  separator: { such: "semicolon" },
  encoding: { such: "cp1251" },
  summary_rows: oneOf("skip", "keep"),
  layout: oneOf("calendar", "age", "list"),
  cumulative: oneOf("true", "false"),
  runout_time: { such: "1000" },
  period: oneOf("day", "week", "month", "quarter", "year"),
  first_period: { such: "0.5" },
  grouping: oneOf("none", "rows", "columns", "labels", "runs"),
  subgroup_size: { such: "5" },
  sample_size: { such: "50" },
  row_order: oneOf("oldest_first", "newest_first"),
};
const REPEATABLE = /^(filter|split_by|skip_rows|\w+_code|runout_time|level_column|value_column)$/;
// Another choice of the measurements or the counts undoes what was said of their columns.
const LAYOUT_OF_VALUES = /^((value|subgroup|count|size)_column|grouping)$/;

/** @param {string} value */
function inWords(value) {
  return value.replace(/^([a-z]+)_first$/, "$1 first");
}

/** @param {string[]} entry */
export const optionWords = ([name, value]) => `${OPTION_LABELS[name] ?? name.replaceAll("_", " ")}: ${inWords(value)}`;

/** @param {Seen} seen */
function filters({ preview = [], columns = [] }) {
  const unused = columns.filter(({ role }) => role === "unused");
  return [
    ...new Set(
      unused.flatMap(({ reference, number }) => preview.map(({ cells }) => `${reference}:${cells[number - 1] ?? ""}`)),
    ),
  ];
}

/**
 * Whether an option still applies once the data have changed. What was said of one file is never applied to another
 * unasked, but a text that keeps most of its lines has only been edited.
 * @param {File | string} before @param {File | string} after @returns {(entry: string[]) => boolean}
 */
function survivorsOf(before, after) {
  if (typeof before !== "string" || typeof after !== "string") return () => false;
  const [old, now] = [before, after].map((text) => text.trimEnd().split("\n"));
  const present = new Set(now);
  const isEdit = 2 * old.filter((line) => present.has(line)).length >= old.length;
  const rowsStay = old.length === now.length || old.every((line, index) => line === now[index]);
  return ([name]) => isEdit && (rowsStay || name !== "skip_rows");
}

/** @param {import("../../parts/memory.js").Memory} memory @param {string[]} names The options on offer. */
export function readingOptions(memory, names) {
  const query = memory.cell("options", /** @type {string[][]} */ ([]));
  // The file and the pasted text each have their own. `source` says whose are in use, and `options` are the other's.
  const spare = memory.cell("spare_options", { source: "", options: /** @type {string[][]} */ ([]) });
  /** @type {Record<string, File | string> | undefined} */
  let latest;
  const choices = Object.fromEntries(names.map((name) => [name, OPTION_LABELS[name]]));
  const [option, value] = [new Field("Option", { choices }), new Field("Value")];
  const given = el("ul.given", { "aria-label": "Reading options in use" });
  const dropped = el("div.stack", { role: "status" });
  const known = el("datalist", { id: `${value.input.id}-values` });
  value.input.setAttribute("list", known.id);
  const form = el("form.row.inline", option.element, value.element, el("button", "Apply"), known);
  const element = el("div.stack", given, dropped, disclosure("Filter rows, or change how the data are read", form));
  form.onsubmit = (event) => {
    event.preventDefault();
    if (value.text) add(option.text, option.text.endsWith("_order") ? value.text.replace(" ", "_") : value.text);
    value.input.value = "";
  };
  set(query.value);

  /** @param {string[][]} next */
  function set(next) {
    query.value = next;
    fill(given, query.value.map(chip));
    fill(dropped);
  }

  /** @param {string[]} entry */
  function chip(entry) {
    const remove = () => {
      set(query.value.filter((other) => other !== entry));
      changed();
    };
    return el("li", optionWords(entry), button("×", remove, { "aria-label": `Remove ${optionWords(entry)}` }));
  }

  /** @param {string} name @param {string} text */
  function add(name, text) {
    set([
      ...query.value.filter(([other, said]) => other !== name || (REPEATABLE.test(name) && said !== text)),
      [name, text],
    ]);
    changed();
  }

  /** @param {(entry: string[]) => boolean} survives */
  function keepOnly(survives) {
    const lost = query.value.filter((entry) => !survives(entry));
    if (lost.length === 0) return;
    set(query.value.filter(survives));
    const restore = () => {
      for (const [name, text] of lost) add(name, text);
    };
    const note = `The data have changed, so they are read without ${listed(lost.map((each) => `“${optionWords(each)}”`))}. `;
    fill(dropped, el("p.note", note, button("Apply to these data too", restore)));
  }

  return {
    element,
    add,
    /** Takes a remedy's options. @param {Api.OptionValue[]} added */
    apply(added) {
      if (names.includes("value_column") && added.some(({ name }) => /^(value|count)_column$/.test(name)))
        set(query.value.filter(([name]) => !LAYOUT_OF_VALUES.test(name)));
      for (const { name, value } of added) add(name, value);
    },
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
    /** The query for the upload of this source. @param {string} source @param {Record<string, File | string>} uploads */
    update(source, uploads) {
      const upload = uploads[source];
      latest ??= { ...uploads };
      element.hidden = !upload;
      if (!upload) return [];
      if (source !== spare.value.source) {
        const inUse = query.value;
        if (spare.value.source) set(spare.value.options);
        spare.value = { source, options: spare.value.source ? inUse : [] };
      }
      if (latest[source] && upload !== latest[source]) keepOnly(survivorsOf(latest[source], upload));
      latest[source] = upload;
      return query.value;
    },
    /** @param {Seen} [seen] */
    suggestFrom(seen = {}) {
      const { such, values } = SUGGESTIONS[option.text] ?? { such: "its header or number", values: columns };
      value.input.setAttribute("placeholder", such ?? "");
      const texts = values?.(seen) ?? [];
      if (String(texts) !== String([...known.options].map((each) => each.value))) {
        fill(
          known,
          texts.map((text) => el("option", { value: text })),
        );
      }
    },
  };
}
