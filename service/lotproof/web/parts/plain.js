// The service's sentences, for people. It also speaks to programs, and may name a field, a route or a setting.

import { capitalised } from "./words.js";

/** What each column of a file can be, by its name in the API. @type {Record<string, string>} */
export const ROLES = {
  time: "Time",
  status: "Status",
  count: "Count",
  lower: "Lower bound",
  upper: "Upper bound",
  suspension_time: "Suspension time",
  suspension_count: "Suspension count",
  start_date: "Start date",
  end_date: "End date",
  suspension_date: "Last seen working",
  entry: "Watched from",
  mode: "Failure mode",
  asset: "Repaired unit",
  tested: "Units inspected",
  level: "Lives of one part",
};

const OTHER_ROLES = {
  value: "Measurement",
  subgroup: "Subgroup",
  size: "Sample size",
  ship_period: "Period shipped",
  shipped: "Units shipped",
  return_period: "Period returned",
  returns: "Returns",
};

/** The labels of the options for reading a file. @type {Record<string, string>} */
export const OPTION_LABELS = {
  filter: "Keep only rows with",
  split_by: "Split by",
  skip_rows: "Skip rows",
  sheet: "Sheet",
  header_row: "Header row",
  failure_code: "Status that means failed",
  censored_code: "Status that means still running",
  left_censored_code: "Status that means failed earlier",
  interval_censored_code: "Status that means failed between inspections",
  all_units: "All units",
  runout_time: "Units survived at a time of",
  no_date_code: "Word in place of a date",
  tested_units: "The units inspected are",
  survivors_at: "Survivors were last seen at their bound",
  end_dates: "Dates of failure are",
  bad_rows: "Rows that cannot be read",
  as_of: "Still working as of",
  date_order: "Order of dates",
  age_unit: "Count the time between dates in",
  decimal_mark: "Decimal mark",
  separator: "Separator",
  encoding: "Encoding",
  summary_rows: "Rows of totals",
  layout: "Layout",
  cumulative: "Running totals",
  period: "Count time in periods of a",
  first_period: "Share of the first period served",
  grouping: "Subgroups are",
  subgroup_size: "Values in each subgroup",
  sample_size: "Size of every sample",
  row_order: "Order of rows",
  ...Object.fromEntries(
    Object.entries({ ...ROLES, ...OTHER_ROLES }).map(([role, label]) => [`${role}_column`, `${label} column`]),
  ),
};

/** Names that need more than spaces for their underscores. @type {Record<string, string>} */
const WORDS = {
  ...Object.fromEntries(Object.entries(OPTION_LABELS).map(([name, label]) => [name, `“${label}”`])),
  elapsed_time: "time run so far",
  max_sample_size: "limit on the units",
  max_units: "“Most units”",
  previous_failures: "“Failures in earlier lots”",
  sample_size: "sample size",
  specified_mtbf: "specified MTBF",
  stopped_at_failure: "“The test was planned to stop at a failure”",
  "/v1/fits": "“Analyse life data”",
  "/v1/fits/accelerated": "“Analyse an accelerated test”",
  "/v1/control/limits": "“Keep a control chart”",
  "/v1/data": "“Analyse life data”",
  "/v1/data/cohorts": "“Forecast warranty returns”",
  "/v1/data/measurements": "“Show that a process is capable”",
  "/v1/fits/mixture": "“Separate two populations”",
  "/v1/fits/modes": "the Modes step of “Analyse life data”",
  "/v1/fits/rate": "“Find a FIT rate”",
  "/v1/fits/repairs": "“Analyse repairs”",
  "/v1/forecasts/returns": "“Forecast warranty returns”",
  "/v1/plans/demonstration": "“Demonstrate a reliability”",
  "/v1/plans/to-failure": "“Design a test to failure”",
  "/v1/fits/mtbf": "“Find a FIT rate”",
  "/v1/fits/weibayes": "Weibayes",
  "/v1/plans/from-data": "the guarded plan",
  "/v1/plans/single": "a plan that counts bad units",
};

const QUOTED_OR_NAME = /“[^”]*”|\B'[^']*'\B|(?:(?:POST|GET) )?(\/v1\/[\w/-]*\w)|\b([a-z]+(?:_[a-z]+)+)\b(=?)/g;

/** @param {string} sentence @param {(name: string) => boolean} isUsers */
function plain(sentence, isUsers) {
  return sentence
    .replace(
      /(?<=^|\. )(?:\/[^\s/]+)*\/([a-z_]+)(?:\/\d+)*: /g,
      (_, name) => `${capitalised(name.replaceAll("_", " "))}: `,
    )
    .replace(/ \(LOTPROOF_\w+\)/g, "")
    .replace(/LOTPROOF_\w+/g, "the service's limit")
    .replace(QUOTED_OR_NAME, (whole, route, name, equals) => {
      if (route) return WORDS[route] ?? "the API";
      if (!name || isUsers(name)) return whole;
      return `${WORDS[name] ?? name.replaceAll("_", " ")}${equals && ": "}`;
    });
}

const SENTENCES = ["advice", "detail", "explanation", "message", "no_bound_reason", "reason", "statement"];
const ROWS = ["data", "levels", "histories", "cohorts", "preview", "skipped_rows"];
const USERS_TEXTS = ["cells", "mode", "name", "reference", "stress", "unit", "upload"];

/** The names that the user gave, to columns, parts, modes and so on. @param {unknown} value */
function usersTexts(value) {
  /** @type {unknown[]} */
  const texts = [];
  JSON.stringify(value, (name, each) => {
    // A remedy's options have a `name` too, which is the API's.
    if (name === "remedies") return null;
    if (USERS_TEXTS.includes(name)) texts.push(each);
    return each;
  });
  return texts.join(" ");
}

/**
 * Makes every sentence of an answer or a problem plain, in place. The user's own supplier_a stays as it is.
 * @template T @param {T} answer @param {unknown} request
 */
export function withPlainSentences(answer, request) {
  /** @type {string | undefined} */
  let own;
  /** @param {string} sentence */
  const reword = (sentence) => plain(sentence, (name) => (own ??= usersTexts([request, answer])).includes(name));
  /** @param {unknown} part */
  function visit(part) {
    if (!part || typeof part !== "object" || typeof Object(part)[0] === "number") return;
    for (const [name, value] of Object.entries(part)) {
      if (SENTENCES.includes(name) && value && [value].flat().every((each) => typeof each === "string"))
        Object.assign(part, { [name]: Array.isArray(value) ? value.map(reword) : reword(value) });
      else if (!ROWS.includes(name)) visit(value);
    }
  }
  visit(answer);
  return answer;
}
