// Process capability, and the tolerance limits that hold most of its units.

import { MEASUREMENTS } from "../steps/data/measurements.js";
import { tableStep } from "../steps/data/table-step.js";
import { capabilityStep } from "../steps/process/capability.js";
import { toleranceStep } from "../steps/process/tolerance.js";
import { REPORT, reportStep } from "../steps/report.js";

const PROMPT = "A column of measurements is enough. A column that names each one's subgroup is recognised too.";

/** @type {import("./index.js").Screen} */
export const capability = {
  id: "capability",
  title: "Show that a process is capable",
  invitation: "I need Cpk, Ppk or tolerance limits",
  examples: [
    {
      id: "pins",
      title: "Pins",
      story:
        "Five pins were measured every hour, 25 times (made-up data). They must lie within 11.95 and 12.05 mm, with a Ppk of 1.33.",
      file: "pins.csv",
      work: { "capability.lower_limit": "11.95", "capability.upper_limit": "12.05" },
    },
  ],
  steps: [
    { id: "data", title: "Data", question: "What was measured?" },
    { id: "capability", title: "Capability", question: "Does the process stay within the limits?" },
    { id: "tolerance", title: "Tolerance", question: "Between which values do nearly all units lie?" },
    REPORT,
  ],
  build([data, indices, tolerance, report], memory) {
    const steps = {
      data: tableStep(data, memory.within("data"), MEASUREMENTS, PROMPT),
      capability: capabilityStep(indices, memory.within("capability")),
      tolerance: toleranceStep(tolerance, memory.within("tolerance")),
      report: reportStep(report, memory, "Process capability"),
    };
    return () => {
      const source = steps.data();
      const { found, specification } = steps.capability(source);
      const interval = steps.tolerance(source, specification);
      return [source, found, interval, steps.report({ Data: source, Capability: found, Tolerance: interval })];
    };
  },
};
