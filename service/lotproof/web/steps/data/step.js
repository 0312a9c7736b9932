// Life data from a file or pasted text; or a stated distribution.

import { curlOffer } from "../../parts/curl.js";
import { button, el } from "../../parts/dom.js";
import { ROLES } from "../../parts/plain.js";
import { counted } from "../../parts/words.js";
import { handOver } from "../../shell/address.js";
import { remediesOf } from "./questions.js";
import { readingChapter, readingView, repairsChapter, unitCount } from "./reading.js";
import { TABLE_OPTIONS } from "./reading-options.js";
import { statedDistribution } from "./stated.js";
import { unitOfData } from "./unit.js";
import { uploadForm } from "./upload.js";

/** @import {Memory} from "../../parts/memory.js" */
/**
 * Data, with `levels` if they are split; or a `distribution`. `remedy` offers buttons for a warning's code, and `reread`
 * adds a reading option. `origin` says in words what was read. So does `identity`, whose wording is kept in saved work.
 * @typedef {{data?: Api.LifeData, levels?: Api.Level[], histories?: Api.RepairHistory[],
 *   columns?: Api.FileColumn[], origin?: string, identity?: string, file?: File,
 *   distribution?: Api.Distribution, unit?: string, summary: string, warnings: Api.Caution[],
 *   remedy?: (code?: string) => HTMLElement[], reread?: (name: string, value: string) => void}
 *   & import("../report.js").Reported} Source
 */

export const DATA = { id: "data", title: "Data", question: "How long have units like these lasted?" };

const PROMPT = "A column of times is enough. Status, counts, dates and inspection intervals are recognised too.";
const PASTED = {
  label: "Times",
  placeholder: "1254\n642\n3000+",
  hint: "One to a line, or cells copied from a spreadsheet. 3000+ is a unit still running at 3000.",
};
const LIFE_OPTIONS = [
  ...TABLE_OPTIONS,
  ...["split_by", "all_units", "runout_time", "failure_code", "censored_code", "left_censored_code"],
  ...["as_of", "date_order", "age_unit", "summary_rows", "bad_rows"],
  ...Object.keys(ROLES).map((role) => `${role}_column`),
];

/**
 * With `mayState`, a distribution may stand in for data. `prompt` says what data the job needs, and `ofRepairs` that
 * they are the histories of systems. With `mayAllSurvive`, one click says that no unit failed.
 * @param {HTMLElement} section @param {Memory} whole @returns {() => Source | null}
 */
export function dataStep(
  section,
  whole,
  { mayState = false, maySplit = true, ofRepairs = false, mayAllSurvive = false, prompt = PROMPT } = {},
) {
  const memory = whole.within("data");
  const form = uploadForm(memory, {
    path: "/v1/data",
    sources: { file: "File", paste: "Paste", ...(mayState && { stated: "No data" }) },
    pasted: PASTED,
    options: LIFE_OPTIONS.filter((name) => maySplit || !["split_by", "level_column"].includes(name)),
    view: (/** @type {Api.FileData} */ answer, options) =>
      readingView(reworded(answer, ofRepairs), options, { maySplit, ofRepairs, remedy: remedyFor(answer) }),
    spoken: ({ counts }) => `Read ${counted(unitCount(counts), "unit")}.`,
  });
  /** @param {Api.FileData} answer @returns {(code?: string) => HTMLElement[]} */
  const remedyFor = (answer) => (code) => [
    ...remediesOf(answer, form.options)(code),
    ...(code === "repairs_trend" ? [button("Analyse as repairs", () => handOver("repairs", whole.work("data")))] : []),
  ];
  const [stated, unitForm] = [statedDistribution(memory.within("stated")), unitOfData(memory)];
  const noneFailed = button("None of these failed", () =>
    form.options.apply([
      { name: "status_column", value: "none" },
      { name: "all_units", value: "survived" },
    ]),
  );
  const curl = curlOffer({
    "Read the data": () => form.panel.request,
    "Evaluate the distribution": () => stated.panel.request,
  });
  const inputs = el("div.stack", form.inputs, stated.element, unitForm.element, noneFailed);
  section.append(el("div.columns", inputs, el("div.stack", stated.panel.element, form.output)), curl.element);

  return function update() {
    const isStated = form.source.value === "stated";
    stated.element.hidden = !isStated;
    const read = form.update(!isStated && prompt);
    const unit = unitForm.read(isStated ? {} : read?.answer.reading);
    const distribution = stated.update(isStated);
    // A file that has survivors has said which units failed.
    const isUnsaid = read ? read.answer.counts.right_censored === 0 : Boolean(form.panel.failure);
    noneFailed.hidden = !(mayAllSurvive && isUnsaid);
    curl.update();
    if (distribution) return { distribution, summary: "None", unit, warnings: [] };
    if (!read) return null;
    const [answer, { name, file, query }] = [reworded(read.answer, ofRepairs), read];
    const { data, levels, histories, counts, warnings } = answer;
    const units = counted(unitCount(counts), "unit");
    /** @param {string} source */
    const described = (source) => `${units}, ${counts.right_censored} of them still running (${source})`;
    const parts = levels ? ` in ${counted(levels.length, "part")}` : "";
    return {
      data,
      levels: levels ?? undefined,
      histories: histories ?? undefined,
      columns: answer.reading.columns,
      origin: described(name),
      identity: described([file?.name ?? "pasted", ...query.map((entry) => `with ${entry.join(" ")}`)].join(", ")),
      file,
      unit,
      summary: ofRepairs && histories ? counted(histories.length, "system") : `${units}${parts}`,
      warnings,
      remedy: remedyFor(answer),
      reread: form.options.add,
      chapter: () => (ofRepairs && histories ? repairsChapter : readingChapter)(answer, name, unit),
    };
  };
}

/** The service's own warning on late entry is for programmers, and this one goes on a sheet. A trend in repairs is no
 * fault where it is the question. @param {Api.FileData} answer @param {boolean} ofRepairs */
function reworded(answer, ofRepairs) {
  const message = "Units were read as watched only from some age on (late entry). Fits and plans allow for that.";
  return {
    ...answer,
    warnings: answer.warnings
      .filter(({ code }) => !(ofRepairs && code === "repairs_trend"))
      .map((each) => (each.code === "late_entry_read" ? { ...each, message } : each)),
  };
}
