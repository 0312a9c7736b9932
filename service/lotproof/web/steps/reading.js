// How a file was read, or the question that must be settled before it can be.

import { button, disclosure, el, table, warningList } from "../parts/dom.js";
import { options as optionElements } from "../parts/fields.js";
import { counted, figure } from "../parts/words.js";

/** @typedef {ReturnType<typeof import("./reading-options.js").readingOptions>} Options */

const COUNTS = {
  failures: "failed",
  right_censored: "still running",
  left_censored: "failed before first seen",
  interval_censored: "failed between inspections",
};
/** @type {Record<string, string>} */
const MEANINGS = { failure: "failed", ...COUNTS };
const ROLES = {
  unused: "Not used",
  time: "Time",
  status: "Status",
  count: "Count",
  lower: "Lower bound",
  upper: "Upper bound",
  suspension_time: "Suspension time",
  suspension_count: "Suspension count",
};

/** @param {Api.UnitCounts} counts */
export const unitCount = (counts) => Object.values(counts).reduce((sum, count) => sum + count);

/** @param {Api.FileData} answer @param {Options} options */
export function readingView({ counts, reading, warnings }, options) {
  const kinds = Object.entries(counts).filter(([kind, count]) => count || kind === "right_censored");
  /** @param {number} count @param {string} label */
  const tally = (count, label) => el("li", el("strong", figure(count)), " ", label);
  const columns = reading.columns.slice(0, reading.preview[0]?.cells.length);
  const headings = ["Row", ...columns.map((column) => columnHeading(column, options)), "Read as"];
  const rows = reading.preview.map((row) => [
    el("td.muted", row.row),
    ...row.cells.map((cell, index) => el(columns[index].role === "unused" ? "td.muted" : "td", cell)),
    observation(row),
  ]);
  const skipped = reading.skipped_rows.map(({ row, reason, text }) => [row, reason.replace("_", " "), text]);
  return [
    el(
      "ul.tallies",
      tally(unitCount(counts), "units"),
      kinds.map(([kind, count]) => tally(count, MEANINGS[kind])),
    ),
    warningList(warnings),
    el("div.preview", table("The first rows, as read", headings, rows)),
    el("p.hint", facts(reading).join(" · ")),
    skipped.length > 0 &&
      disclosure(
        `${counted(reading.skipped_row_count, "row")} skipped`,
        table("Skipped rows", ["Row", "Why", "Text"], skipped),
      ),
  ];
}

/** @param {Api.FileColumn} column @param {Options} options */
function columnHeading(column, options) {
  const name = column.name || `Column ${column.number}`;
  const select = el("select", { id: `role-${column.number}`, "aria-label": `Role of ${name}` }, optionElements(ROLES));
  select.value = column.role;
  select.oninput = () => options.assign(column, select.value);
  return [el("div", name), select];
}

/** @param {Api.PreviewRow} row */
function observation({ kind, lower, upper, count }) {
  const [from, to] = [figure(lower, 15), figure(upper ?? 0, 15)];
  const words = {
    failure: `failed at ${from}`,
    right_censored: `still running at ${from}`,
    left_censored: `failed by ${to}`,
    interval_censored: `failed between ${from} and ${to}`,
  }[kind];
  return count === 1 ? words : `${figure(count)} × ${words}`;
}

/** @param {Api.FileReading} reading */
function facts(reading) {
  return [
    `${counted(reading.used_row_count, "row")} used`,
    reading.filtered_row_count && `${figure(reading.filtered_row_count)} filtered out`,
    reading.sheet && `sheet “${reading.sheet}” of ${reading.sheets.length}`,
    reading.separator && reading.separator !== "none" && `${reading.separator}-separated`,
    reading.decimal_mark && `decimal ${reading.decimal_mark}`,
    reading.encoding,
    ...reading.status_codes.map(({ value, meaning }) => `“${value}” means ${MEANINGS[meaning]}`),
  ].filter(Boolean);
}

/** @param {{errors: Api.FieldError[]}} problem @param {Options} options */
export function questionView({ errors: [fault] }, options) {
  if (!fault?.choices) return null;
  /** @param {Api.Choice} choice */
  const choose = ({ value, label }) => button(label, () => options.add(fault.pointer.slice(1), value));
  return el(
    "div.question.stack",
    el("h3", "Which is right?"),
    el("p", fault.message),
    el("div.actions", fault.choices.map(choose)),
  );
}
