// Life data from a file or pasted text; or a stated distribution.

import { send } from "../../parts/api.js";
import { curlOffer } from "../../parts/curl.js";
import { changed, el } from "../../parts/dom.js";
import { Field, switcher } from "../../parts/fields.js";
import { Panel, TYPING_PAUSE } from "../../parts/panel.js";
import { counted } from "../../parts/words.js";
import { questionView, remediesOf } from "./questions.js";
import { readingChapter, readingView, unitCount } from "./reading.js";
import { readingOptions } from "./reading-options.js";
import { statedDistribution } from "./stated.js";

/** @import {Memory} from "../../parts/memory.js" */
/**
 * Data, with `levels` if they are split; or a `distribution`. `remedy` offers buttons for a warning's code, and `reread`
 * adds a reading option.
 * @typedef {{data?: Api.LifeData, levels?: Api.Level[], columns?: Api.FileColumn[], origin?: string,
 *   distribution?: Api.Distribution, unit?: string, summary: string, warnings: Api.Caution[],
 *   remedy?: (code?: string) => HTMLElement[], reread?: (name: string, value: string) => void}
 *   & import("../report.js").Reported} Source
 */

export const DATA = { id: "data", title: "Data", question: "How long have units like these lasted?" };

const PROMPT = "A column of times is enough. Status, counts, dates and inspection intervals are recognised too.";

export const unitField = () =>
  new Field("Unit of time", {
    optional: true,
    placeholder: "h, cycles, km",
    maxLength: 24,
    hint: "A label only: nothing is converted.",
  });

/**
 * With `mayState`, a distribution may stand in for data. `prompt` says what data the job needs.
 * @param {HTMLElement} section @param {Memory} whole @returns {() => Source | null}
 */
export function dataStep(section, whole, { mayState = false, maySplit = true, prompt = PROMPT } = {}) {
  const memory = whole.within("data");
  const {
    source: way,
    unit,
    pasted,
    file,
  } = memory.keep({
    source: switcher("Source", { file: "File", paste: "Paste", stated: "No data" }),
    unit: unitField(),
    pasted: new Field("Times", {
      rows: 7,
      placeholder: "1254\n642\n3000+",
      hint: "One to a line, or cells copied from a spreadsheet. 3000+ is a unit still running at 3000.",
    }),
    file: filePicker(() => (way.value = "file")),
  });
  way.offer((name) => mayState || name !== "stated");
  const [stated, options] = [statedDistribution(memory.within("stated")), readingOptions(memory)];
  /** @type {Panel<Api.FileData>} */
  const reading = new Panel({
    working: "Reading the data",
    fades: true,
    pause: TYPING_PAUSE,
    perform: async (request, signal) => reworded(await send(request, signal)),
    view: (answer) => readingView(answer, options, maySplit),
    problemView: (problem) => questionView(problem, options),
    spoken: ({ counts }) => `Read ${counted(unitCount(counts), "unit")}.`,
  });
  const curl = curlOffer({
    "Read the data": () => reading.request,
    "Evaluate the distribution": () => stated.panel.request,
  });
  const ways = { file, paste: pasted, stated };
  const inputs = el("div.stack", way.element, file.element, pasted.element, stated.element, unit.element);
  section.append(
    el("div.columns", inputs, el("div.stack", stated.panel.element, reading.element, options.element)),
    curl.element,
  );

  return function update() {
    for (const [name, { element }] of Object.entries(ways)) element.hidden = name !== way.value;
    const upload = { file: file.value, paste: pasted.text && pasted.value, stated: null }[way.value];
    const query = options.update(upload);
    const answer = reading.ask(upload && { path: "/v1/data", query, upload }, way.value !== "stated" && prompt);
    options.suggestFrom(answer?.reading);
    if (answer) unit.suggest(answer.reading.unit ?? "");
    const distribution = stated.update(way.value === "stated");
    curl.update();
    if (distribution) return { distribution, summary: "None", unit: unit.read(), warnings: [] };
    if (!answer || !upload) return null;
    const { data, levels, counts, warnings } = answer;
    const units = counted(unitCount(counts), "unit");
    const name = [
      upload instanceof File ? upload.name : "pasted",
      ...query.map((entry) => `with ${entry.join(" ")}`),
    ].join(", ");
    const origin = `${units}, ${counts.right_censored} of them still running (${name})`;
    return {
      data,
      levels: levels ?? undefined,
      columns: answer.reading.columns,
      origin,
      unit: unit.read(),
      summary: levels ? `${units} in ${counted(levels.length, "part")}` : units,
      warnings,
      remedy: remediesOf(answer, options),
      reread: options.add,
      chapter: () => readingChapter(answer, name, unit.read()),
    };
  };
}

/** The service's own warning on late entry is for programmers, and this one goes on a sheet. @param {Api.FileData} answer */
function reworded(answer) {
  const message = "Units were read as watched only from some age on (late entry). Fits and plans allow for that.";
  return {
    ...answer,
    warnings: answer.warnings.map((each) => (each.code === "late_entry_read" ? { ...each, message } : each)),
  };
}

/** @param {() => void} onChosen */
function filePicker(onChosen) {
  /** @type {File | null} */
  let chosen = null;
  const name = el("strong", "Drop a file here, or choose one");
  const input = el("input.unseen", {
    type: "file",
    "aria-label": "Data file",
    onchange: () => choose(input.files?.[0]),
  });
  const picker = {
    element: el("label.drop", input, name, el("span.hint", "CSV, text, xlsx, xls or ods")),
    get value() {
      return chosen;
    },
    set value(file) {
      if (file instanceof File) [chosen, name.textContent] = [file, file.name];
    },
  };
  /** @param {File} [file] */
  function choose(file) {
    if (!file) return;
    picker.value = file;
    // Otherwise choosing the same file again, after editing it, would go unnoticed.
    input.value = "";
    onChosen();
    changed();
  }
  picker.element.addEventListener("dropped", (event) => choose(/** @type {CustomEvent} */ (event).detail));
  return picker;
}
