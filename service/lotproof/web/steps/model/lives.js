// What people come for: B-lives, the median, the mean and a reliability, each with its bounds.

import { el, table } from "../../parts/dom.js";
import { Field, readFields, row } from "../../parts/fields.js";
import { boundedView, tilesView } from "../../parts/figures.js";
import { assurance, percent, time } from "../../parts/numbers.js";
import { amount, figure, percentage } from "../../parts/words.js";

/** @import {Child} from "../../parts/dom.js" */
/** @import {Bounded} from "../../parts/figures.js" */
/** @typedef {{b_lives: (Bounded & {percent: number})[], mean_life?: Bounded | null, reliabilities: (Bounded & {time: number})[]}} Lives */

export const confidenceField = (pointer = "/confidence", value = "90") =>
  new Field("Confidence", { parse: assurance, suffix: "%", value, pointer });

/** @param {import("../../parts/memory.js").Memory} memory */
export function livesForm(memory, parent = "/uncertainty") {
  const fields = memory.keep({
    time: new Field("Reliability at", {
      parse: time,
      optional: true,
      placeholder: "A time",
      pointer: `${parent}/times`,
    }),
    percent: new Field("Another B-life", {
      parse: percent,
      optional: true,
      suffix: "% failed",
      pointer: `${parent}/percents`,
    }),
    confidence: confidenceField(`${parent}/confidence`),
  });
  const element = row(...Object.values(fields));
  element.classList.add("narrow");
  return {
    element,
    fields: Object.values(fields),
    /** A field that cannot be read shows its fault and is left out, so the rest still stands. @param {string} [unit] */
    read(unit) {
      fields.time.suffix.textContent = unit ?? "";
      const { values } = readFields(fields);
      const percents = [...new Set([10, 50, values.percent ?? 10])].sort((a, b) => a - b);
      return { percents, times: values.time === undefined ? [] : [values.time], confidence: values.confidence ?? 0.9 };
    },
  };
}

/** A reliability is never rounded to 100%: its nines are the point. @param {number} value */
export function reliability(value) {
  if (value > 1 - 1e-8) return ">99.999999%";
  return value > 0.99 ? `${figure(100 * value, 1 + Math.ceil(-Math.log10(1 - value)))}%` : percentage(value);
}

/** @param {Lives} lives @param {string} [unit] */
export function quantitiesOf({ b_lives: lives, mean_life: mean, reliabilities }, unit) {
  /** @param {number} value */
  const inTime = (value) => amount(value, unit, 4);
  return [
    ...lives.map((life) => ({
      name: life.percent === 50 ? "Median life" : `B${life.percent} life`,
      value: life,
      words: inTime,
    })),
    ...(mean ? [{ name: "Mean life", value: mean, words: inTime }] : []),
    ...reliabilities.map((value) => ({
      name: `Reliability at ${amount(value.time, unit)}`,
      value,
      words: reliability,
    })),
  ];
}

/** @param {number} confidence */
export const boundsNote = (confidence) =>
  el(
    "p.hint",
    `Under each estimate are its two-sided ${percentage(confidence)} bounds. B10 is the age by which 10% fail.`,
  );

/** @param {Lives} lives @param {string} [unit] */
export const livesView = (lives, unit) =>
  tilesView(quantitiesOf(lives, unit).map(({ name, value, words }) => ({ name, content: boundedView(value, words) })));

/**
 * The lives of several subjects side by side. A row's `cells` come first, under `headings`.
 * @param {string} label @param {Child[]} headings @param {{cells: Child[], lives?: Lives | null}[]} rows @param {string} [unit]
 */
export function livesTable(label, headings, rows, unit) {
  const first = rows.find(({ lives }) => lives)?.lives;
  const names = first ? quantitiesOf(first, unit).map(({ name }) => name) : [];
  const lines = rows.map(({ cells, lives }) => {
    const found = lives ? quantitiesOf(lives, unit) : [];
    const figures = names.map((name) => found.find((each) => each.name === name));
    return [...cells, ...figures.map((each) => el("td.number", each ? boundedView(each.value, each.words) : "–"))];
  });
  return table(label, [...headings, ...names.map((name) => el("th.number", name))], lines);
}
