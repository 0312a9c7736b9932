// The report of an analysis: one HTML file that needs nothing else, put together from what the steps show.

import { get, send } from "../parts/api.js";
import { dataUrl, documentOffer } from "../parts/document.js";
import { el } from "../parts/dom.js";
import { Field, readFields, row } from "../parts/fields.js";

/** @import {Call} from "../parts/api.js" */
/** @import {Child} from "../parts/dom.js" */
/** @typedef {{title: string, content: Child, plots?: {request: Call<Blob>, about: string}[]}} Chapter */
/** `chapter` is null while part of the step is still to come. @typedef {{chapter?: (() => Chapter) | null}} Reported */

export const REPORT = { id: "report", title: "Report", question: "Something to print, sign or file?" };

/** @param {HTMLElement} section @param {import("../parts/memory.js").Memory} memory */
export function reportStep(section, memory) {
  /** @type {(Reported | null)[]} */
  let steps = [];
  const fields = memory.within("report").keep({
    subject: new Field("Subject", { optional: true, maxLength: 200, placeholder: "Product, part or test" }),
    author: new Field("Prepared by", { optional: true, maxLength: 200 }),
    notes: new Field("Remarks", { optional: true, maxLength: 4000, rows: 2 }),
  });
  const offer = documentOffer("Report", {
    perform(_, signal) {
      const chapters = steps.flatMap((step) => step?.chapter?.() ?? []);
      return reportPage(readFields(fields).values, chapters, signal);
    },
  });
  offer.opener.textContent = "Open the report";
  offer.opener.classList.add("primary");
  const waiting = el("p.empty", "A report can be written once the steps above have their answers.");
  const about = el("p.hint", "It holds the data as read, the model and why, lives with bounds, plots and warnings.");
  const form = el("div.stack.narrow", row(fields.subject, fields.author), fields.notes.element, about, offer.element);
  section.append(waiting, form);

  /** @param {(Reported | null)[]} outcomes */
  return function update(outcomes) {
    steps = outcomes;
    const isReady = outcomes.every((outcome) => outcome && outcome.chapter !== null);
    [waiting.hidden, form.hidden] = [isReady, !isReady];
    offer.update(isReady && { path: "", saveAs: "report.html" });
    return isReady && { summary: "Ready" };
  };
}

/** @param {Record<string, string | undefined>} labels @param {Chapter[]} chapters @param {AbortSignal} [signal] */
async function reportPage({ subject, author, notes }, chapters, signal) {
  const { version } = await send(get("/health"), signal);
  /** @type {Blob} */
  const style = await send({ path: "/web/styles/report.css", saveAs: "report.css" }, signal);
  const sections = [];
  for (const { title, content, plots = [] } of chapters) {
    const figures = [];
    for (const { request, about } of plots) {
      const src = await dataUrl(await send(request, signal));
      figures.push(el("figure", el("img", { src, alt: about }), el("figcaption", about)));
    }
    sections.push(el("section", el("h2", title), content, el("div.figures", figures)));
  }
  const heading = subject ? `Life data analysis: ${subject}` : "Life data analysis";
  const facts = [new Date().toLocaleDateString("sv"), author && `prepared by ${author}`, `lotproof ${version}`];
  const body = el(
    "main",
    el("h1", heading),
    el("p.hint", facts.filter(Boolean).join(" · ")),
    notes && el("p.remarks", notes),
    sections,
    el("p.signatures", ...["Checked by", "Signature", "Date"].map((text) => el("span", text))),
  );
  // Serialising elements escapes their text. The page's policy names this style by its hash.
  const head = `<meta charset="utf-8">${el("title", heading).outerHTML}<style>${await style.text()}</style>`;
  return new Blob([`<!doctype html><html lang="en">${head}${body.outerHTML}</html>`], { type: "text/html" });
}
