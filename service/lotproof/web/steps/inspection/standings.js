// Where each class of defect stands under the switching rules, in words.

import { el } from "../../parts/dom.js";
import { counted } from "../../parts/words.js";
import { SEVERITIES } from "./defect-class.js";

/** `next` is the service's answer for the class, once the lot has its verdict.
 * @typedef {{name: string, now: Api.SwitchingState, next?: Api.InspectedClass}} Standing */

/** @param {Standing[]} standings @param {boolean} isResubmitted */
export function standingsView(standings, isResubmitted) {
  const items = standings.map(({ name, now, next }) => {
    const [state, change] = [next?.state ?? now, next?.changes.at(-1)];
    const severity = SEVERITIES[state.severity];
    const lead = change ? `${severity} from the next lot.` : next ? `Stays ${state.severity}.` : `${severity}.`;
    const isFinished = next?.verdict && next.verdict.decision !== "continue";
    const skipped = isResubmitted
      ? " A resubmitted lot does not count."
      : !isFinished && " This class was not finished, so the lot will not count for it.";
    const words = [change?.reason ?? progress(state), next && skipped];
    return el(change ? "li.changed" : "li", el("strong", name && `${name}: `, lead), " ", words);
  });
  return items.length > 0 && el("ul.standings", items);
}

/** @param {Api.SwitchingState} state */
function progress({ severity, accepted_in_a_row: run = 0, rejections = 0 }) {
  if (severity === "stopped") return "Accept no lots until the supplier has put the fault right.";
  if (severity === "reduced") return "A rejection, or a count above Ac, brings back normal inspection.";
  if (severity === "tightened")
    return `${run} of the 5 acceptances in a row that bring back normal; ${rejections} of the 5 rejections that stop it.`;
  if (rejections) return `Another rejection within ${counted(4 - run, "lot")} tightens it.`;
  return run
    ? `${counted(run, "lot")}${run === 10 ? " or more" : ""} accepted in a row.`
    : "No lots counted on it yet.";
}
