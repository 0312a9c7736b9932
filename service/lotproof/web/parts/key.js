// The API key, asked for when the service first wants one.

import { byId } from "./dom.js";

const dialog = byId("key-dialog", HTMLDialogElement);
const input = byId("key", HTMLInputElement);
const STORED_AS = "lotproof-key";

// A browser may be set to refuse storage; the key then lasts until the page is reloaded.
/** @template T @param {(storage: Storage) => T} use */
function stored(use) {
  try {
    return use(sessionStorage);
  } catch {
    return null;
  }
}

let key = stored((storage) => storage.getItem(STORED_AS));
/** @type {Promise<boolean> | null} */
let asking = null;

export const currentKey = () => key;

/**
 * Whether there is now another key to try. Requests that are refused together share one question.
 * @param {string | null} refused
 */
export async function replaceKey(refused) {
  if (key !== refused) return true;
  asking ??= ask().finally(() => (asking = null));
  return asking;
}

async function ask() {
  byId("key-fault", HTMLElement).hidden = !key;
  dialog.returnValue = "";
  dialog.showModal();
  await new Promise((resolve) => dialog.addEventListener("close", resolve, { once: true }));
  const given = dialog.returnValue === "use";
  if (given) {
    key = input.value.trim();
    stored((storage) => storage.setItem(STORED_AS, key ?? ""));
  }
  input.value = "";
  return given;
}
