// The verdict on a lot, from the decision on each class of defect.

import { announce, el, warningList } from "../../parts/dom.js";
import { figure, percentage } from "../../parts/words.js";
import { VERDICTS } from "../decide/verdict.js";

/** A class's decision, or else in `note` why it has none. @typedef {{name: string, note: string, isRate: boolean, answer: Api.Decision | null}} Line */

export const HEADLINES = { ...VERDICTS, continue: "Go on inspecting" };

/** One class rejects the lot, and it takes every class to accept it. @param {Line[]} lines */
export function overall(lines) {
  const decisions = lines.map(({ answer }) => answer?.decision);
  if (decisions.includes("reject")) return "reject";
  if (decisions.every((decision) => decision === "accept")) return "accept";
  return decisions.some(Boolean) ? "continue" : undefined;
}

/** @param {ReturnType<typeof overall>} decision @param {Line[]} lines */
export function lotVerdictView(decision, lines) {
  if (!decision) return null;
  const paragraphs = lines.map(({ name, note, isRate, answer }) => {
    const lead = lines.length > 1 && el("strong", `${name}${answer ? `, ${answer.decision}` : ""}: `);
    const bound = answer?.confidence_bound;
    const most = bound?.fraction ?? 0;
    const amount = isRate
      ? `has at most ${figure(100 * most, 3)} defects per hundred units`
      : `is at most ${percentage(most)} defective`;
    const detail = bound && el("span.detail", ` With ${percentage(bound.confidence)} confidence, the lot ${amount}.`);
    return el("p", lead, answer?.reason ?? (note || "See below."), detail);
  });
  announce([`${HEADLINES[decision]}.`, ...paragraphs.map(({ textContent }) => textContent)].join(" "));
  return [
    el(`div.verdict.${decision}`, el("h3", HEADLINES[decision]), paragraphs),
    warningList(lines.flatMap(({ answer }) => answer?.warnings ?? [])),
  ];
}
