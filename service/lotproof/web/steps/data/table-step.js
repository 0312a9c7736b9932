// The Data step of a job whose file holds something other than lives.

import { curlOffer } from "../../parts/curl.js";
import { el, warningList } from "../../parts/dom.js";
import { assumptionsView, remediesOf } from "./questions.js";
import { uploadForm } from "./upload.js";

/** @import {Child} from "../../parts/dom.js" */
/** @typedef {{warnings: Api.Caution[], assumptions?: Api.ReadingAssumption[], remedies?: Api.FileRemedy[]}} Read */
/**
 * `counts` and `preview` show what was read.
 * @template {Read} A
 * @typedef {Pick<Parameters<typeof uploadForm>[1], "path" | "pasted" | "options"> & {summary: (answer: A) => string,
 *   counts: (answer: A) => Child, preview: (answer: A) => Child}} TableKind
 */

/** @template {Read} A @param {import("../../parts/memory.js").Memory} memory @param {TableKind<A>} kind
 * @param {Pick<Parameters<typeof uploadForm>[1], "sources" | "settle">} more */
export const tableForm = (memory, { summary, counts, preview, ...kind }, more = {}) =>
  uploadForm(memory, {
    ...kind,
    ...more,
    view: (/** @type {A} */ answer, options) => [
      counts(answer),
      assumptionsView(answer, options),
      warningList(answer.warnings, remediesOf(answer, options)),
      el("div.preview", preview(answer)),
    ],
    spoken: (answer) => `Read ${summary(answer)}.`,
  });

/** @template {Read} A @param {HTMLElement} section @param {import("../../parts/memory.js").Memory} memory
 * @param {TableKind<A>} kind @param {string} prompt */
export function tableStep(section, memory, kind, prompt) {
  const form = tableForm(memory, kind);
  const curl = curlOffer({ "Read the data": () => form.panel.request });
  section.append(el("div.columns", el("div.stack", form.inputs), form.output), curl.element);
  return function update() {
    const read = form.update(prompt);
    curl.update();
    if (!read) return null;
    const { answer, name, file } = read;
    const chapter = () => ({
      title: "The data as read",
      content: [
        kind.counts(answer),
        el("p.hint", `Source: ${name}`),
        assumptionsView(answer),
        warningList(answer.warnings),
      ],
      appendix: kind.preview(answer),
    });
    return { answer, file, summary: kind.summary(answer), chapter };
  };
}
