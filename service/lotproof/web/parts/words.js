// Numbers and names as people read them.

import { TITLES } from "./titles.js";

/** @param {string} text */
export const capitalised = (text) => text.charAt(0).toUpperCase() + text.slice(1);

/** Thousands are set apart by a narrow space, which no reader takes for a decimal mark. @param {number} value */
export function figure(value, digits = 4) {
  if (value !== 0 && (Math.abs(value) < 1e-4 || Math.abs(value) >= 1e15)) return value.toExponential(2);
  const rounding =
    Math.abs(value) >= 10 ** digits ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: digits };
  return value.toLocaleString("en", { ...rounding, useGrouping: Math.abs(value) >= 1e4 }).replaceAll(",", "\u202f");
}

/** @param {number} value @param {string} [unit] */
export const amount = (value, unit, digits = 10) => `${figure(value, digits)} ${unit ?? ""}`.trim();

/** @param {number} fraction */
export const percentage = (fraction) => (fraction > 0 && fraction < 1e-4 ? "<0.01%" : `${figure(100 * fraction, 3)}%`);

/** @param {number} count @param {string} noun */
export const counted = (count, noun) => `${figure(count)} ${noun}${count === 1 ? "" : "s"}`;

/** A model's name as a heading, as the service words it. The q of q-Weibull is a symbol, and stays small.
 * @param {{family: string, generators?: string[]}} model */
export function modelTitle({ family, generators = [] }) {
  const prose = [family, ...generators].reverse().map((name) => TITLES[name] ?? name.replaceAll("_", " "));
  return prose.join(" ").replace(/^\w(?!-)/, capitalised);
}

/** Of a family, a generator or a relation. @param {string} name */
export const title = (name) => modelTitle({ family: name });

/** @param {{measure?: string, percent?: number | null}} life */
export function lifeName({ measure, percent }) {
  return measure === "percentile" ? `B${percent} life` : measure === "scale" ? "scale" : `${measure} life`;
}

/** @param {number} allowed */
export const atMost = (allowed) => (allowed ? `at most ${counted(allowed, "failure")}` : "no failures");

/** To six figures, and never shorter: a test that is cut short does not hold its risk. @param {number} time */
export function roundedUp(time) {
  const nearest = Number(time.toPrecision(6));
  return nearest >= time ? nearest : Number((nearest + 10 ** (Math.floor(Math.log10(time)) - 5)).toPrecision(6));
}

/**
 * The name of a download, which begins with what it is about: fileName("test-sheet", "html", "Pump P/7", "2291") is
 * "Pump-P-7-2291-test-sheet.html". @param {string} kind @param {string} extension @param {unknown[]} about
 */
export function fileName(kind, extension, ...about) {
  const texts = about.map((each) => (each instanceof File ? each.name.replace(/\.\w+$/, "") : each));
  const parts = texts.flatMap((text) => (typeof text === "string" ? [...text].slice(0, 30).join("") : []));
  const words = [...parts, kind].join(" ").match(/[\p{L}\p{M}\p{N}]+(\.\d+)*/gu) ?? [];
  return `${words.join("-")}.${extension}`;
}
