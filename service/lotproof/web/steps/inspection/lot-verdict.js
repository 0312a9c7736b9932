// The service's verdict on a lot, with a line for each class of defect.

import { announce, el, warningList } from "../../parts/dom.js";
import { figure, percentage } from "../../parts/words.js";
import { FINDINGS } from "../../register/entries.js";
import { VERDICTS } from "../decide/verdict.js";
import { planOf } from "./defect-class.js";

export const HEADLINES = { ...VERDICTS, continue: "Go on inspecting" };

/** To three figures, and to the safe side, as on the sheet. @param {number} bound */
function roundedUp(bound) {
  const step = 10 ** (Math.floor(Math.log10(bound)) - 2);
  return bound && Math.ceil(bound / step - 1e-7) * step;
}

/** @param {Api.LotInspection | null} lot @param {string[]} notes For each class, why it has no results, if it has none. */
export function lotVerdictView(lot, notes) {
  if (!lot) return null;
  const paragraphs = lot.classes.map(({ name, design, verdict }, index) => {
    const lead = lot.classes.length > 1 && el("strong", `${name}${verdict ? `, ${FINDINGS[verdict.decision]}` : ""}: `);
    const bound = verdict?.confidence_bound;
    const most = roundedUp(bound?.fraction ?? 0);
    const amount =
      planOf(design).counts === "nonconformities"
        ? `has at most ${figure(100 * most, 3)} defects per hundred units`
        : `is at most ${percentage(most)} defective`;
    const scope = lot.classes.length > 1 ? " in this class" : "";
    // A lot that is inspected whole is known. The tables' bound is then for the process that made it.
    const whose = design.full_inspection && !design.standard ? "process" : "lot";
    const detail =
      bound && el("span.detail", ` With ${percentage(bound.confidence)} confidence, the ${whose} ${amount}${scope}.`);
    return el("p", lead, verdict?.reason ?? notes[index], detail);
  });
  announce([`${HEADLINES[lot.decision]}.`, ...paragraphs.map(({ textContent }) => textContent)].join(" "));
  return [
    el(`div.verdict.${lot.decision}`, el("h3", HEADLINES[lot.decision]), paragraphs),
    warningList(lot.classes.flatMap(({ verdict }) => verdict?.warnings ?? [])),
  ];
}
