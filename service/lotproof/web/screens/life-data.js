// From life data to lives with bounds, and a report.

import { button, el } from "../parts/dom.js";
import { handOver } from "../shell/address.js";
import { DATA, dataStep } from "../steps/data/step.js";
import { MODES, modesStep } from "../steps/model/modes.js";
import { MODEL, modelStep } from "../steps/model/step.js";
import { REPORT, reportStep } from "../steps/report.js";

/** @type {import("./index.js").Screen} */
export const lifeData = {
  id: "life-data",
  title: "Analyse life data",
  invitation: "I have times to failure, or a field log",
  examples: [
    {
      id: "springs",
      title: "Three suppliers",
      story: "Springs from three suppliers were cycled to failure, or to 65000 cycles (made-up data).",
      file: "springs.csv",
      work: { "data.unit": "cycles", "data.options": [["split_by", "Supplier"]] },
    },
    {
      id: "gearboxes",
      title: "Failure modes in a dated log",
      story: "Sixty gearboxes, with the dates on which they were installed and removed, and why (made-up data).",
      file: "gearboxes.csv",
      work: {
        "data.options": [
          ["as_of", "2025-12-31"],
          ["status_column", "none"],
          ["mode_column", "Cause"],
        ],
        "model.time": "365",
      },
    },
    {
      id: "meters",
      title: "Late entry",
      story:
        "Records of sixty meters began when most were already old, so those that failed young are missing (made-up data).",
      file: "meters.csv",
      work: { "data.unit": "months", "model.time": "60" },
    },
    {
      id: "inspections",
      title: "Periodic inspections",
      story:
        "Sixty units were inspected every few hundred hours, so each failure is known only to an interval (made-up data).",
      file: "inspections.csv",
      work: { "data.unit": "h", "model.time": "500" },
    },
  ],
  steps: [DATA, MODEL, MODES, REPORT],
  build([data, model, modes, report], memory) {
    const steps = {
      data: dataStep(data, memory),
      model: modelStep(model, memory, { mayRegress: true }),
      modes: modesStep(modes, memory),
      report: reportStep(report, memory),
    };
    const onward = button("Design a life test from these data", () =>
      handOver("life-test", memory.work("data", "model")),
    );
    const actions = report.appendChild(el("div.actions.onward", onward));
    return () => {
      const source = steps.data();
      const fitted = steps.model(source);
      actions.hidden = !fitted;
      const byMode = steps.modes(source, fitted);
      return [source, fitted, byMode, steps.report({ Data: source, Model: fitted, Modes: byMode })];
    };
  },
};
