// Figures on tiles, with their bounds; counts; and a finding.

import { el } from "./dom.js";
import { figure } from "./words.js";

/** @import {Child} from "./dom.js" */
/** @typedef {{estimate: number | null, lower?: number | null, upper?: number | null, lower_status?: string, upper_status?: string}} Bounded */

/** The estimate, and under it the bounds, if it has any. @param {Bounded} value @param {(value: number) => string} words */
export function boundedView({ estimate, lower, upper, lower_status: below, upper_status: above }, words = figure) {
  /** @param {number | null | undefined} bound @param {string} [status] */
  const end = (bound, status) =>
    typeof bound === "number" ? words(bound) : status === "not_found" ? "not found" : "no limit";
  const hasBounds = below || above || typeof (lower ?? upper) === "number";
  // A unit is said once: 320 to 580 days.
  const bounds = hasBounds && `${end(lower, below)} to ${end(upper, above)}`.replace(/( .+)( to .+\1)$/, "$2");
  return notedView(estimate === null ? "Not finite" : words(estimate), bounds);
}

/** A figure, and a note under it. @param {string} value @param {Child} [note] */
export const notedView = (value, note) => [el("strong", value), " ", note && el("span.bounds", note)];

/** @param {import("./dom.js").Maybe<{name: string, content: Child}>[]} tiles */
export const tilesView = (tiles) =>
  el("ul.lives", ...tiles.map((tile) => tile && el("li", el("span", tile.name), " ", tile.content)));

/** @param {[count: number, label: string][]} counts */
export const talliesView = (counts) =>
  el("ul.tallies", ...counts.map(([count, label]) => el("li", el("strong", figure(count)), " ", label)));

/** What an answer comes to. @param {"accept" | "reject" | "continue"} tone @param {string} headline @param {Child} text */
export const findingView = (tone, headline, text) => el(`div.verdict.${tone}`, el("h3", headline), el("p", text));

/** @param {number} p */
export const pValue = (p) => `p ${p < 0.001 ? "< 0.001" : `= ${figure(p, 2)}`}`;
