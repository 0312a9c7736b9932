// The plots of one model, one at a time.

import { el } from "../../parts/dom.js";
import { switcher } from "../../parts/fields.js";
import { plotPanel } from "../../parts/plot.js";

/** @typedef {{request: import("../../parts/api.js").Call<Blob>, about: string}} Plot */

/** @param {import("../../parts/memory.js").Memory} memory @param {Record<string, string>} labels */
export function plotChooser(memory, labels) {
  const { plot: kind } = memory.keep({ plot: switcher("Plot", labels) });
  const panel = plotPanel(() => `${labels[kind.value]} plot`);
  const caption = el("p.hint");
  const element = el("div.stack", kind.element, caption, panel.element);
  return {
    element,
    request: () => panel.request,
    /** @param {Record<string, import("../../parts/dom.js").Maybe<Plot>> | null} plots Those that apply. */
    update(plots) {
      element.hidden = !plots;
      kind.offer((name) => !plots || plots[name]);
      const plot = plots?.[kind.value] || undefined;
      caption.textContent = plot?.about ?? "";
      panel.ask(plot?.request);
    },
  };
}
