// What names the lot in its record, and the question that a repeated lot number raises.

import { el } from "../../parts/dom.js";
import { Field, group, row } from "../../parts/fields.js";
import { today } from "../../register/backup.js";
import { folded, OUTCOMES } from "../../register/entries.js";

/** @typedef {ReturnType<typeof lotIdentity>} Identity */

const ANSWERS = {
  "": "Choose…",
  resubmitted: "Yes: the same lot, submitted again",
  another: "No: another lot with that number",
};

/**
 * @param {import("../../parts/memory.js").Memory} memory @param {import("./draft.js").Keeper} inHand
 * @param {import("./chosen-part.js").ChosenPart} chosen
 */
export function lotIdentity(memory, inHand, chosen) {
  const optional = { optional: true, maxLength: 200 };
  const fields = inHand.within("lot").keep({
    product: new Field("Product", optional),
    name: new Field("Lot number", optional),
    date: new Field("Date", { optional: true, hint: "Leave empty for today." }),
    reference: new Field("Reference", { ...optional, hint: "Such as the purchase order." }),
    resubmission: new Field("Is this a resubmission?", {
      choices: ANSWERS,
      hint: "A resubmitted lot is recorded, but does not count towards the switching rules.",
    }),
  });
  Object.assign(fields.date.input, { type: "date", min: "1900-01-01", max: "9999-12-31" });
  const { inspector } = memory.keep({ inspector: new Field("Inspector", optional) });
  fields.name.input.addEventListener("input", () => (fields.resubmission.value = ""));
  const repeat = el("p");
  const question = el("div.question.stack", { role: "status" }, repeat, fields.resubmission.element);

  return {
    element: group(
      "For the record and the sheet",
      fields.product.element,
      row(fields.name, fields.date),
      question,
      row(inspector, fields.reference),
    ),
    fields,
    clear() {
      for (const field of [fields.name, fields.date, fields.reference, fields.resubmission]) field.value = "";
    },
    /** `wanting` gives the field that must be completed before the lot is recorded. */
    update() {
      const { part, history } = chosen;
      fields.product.element.hidden = Boolean(chosen.id);
      const earlier = fields.name.text ? history?.byNumber.get(folded(fields.name.text)) : undefined;
      question.hidden = !earlier;
      const when = earlier?.date ? ` on ${earlier.date}` : " earlier";
      const words = earlier ? `Lot ${earlier.lot} was ${OUTCOMES[earlier.decision]}${when}.` : "";
      if (repeat.textContent !== words) repeat.textContent = words;
      const isUnanswered = earlier && !fields.resubmission.value;
      return {
        isResubmitted: Boolean(earlier) && fields.resubmission.value === "resubmitted",
        wanting() {
          if (!fields.name.text) return fields.name;
          // A half-typed date reads as empty, and sends no event, so it would pass for today.
          if (!fields.date.input.validity.valid) return fields.date;
          return isUnanswered ? fields.resubmission : null;
        },
        /** A function, since a page may stay open past midnight. @returns {Api.Subject} */
        subject: () => ({
          lot: fields.name.text || undefined,
          product: part?.name ?? (fields.product.text || undefined),
          supplier: part?.supplier || undefined,
          inspector: inspector.text || undefined,
          date: fields.date.text || today(),
          reference: fields.reference.text || undefined,
        }),
      };
    },
  };
}
