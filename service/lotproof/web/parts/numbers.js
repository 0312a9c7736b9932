// Reading typed numbers. Either decimal mark will do; whatever could be read in two ways is refused, with both readings.

/** What to type in place of an ambiguous text. @typedef {{label: string, text: string}} Reading */

export class Unreadable extends Error {
  /** @param {string} message @param {Reading[]} readings */
  constructor(message, readings = []) {
    super(message);
    this.readings = readings;
  }
}

const DECIMAL = /^[+-]?(\d+[.,]?\d*|[.,]\d+)(e[+-]?\d+)?$/i;
const THOUSANDS = /^[+-]?[1-9]\d{0,2}([.,])\d{3}$/;
const DECIMAL_COMMA = /^[+-]?(0,\d+|\d+,(\d{1,2}|\d{4,}))$/;

/** @param {string} text @param {string} groupingMarks */
function read(text, groupingMarks) {
  if (!DECIMAL.test(text)) throw new Unreadable("Enter a number, such as 1500 or 2.5, with no thousands separator.");
  const mark = THOUSANDS.exec(text)?.[1];
  if (mark && groupingMarks.includes(mark)) {
    const [whole, decimal] = [text.replace(mark, ""), Number(text.replace(",", "."))];
    throw new Unreadable(`${text} could be ${whole} or ${decimal}.`, [
      { label: `${text} is ${whole}`, text: whole },
      { label: `${text} is ${decimal}`, text: groupingMarks.includes(".") ? typed(decimal) : text.replace(",", ".") },
    ]);
  }
  const value = Number(text.replace(",", "."));
  if (!Number.isFinite(value)) throw new Unreadable("This number is too large.");
  return value;
}

/** Whether one of these numbers has a comma that cannot group thousands, as in 9,98. @param {string[]} texts */
export const showsDecimalComma = (texts) => texts.some((text) => DECIMAL_COMMA.test(text));

/** A shape or a ratio. These are small, so 1.125 is a decimal. @param {string} text */
export const number = (text) => read(text, ",");

/** A time, which may well be in the thousands: much of the world writes 1.500 for 1500. @param {string} text */
export const time = (text) => read(text, ",.");

/** @param {string} text */
export function count(text) {
  if (!/^\d{1,15}$/.test(text)) throw new Unreadable("Enter a whole number, in digits only.");
  return Number(text);
}

/** @param {string} text */
export function percent(text) {
  // None is in the thousands, so the comma of 99,995 is a decimal mark.
  const value = read(text.replace(/\s*%$/, ""), "");
  if (value <= 0 || value >= 100) throw new Unreadable("Enter a percentage above 0 and below 100.");
  return value;
}

/** Typed in percent, and returned as a fraction of 1. @param {string} text */
export const probability = (text) => shifted(percent(text), 0.01);

/** A confidence or a reliability. Nobody asks for 0.9% of either, and the claim would be empty. @param {string} text */
export function assurance(text) {
  if (percent(text) >= 1 || text.endsWith("%")) return probability(text);
  const meant = String(shifted(percent(text), 100));
  throw new Unreadable("This is in percent.", [{ label: `Use ${meant}%`, text: meant }]);
}

/** Whole numbers, set apart by spaces or commas. @param {string} text */
export function counts(text) {
  const joined = /(?<=\d),(?=\d{3}\b)/g;
  const word = text
    .split(/[\s;]+/)
    .find((each) => each.match(joined))
    ?.replace(/,$/, "");
  if (word) {
    const readings = ["", " and "].map((mark) => ({
      label: `${word} is ${word.replace(joined, mark)}`,
      text: text.replace(joined, mark && " "),
    }));
    throw new Unreadable(`${word} could be one number or more.`, readings);
  }
  return text
    .split(/[\s,;]+/)
    .filter(Boolean)
    .map(count);
}

/** A number as it must be typed to be read back: 1.125 would be refused as a time. @param {number} value */
export const typed = (value) => (THOUSANDS.test(String(value)) ? `${value}0` : String(value));

/** @param {string} text */
export function timeOnEachLine(text) {
  const lines = text.split(/\s*\n\s*/);
  if (lines.some((line) => /[\s;]/.test(line)))
    throw new Unreadable("Put each time on a line of its own, with no spaces in it.");
  return each(text, lines, time);
}

/**
 * A column or a block from a spreadsheet, or a typed list. One 9,98 in it shows that the comma of 9,985 is a decimal
 * mark too, and so may its limits: `isCommaKnown`. @param {string} text
 */
export function measurements(text, isCommaKnown = false) {
  const words = wordsOf(text);
  const hasDecimalComma = !text.includes(".") && (isCommaKnown || showsDecimalComma(words));
  return each(text, hasDecimalComma ? words.map((word) => word.replace(",", ".")) : words, number);
}

/** The same, line by line. @param {string} text */
export function rowsOfNumbers(text, isCommaKnown = false) {
  const values = measurements(text, isCommaKnown);
  return text
    .split(/\s*\n\s*/)
    .map((line) => values.splice(0, wordsOf(line).length))
    .filter((row) => row.length > 0);
}

/** Between two numbers that each have a point, a comma can only set them apart. @param {string} text */
const wordsOf = (text) => text.split(/,?\s+|;|,$|(?<=\.\d+),(?=[+-]?\d*\.)/).filter(Boolean);

/**
 * Reads the words of a text, in which one choice settles every ambiguous one.
 * @param {string} text @param {string[]} words @param {typeof time} parse
 */
function each(text, words, parse) {
  const results = words.map((word) => {
    try {
      return parse(word);
    } catch (error) {
      if (error instanceof Unreadable) return error;
      throw error;
    }
  });
  if (results.every((result) => typeof result === "number")) return results;
  const faults = results.map((result) => (result instanceof Unreadable ? result : null));
  const broken = faults.findIndex((fault) => fault?.readings.length === 0);
  if (broken >= 0) {
    const advice = "Leave out headings, units and thousands separators.";
    throw new Unreadable(`Entry ${broken + 1}, “${words[broken].slice(0, 30)}”, is not a number. ${advice}`);
  }
  const [{ message, readings }] = faults.filter((fault) => fault !== null);
  /** @param {number} way */
  function settled(way) {
    let end = 0;
    const parts = words.map((word, index) => {
      const gap = text.slice(end, text.indexOf(word, end));
      end += gap.length + word.length;
      return gap + (faults[index]?.readings[way].text ?? word);
    });
    return parts.join("");
  }
  throw new Unreadable(
    message,
    readings.map(({ label }, way) => ({ label, text: settled(way) })),
  );
}

/** @param {number} value @param {number} factor */
const shifted = (value, factor) => Number((value * factor).toPrecision(15));
