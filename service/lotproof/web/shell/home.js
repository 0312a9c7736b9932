// The first screen: what does the person want to do?

import { el } from "../parts/dom.js";
import { JOBS } from "../screens/index.js";
import { addressOf } from "./address.js";

export const homeView = () => el("div.jobs", JOBS.map(jobView));

/** @param {import("../screens/index.js").Job} job */
function jobView({ title, screens }) {
  const ways = screens.map(({ id: screen, invitation, examples }) => {
    const links = examples.map(({ id: example, title }) => el("a", { href: addressOf({ screen, example }) }, title));
    return el(
      "li",
      el("a.way", { href: addressOf({ screen }) }, invitation),
      el("p.examples", el("span", examples.length > 1 ? "Examples:" : "Example:"), links),
    );
  });
  return el("section", { "aria-label": title }, el("h2", title), el("ul", ways));
}
