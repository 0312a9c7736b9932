// A request as a curl command for a POSIX shell.

import { addressOf, bodyOf } from "./api.js";
import { announce, button, el, fill, save } from "./dom.js";
import { currentKey } from "./key.js";

/** @import {Call} from "./api.js" */
/** @import {Maybe} from "./dom.js" */

// Linux takes 128 KiB in one argument, and a character is at most 3 bytes for each unit of a string's length.
const LONGEST_ARGUMENT = 40_000;

/** @param {string} text */
const quoted = (text) => `'${text.replaceAll("'", "'\\''")}'`;

/** @param {Call} request */
function curlCommand(request) {
  const body = bodyOf(request);
  const isPiped = typeof body === "string" && body.length > LONGEST_ARGUMENT;
  return [
    `${isPiped ? `printf %s ${quoted(body)} | ` : ""}curl -sS ${quoted(addressOf(request))}`,
    currentKey() && '-H "Authorization: Bearer $LOTPROOF_API_KEY"',
    request.json && "-H 'Content-Type: application/json'",
    body instanceof File && `--data-binary ${quoted(`@./${body.name}`)}`,
    typeof body === "string" && (isPiped ? "--data-binary @-" : `--data-raw ${quoted(body)}`),
    request.saveAs && `-o ${quoted(request.saveAs)}`,
  ]
    .filter(Boolean)
    .join(" \\\n  ");
}

/**
 * Offers the current request of each named source: curlOffer({Plan: () => request}). Call `update` as they change.
 * @param {Record<string, () => Maybe<Call>>} sources
 */
export function curlOffer(sources) {
  const list = el("div.stack");
  const element = el("details.curl", el("summary", "This step as a curl command"), list);
  let shown = "";
  function update() {
    const requests = Object.entries(sources).flatMap(([name, source]) => {
      const request = source();
      return request ? [{ name, request }] : [];
    });
    const commands = element.open ? requests.map(({ name, request }) => [name, curlCommand(request)]) : [];
    element.hidden = requests.length === 0;
    if (String(commands) !== shown) fill(list, commands.map(commandView));
    shown = String(commands);
  }
  element.addEventListener("toggle", update);
  return { element, update };
}

/** @param {string[]} named */
function commandView([name, command]) {
  if (command.length > LONGEST_ARGUMENT) {
    const download = button("Save as a script", () => save(new Blob([`${command}\n`]), "request.sh"));
    const note = el("p.hint", "With its data, this command is too long to show.");
    return el("div.command", el("h3", name), download, note);
  }
  const text = el("pre", { tabIndex: 0, role: "group", "aria-label": `curl command: ${name}` }, command);
  const copy = button("Copy", async () => {
    getSelection()?.selectAllChildren(text);
    // Browsers give no clipboard to a page served over plain HTTP, as is common inside a factory.
    if (navigator.clipboard) await navigator.clipboard.writeText(command);
    else document.execCommand("copy");
    announce("Copied.");
  });
  return el("div.command", el("h3", name), copy, text);
}
