// Incoming inspection by AQL: a register of parts, and for each lot its plans, its verdict and its record.

import { el } from "../parts/dom.js";
import { isBackup, restoreBackup } from "../register/backup.js";
import { registerFor } from "../register/register.js";
import { WITH_VERDICT } from "../steps/decide/step.js";
import { arrival } from "../steps/inspection/arrival.js";
import { chosenPart } from "../steps/inspection/chosen-part.js";
import { lotDraft } from "../steps/inspection/draft.js";
import { historyView } from "../steps/inspection/history.js";
import { lotIdentity } from "../steps/inspection/identity.js";
import { inspectStep } from "../steps/inspection/inspect.js";
import { lotStep } from "../steps/inspection/lot.js";
import { partStep } from "../steps/inspection/part.js";
import { recordStep } from "../steps/inspection/record.js";
import { safekeeping } from "../steps/inspection/safekeeping.js";
import { termsForm } from "../steps/inspection/terms.js";

const AT_LEVEL_II = { level: "II", counts_defects: false };
const classesOf = (/** @type {[string, string][]} */ ...named) =>
  named.map(([name, aql], index) => ({ id: `class-${index + 1}`, name, aql }));

/** What each example's own register starts with. @type {Record<string, import("../register/example.js").ExamplePart>} */
const EXAMPLE_PARTS = {
  housings: {
    id: "housings",
    supplier: "Example Castings",
    name: "Housing H-20",
    terms: { ...AT_LEVEL_II, sampling: "single", classes: classesOf(["Major", "1"], ["Minor", "4"]) },
    lots: [{ lot: "2411", date: "2026-03-02", size: 1200, found: [4, 2] }],
  },
  implants: {
    id: "implants",
    supplier: "Example Machining",
    name: "Bone screw S-35",
    terms: { ...AT_LEVEL_II, sampling: "zero_acceptance", classes: classesOf(["", "1"]) },
    lots: [],
  },
};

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
        part: "housings",
        "lot.size": "1200",
        "lot.name": "2412",
        classes: [1, 2],
        "class.1.found.1": "3",
        "class.2.found.1": "5",
        ...WITH_VERDICT,
      },
    },
    {
      id: "implants",
      title: "Zero acceptance (c=0)",
      story:
        "A lot of 1200 bone screws, under a procedure that allows no defective unit in the sample. At an AQL of 1, none was found (made-up data).",
      work: { part: "implants", "lot.size": "1200", "lot.name": "0417", "class.1.found.1": "0", ...WITH_VERDICT },
    },
  ],
  steps: [
    { id: "part", title: "Supplier and part", question: "Whose lot is it?" },
    { id: "plan", title: "Plan", question: "How many units must be inspected?" },
    { id: "decide", title: "Inspect", question: "Does the lot pass?" },
    { id: "next", title: "Record", question: "Must inspection of the next lot tighten, or may it relax?" },
    { id: "history", title: "History", question: "What has this part done, and is the register safe?" },
  ],
  named: (work) => [
    registerFor().parts?.find(({ id }) => id === work.part)?.name ?? work["lot.product"],
    work["lot.name"],
  ],
  saveNote: "That file has only the lot on the screen. To keep the register, use “Save a backup” under “History”.",
  claim: async (file) => ((await isBackup(file)) ? restoreBackup(registerFor(), file) : null),
  build([part, plan, decide, next, past], memory, example) {
    const [register, draft] = [registerFor(example?.id), lotDraft(memory)];
    const chosen = chosenPart(memory, register, draft);
    const arriving = arrival(memory, chosen, example && EXAMPLE_PARTS[example.id]);
    const terms = termsForm(draft.memory, chosen);
    const identity = lotIdentity(memory, draft.memory, chosen);
    const inspect = inspectStep(decide, draft.memory, terms.all);
    const { product, name: lotNumber } = identity.fields;
    const inHand = {
      terms,
      identity,
      product,
      isBegun: () => inspect.isBegun() || Boolean(lotNumber.value),
      withdrawVerdict: inspect.withdraw,
      forgetPresses: inspect.forgetPresses,
      clear() {
        inspect.clear();
        identity.clear();
      },
    };
    const steps = {
      part: partStep(part, chosen, inHand, arriving.elements),
      plan: lotStep(plan, draft.memory, chosen, terms),
      record: recordStep(next, chosen, inHand),
      history: historyView(chosen),
      safekeeping: safekeeping(register),
    };
    past.append(el("div.stack.spaced", steps.history.element, steps.safekeeping.element));
    return () => {
      arriving.update();
      const { wanting, outcome } = steps.part();
      const [lot, named] = [steps.plan(wanting), identity.update()];
      const verdict = inspect.update(lot, named.isResubmitted);
      const [history, unsaved] = [steps.history.update(), steps.safekeeping.update()];
      const backup = unsaved > 0 && { summary: `${unsaved} not backed up` };
      return [outcome, lot.summary && lot, verdict, steps.record(lot, verdict, named), backup || history];
    };
  },
};
