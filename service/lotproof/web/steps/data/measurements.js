// Measurements, singly or in subgroups, or counts of defects, from a file or pasted cells.

import { el, table } from "../../parts/dom.js";
import { talliesView } from "../../parts/figures.js";
import { counted, figure } from "../../parts/words.js";
import { TABLE_OPTIONS } from "./reading-options.js";

/** @typedef {Pick<Api.ControlLimitsRequest, "measurements" | "subgroups" | "samples">} Measured */

const MOST_SHOWN = 200;

/** In time order, whatever their subgroups. @param {Measured} read */
export const valuesOf = ({ measurements, subgroups }) =>
  measurements ?? subgroups?.flatMap((subgroup) => subgroup.measurements) ?? [];

/** The part of a reading that later requests take. @param {Measured} read @returns {Measured} */
export const measuredIn = ({ measurements, subgroups, samples }) =>
  samples ? { samples } : subgroups ? { subgroups } : { measurements };

/** @param {number[]} values */
const inARow = (values) => values.map((value) => figure(value, 10)).join("; ");

/** @type {import("./table-step.js").TableKind<Api.MeasurementsFile>} */
export const MEASUREMENTS = {
  path: "/v1/data/measurements",
  pasted: {
    label: "Values",
    placeholder: "25.012\n24.991\n25.004",
    hint: "One to a line, in time order, or cells copied from a spreadsheet.",
  },
  options: [
    ...["value_column", "subgroup_column", "count_column", "size_column", "grouping", "subgroup_size"],
    ...["sample_size", "row_order", "bad_rows"],
    ...TABLE_OPTIONS,
  ],
  summary: (read) => (read.samples ? counted(read.samples.length, "sample") : counted(valuesOf(read).length, "value")),
  counts({ samples, subgroups, ...read }) {
    if (samples) {
      const found = samples.reduce((sum, { count }) => sum + count, 0);
      return talliesView([
        [samples.length, "samples"],
        [found, "found in them"],
      ]);
    }
    const values = valuesOf({ ...read, subgroups }).length;
    return talliesView(
      subgroups
        ? [
            [values, "values"],
            [subgroups.length, "subgroups"],
          ]
        : [[values, "values"]],
    );
  },
  preview({ measurements, subgroups, samples }) {
    const all = samples ?? subgroups ?? measurements ?? [];
    const rest = all.length > MOST_SHOWN && el("p.hint", `The first ${MOST_SHOWN} are shown.`);
    if (measurements) return [el("p.values", inARow(measurements.slice(0, MOST_SHOWN))), rest];
    const rows =
      samples?.slice(0, MOST_SHOWN).map(({ count, size }, index) => [index + 1, count, size ?? "–"]) ??
      subgroups
        ?.slice(0, MOST_SHOWN)
        .map((each, index) => [index + 1, el("td.prose", inARow(each.measurements.slice(0, MOST_SHOWN)))]);
    return [table("As read", samples ? ["Sample", "Found", "Size"] : ["Subgroup", "Values"], rows ?? []), rest];
  },
};
