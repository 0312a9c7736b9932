// A plot drawn by the service. As an image, nothing in it can run.

import { post } from "./api.js";
import { el } from "./dom.js";
import { Panel, TYPING_PAUSE } from "./panel.js";
import { fileName } from "./words.js";

/**
 * The download is named for what the plot is `about`, such as its model or its data.
 * @template {keyof Api.paths} P @param {P} path @param {import("./api.js").BodyOf<Api.paths[P]["post"]>} json
 * @param {unknown[]} about
 */
export const plotRequest = (path, json, ...about) =>
  post(path, json, fileName(path.slice(path.lastIndexOf("/")), "svg", ...about));

/** `describe` gives the text that stands for the current plot. @param {() => string} describe */
export function plotPanel(describe) {
  let url = "";
  /** @type {Panel<Blob>} */
  const panel = new Panel({
    working: "Drawing",
    fades: true,
    pause: TYPING_PAUSE / 2,
    view(image) {
      URL.revokeObjectURL(url);
      url = URL.createObjectURL(image);
      const download = el("a", { href: url, download: panel.request?.saveAs }, "Download SVG");
      return el("figure.plot", el("img", { src: url, alt: describe(), width: 720, height: 480 }), download);
    },
  });
  return panel;
}
