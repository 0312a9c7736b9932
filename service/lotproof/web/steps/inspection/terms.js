// How lots are inspected: the level, the sampling and the classes of defect. A part keeps these in its history.

import { confirmed } from "../../parts/confirm.js";
import { button, changed, disclosure, el, same } from "../../parts/dom.js";
import { checkbox, Field, row } from "../../parts/fields.js";
import { newId } from "../../register/entries.js";
import { defectClass } from "./defect-class.js";
import { failureNotice } from "./prompt.js";

/** @import {Terms} from "../../register/entries.js" */
/** @import {DefectClass} from "./defect-class.js" */
/** @typedef {ReturnType<typeof termsForm>} TermsForm */

// As many as one plot can show.
const SLOTS = [1, 2, 3, 4, 5, 6];
const LEVELS = {
  II: "II (usual)",
  I: "I (smaller samples)",
  III: "III (larger samples)",
  "S-1": "S-1 (smallest)",
  "S-2": "S-2",
  "S-3": "S-3",
  "S-4": "S-4",
};
const SAMPLINGS = {
  single: "Single",
  double: "Double",
  multiple: "Multiple",
  zero_acceptance: "Zero acceptance (c=0)",
};

/** @param {import("./draft.js").Keeper} memory @param {import("./chosen-part.js").ChosenPart} chosen */
export function termsForm(memory, chosen) {
  const fields = memory.within("lot").keep({
    level: new Field("Inspection level", { choices: LEVELS }),
    sampling: new Field("Sampling", { choices: SAMPLINGS }),
    counts_defects: checkbox("Count every defect, several to a unit. The AQL is then per hundred units"),
  });
  const used = memory.cell("classes", [1]);
  /** The entry of the part's terms that the form was last filled from. */
  const shown = memory.cell("terms_shown", "");
  /** @type {DefectClass[]} */
  const all = SLOTS.map((slot) => defectClass(memory.within(`class.${slot}`), slot, chosen, () => remove(slot)));
  const inUse = () => all.filter((_, index) => Object.values(used.value ?? [1]).includes(SLOTS[index]));
  const failure = failureNotice();

  /** @returns {Terms} */
  const read = () => ({
    level: fields.level.value,
    sampling: fields.sampling.value,
    counts_defects: fields.counts_defects.value,
    classes: inUse().map(({ id, fields }) => ({ id: id.value, name: fields.name.value.trim(), aql: fields.aql.text })),
  });

  /** A class that is already shown keeps its counts. @param {Terms} terms */
  function show({ classes, ...settings }) {
    const found = new Map(inUse().map(({ id, counts }) => [id.value, counts.fields.map((field) => field.value)]));
    for (const [index, each] of all.entries()) {
      const { id = newId(), name = "", aql = "" } = classes[index] ?? {};
      [each.id.value, each.fields.name.value, each.fields.aql.value] = [id, name, aql];
      for (const [stage, field] of each.counts.fields.entries()) field.value = found.get(id)?.[stage] ?? "";
    }
    used.value = SLOTS.slice(0, Math.max(classes.length, 1));
    [fields.level.value, fields.sampling.value] = [settings.level, settings.sampling];
    fields.counts_defects.value = Boolean(settings.counts_defects);
    openIfUnusual();
  }

  /** @param {number} slot */
  function remove(slot) {
    const { id, name } = all[slot - 1];
    /** @param {Terms} terms */
    const without = (terms) => ({ ...terms, classes: terms.classes.filter((each) => each.id !== id.value) });
    const [stored, left] = [chosen.history?.terms?.terms, without(read())];
    const isStored = stored?.classes.some((each) => each.id === id.value);
    const text = isStored
      ? "Its switching state ends: a class that is added later starts on normal. Earlier lots keep their records."
      : "Its AQL and its counts for this lot are dropped.";
    failure.attempt(async () => {
      if (!(await confirmed({ title: `Remove ${name}?`, text, action: "Remove the class" }))) return;
      const severities = inUse().flatMap((each) => (each.id === id ? [] : each.fields.severity.value));
      if (stored && isStored) await save(without(stored).classes.length > 0 ? without(stored) : left);
      show(left);
      for (const [index, each] of all.entries()) each.fields.severity.value = severities[index] ?? "normal";
      changed();
      adder.focus();
    });
  }

  /** @param {Terms} terms */
  const save = (terms) => chosen.enter({ kind: "terms", terms });

  const adder = button("Add a class of defect", () => {
    const added = /** @type {DefectClass} */ (all.find((each) => !inUse().includes(each)));
    [added.id.value, added.fields.severity.value] = [newId(), "normal"];
    used.value = [...used.value, SLOTS[all.indexOf(added)]];
    changed();
    added.fields.name.input.focus();
  });

  const more = disclosure(
    "Level, sampling and zero acceptance",
    row(fields.level, fields.sampling),
    fields.counts_defects.element,
  );
  more.classList.add("narrow");
  function openIfUnusual() {
    more.open ||= fields.level.value !== "II" || fields.sampling.value !== "single" || fields.counts_defects.value;
  }
  openIfUnusual();

  const areUnsaved = () => Boolean(chosen.history) && !same(read(), chosen.history?.terms?.terms);
  const keeper = button("Keep them now", () => failure.attempt(() => save(read())), { className: "small" });
  const undoer = button(
    "Put them back",
    () => {
      shown.value = "";
      changed();
    },
    { className: "small" },
  );
  const unsavedWords = el("span");
  const unsaved = el("div.note.actions", unsavedWords, keeper, undoer);

  return {
    all,
    inUse,
    read,
    show,
    areUnsaved,
    elements: [all.map((each) => each.element), el("div.actions", adder), more, unsaved, failure.element],
    /** Gives the classes in use, and what must be put right first, if anything. */
    update() {
      const stored = chosen.history?.terms;
      if (stored && stored.id !== shown.value) show(stored.terms);
      if (chosen.history) shown.value = stored?.id ?? "";
      const classes = inUse();
      const wanting = classes.map((each, index) => each.update(index + 1, classes.length === 1)).find(Boolean) ?? "";
      for (const each of all) {
        each.element.hidden = !classes.includes(each);
        if (each.element.hidden) each.replay.ask(null);
      }
      adder.hidden = classes.length === all.length;
      unsaved.hidden = Boolean(wanting) || !areUnsaved();
      undoer.hidden = !stored;
      unsavedWords.textContent = stored
        ? "These terms differ from the part's. They replace those when this lot is recorded."
        : "These terms are kept for the part when its first lot is recorded.";
      return { classes, wanting };
    },
  };
}
