// Step 1: life data from a file, pasted text or an example; or a stated distribution.

import { curlOffer } from "../parts/curl.js";
import { changed, el } from "../parts/dom.js";
import { Field, switcher } from "../parts/fields.js";
import { Panel, TYPING_PAUSE } from "../parts/panel.js";
import { counted } from "../parts/words.js";
import { EXAMPLES } from "./examples.js";
import { questionView, readingView, unitCount } from "./reading.js";
import { readingOptions } from "./reading-options.js";
import { statedDistribution } from "./stated.js";

/** @typedef {{data?: Api.LifeData, origin?: string, distribution?: Api.Distribution, unit?: string, summary: string,
 *   suggestions?: Record<string, string>}} Source */

/** @type {Record<string, string>} */
const PROMPTS = {
  file: "A column of times is enough. Status, counts and inspection intervals are recognised too, and you will see here how the file was read.",
  paste: "Paste times, or cells copied from a spreadsheet.",
  example: "Pick an example.",
};

/** @param {HTMLElement} section @returns {() => Source | null} */
export function dataStep(section) {
  const way = switcher("Source", { file: "File", paste: "Paste", example: "Example", stated: "No data" });
  const unit = new Field("Unit of time", {
    placeholder: "h, cycles, km",
    maxLength: 24,
    hint: "A label only: nothing is converted.",
  });
  const pasted = new Field("Times", {
    rows: 7,
    placeholder: "1254\n642\n3000+",
    hint: "One to a line. 3000+ is a unit still running at 3000.",
  });
  const [file, example, stated, options] = [
    filePicker(() => (way.value = "file")),
    examplePicker(),
    statedDistribution(),
    readingOptions(),
  ];
  /** @type {Panel<Api.FileData>} */
  const reading = new Panel({
    working: "Reading the data",
    fades: true,
    pause: TYPING_PAUSE,
    view: (answer) => readingView(answer, options),
    problemView: (problem) => questionView(problem, options),
    spoken: ({ counts }) => `Read ${counted(unitCount(counts), "unit")}.`,
  });
  const curl = curlOffer({
    "Read the data": () => reading.request,
    "Evaluate the distribution": () => stated.panel.request,
  });
  const ways = { file, paste: pasted, example, stated };
  section.append(
    el(
      "div.columns",
      el(
        "div.stack",
        way.element,
        Object.values(ways).map(({ element }) => element),
        unit.element,
      ),
      el("div.stack", example.panel.element, stated.panel.element, reading.element, options.element),
    ),
    curl.element,
  );

  return function update() {
    for (const [name, { element }] of Object.entries(ways)) element.hidden = name !== way.value;
    const picked = example.update(way.value === "example");
    const upload = { file: file.chosen, paste: pasted.text && pasted.input.value, example: picked?.file, stated: null }[
      way.value
    ];
    const query = options.update(upload);
    const answer = reading.ask(
      upload ? { path: "/v1/data", query, upload } : null,
      example.panel.request ? "" : PROMPTS[way.value],
    );
    options.suggestFrom(answer?.reading);
    unit.suggest(picked?.suggestions.unit ?? answer?.reading.unit ?? "");
    const shape = stated.update(way.value === "stated");
    curl.update();
    const source = answer && upload ? sourceOf(answer, upload, query) : shape;
    return source && { ...source, unit: unit.read(), suggestions: picked?.suggestions };
  };
}

/** @param {Api.FileData} answer @param {File | string} upload @param {string[][]} query */
function sourceOf({ data, counts }, upload, query) {
  const summary = counted(unitCount(counts), "unit");
  const options = query.map((entry) => `, with ${entry.join(" ")}`).join("");
  const origin = `${summary}, ${counts.right_censored} of them still running (${upload instanceof File ? upload.name : "pasted"}${options})`;
  return { data, summary, origin };
}

/** @param {() => void} onChosen */
function filePicker(onChosen) {
  const name = el("strong", "Drop a file here, or choose one");
  const input = el("input.unseen", {
    type: "file",
    "aria-label": "Data file",
    onchange: () => choose(input.files?.[0]),
  });
  const picker = {
    chosen: /** @type {File | null} */ (null),
    element: el("label.drop", input, name, el("span.hint", "CSV, text, xlsx, xls or ods")),
  };
  /** @param {File} [file] */
  function choose(file) {
    if (!file) return;
    picker.chosen = file;
    name.textContent = file.name;
    // Otherwise choosing the same file again, after editing it, would go unnoticed.
    input.value = "";
    onChosen();
    changed();
  }
  // Anywhere on the page: a near miss would otherwise open the file in place of the workbench.
  for (const type of /** @type {const} */ (["dragover", "dragleave", "drop"])) {
    document.addEventListener(type, (event) => {
      if (!event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      picker.element.classList.toggle("over", type === "dragover");
      if (type === "drop") choose(event.dataTransfer.files[0]);
    });
  }
  return picker;
}

function examplePicker() {
  /** @type {(typeof EXAMPLES)[number]} */
  let picked;
  /** @type {File} */
  let file;
  /** @type {Panel<Blob>} */
  const panel = new Panel({
    working: "Fetching the example",
    view(content) {
      file = new File([content], picked.file);
      return null;
    },
  });
  const download = el("a", { download: "", hidden: true });
  const choices = EXAMPLES.map((example) => {
    const input = el("input", { type: "radio", name: "example", oninput: () => (picked = example) });
    return el("label.choice", input, el("span", el("strong", example.name), el("span.hint", example.about)));
  });
  return {
    panel,
    element: el("div.choices", { role: "radiogroup", "aria-label": "Example" }, choices, download),
    /** @param {boolean} isActive */
    update(isActive) {
      if (picked)
        Object.assign(download, {
          hidden: false,
          href: `web/examples/${picked.file}`,
          textContent: `Download ${picked.file}`,
        });
      const content = panel.ask(isActive && picked && { path: `/web/examples/${picked.file}`, saveAs: picked.file });
      return content && { file, suggestions: picked.suggestions };
    },
  };
}
