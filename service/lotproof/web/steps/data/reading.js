// How a file was read.

import { disclosure, el, table, warningList } from "../../parts/dom.js";
import { options as optionElements } from "../../parts/fields.js";
import { talliesView } from "../../parts/figures.js";
import { ROLES } from "../../parts/plain.js";
import { counted, figure } from "../../parts/words.js";
import { assumptionsView } from "./questions.js";

/** @import {Options} from "./reading-options.js" */

const COUNTS = {
  failures: "failed",
  right_censored: "still running",
  left_censored: "failed before first seen",
  interval_censored: "failed between inspections",
};
/** @type {Record<string, string>} */
const MEANINGS = { failure: "failed", ...COUNTS };
const MOST_REPORTED_ROWS = 300;

/** @param {Api.UnitCounts} counts */
export const unitCount = (counts) => Object.values(counts).reduce((sum, count) => sum + count);

/** @param {Api.UnitCounts} counts */
function countsView(counts) {
  const kinds = Object.entries(counts).filter(([kind, count]) => count || kind === "right_censored");
  return talliesView([
    [unitCount(counts), "units"],
    ...kinds.map(([kind, count]) => /** @type {[number, string]} */ ([count, MEANINGS[kind]])),
  ]);
}

/** @param {Api.RepairHistory[]} histories */
function repairsView(histories) {
  const repairs = histories.reduce((sum, { events = [] }) => sum + events.length, 0);
  return talliesView([
    [histories.length, "systems"],
    [repairs, "repairs"],
  ]);
}

/** @param {Api.FileReading} reading */
function accountsTable({ columns }) {
  const rows = columns.map((column) => [nameOf(column), ROLES[column.role] ?? "–", el("td.prose", column.explanation)]);
  return table("What became of each column", ["Column", "Role", "Why"], rows);
}

/** @param {Api.FileColumn} column */
export const maySplitBy = ({ account }) => ["split", "unrelated", "warning"].includes(account);

/** @param {Api.FileColumn} column */
export const nameOf = (column) => column.name || `Column ${column.number}`;

/** @param {Api.FileData} answer @param {Options} options
 * @param {{maySplit: boolean, ofRepairs: boolean, remedy: Parameters<typeof warningList>[1]}} how */
export function readingView(answer, options, { maySplit, ofRepairs, remedy }) {
  const { counts, reading, warnings, histories } = answer;
  const columns = reading.columns.slice(0, reading.preview[0]?.cells.length);
  const headings = ["Row", "Read as", ...columns.map((column) => columnHeading(column, options))];
  const rows = reading.preview.map((row) => [
    el("td.muted", row.row),
    ofRepairs && histories ? gapWords(row) : observation(row),
    ...row.cells.map((cell, index) => el(["used", "split"].includes(columns[index].account) ? "td" : "td.muted", cell)),
  ]);
  const skipped = reading.skipped_rows.map(({ row, reason, text }) => [row, reason.replace("_", " "), text]);
  const skippedTable = table("Skipped rows", ["Row", "Why", "Text"], skipped);
  return [
    ofRepairs && histories ? repairsView(histories) : countsView(counts),
    assumptionsView(answer, options),
    warningList(warnings, remedy),
    el("div.preview", table("The first rows, as read", headings, rows)),
    el("p.hint", facts(reading).join(" · ")),
    maySplit && splitView(columns, options),
    skipped.length > 0 && disclosure(`${counted(reading.skipped_row_count, "row")} skipped`, skippedTable),
    columns.length > 1 && disclosure("What became of each column", accountsTable(reading)),
  ];
}

/** @param {Api.FileColumn[]} columns @param {Options} options */
function splitView(columns, options) {
  const boxes = columns.filter(maySplitBy).map((column) => {
    const input = el("input", {
      type: "checkbox",
      id: `split-${column.number}`,
      checked: column.account === "split",
    });
    input.oninput = () => options.split(column, input.checked);
    return el("label.check", input, nameOf(column));
  });
  const label = "Split the data by";
  return (
    boxes.length > 0 && el("div.actions.split", { role: "group", "aria-label": label }, el("strong", label), boxes)
  );
}

/** @param {Api.FileData} answer @param {string} name @param {string} [unit] @returns {import("../report.js").Chapter} */
export function readingChapter(answer, name, unit) {
  const { counts, reading, warnings, data, levels } = answer;
  const parts = (levels ?? [{ name: "", data }]).map(
    ({ name, data: { failures = [], suspensions = [], intervals = [] } }) => {
      /** @param {string} label @param {string[]} items @param {number} total */
      const list = (label, items, total) =>
        total > 0 &&
        el(
          "p",
          el("strong", `${label}: `),
          items.join("; "),
          total > items.length && `; and ${figure(total - items.length)} more`,
        );
      const most = Math.ceil(MOST_REPORTED_ROWS / (levels?.length ?? 1));
      /** @param {number[]} times */
      const first = (times) =>
        times
          .toSorted((a, b) => a - b)
          .slice(0, most)
          .map((time) => figure(time, 10));
      return [
        name && el("h3", name),
        list("Failed at", first(failures), failures.length),
        list("Still running at", first(suspensions), suspensions.length),
        list(
          failures.length + suspensions.length ? "Other units" : "Units",
          intervals.slice(0, most).map(observation),
          intervals.length,
        ),
      ];
    },
  );
  const source = el(
    "p.hint",
    [`Source: ${name}`, unit && `times in ${unit}`, ...facts(reading)].filter(Boolean).join(" · "),
  );
  return {
    title: "The data as read",
    content: [
      countsView(counts),
      source,
      assumptionsView(answer),
      warningList(warnings),
      accountsTable(reading),
      parts,
    ],
  };
}

/** @param {Api.FileColumn} column @param {Options} options */
function columnHeading(column, options) {
  const name = nameOf(column);
  const select = el(
    "select",
    { id: `role-${column.number}`, "aria-label": `Role of ${name}` },
    optionElements({ unused: column.account === "split" ? "Splits the data" : "Not used", ...ROLES }),
  );
  select.value = column.role;
  select.oninput = () => options.assign(column, select.value);
  return [el("div", name), select];
}

/** @param {Api.Interval} row */
function observation({ lower, upper, count = 1, entry, mode }) {
  const [from, to] = [figure(lower, 10), figure(upper ?? 0, 10)];
  const failed = upper === lower ? `failed at ${to}` : lower ? `failed between ${from} and ${to}` : `failed by ${to}`;
  const words = `${upper === null ? `still running at ${from}` : failed}${mode ? ` (${mode})` : ""}`;
  return `${count === 1 ? "" : `${figure(count)} × `}${words}${entry ? `, watched from ${figure(entry, 10)}` : ""}`;
}

/** A row of a system's history holds the time since its last repair. @param {Api.Interval} row */
const gapWords = ({ lower, upper }) => `${upper === null ? "ran on for" : "repaired after"} ${figure(lower, 10)}`;

/** @param {Api.FileReading} reading */
function facts(reading) {
  return [
    `${counted(reading.used_row_count, "row")} used`,
    reading.filtered_row_count && `${figure(reading.filtered_row_count)} filtered out`,
    reading.sheet && `sheet “${reading.sheet}” of ${reading.sheets.length}`,
    reading.separator && reading.separator !== "none" && `${reading.separator}-separated`,
    reading.decimal_mark && `decimal ${reading.decimal_mark}`,
    reading.date_order && `dates ${reading.date_order.replace("_", " ")}`,
    reading.encoding,
    ...reading.status_codes.map(({ value, meaning }) => `“${value}” means ${MEANINGS[meaning]}`),
  ].filter(Boolean);
}

/** @param {Api.FileData} answer @param {string} name @param {string} [unit] @returns {import("../report.js").Chapter} */
export function repairsChapter(answer, name, unit) {
  const histories = answer.histories ?? [];
  const rows = histories.slice(0, MOST_REPORTED_ROWS).map(({ name, events = [], start, end }) => {
    const ages = events.slice(0, MOST_REPORTED_ROWS).map((age) => figure(age, 10));
    return [
      name,
      figure(start ?? 0, 10),
      typeof end === "number" ? figure(end, 10) : "Its last repair",
      ages.join("; "),
    ];
  });
  const ages = table("Repairs", ["System", "Watched from", "To", `Ages at repair${unit ? ` (${unit})` : ""}`], rows);
  const source = el("p.hint", [`Source: ${name}`, ...facts(answer.reading)].join(" · "));
  return {
    title: "The data as read",
    content: [repairsView(histories), source, assumptionsView(answer), warningList(answer.warnings), ages],
  };
}
