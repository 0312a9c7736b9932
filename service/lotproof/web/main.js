// Connects the page's events to the shell.

import { byId, save } from "./parts/dom.js";
import { fileName } from "./parts/words.js";
import { SCREENS } from "./screens/index.js";
import { currentWorkspace, follow, notify, replaceWork, showOtherWork, touch, update } from "./shell/desk.js";
import { readWorkFile, Unopenable, workFile } from "./shell/work-file.js";
import { namesOf, startingWork } from "./shell/workspace.js";

/** @param {File} file */
async function open(file) {
  try {
    for (const { claim } of SCREENS) {
      const done = await claim?.(file).catch((error) => Promise.reject(new Unopenable(error.message)));
      if (done) return notify("note", done);
    }
    const { screen: id, work } = await readWorkFile(file);
    const screen = SCREENS.find((each) => each.id === id);
    if (!screen) throw new Unopenable("It is for a job that this release of lotproof does not have.");
    await replaceWork(screen, undefined, work, `Opened ${file.name}.`, file.name);
  } catch (error) {
    const reason = error instanceof Unopenable ? error.message : "It is damaged, or could not be read.";
    notify("problem", `${file.name} was not opened. ${reason} Your work is unchanged.`);
    scrollTo(0, 0);
  }
}

const picker = byId("work-file", HTMLInputElement);
byId("open", HTMLElement).onclick = () => picker.click();
picker.onchange = () => {
  if (picker.files?.[0]) open(picker.files[0]);
  picker.value = "";
};

byId("save", HTMLElement).onclick = async () => {
  const shown = currentWorkspace();
  if (!shown) return;
  const [{ screen }, work] = [shown, shown.work()];
  const name = fileName(
    `lotproof ${screen.id} ${new Date().toLocaleDateString("sv")}`,
    "json",
    ...namesOf(screen, work),
  );
  await workFile(screen.id, work).then(
    (file) => {
      save(file, name);
      if (screen.saveNote) notify("note", screen.saveNote);
    },
    () => notify("problem", "Not saved: the browser has lost its copy of the data file. Choose it again."),
  );
};

byId("start-again", HTMLElement).onclick = async () => {
  const shown = currentWorkspace();
  if (!shown) return;
  await startingWork(shown.example).then(
    (work) => replaceWork(shown.screen, shown.example, work, "Started again."),
    () => notify("problem", "The example could not be loaded."),
  );
};

document.addEventListener("handover", (event) => {
  const { screen: id, work } = /** @type {CustomEvent} */ (event).detail;
  const screen = SCREENS.find((each) => each.id === id);
  if (screen) replaceWork(screen, undefined, work, "The data have come along.", "these data");
});

// Anywhere on the page: a near miss would otherwise open the file in place of the workbench.
for (const type of /** @type {const} */ (["dragover", "dragleave", "drop"])) {
  document.addEventListener(type, (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    const [target, file] = [document.querySelector(".drop"), event.dataTransfer.files[0]];
    target?.classList.toggle("over", type === "dragover");
    if (type !== "drop" || !file) return;
    if (target && !file.name.endsWith(".json")) target.dispatchEvent(new CustomEvent("dropped", { detail: file }));
    else open(file);
  });
}

// A link to the step that is already in the address changes nothing, and must still lead there.
byId("steps", HTMLElement).onclick = ({ target }) =>
  void (target instanceof Element && target.closest("a")?.hash === location.hash && follow());
addEventListener("hashchange", follow);
addEventListener("storage", showOtherWork);
for (const type of ["input", "change", "click", "submit", "drop"]) addEventListener(type, touch, { capture: true });
document.addEventListener("input", update);
document.addEventListener("changed", update);
follow();
