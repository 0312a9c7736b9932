// A control chart's kind, its limits, and how often they alarm falsely.

import { post } from "../../parts/api.js";
import { disclosure, el } from "../../parts/dom.js";
import { checkbox, Field, readFields } from "../../parts/fields.js";
import { notedView, tilesView } from "../../parts/figures.js";
import { counts, number } from "../../parts/numbers.js";
import { plotRequest } from "../../parts/plot.js";
import { figure } from "../../parts/words.js";
import { analysisStep } from "../analysis.js";
import { measuredIn } from "../data/measurements.js";

const DRIFT = { ewma: "EWMA, for small drifts", cusum: "CUSUM, for small shifts" };
/** The charts for each form of data, the usual one first. */
const KINDS = {
  measurements: { i_mr: "Individuals and moving range", ...DRIFT },
  subgroups: { xbar_r: "Mean and range", xbar_s: "Mean and standard deviation", ...DRIFT },
  counts: { c: "c: number of defects" },
  samples: { p: "p: share defective", np: "np: number defective", u: "u: defects per unit", c: "c: number of defects" },
};
/** @type {Record<Api.ControlChart["kind"], string>} */
const TITLES = { ...KINDS.measurements, ...KINDS.subgroups, ...KINDS.samples };
const NO_SIZES = "For other charts, give “Size of every sample” where you change how the data are read.";
const RULES =
  "Nelson's, such as 1 2 3. 1: beyond a limit. 2: nine on one side. 3: six rising or falling. Each more brings more false alarms.";

/** @param {HTMLElement} section @param {import("../../parts/memory.js").Memory} memory */
export function limitsStep(section, memory) {
  const { guarded, ...fields } = memory.keep({
    kind: /** @type {Field<Api.ControlChart["kind"]>} */ (new Field("Chart", { choices: {}, pointer: "/kind" })),
    guarded: checkbox("Widen the limits to allow for a short baseline (guarded)"),
    rules: new Field("Rules", { parse: counts, value: "1", pointer: "/rules", hint: RULES }),
    width: new Field("Width of the limits", {
      parse: number,
      optional: true,
      placeholder: "The usual",
      suffix: "standard errors",
      pointer: "/width",
    }),
  });
  // A phone's number pad has no space.
  fields.rules.input.inputMode = "text";
  const analysis = analysisStep(section, {
    title: "Control limits",
    working: "Setting the limits",
    inputs: el(
      "div.stack",
      fields.kind.element,
      guarded.element,
      disclosure("More settings", fields.rules.element, fields.width.element),
    ),
    fields: () => Object.values(fields),
    plotAbout: "The baseline, against the limits that it gives.",
    view: limitsView,
    summary: ({ chart }) => TITLES[chart.kind],
  });

  /** @param {import("./capability.js").Source} source */
  return function update(source) {
    const baseline = source && measuredIn(source.answer);
    const hasSizes = baseline?.samples?.every(({ size }) => size);
    const form = baseline?.samples
      ? hasSizes
        ? "samples"
        : "counts"
      : baseline?.subgroups
        ? "subgroups"
        : "measurements";
    if (baseline) fields.kind.offer(KINDS[form]);
    fields.kind.hint.textContent = form === "counts" ? NO_SIZES : "";
    const { values, wanting } = readFields(fields);
    return analysis({
      awaited: !source && "The limits are shown here once there is a baseline.",
      wanting,
      request: post("/v1/control/limits", { ...values, guarded: guarded.value, ...baseline }),
      plot: ({ chart }) => plotRequest("/v1/plots/control", { chart, ...baseline }, source?.file, "baseline"),
      context: undefined,
    });
  };
}

/** @param {Api.ControlLimits} answer */
function limitsView({ statement, limits, spread_limits: spread }) {
  /** @param {Api.PanelLimits} panel @param {number} digits */
  const range = ({ center, lower, upper }, digits) =>
    notedView(`${figure(lower, digits)} to ${figure(upper, digits)}`, `centre ${figure(center, digits)}`);
  return [
    tilesView([
      { name: "Control limits", content: range(limits, 6) },
      spread && { name: "Limits of the spread", content: range(spread, 4) },
    ]),
    el("p", statement),
  ];
}
