// Which screen is shown, and where its work comes from and goes. Each address has its own work, examples included.

import { confirmed } from "../parts/confirm.js";
import { button, byId, el, fill, same } from "../parts/dom.js";
import { SCREENS } from "../screens/index.js";
import { addressOf, currentPlace } from "./address.js";
import { homeView } from "./home.js";
import { otherWorkOffer } from "./other-work.js";
import { recall, store } from "./storage.js";
import { isBlank, startingWork, workspace } from "./workspace.js";

/** @import {Work} from "../parts/memory.js" */
/** @import {Example, Screen} from "../screens/index.js" */
/** @import {Workspace} from "./workspace.js" */

/** @type {Map<string, Workspace>} */
const opened = new Map();
/** @type {Workspace | undefined} */
let shown;
/** @type {Work} */
let lastStored = {};
// Answers change what a screen remembers too, and a tab that is only looked at must not pass for the latest work.
let isTouched = false;
const others = otherWorkOffer(({ work, isWhole }) => {
  if (!shown) return;
  take(workspace(shown.screen, undefined, work));
  if (isWhole) notify("note", "This is the other tab's work.");
  else notify("problem", FILE_LOST);
});
const FILE_LOST = "The browser has not kept the data file. Choose it again.";

export const touch = () => (isTouched = true);
export const showOtherWork = () => others.update(shown);

export const currentWorkspace = () => shown;

/** @param {"note" | "problem"} tone @param {import("../parts/dom.js").Child[]} content */
export function notify(tone, ...content) {
  fill(byId("notice", HTMLElement), el(`p.${tone}`, content));
}

export function update() {
  if (!shown) return;
  shown.update();
  const work = shown.work();
  if (!isTouched || same(work, lastStored)) return;
  lastStored = copyOf(work);
  store(shown.address, work).catch(() =>
    notify("problem", "This browser cannot keep this work, so a reload would lose it. Save it to a file."),
  );
  showOtherWork();
}

/** Lists may be changed in place, so a comparison needs its own copy. @param {Work} work */
const copyOf = (work) =>
  Object.fromEntries(
    Object.entries(work).map(([name, value]) => [name, value instanceof File ? value : structuredClone(value)]),
  );

/** Shows what the address names. */
export async function follow() {
  const [address, place] = [location.hash, currentPlace()];
  const screen = SCREENS.find(({ id }) => id === place.screen);
  const example = screen?.examples.find(({ id }) => id === place.example);
  if (!screen || shown?.address !== addressOf({ screen: screen.id, example: example?.id })) {
    fill(byId("notice", HTMLElement));
    const next = screen && (await workspaceAt(screen, example));
    if (location.hash !== address) return;
    show(next);
    if (place.screen && !screen) notify("note", "There is no screen at that address.");
  }
  const section = shown?.sections.find(({ id }) => id === place.step);
  section?.scrollIntoView();
  section?.focus({ preventScroll: true });
}

/**
 * Puts other work in the place of a screen's, and offers to undo that. With `source`, which says where the work comes
 * from, asks first if anything would be lost. If the work cannot be shown, throws and changes nothing.
 * @param {Screen} screen @param {Example | undefined} example @param {Work} work @param {string} message
 * @param {string} [source]
 */
export async function replaceWork(screen, example, work, message, source) {
  const next = workspace(screen, example, work);
  next.update();
  const found = await workAt(next.address);
  const earlier = found && !isBlank(screen, found) && found;
  if (earlier && source) {
    const text = `“${screen.title}” already holds work, and ${source} would take its place. To keep it, cancel and save it to a file.`;
    if (!(await confirmed({ title: "Replace the earlier work?", text, action: "Replace it" }))) return;
  }
  take(next);
  const undo = earlier && button("Undo", () => replaceWork(screen, example, earlier, "The other work is back."));
  notify("note", message, " ", undo);
}

/** @param {string} address */
const workAt = async (address) => opened.get(address)?.work() ?? (await recall(address))?.work;

/** Shows a new workspace, and keeps its work. @param {Workspace} next */
function take(next) {
  opened.set(next.address, next);
  if (shown?.address !== next.address) history.pushState(null, "", next.address);
  show(next);
  [lastStored, isTouched] = [{}, true];
  update();
}

/** @param {Screen} screen @param {Example} [example] */
async function workspaceAt(screen, example) {
  const address = addressOf({ screen: screen.id, example: example?.id });
  if (opened.has(address)) return opened.get(address);
  try {
    const stored = await recall(address);
    if (stored && !stored.isWhole) notify("problem", FILE_LOST);
    const made = workspace(screen, example, stored?.work ?? (await startingWork(example)));
    made.update();
    opened.set(address, made);
    return made;
  } catch {
    notify("problem", example ? "The example could not be loaded." : "The earlier work could not be restored.");
    return workspace(screen, example, {});
  }
}

/** @param {Workspace} [next] */
function show(next) {
  const heading = byId("heading", HTMLElement);
  const isFirst = !heading.textContent;
  for (const dialog of byId("screen", HTMLElement).querySelectorAll("dialog")) dialog.close();
  shown = next;
  [lastStored, isTouched] = [copyOf(next?.work() ?? {}), false];
  heading.textContent = next?.screen.title ?? "What do you want to do?";
  document.title = `${next?.screen.title ?? "Workbench"} · lotproof`;
  document.body.classList.toggle("at-home", !next);
  byId("start-again", HTMLElement).textContent = next?.example ? "Reset the example" : "Start again";
  fill(byId("steps", HTMLElement), next?.links);
  fill(byId("screen", HTMLElement), next ? [others.element, exampleNote(next), next.sections] : homeView());
  showOtherWork();
  update();
  scrollTo(0, 0);
  if (!isFirst) heading.focus();
}

/** @param {Workspace} shown */
function exampleNote({ screen, example }) {
  const link = (/** @type {string} */ text, id = "") =>
    el("a", { href: addressOf({ screen: screen.id, example: id }) }, text);
  if (!example)
    return el(
      "p.examples",
      el("span", "New to this? See an example:"),
      ...screen.examples.map(({ title, id }) => link(title, id)),
    );
  const own = ["Change anything: it is kept apart from ", link("your own work"), "."];
  return el("p.note", el("strong", "Worked example. "), example.story, " ", own);
}
