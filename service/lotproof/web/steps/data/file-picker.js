// The choice of a data file, of which the page keeps its own copy: the original may be moved or edited.

import { changed, el } from "../../parts/dom.js";

// A larger file is left where it is, for the service to refuse.
const LARGEST_COPY = 200e6;

/** @param {() => void} onChosen */
export function filePicker(onChosen) {
  /** @type {File | null} */
  let chosen = null;
  /** @type {File | undefined} */
  let coming;
  const name = el("strong", "Drop a file here, or choose one");
  const fault = el("span.fault", { role: "status" });
  const input = el("input.unseen", {
    type: "file",
    "aria-label": "Data file",
    onchange: () => choose(input.files?.[0]),
  });
  const picker = {
    element: el("label.drop", input, name, el("span.hint", "CSV, text, xlsx, xls or ods"), fault),
    get value() {
      return chosen;
    },
    set value(file) {
      if (file instanceof File) [chosen, name.textContent] = [file, file.name];
    },
  };
  /** @param {File} [file] */
  async function choose(file) {
    if (!file) return;
    coming = file;
    picker.element.dataset.state = "working";
    // Otherwise choosing the same file again, after editing it, would go unnoticed.
    input.value = "";
    const copy = await copyOf(file).catch(() => null);
    if (coming !== file) return;
    delete picker.element.dataset.state;
    fault.textContent = copy ? "" : `${file.name} could not be read.`;
    if (!copy) return;
    picker.value = copy;
    onChosen();
    changed();
  }
  picker.element.addEventListener("dropped", (event) => choose(/** @type {CustomEvent} */ (event).detail));
  return picker;
}

/** @param {File} file */
const copyOf = async (file) => (file.size > LARGEST_COPY ? file : new File([await file.arrayBuffer()], file.name));
