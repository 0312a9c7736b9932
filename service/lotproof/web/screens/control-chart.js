// A control chart: limits from a baseline, and further points against them.

import { MEASUREMENTS } from "../steps/data/measurements.js";
import { tableStep } from "../steps/data/table-step.js";
import { limitsStep } from "../steps/process/chart-limits.js";
import { pointsStep } from "../steps/process/points.js";
import { REPORT, reportStep } from "../steps/report.js";

const PROMPT =
  "Give measurements from a time when the process was stable, singly or in subgroups; or each sample's defects and size.";

/** @type {import("./index.js").Screen} */
export const controlChart = {
  id: "control-chart",
  title: "Keep a control chart",
  invitation: "I want a control chart (SPC)",
  examples: [
    {
      id: "bottles",
      title: "Bottles",
      story:
        "Four bottles were weighed every hour (made-up data). The first 25 samples set the limits, and the filler has since begun to drift.",
      file: "bottles.csv",
      work: {
        "points.all":
          "500.1 501.7 502.5 503.1\n502.8 502.9 502.4 501.5\n504.2 500.7 503.2 500.9\n502.4 499.6 503.1 501.8\n501.8 504.0 503.9 503.1\n502.7 503.5 503.4 503.5\n505.8 504.0 504.1 504.2",
      },
    },
  ],
  steps: [
    { id: "data", title: "Baseline", question: "How did the process run while it was stable?" },
    { id: "limits", title: "Limits", question: "How far may it vary by chance?" },
    { id: "points", title: "New points", question: "Has anything changed?" },
    REPORT,
  ],
  build([data, limits, points, report], memory) {
    const steps = {
      data: tableStep(data, memory.within("data"), MEASUREMENTS, PROMPT),
      limits: limitsStep(limits, memory.within("chart")),
      points: pointsStep(points, memory.within("points")),
      report: reportStep(report, memory, "Control chart"),
    };
    return () => {
      const source = steps.data();
      const found = steps.limits(source);
      const checked = steps.points(source, found.answer?.chart);
      return [source, found, checked, steps.report({ Baseline: source, Limits: found, "New points": checked })];
    };
  },
};
