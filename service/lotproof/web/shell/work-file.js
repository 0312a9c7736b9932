// A screen's work as a file. This is a stored format: every later release must open every earlier version.

import { checksum } from "../parts/checksum.js";
import { dataUrl } from "../parts/document.js";

/** @import {Work} from "../parts/memory.js" */

const FORMAT = "lotproof-workbench";
// Raise it when a screen remembers something new that changes an answer, so that an older page refuses the file.
const VERSION = 2;
const LARGEST_MEGABYTES = 300;

export class Unopenable extends Error {}

/** @param {string} screen @param {Work} work */
export async function workFile(screen, work) {
  /** @type {Work[]} */
  const [values, files] = [{}, {}];
  for (const [name, value] of Object.entries(work)) {
    if (value instanceof File)
      files[name] = { name: value.name, base64: (await dataUrl(value)).split("base64,")[1] ?? "" };
    else values[name] = value;
  }
  const content = { format: FORMAT, version: VERSION, saved_at: new Date().toISOString(), screen, values, files };
  return new Blob([JSON.stringify({ ...content, checksum: checksum(content) }, null, 1), "\n"], {
    type: "application/json",
  });
}

/** Throws `Unopenable`, with the reason. @param {File} file @returns {Promise<{screen: string, work: Work}>} */
export async function readWorkFile(file) {
  if (file.size > LARGEST_MEGABYTES * 1e6) throw new Unopenable(`It is larger than ${LARGEST_MEGABYTES} MB.`);
  const text = await file.text();
  const damaged = new Unopenable("It is damaged, or was edited after it was saved.");
  if (!text.includes(FORMAT))
    throw new Unopenable("It is not work saved by this page. Life data go in a job's Data step.");
  try {
    const { checksum: stated, ...content } = JSON.parse(text);
    if (content.version > VERSION) throw new Unopenable("It was saved by a later release of lotproof.");
    if (stated !== checksum(content) || content.values.constructor !== Object) throw damaged;
    const files = Object.entries(content.files).map(([key, { name, base64 }]) => [
      key,
      new File([bytesOf(base64)], name),
    ]);
    return { screen: content.screen, work: { ...content.values, ...Object.fromEntries(files) } };
  } catch (error) {
    throw error instanceof Unopenable ? error : damaged;
  }
}

/** @param {string} base64 */
function bytesOf(base64) {
  const text = atob(base64);
  return new Uint8Array(text.length).map((_, index) => text.charCodeAt(index));
}
