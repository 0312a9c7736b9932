// Inspection by AQL: a plan for each class of defect, the verdict, and the switching rules from lot to lot.

import { WITH_VERDICT } from "../steps/decide/step.js";
import { inspectStep } from "../steps/inspection/inspect.js";
import { lotStep } from "../steps/inspection/lot.js";
import { nextLotStep } from "../steps/inspection/next-lot.js";

/** @type {import("./index.js").Screen} */
export const aql = {
  id: "aql",
  title: "Inspect a lot by AQL",
  invitation: "I have a lot size and an AQL",
  examples: [
    {
      id: "housings",
      title: "Housings",
      story:
        "A lot of 1200 housings, with an AQL of 1 for major defects and 4 for minor ones. The lot before was rejected for major defects, and this sample has 3 (made-up data).",
      work: {
        "lot.size": "1200",
        "lot.product": "Housing H-20",
        "lot.name": "2412",
        classes: [1, 2],
        "class.1.name": "Major",
        "class.1.aql": "1",
        "class.1.state": { severity: "normal", accepted_in_a_row: 0, rejections: 1 },
        "class.1.found.1": "3",
        "class.2.name": "Minor",
        "class.2.aql": "4",
        "class.2.state": { severity: "normal", accepted_in_a_row: 1, rejections: 0 },
        "class.2.found.1": "5",
        ...WITH_VERDICT,
        history: [
          {
            lot: "2411",
            size: 1200,
            decision: "reject",
            classes: [
              { name: "Major", severity: "normal", found: 4, decision: "reject" },
              { name: "Minor", severity: "normal", found: 2, decision: "accept" },
            ],
          },
        ],
      },
    },
  ],
  steps: [
    { id: "plan", title: "Plan", question: "How many units must be inspected?" },
    { id: "decide", title: "Inspect", question: "Does the lot pass?" },
    { id: "next", title: "Next lot", question: "Must inspection tighten, or may it relax?" },
  ],
  build([plan, decide, next], memory) {
    const { all, update } = lotStep(plan, memory);
    const steps = { inspect: inspectStep(decide, memory, all), next: nextLotStep(next, memory, all) };
    return () => {
      const lot = update();
      const verdict = steps.inspect(lot);
      return [lot.summary && lot, verdict, steps.next(lot, verdict)];
    };
  },
};
