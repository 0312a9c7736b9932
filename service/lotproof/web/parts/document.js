// A document to print or file, such as the test sheet: made on request, and shown in a dialog.

import { button, changed, el, fill, same, save } from "./dom.js";
import { Panel } from "./panel.js";

/** @import {Call} from "./api.js" */
/** @import {Maybe} from "./dom.js" */

/** @param {Blob} blob @returns {Promise<string>} */
export function dataUrl(blob) {
  const reader = new FileReader();
  reader.readAsDataURL(blob);
  return new Promise((resolve, onerror) =>
    Object.assign(reader, { onload: () => resolve(String(reader.result)), onerror }),
  );
}

/**
 * A button that opens the document. Any change to its request closes it, or drops it on its way.
 * @param {string} title @param {Partial<ConstructorParameters<typeof Panel<Blob>>[0]>} options
 */
export function documentOffer(title, options) {
  /** @type {Maybe<Call<Blob>>[]} */
  let [current, opened] = [];
  const dialog = el("dialog.document", { "aria-label": title });
  /** @type {Panel<Blob>} */
  const panel = new Panel({ working: `Writing the ${title.toLowerCase()}`, view: show, ...options });
  const opener = button("", () => {
    opened = current;
    panel.retry();
    changed();
  });
  dialog.onclose = () => {
    URL.revokeObjectURL(dialog.querySelector("iframe")?.src ?? "");
    fill(dialog);
    opened = null;
    changed();
  };

  /** @param {Blob} page */
  function show(page) {
    const frame = el("iframe", { title, src: URL.createObjectURL(page) });
    const actions = [
      button("Print", () => frame.contentWindow?.print(), { className: "primary" }),
      button("Download", () => save(page, panel.request?.saveAs ?? "")),
      button("Close", () => dialog.close()),
    ];
    frame.onload = () =>
      frame.contentWindow?.addEventListener("keydown", ({ key }) => key === "Escape" && dialog.close());
    fill(dialog, el("header", el("h2", title), el("div.actions", actions)), frame);
    if (dialog.isConnected) dialog.showModal();
    else opened = null;
  }

  return {
    opener,
    element: el("div.stack", el("div.actions", opener), panel.element, dialog),
    /** @param {Maybe<Call<Blob>>} request */
    update(request) {
      current = request;
      if (!same(request, opened)) opened = null;
      if (!panel.ask(opened)) dialog.close();
    },
  };
}
