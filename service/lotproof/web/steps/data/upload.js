// A file or pasted text, read by the service: the inputs, its questions, and the options that answer them.

import { el } from "../../parts/dom.js";
import { Field, switcher } from "../../parts/fields.js";
import { Panel, TYPING_PAUSE } from "../../parts/panel.js";
import { filePicker } from "./file-picker.js";
import { questionView } from "./questions.js";
import { optionWords, readingOptions } from "./reading-options.js";

/** @import {Options} from "./reading-options.js" */

/**
 * `sources` may add to the file and the pasted text, and the first is the default. `options` are those on offer,
 * and `settle` may answer a question about one of them before it is asked.
 * @template A @param {import("../../parts/memory.js").Memory} memory
 * @param {{path: string, sources?: Record<string, string>, pasted: {label: string, placeholder: string, hint: string},
 *   options: string[], view: (answer: A, options: Options) => import("../../parts/dom.js").Child,
 *   spoken: (answer: A) => string, settle?: (option: string) => import("../../parts/dom.js").Maybe<string>}} kind
 */
export function uploadForm(memory, { path, sources = { file: "File", paste: "Paste" }, view, spoken, ...kind }) {
  const { label, ...pasting } = kind.pasted;
  const { source, pasted, file } = memory.keep({
    source: switcher("Source", sources),
    pasted: new Field(label, { rows: 7, ...pasting }),
    file: filePicker(() => (source.value = "file")),
  });
  const options = readingOptions(memory, kind.options);
  /** @type {Panel<A>} */
  const panel = new Panel({
    working: "Reading the data",
    fades: true,
    pause: TYPING_PAUSE,
    view: (answer) => view(answer, options),
    problemView(problem) {
      const option = problem.code === "ambiguous_file" && problem.errors[0]?.pointer.slice(1);
      const known = option && kind.settle?.(option);
      if (known) queueMicrotask(() => options.add(option, known));
      return questionView(problem, options);
    },
    spoken,
  });
  return {
    source,
    options,
    panel,
    inputs: [source.element, file.element, pasted.element],
    output: el("div.stack", panel.element, options.element),
    /** The reading, with the `file` if it is of one, and a `name` that says what was read and how.
     * @param {import("../../parts/dom.js").Maybe<string>} prompt Shown while there is nothing to read. */
    update(prompt) {
      [file.element.hidden, pasted.element.hidden] = [source.value !== "file", source.value !== "paste"];
      /** @type {Record<string, File | string>} */
      const uploads = { file: file.value ?? "", paste: pasted.value.trim() && pasted.value };
      const [upload, query] = [uploads[source.value], options.update(source.value, uploads)];
      const answer = panel.ask(upload && { path, query, upload }, prompt);
      options.suggestFrom(Object(answer).reading ?? Object(answer));
      const chosen = upload instanceof File ? upload : undefined;
      return (
        answer && {
          answer,
          file: chosen,
          query,
          name: [chosen?.name ?? "pasted", ...query.map(optionWords)].join("; "),
        }
      );
    },
  };
}
