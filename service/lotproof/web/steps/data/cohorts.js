// Shipments and their returns, from a chart or a list.

import { el, table } from "../../parts/dom.js";
import { talliesView } from "../../parts/figures.js";
import { counted, figure } from "../../parts/words.js";
import { TABLE_OPTIONS } from "./reading-options.js";
import { tableStep } from "./table-step.js";

const PROMPT =
  "Give a row for each period's shipment: its name, the units shipped, and the returns in each period since (a Nevada chart). A list of returns will do too.";
const MOST_SHOWN = 120;
/** @type {Record<string, string>} */
const LAYOUTS = {
  calendar: "Each column was read as the period in which units came back.",
  age: "Each column was read as a period of service.",
  list: "Each row was read as returns from one shipment in one period.",
};

/** @param {number[]} values */
const sum = (values) => values.reduce((total, value) => total + value, 0);

/** @type {import("./table-step.js").TableKind<Api.FileCohorts>} */
const COHORTS = {
  path: "/v1/data/cohorts",
  pasted: {
    label: "Shipments and returns",
    placeholder: "Month,Shipped,Feb,Mar\nJan,1200,3,8\nFeb,1350,,5",
    hint: "Cells copied from a spreadsheet.",
  },
  options: ["layout", "cumulative", "as_of", "period", "first_period", ...TABLE_OPTIONS],
  summary: ({ cohorts }) => counted(cohorts.length, "shipment"),
  counts: ({ cohorts }) =>
    talliesView([
      [cohorts.length, "shipments"],
      [sum(cohorts.map(({ shipped }) => shipped)), "units"],
      [sum(cohorts.flatMap(({ returns }) => returns)), "returned"],
    ]),
  preview({ cohorts, layout }) {
    const rows = cohorts
      .slice(0, MOST_SHOWN)
      .map(({ name, shipped, returns }, index) => [
        el("th", { scope: "row" }, name ?? index + 1),
        el("td.number", figure(shipped)),
        el("td.prose", returns.join(", ") || "Not yet in service"),
      ]);
    const headings = ["Shipment", el("th.number", "Units"), "Returns in each period of service"];
    const rest = cohorts.length > MOST_SHOWN && ` The first ${MOST_SHOWN} shipments are shown.`;
    return [table("The shipments, as read", headings, rows), el("p.hint", LAYOUTS[layout], rest)];
  },
};

/** @param {HTMLElement} section @param {import("../../parts/memory.js").Memory} memory */
export function cohortsStep(section, memory) {
  const update = tableStep(section, memory, COHORTS, PROMPT);
  return () => {
    const read = update();
    return read && { ...read, cohorts: read.answer.cohorts, period: read.answer.period ?? "period" };
  };
}
