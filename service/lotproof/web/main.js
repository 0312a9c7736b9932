// The flow. After every change each step is given what the steps before it know now, so nothing outlives its inputs.

import { el } from "./parts/dom.js";
import { SCREENS } from "./screens/index.js";

const [{ steps, build }] = SCREENS;
const links = steps.map(({ id, title }) => el("a", { href: `#${id}` }, el("b", title), el("span")));
const sections = steps.map(({ id, title, question }) =>
  el("section", { id, "aria-label": title }, el("header", el("h2", title), el("p", question))),
);
document.querySelector("nav")?.append(...links);
document.querySelector("main")?.append(...sections);
const outcomes = build(sections);

function update() {
  for (const [index, outcome] of outcomes().entries()) {
    links[index].classList.toggle("done", Boolean(outcome));
    links[index].children[1].textContent = outcome ? outcome.summary : "";
  }
}

document.addEventListener("input", update);
document.addEventListener("changed", update);
update();
