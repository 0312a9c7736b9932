// Reading typed numbers. Either decimal mark will do; whatever could be read in two ways is refused.

export class Unreadable extends Error {}

const DECIMAL = /^[+-]?(\d+[.,]?\d*|[.,]\d+)(e[+-]?\d+)?$/i;
const THOUSANDS = /^[+-]?[1-9]\d{0,2}([.,])\d{3}$/;

/** @param {string} text @param {string} groupingMarks */
function read(text, groupingMarks) {
  if (!DECIMAL.test(text)) throw new Unreadable("Enter a number, such as 1500 or 2.5, with no thousands separator.");
  const mark = THOUSANDS.exec(text)?.[1];
  if (mark && groupingMarks.includes(mark)) {
    const [whole, decimal] = [text.replace(mark, ""), Number(text.replace(",", "."))];
    const plain = text.endsWith("0") ? text.replace(/[.,]?0+$/, "") : `${text}0`;
    throw new Unreadable(`${text} could be ${whole} or ${decimal}. Write ${whole} or ${plain}.`);
  }
  const value = Number(text.replace(",", "."));
  if (!Number.isFinite(value)) throw new Unreadable("This number is too large.");
  return value;
}

/** A shape or a ratio. These are small, so 1.125 is a decimal. @param {string} text */
export const number = (text) => read(text, ",");

/** A time, which may well be in the thousands: much of the world writes 1.500 for 1500. @param {string} text */
export const time = (text) => read(text, ",.");

/** @param {string} text */
export function count(text) {
  if (!/^\d{1,15}$/.test(text)) throw new Unreadable("Enter a whole number, in digits only.");
  return Number(text);
}

/** In percent. A value below 1 needs its sign, as it is more often a fraction typed by habit. @param {string} text */
export function percent(text) {
  const value = number(text.replace(/\s*%$/, ""));
  if (value <= 0 || value >= 100) throw new Unreadable("Enter a percentage above 0 and below 100.");
  if (value < 1 && !text.endsWith("%")) {
    const meant = shifted(value, 100);
    throw new Unreadable(`This is in percent. Write ${meant} for ${meant}%, or ${text}% if you mean that little.`);
  }
  return value;
}

/** Typed in percent, and returned as a fraction of 1. @param {string} text */
export const probability = (text) => shifted(percent(text), 0.01);

/** Whole numbers, set apart by spaces or commas. @param {string} text */
export const counts = (text) =>
  text
    .split(/[\s,;]+/)
    .filter(Boolean)
    .map(count);

/** A number as it must be typed to be read back: 1.125 would be refused as a time. @param {number} value */
export const typed = (value) => (THOUSANDS.test(String(value)) ? `${value}0` : String(value));

/** @param {string} text */
export function timeOnEachLine(text) {
  return text.split(/\s*\n\s*/).map((line) => {
    if (/[\s;]/.test(line)) throw new Unreadable("Put each time on a line of its own, with no spaces in it.");
    return time(line);
  });
}

/** @param {number} value @param {number} factor */
const shifted = (value, factor) => Number((value * factor).toPrecision(15));
