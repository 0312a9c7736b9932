// Guarded units against test time. A click on a point chooses that plan; the table beside it does so by keyboard.

import { el, table } from "../../parts/dom.js";
import { figure } from "../../parts/words.js";
import { kindOf } from "../../plan-kinds/index.js";
import { duration } from "./cards.js";
import { isImpractical, timeOf } from "./choice.js";

/** @import {Choice, Design} from "./choice.js" */

const [WIDTH, HEIGHT] = [400, 230];
const AREA = { left: 58, right: WIDTH - 28, top: 28, bottom: HEIGHT - 56 };
// Labels nearer than this would run together.
const LABEL_WIDTH = 40;

/** @param {Design} design */
const unitsOf = ({ plan }) => kindOf(plan).units(plan);

/** @param {Choice} choice @param {string} unit @param {(choice: Choice, design: Design) => void} choose */
export function tradeOffView(choice, unit, choose) {
  const { times, answer } = choice;
  if (times.length < 2 || !("fit" in answer)) return null;
  const rows = times.map((design, index) => {
    const checked = design === choice.design;
    const input = el("input", {
      type: "radio",
      name: "time",
      id: `time-${index}`,
      checked,
      oninput: () => choose(choice, design),
    });
    const notes = [design === answer.guarded && "As asked", isImpractical(design) && "Impractical"].filter(Boolean);
    return [
      el("label.check", input, duration(design, unit)),
      el("td.number", figure(unitsOf(design))),
      el("td.muted", notes.join(", ")),
    ];
  });
  const list = table("Guarded plans by test time", ["Test time", el("th.number", "Units"), "Note"], rows);
  return el(
    "div.stack",
    el(
      "div.lead",
      el("h3", "Time against units"),
      el("p", "Each of these guarded plans holds your risks. Click one to use it."),
    ),
    el("div.trade-off", chart(choice, unit, choose), el("div.ranking", list)),
  );
}

/** @param {string} tag @param {Record<string, string | number>} attributes @param {(Node | string)[]} children */
function shape(tag, attributes, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  element.append(...children);
  return element;
}

/** A logarithmic scale that takes the values to the range. @param {number[]} values @param {number} from @param {number} to */
function scale(values, from, to) {
  const [least, most] = [Math.min(...values), Math.max(...values)];
  return (/** @type {number} */ value) =>
    from + (to - from) * (most > least ? Math.log(value / least) / Math.log(most / least) : 0.5);
}

/** @param {Choice} choice @param {string} unit @param {(choice: Choice, design: Design) => void} choose */
function chart(choice, unit, choose) {
  const { times } = choice;
  const across = scale(times.map(timeOf), AREA.left, AREA.right);
  const up = scale(times.map(unitsOf), AREA.bottom, AREA.top);
  const axis = AREA.bottom + 16;
  let labelled = -Infinity;
  const points = times.map((design) => {
    const [x, y] = [across(timeOf(design)), up(unitsOf(design))];
    const hasRoom = x - labelled >= LABEL_WIDTH;
    if (hasRoom) labelled = x;
    const point = shape(
      "g",
      {
        class: ["point", design === choice.design && "chosen", isImpractical(design) && "impractical"]
          .filter(Boolean)
          .join(" "),
      },
      shape("title", {}, `${figure(unitsOf(design))} units for ${duration(design, unit)}`),
      shape("line", { x1: x, x2: x, y1: y, y2: axis }),
      shape("circle", { class: "target", cx: x, cy: y, r: 18 }),
      shape("circle", { cx: x, cy: y, r: 7 }),
      shape("text", { x: x + 6, y: y - 13 }, hasRoom ? figure(unitsOf(design)) : ""),
      shape("text", { x, y: axis + 16 }, hasRoom ? figure(timeOf(design), 3) : ""),
    );
    point.addEventListener("click", () => choose(choice, design));
    return point;
  });
  return shape(
    "svg",
    {
      viewBox: `0 0 ${WIDTH} ${HEIGHT}`,
      role: "img",
      "aria-label": "Guarded units against test time, as in the table",
    },
    shape("path", { class: "axes", d: `M30 8V${axis}H${WIDTH - 4}` }),
    shape("polyline", { points: times.map((design) => [across(timeOf(design)), up(unitsOf(design))]).join(" ") }),
    shape("text", { x: (30 + WIDTH) / 2, y: HEIGHT - 5 }, `Test time${unit && ` (${unit})`}, log scale`),
    shape("text", { transform: `translate(18 ${axis / 2}) rotate(-90)` }, "Units, log scale"),
    ...points,
  );
}
