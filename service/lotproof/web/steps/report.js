// The report of an analysis: one HTML file that needs nothing else, put together from what the steps show.

import { get, Problem, send } from "../parts/api.js";
import { dataUrl, documentOffer } from "../parts/document.js";
import { el, liveView } from "../parts/dom.js";
import { Field, readFields, row } from "../parts/fields.js";
import { fileName, modelTitle } from "../parts/words.js";

/** @import {Call} from "../parts/api.js" */
/** @import {Child} from "../parts/dom.js" */
/** @typedef {{title: string, content: Child, plots?: {request: Call<Blob>, about: string}[], appendix?: Child}} Chapter */
/**
 * `chapter` is null while part of the step is still to come, and `missing` says which parts failed. The report is named
 * for its subject, or else for the data's `file` and the model.
 * @typedef {{chapter?: (() => Chapter) | null, missing?: string[], file?: File, model?: Api.Model}} Reported
 */

export const REPORT = { id: "report", title: "Report", question: "Something to print, sign or file?" };

/** @param {HTMLElement} section @param {import("../parts/memory.js").Memory} memory @param {string} kind Its heading. */
export function reportStep(section, memory, kind = "Life data analysis") {
  /** @type {Reported[]} */
  let steps = [];
  const fields = memory.within("report").keep({
    subject: new Field("Subject", { optional: true, maxLength: 200, placeholder: "Product, part or test" }),
    author: new Field("Prepared by", { optional: true, maxLength: 200 }),
    notes: new Field("Remarks", { optional: true, maxLength: 4000, rows: 2 }),
  });
  const offer = documentOffer("Report", {
    perform: (_, signal) => reportPage({ kind, ...readFields(fields).values }, steps, signal),
  });
  offer.opener.textContent = "Open the report";
  offer.opener.classList.add("primary");
  const [waiting, gaps] = [el("p.empty"), liveView(missingView)];
  const about = el("p.hint", "It holds the data, the results and what they assume, with the plots and warnings.");
  const inputs = [row(fields.subject, fields.author), fields.notes.element];
  const form = el("div.stack.narrow", gaps.element, inputs, about, offer.element);
  section.append(waiting, form);

  /** @param {Record<string, import("../parts/dom.js").Maybe<Reported>>} outcomes By the titles of their steps. */
  return function update(outcomes) {
    steps = Object.values(outcomes).flatMap((outcome) => outcome || []);
    const [awaited] = Object.entries(outcomes).find(([, outcome]) => !outcome || outcome.chapter === null) ?? [];
    const missing = steps.flatMap((step) => step.missing ?? []);
    waiting.textContent = `The report is waiting for the ${awaited} step, which has no answer yet.`;
    [waiting.hidden, form.hidden] = [!awaited, Boolean(awaited)];
    gaps.show(missing);
    const about = fields.subject.text
      ? [fields.subject.text]
      : steps.flatMap(({ file, model }) => [file, model && modelTitle(model)]);
    offer.update(!awaited && { path: "", saveAs: fileName(kind.toLowerCase(), "html", ...about) });
    return !awaited && { summary: missing.length > 0 ? "Incomplete" : "Ready" };
  };
}

/** @param {string[]} missing */
const missingView = (missing) =>
  missing.length > 0 &&
  el("ul.warnings", el("li", el("strong", "Missing from this report")), ...missing.map((text) => el("li", text)));

/** @param {NonNullable<Chapter["plots"]>[number]} plot @param {AbortSignal} [signal] */
async function figureOf({ request, about }, signal) {
  try {
    const src = await dataUrl(await send(request, signal));
    return el("figure", el("img", { src, alt: about }), el("figcaption", about));
  } catch (error) {
    if (!(error instanceof Problem)) throw error;
    return el("figure", missingView([`A plot: ${error.message}`]));
  }
}

/** @param {Record<string, string | undefined>} labels @param {Reported[]} steps @param {AbortSignal} [signal] */
async function reportPage({ kind, subject, author, notes }, steps, signal) {
  const chapters = steps.flatMap((step) => step.chapter?.() ?? []);
  const { version } = await send(get("/health"), signal);
  /** @type {Blob} */
  const style = await send({ path: "/web/styles/report.css", saveAs: "report.css" }, signal);
  const sections = [];
  for (const { title, content, plots = [] } of chapters) {
    const figures = [];
    for (const plot of plots) figures.push(await figureOf(plot, signal));
    sections.push(el("section", el("h2", title), content, el("div.figures", figures)));
  }
  const heading = [kind, subject].filter(Boolean).join(": ");
  const facts = [new Date().toLocaleDateString("sv"), author && `prepared by ${author}`, `lotproof ${version}`];
  const body = el(
    "main",
    el("h1", heading),
    el("p.hint", facts.filter(Boolean).join(" · ")),
    missingView(steps.flatMap((step) => step.missing ?? [])),
    notes && el("p.remarks", notes),
    sections,
    el("p.signatures", ...["Checked by", "Signature", "Date"].map((text) => el("span", text))),
    chapters.map(({ appendix }) => appendix && el("section", el("h2", "Appendix: the data"), appendix)),
  );
  // Serialising elements escapes their text. The page's policy names this style by its hash.
  const head = `<meta charset="utf-8">${el("title", heading).outerHTML}<style>${await style.text()}</style>`;
  return new Blob([`<!doctype html><html lang="en">${head}${body.outerHTML}</html>`], { type: "text/html" });
}
