// The test sheet, blank or with the verdict.

import { post } from "../../parts/api.js";
import { documentOffer } from "../../parts/document.js";
import { Field, group, readFields, row } from "../../parts/fields.js";
import { fileName } from "../../parts/words.js";

/** @param {import("../../parts/memory.js").Memory} memory */
export function testSheet(memory) {
  /** @type {import("../../parts/api.js").Call<Blob> | null} */
  let request = null;
  const fields = memory.keep({
    product: new Field("Product", { optional: true, maxLength: 200, pointer: "/product" }),
    lot: new Field("Lot", { optional: true, maxLength: 200, pointer: "/lot" }),
    notes: new Field("Notes", { optional: true, maxLength: 4000, rows: 2, pointer: "/notes" }),
  });
  const offer = documentOffer("Test sheet", { fields: () => Object.values(fields) });
  return {
    element: group(
      "Test sheet to print and sign",
      row(fields.product, fields.lot),
      fields.notes.element,
      offer.element,
    ),
    request: () => request,
    /**
     * `observed`, and any `doubts` about how it was read, are given only while its verdict stands.
     * @param {import("../plan/step.js").Test | null} test @param {import("../../plan-kinds/index.js").Observed | null} observed
     * @param {string[]} [doubts]
     */
    update(test, observed, doubts = []) {
      const labels = readFields(fields).values;
      const about = labels.product || labels.lot ? [labels.product, labels.lot] : (test?.about ?? []);
      const name = fileName("test-sheet", "html", ...about);
      const all = new Set([...doubts, ...(test?.sheet.data_warnings ?? [])]);
      const warnings = { data_warnings: [...all].slice(0, 20).map((text) => String(text).slice(0, 1000)) };
      request = test && post("/v1/sheets", { ...test.terms, ...test.sheet, ...warnings, ...observed, ...labels }, name);
      offer.update(request);
      offer.opener.textContent = observed ? "Open the sheet with the verdict" : "Open a blank sheet";
      offer.opener.classList.toggle("primary", Boolean(observed));
    },
  };
}
