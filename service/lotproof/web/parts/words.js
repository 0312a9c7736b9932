// Numbers and names as people read them.

const EPONYMS = /\b(akash|balakrishnan|bilal|haghighi|kumaraswamy|leone|muth|olkin|weibull)\b/g;
/** @type {Record<string, string>} */
const SPELLINGS = { mit: "MIT", mcdonald: "McDonald", q_weibull: "q-Weibull", loglogistic: "Log-logistic" };
const PAIRS = /^(marshall|topp|nadarajah|zografos)_/;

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

/** @param {string} name */
export function title(name) {
  return SPELLINGS[name] ?? capitalised(name.replace(PAIRS, "$1–").replaceAll("_", " ").replace(EPONYMS, capitalised));
}

/** @param {{family: string, generators?: string[]}} model */
export const modelTitle = ({ family, generators = [] }) => [family, ...generators].map(title).join(" + ");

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
