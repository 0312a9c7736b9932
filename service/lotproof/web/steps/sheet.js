// The test sheet: asked for, shown, printed and saved.

import { post } from "../parts/api.js";
import { button, changed, el, fill, save } from "../parts/dom.js";
import { Field, readFields, row } from "../parts/fields.js";
import { Panel, same } from "../parts/panel.js";
import { capitalised, modelTitle } from "../parts/words.js";

/** @import {Test} from "./plan.js" */

export function testSheet() {
  /** @type {(import("../parts/api.js").Call<Blob> | null)[]} */
  let [request, opened] = [];
  const fields = {
    product: new Field("Product", { optional: true, maxLength: 200, pointer: "/product" }),
    lot: new Field("Lot", { optional: true, maxLength: 200, pointer: "/lot" }),
    notes: new Field("Notes", { optional: true, maxLength: 4000, rows: 2, pointer: "/notes" }),
  };
  const dialog = el("dialog.sheet", { "aria-label": "Test sheet" });
  /** @type {Panel<Blob>} */
  const panel = new Panel({
    working: "Writing the sheet",
    fields: () => Object.values(fields),
    view: (page) => show(dialog, page),
  });
  const open = button("", () => {
    opened = request;
    changed();
  });
  dialog.onclose = () => {
    URL.revokeObjectURL(dialog.querySelector("iframe")?.src ?? "");
    fill(dialog);
    opened = null;
    changed();
  };
  document.body.append(dialog);
  const labels = [row(fields.product, fields.lot), fields.notes.element];
  return {
    element: el(
      "fieldset.stack",
      el("legend", "Test sheet to print and sign"),
      labels,
      el("div.actions", open),
      panel.element,
    ),
    request: () => request,
    /**
     * `observed` is given only while its verdict stands.
     * @param {Test | null} test @param {Partial<Api.SheetRequest> | null} observed
     */
    update(test, observed) {
      const json = test && { ...sheetOf(test), ...observed, ...readFields(fields).values };
      request = json && post("/v1/sheets", json, "test-sheet.html");
      if (!same(request, opened)) opened = null;
      if (!panel.ask(opened)) dialog.close();
      open.textContent = observed ? "Open the sheet with the verdict" : "Open a blank sheet";
      open.classList.toggle("primary", Boolean(observed));
    },
  };
}

/** @param {Test} test */
function sheetOf({ design, risks, answer, model }) {
  const sheet = { plan: design.plan, life_test: design.life_test, ...risks, unit: model.unit };
  if (!("fit" in answer)) return { ...sheet, model_basis: "The distribution was stated, not fitted to data." };
  const basis = [
    `${modelTitle(answer.fit.distribution)} was fitted by maximum likelihood to life data on ${model.origin}.`,
    answer.reason && capitalised(answer.reason),
    ...new Set([...answer.fit.warnings, ...answer.warnings].map(({ message }) => message)),
  ];
  const ranges = {
    confidence: answer.confidence,
    consumer: design.consumer_risk_range ?? undefined,
    producer: design.producer_risk_range,
  };
  return {
    ...sheet,
    risk_ranges: ranges.consumer && ranges,
    model_basis: basis.filter(Boolean).join(" ").slice(0, 4000),
  };
}

/** @param {HTMLDialogElement} dialog @param {Blob} page */
function show(dialog, page) {
  const frame = el("iframe", { title: "Test sheet", src: URL.createObjectURL(page) });
  const actions = [
    button("Print", () => frame.contentWindow?.print(), { className: "primary" }),
    button("Download", () => save(page, "test-sheet.html")),
    button("Close", () => dialog.close()),
  ];
  frame.onload = () =>
    frame.contentWindow?.addEventListener("keydown", ({ key }) => key === "Escape" && dialog.close());
  fill(dialog, el("header", el("h2", "Test sheet"), el("div.actions", actions)), frame);
  dialog.showModal();
}
