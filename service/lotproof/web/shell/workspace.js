// A screen at work: its steps, the links to them, and its memory.

import { el } from "../parts/dom.js";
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
  const outcomes = screen.build(sections, memory);

  // After every change each step is given what the steps before it know now, so nothing outlives its inputs.
  function update() {
    for (const [index, outcome] of outcomes().entries()) {
      links[index].hidden = sections[index].hidden;
      links[index].classList.toggle("done", Boolean(outcome));
      links[index].children[1].textContent = outcome ? outcome.summary : "";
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
