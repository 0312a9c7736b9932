// Further points for a control chart, and the signals among them.

import { post } from "../../parts/api.js";
import { changed, el, table } from "../../parts/dom.js";
import { Field, readFields } from "../../parts/fields.js";
import { findingView } from "../../parts/figures.js";
import { rowsOfNumbers, Unreadable } from "../../parts/numbers.js";
import { plotRequest } from "../../parts/plot.js";
import { capitalised, counted } from "../../parts/words.js";
import { analysisStep } from "../analysis.js";

/** @import {Measured} from "../data/measurements.js" */

const MOST_SIGNALS_SHOWN = 50;
const HINTS = {
  measurements: "A measurement.",
  subgroups: "The values of one subgroup, set apart by spaces.",
  samples: "The number found, and then the sample's size if it is not the usual one.",
};

/** Rows of numbers as points of this form. @param {number[][]} rows @param {keyof HINTS} form @param {number} usualSize @returns {Measured} */
function pointsOf(rows, form, usualSize) {
  if (form === "measurements") return { measurements: rows.flat() };
  if (form === "subgroups") return { subgroups: rows.map((measurements) => ({ measurements })) };
  const wrong = rows.findIndex((row) => row.length > 2 || !Number.isInteger(row[0]));
  if (wrong >= 0) throw new Unreadable(`Line ${wrong + 1} must hold a whole number found, and at most a size.`);
  return { samples: rows.map(([count, size = usualSize]) => ({ count, size })) };
}

/** @param {HTMLElement} section @param {import("../../parts/memory.js").Memory} memory */
export function pointsStep(section, memory) {
  /** @type {[keyof HINTS, number, boolean]} */
  let [form, size, hasDecimalComma] = ["measurements", 1, false];
  const { next, all } = memory.keep({
    next: new Field("Next point", { optional: true }),
    all: new Field("Points since the baseline", {
      parse: (text) => pointsOf(rowsOfNumbers(text, hasDecimalComma), form, size),
      optional: true,
      rows: 8,
      pointer: "",
      hint: "One to a line, oldest first. Paste or correct them here.",
    }),
  });
  const entry = el("form.stack", next.element, el("div.actions", el("button.primary", "Add the point")));
  entry.onsubmit = (event) => {
    event.preventDefault();
    [all.value, next.value] = [[all.text, next.text].filter(Boolean).join("\n"), ""];
    all.input.scrollTop = all.input.scrollHeight;
    next.input.focus();
    changed();
  };
  const analysis = analysisStep(section, {
    title: "New points",
    working: "Checking the points",
    isOptional: true,
    inputs: [entry, all.element],
    fields: () => [all],
    plotAbout: "The points since the baseline, with their signals.",
    view: signalsView,
    summary: ({ signals }) => (signals.length > 0 ? counted(signals.length, "signal") : "No signal"),
  });

  /** @param {import("./capability.js").Source} source @param {Api.ControlChart} [chart] */
  return function update(source, chart) {
    if (source) form = source.answer.samples ? "samples" : source.answer.subgroups ? "subgroups" : "measurements";
    hasDecimalComma = source?.answer.mapping.includes("decimal_mark=comma") ?? hasDecimalComma;
    size = chart?.size ?? size;
    next.hint.textContent = HINTS[form];
    const { values, wanting } = readFields({ all });
    const json = { chart, ...values.all };
    const checked = analysis({
      awaited: !chart && "Add points here once there are limits.",
      wanting: wanting || (!all.text && "No point has been added yet."),
      request: post("/v1/control/check", json),
      plot: plotRequest("/v1/plots/control", json, source?.file),
      context: undefined,
    });
    // Limits alone are a whole report.
    return all.text ? checked : { summary: "", missing: [] };
  };
}

/** @param {Api.ControlCheck} answer */
function signalsView({ signals, points }) {
  const isLatest = signals.at(-1)?.point === points.length;
  const rows = signals
    .slice(-MOST_SIGNALS_SHOWN)
    .reverse()
    .map(({ point, panel, rule, meaning }) => [
      point,
      panel === "spread" ? "Spread" : "Level",
      rule,
      el("td.prose", capitalised(meaning)),
    ]);
  const among = `among ${counted(points.length, "point")}`;
  if (signals.length === 0)
    return findingView("accept", "No signal", `There is none ${among}: the process looks as it did.`);
  return [
    findingView(
      isLatest ? "reject" : "continue",
      isLatest ? `Point ${points.length} signals` : "An earlier point signalled",
      `There ${signals.length === 1 ? "is" : "are"} ${counted(signals.length, "signal")} ${among}. Look for a cause.`,
    ),
    el("div.ranking", table("Signals, latest first", ["Point", "Chart", "Rule", "Meaning"], rows)),
  ];
}
