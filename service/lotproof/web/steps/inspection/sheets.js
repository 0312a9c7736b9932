// A sheet for each class of defect, blank or with its verdict.

import { post } from "../../parts/api.js";
import { documentOffer } from "../../parts/document.js";
import { el } from "../../parts/dom.js";
import { Field, group, readFields, row } from "../../parts/fields.js";

/** @import {DefectClass} from "./defect-class.js" */

/** @param {import("../../parts/memory.js").Memory} memory @param {DefectClass[]} all */
export function classSheets(memory, all) {
  const labels = memory.keep({
    product: new Field("Product", { optional: true, maxLength: 150 }),
    name: new Field("Lot", { optional: true, maxLength: 200 }),
  });
  const offers = all.map(() => documentOffer("Inspection sheet", {}));
  const openers = el("div.actions", ...offers.map(({ element }) => element));
  const element = group("Sheet to print and sign", row(labels.product, labels.name), openers);
  return {
    element,
    lot: labels.name,
    /**
     * @param {(Api.Result[] | undefined)[]} judged Each class's results, while its decision stands.
     * @param {boolean} hasSeveral @param {string} [decision] On the lot.
     */
    update(judged, hasSeveral, decision) {
      const { product, name: lot } = readFields(labels).values;
      element.hidden = !all.some(({ plan }) => plan.answer);
      for (const [index, offer] of offers.entries()) {
        const [{ name, plan }, results] = [all[index], judged[index]];
        const design = plan.answer && {
          plan: plan.answer.plan,
          consumer: plan.answer.consumer,
          producer: plan.answer.producer,
        };
        const scope = hasSeveral ? scopeOf(name, product, decision) : { product };
        const alone = results ? "Open the sheet with the verdict" : "Open a blank sheet";
        offer.element.hidden = !design;
        offer.opener.textContent = hasSeveral ? `Sheet for ${name}` : alone;
        offer.update(design && post("/v1/sheets", { ...design, results, lot, ...scope }, "inspection-sheet.html"));
      }
    },
  };
}

/** A sheet has one plan, so it must say that it does not speak for the lot.
 * @param {string} name @param {string | undefined} product @param {string} [decision] */
function scopeOf(name, product, decision) {
  const whole = decision === "accept" || decision === "reject" ? ` The lot as a whole is ${decision}ed.` : "";
  return {
    product: [product, `${name} defects`].filter(Boolean).join(": "),
    notes: `This sheet covers one class of defect, ${name}. A lot is accepted only if every class is.${whole}`,
  };
}
