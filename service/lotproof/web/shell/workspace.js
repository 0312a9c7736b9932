// A screen at work: its steps, the links to them, and its memory.

import { el, same } from "../parts/dom.js";
import { Memory } from "../parts/memory.js";
import { addressOf } from "./address.js";

/** @import {Work} from "../parts/memory.js" */
/** @import {Example, Screen} from "../screens/index.js" */
/** @typedef {ReturnType<typeof workspace>} Workspace */

/** @param {Screen} screen @param {Example | undefined} example @param {Work} work */
export function workspace(screen, example, work) {
  const place = { screen: screen.id, example: example?.id };
  const links = screen.steps.map(({ id, title }) =>
    el("a", { href: addressOf({ ...place, step: id }) }, el("b", title), el("span")),
  );
  const sections = screen.steps.map(({ id, title, question }) =>
    el("section.step", { id, tabIndex: -1, "aria-label": title }, el("header", el("h2", title), el("p", question))),
  );
  const memory = Memory.of(work);
  const outcomes = screen.build(sections, memory, example);

  // After every change each step is given what the steps before it know now, so nothing outlives its inputs.
  function update() {
    for (const [index, outcome] of outcomes().entries()) {
      links[index].hidden = sections[index].hidden;
      const summary = outcome ? outcome.summary : "";
      links[index].classList.toggle("done", Boolean(summary));
      links[index].children[1].textContent = summary;
    }
  }

  return { screen, example, address: addressOf(place), links, sections, update, work: () => memory.work() };
}

/** The work that a screen starts with. An example's files are fetched. @param {Example} [example] */
export async function startingWork(example) {
  const work = { ...example?.work };
  if (example?.file) {
    const response = await fetch(`web/examples/${example.file}`);
    if (!response.ok) throw new Error(`The service answered with status ${response.status}.`);
    work["data.file"] = new File([await response.blob()], example.file);
  }
  return work;
}

/** What this work is about, such as its part and lot: texts, or a data file. @param {Screen} screen @param {Work} work */
export function namesOf(screen, work) {
  const labels = [work["sheet.product"], work["sheet.lot"], work["report.subject"]].filter(Boolean);
  const file = work["data.source"] === "file" && work["data.file"];
  return screen.named?.(work) ?? (labels.length > 0 || !file ? labels : [file]);
}

/** Whether nothing has been entered. @param {Screen} screen @param {Work} work */
export function isBlank(screen, work) {
  const blank = Object.entries(workspace(screen, undefined, {}).work());
  return blank.every(([name, value]) => !(name in work) || same(value, work[name]));
}
