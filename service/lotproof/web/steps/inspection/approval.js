// The approval of reduced inspection, beside the figures that the standard's limit numbers are held against.

import { changed, el, liveView, table } from "../../parts/dom.js";
import { checkbox, group } from "../../parts/fields.js";
import { figure } from "../../parts/words.js";
import { failureNotice } from "./prompt.js";

/** @import {Finding} from "../../register/entries.js" */

const LOTS = 10;

/** @param {import("./chosen-part.js").ChosenPart} chosen */
export function approvalForm(chosen) {
  const tick = checkbox(
    "Reduced inspection is approved: production is steady, and the standard's limit numbers are met or waived",
  );
  const [failure, recent] = [failureNotice(), liveView(recentView)];
  let entering = Promise.resolve(true);
  let pending = 0;
  tick.element.addEventListener("input", async () => {
    const kind = tick.value ? "approve" : "withdraw";
    pending += 1;
    await (entering = entering.then(() => failure.attempt(() => chosen.enter({ kind }))));
    pending -= 1;
    changed();
  });
  const hint = el("p.hint", "Ten acceptances in a row then reduce inspection. Withdrawing approval ends that at once.");
  const element = group("Reduced inspection", tick.element, hint, recent.element, failure.element);

  return {
    element,
    /** @param {import("./defect-class.js").DefectClass[]} classes */
    update(classes) {
      const { history } = chosen;
      element.hidden = !history;
      if (!pending) tick.value = Boolean(history?.isApproved);
      const lots = history?.counting.slice(-LOTS) ?? [];
      recent.show(
        lots.length,
        classes.map(({ id, name }) => ({
          name,
          findings: lots.map((lot) => lot.classes.find((each) => each.id === id.value)),
        })),
      );
    },
  };
}

/** @param {number} lots @param {{name: string, findings: (Finding | undefined)[]}[]} classes */
function recentView(lots, classes) {
  /** @param {(number | null | undefined)[]} values */
  const total = (values) =>
    figure(
      values.reduce((/** @type {number} */ sum, value) => sum + (value ?? 0), 0),
      15,
    );
  const rows = classes.map(({ name, findings }) => [
    name,
    findings.map((each) => each?.found ?? "–").join(", "),
    total(findings.map((each) => each?.found)),
    findings.some((each) => each && each.inspected === undefined)
      ? "not known"
      : total(findings.map((each) => each?.inspected)),
  ]);
  const title = lots === 1 ? "Found in the last lot" : `Found in the last ${lots} lots`;
  return lots > 0 && table(title, ["Class", `${title}, latest last`, "In all", "Units inspected"], rows);
}
